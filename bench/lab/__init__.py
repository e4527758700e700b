"""The scripts behind bench/run, bench/gate and bench/compare."""
