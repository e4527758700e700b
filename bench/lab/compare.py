"""Times this tree against another revision, interleaved, with 95% confidence intervals."""

import argparse
import math
import os
import random
import statistics
from pathlib import Path

from lab import suite

_RESAMPLES = 2000


def confidence_interval(ratios: list[float]) -> tuple[float, float, float]:
    """The geometric mean of paired ratios, and its bounds by the percentile bootstrap."""
    logs = [math.log(ratio) for ratio in ratios]
    chooser = random.Random(0)
    means = sorted(statistics.fmean(chooser.choices(logs, k=len(logs))) for _ in range(_RESAMPLES))
    tail = _RESAMPLES // 40
    return math.exp(statistics.fmean(logs)), math.exp(means[tail]), math.exp(means[-1 - tail])


def describe(name: str, ours: list[suite.Figures], theirs: list[suite.Figures]) -> str:
    if name not in ours[0] or name not in theirs[0]:
        return f"{name:<24}only in {'this tree' if name in ours[0] else 'the other revision'}"
    ratios = [b[name]["seconds"] / a[name]["seconds"] for a, b in zip(ours, theirs)]
    mean, low, high = confidence_interval(ratios)
    verdict = "faster" if low > 1 else "slower" if high < 1 else "no clear change"
    return f"{name:<24}{mean:.3f}x  [{low:.3f}, {high:.3f}]  {verdict}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/compare REV", description=__doc__)
    parser.add_argument("--rounds", type=suite.count, default=12, help="default: 12, at least 5")
    parser.add_argument(
        "--filter", default="^(zexdoc|compiled|basic)/(horizon|recording)", metavar="REGEX"
    )
    arguments = parser.parse_args()
    if arguments.rounds < 5:
        suite.die("--rounds must be at least 5, or the intervals mean little")

    ours: list[suite.Figures] = []
    theirs: list[suite.Figures] = []
    sides = [(os.environ["HZLAB_BINARIES"], ours), (os.environ["HZLAB_OTHER_BINARIES"], theirs)]
    for number in range(arguments.rounds):
        suite.say(f"round {number + 1} of {arguments.rounds}")
        for folder, rounds in sides:
            rounds.append(suite.run_once(Path(folder, "bench/benchmarks"), arguments.filter))
        sides.reverse()  # so that a drift in the host's speed favours neither

    print("The speed of this tree over that of the other revision:")
    for name in {**ours[0], **theirs[0]}:
        print(describe(name, ours, theirs))


if __name__ == "__main__":
    main()
