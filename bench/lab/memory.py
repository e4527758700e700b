"""Peak memory of the real binary while it records and replays a busy guest."""

import os
import subprocess
import tempfile
from pathlib import Path

from lab.suite import Figures, die

# Adds up all of memory for ever, so that no loop can be skipped: ADD A,(HL); INC HL;
# LD (8000H),A; JR back.
_GUEST = bytes([0x86, 0x23, 0x32, 0x00, 0x80, 0x18, 0xF9])
_CYCLES = 500_000_000


def _peak_megabytes(command: list[str]) -> float:
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        die(f"{' '.join(command)} failed")
    return int(usage.ru_maxrss) * 1024 / 1e6


def measure(hzlab: Path) -> Figures:
    figures: Figures = {}
    with tempfile.TemporaryDirectory() as folder:
        guest, trace = Path(folder, "guest.bin"), f"{folder}/run.hzt"
        guest.write_bytes(_GUEST)
        for suffix, cycles in (("", _CYCLES), ("_long", 10 * _CYCLES)):
            record = ["run", "--load", f"{guest}@0", "--max-cycles", str(cycles), "--record", trace]
            for name, arguments in (("record", record), ("replay", ["replay", trace])):
                megabytes = _peak_megabytes([str(hzlab), *arguments])
                figures[f"memory/{name}{suffix}"] = {"megabytes": megabytes}
    return figures
