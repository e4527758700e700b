"""The outcomes as a table, as JSON and as a chart."""

import html
import json
from pathlib import Path

from lab.suite import Figures
from lab.targets import Outcome


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(outcomes: list[Outcome]) -> str:
    rows = [["Work", "Median", "Unit", "Range", "Target", ""], ["---"] * 6]
    for outcome in outcomes:
        values, target = outcome.values, outcome.target
        median = _number(outcome.median()) if values else ""
        spread = f"{_number(min(values))} to {_number(max(values))}" if len(values) > 1 else ""
        rows.append([target.work, median, target.unit, spread, target.goal(), outcome.verdict()])
    widths = [max(map(len, column)) for column in zip(*rows)]
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows)


def chart(outcomes: list[Outcome]) -> str:
    """A bar for each speed beside libz80ex, with a tick at its target."""
    bars = [o for o in outcomes if o.values and o.target.unit == "x libz80ex"]
    left, width, pitch = 300, 400, 26
    scale = width / max((max(o.median(), o.target.at_least or 0) for o in bars), default=1)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{left + width + 70}" '
        f'height="{pitch * (len(bars) + 2)}" font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="{left}" y="20" font-weight="bold">Speed, times libz80ex (tick: target)</text>',
    ]
    for row, outcome in enumerate(bars):
        y = pitch * (row + 1) + 8
        end = left + outcome.median() * scale
        tick = left + (outcome.target.at_least or 0) * scale
        colour = "#3a7ebf" if outcome.verdict() == "met" else "#d1603d"
        label = html.escape(outcome.target.work)
        parts += [
            f'<text x="{left - 8}" y="{y + 14}" text-anchor="end">{label}</text>',
            f'<rect x="{left}" y="{y}" width="{end - left:.1f}" height="18" fill="{colour}"/>',
            f'<path d="M{tick:.1f} {y - 2}v22" stroke="#000" stroke-width="2"/>',
            f'<text x="{max(end, tick) + 6:.1f}" y="{y + 14}">{outcome.median():.1f}x</text>',
        ]
    return "\n".join([*parts, "</svg>\n"])


def write_files(folder: Path, outcomes: list[Outcome], rounds: list[Figures]) -> None:
    measured = [outcome for outcome in outcomes if outcome.values]

    def for_github(bigger_is_better: bool) -> object:
        return [
            {"name": o.target.work, "unit": o.target.unit, "value": o.median()}
            for o in measured
            if (o.target.at_most is None) == bigger_is_better
        ]

    targets = [
        {
            "work": o.target.work,
            "unit": o.target.unit,
            "median": o.median(),
            "values": o.values,
            "target": o.target.goal(),
            "verdict": o.verdict(),
        }
        for o in measured
    ]
    documents = {
        "results.json": {"targets": targets, "rounds": rounds},
        "github-bigger-is-better.json": for_github(True),
        "github-smaller-is-better.json": for_github(False),
    }
    for name, document in documents.items():
        (folder / name).write_text(json.dumps(document, indent=1) + "\n")
    (folder / "chart.svg").write_text(chart(outcomes))
