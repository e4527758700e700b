"""Fails if a case takes over 2% more host instructions than its committed baseline."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from lab.suite import die, say

TOLERANCE = 0.02
Counts = dict[str, int]


def parse_dump(text: str) -> Counts:
    """The count in one of callgrind's files, if a case asked for that file."""
    name = re.search(r"^desc: Trigger: Client Request: (.+)$", text, re.MULTILINE)
    total = re.search(r"^totals: (\d+)$", text, re.MULTILINE)
    return {name[1]: int(total[1])} if name and total else {}


def count_instructions(program: Path) -> tuple[str, Counts]:
    """Gives the name of the program's compiler too."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["valgrind", "--quiet", "--tool=callgrind", f"--callgrind-out-file={folder}/out"]
        done = subprocess.run([*command, str(program)], stdout=subprocess.PIPE, text=True)
        if done.returncode != 0:
            die(f"{program} failed under callgrind")
        counts: Counts = {}
        for dump in Path(folder).iterdir():
            counts.update(parse_dump(dump.read_text()))
    if not counts:
        die("callgrind counted nothing")
    return done.stdout.strip(), counts


def judge(baseline: Counts, counts: Counts) -> tuple[list[str], bool]:
    """A line for each case, and whether all pass."""
    lines = []
    passed = True
    for name in sorted(baseline.keys() | counts.keys()):
        if name not in counts:
            verdict = "FAIL: the case is missing"
        elif name not in baseline:
            verdict = "FAIL: the case has no baseline"
        else:
            change = counts[name] / baseline[name] - 1
            verdict = f"{counts[name]:>13,} {change:+7.2%}"
            if change > TOLERANCE:
                verdict += "  FAIL"
            elif change < -TOLERANCE:
                verdict += "  better: accept it, to keep it"
        passed &= "FAIL" not in verdict
        lines.append(f"{name:<22}{verdict}")
    return lines, passed


def main() -> int:
    parser = argparse.ArgumentParser(prog="bench/gate", description=__doc__)
    parser.add_argument("--accept", action="store_true", help="make these counts the baseline")
    arguments = parser.parse_args()

    compiler, counts = count_instructions(
        Path(os.environ["HZLAB_BINARIES"], "bench/count_instructions")
    )
    path = Path(__file__).parents[1] / "baselines" / f"{compiler}-{platform.machine()}.json"
    if arguments.accept:
        path.write_text(json.dumps(counts, indent=2, sort_keys=True) + "\n")
        say(f"wrote {path}; commit it")
        return 0
    if not path.exists():
        say(f"there is no baseline {path.name}; `bench/gate --accept` makes it")
        return 1
    lines, passed = judge(json.loads(path.read_text()), counts)
    print("\n".join(lines))
    if not passed:
        say("the speed gate failed; if the change is meant, run `bench/gate --accept`")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
