"""The project's speed and size targets, and how each is read off the suite's figures."""

import statistics
from dataclasses import dataclass

from lab.memory import QUERIES
from lab.suite import Figures


@dataclass(frozen=True)
class Target:
    """A figure is "BENCHMARK:COUNTER". The target's value is `figure`, over `per` if given."""

    work: str
    unit: str
    figure: str
    per: str = ""
    at_least: float | None = None
    at_most: float | None = None

    def benchmarks(self) -> list[str]:
        return [figure.partition(":")[0] for figure in (self.figure, self.per) if figure]

    def goal(self) -> str:
        if self.at_least is not None:
            return f">= {self.at_least:g}"
        return "" if self.at_most is None else f"<= {self.at_most:,.10g}"


@dataclass(frozen=True)
class Outcome:
    target: Target
    values: list[float]  # one for each round in which its benchmarks ran

    def median(self) -> float:
        return statistics.median(self.values)

    def verdict(self) -> str:
        low, high = self.target.at_least, self.target.at_most
        if not self.values:
            return "skipped"
        if low is None and high is None:
            return ""
        met = (low is None or self.median() >= low) and (high is None or self.median() <= high)
        return "met" if met else "MISSED"


def _speed(work: str, ours: str, peer: str, at_least: float | None) -> Target:
    """Both do the same work, so the ratio of their times is that of their speeds."""
    unit = "x " + peer.partition("/")[2]
    return Target(work, unit, f"{peer}:seconds", f"{ours}:seconds", at_least=at_least)


def _targets() -> list[Target]:
    workloads = {"zexdoc": "ZEXDOC", "compiled": "Compiled-style code", "basic": "North Star BASIC"}
    targets = [
        _speed(title, f"{name}/horizon", f"{name}/libz80ex", 6 if name == "zexdoc" else 5)
        for name, title in workloads.items()
    ]
    for engine, doing in (("recording", "Recording every event"), ("replay", "Verifying replay")):
        targets += [
            _speed(f"{doing}: {title}", f"{name}/{engine}", f"{name}/libz80ex", 1)
            for name, title in workloads.items()
        ]
    targets += [
        Target(
            f"Recording inputs: {title}",
            "x the time",
            f"{name}/inputs:seconds",
            f"{name}/horizon:seconds",
            at_most=1.03,
        )
        for name, title in (("zexdoc", "ZEXDOC"), ("basic_session", "five minutes of BASIC"))
    ]
    targets += [
        Target(f"Trace of {title}", "bytes an event", f"{name}/recording:bytes_an_event", at_most=0.06)
        for name, title in (("asm", "CP/M ASM DUMP"), ("ck", "DOS CK"))
    ]
    targets += [
        _speed("Waiting at the DOS prompt", "prompt/horizon", "prompt/stepwise", 100),
        Target("Trace of an idle hour", "bytes", "idle_hour/recording:trace_bytes", at_most=1e6),
        _speed("CPU-bound code on the SYSTEMASTER", "machines/systemaster", "machines/horizon", 0.9),
        _speed("DOS CD", "cd/horizon", "cd/stepwise", 3),
        _speed("DOS DT", "dt/horizon", "dt/stepwise", 3),
        _speed("Switching banks on every tick", "ticking/banked", "ticking/unbanked", 0.5),
        _speed("The core with a fuzzer's probe", "probe/coverage", "probe/plain", 0.5),
        Target(
            "Restoring a fuzzer's snapshot",
            "x a run",
            "fuzz/restore:seconds",
            "fuzz/execution:seconds",
            at_most=0.1,
        ),
        Target("Eight busy slaves", "x one processor", "slaves/8:instructions", "slaves/0:instructions", at_least=0.7),
    ]
    targets += [_speed(f"DOS {n.upper()}", f"{n}/horizon", f"{n}/simh", None) for n in ("cd", "dt", "ck")]
    for name, doing in (("record", "recording"), ("replay", "replaying")):
        long = f"memory/{name}_long:megabytes"
        targets += [
            Target(f"Memory while {doing}", "MB", long, at_most=128),
            Target(f"Memory while {doing} ten times as long", "x", long, f"memory/{name}:megabytes", at_most=1.05),
        ]
    for level in ("bus", "inputs"):
        work = f"Seeking in a trace of {level} ten times as long"
        long, short = f"seek/{level}/10x:seconds", f"seek/{level}/1x:seconds"
        targets.append(Target(work, "x the time", long, short, at_most=1.5))
        work = f"A reverse-step in a trace of {level} ten times as long"
        long, short = f"reverse_step/{level}/10x:seconds", f"reverse_step/{level}/1x:seconds"
        targets.append(Target(work, "x the time", long, short, at_most=1.5))
    long, short = "memory/debug_long:megabytes", "memory/debug:megabytes"
    targets.append(Target("Memory of debug, ten times as long", "x", long, short, at_most=1.2))
    for name in QUERIES:
        work = f"Memory of trace {name}, ten times as long"
        long, short = f"memory/{name}_long:megabytes", f"memory/{name}:megabytes"
        targets.append(Target(work, "x", long, short, at_most=1.2))
    return targets


TARGETS = _targets()


def evaluate(target: Target, rounds: list[Figures]) -> Outcome:
    """Ratios are taken within a round, because a host's speed drifts from one to the next."""

    def read(figures: Figures, figure: str) -> float:
        benchmark, _, counter = figure.partition(":")
        return figures[benchmark][counter] if figure else 1

    complete = [r for r in rounds if all(name in r for name in target.benchmarks())]
    return Outcome(target, [read(r, target.figure) / read(r, target.per) for r in complete])
