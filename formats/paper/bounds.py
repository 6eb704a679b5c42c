"""The bounds of one instance, as JSON and as tables."""

import json
from typing import Any

from sscwlp.display.numbers import amount, amounts, duration, percent
from sscwlp.display.text_table import TextColumn, TextTable
from sscwlp.paper.measure import PARTS, RELAXATIONS, TUNED_ROOT, Measure, Measures, gap_to_optimum

TITLES = {"left": "Left side (CPLP_L)", "right": "Right side (CPLP_R)", "whole": "Whole problem"}
LABELS = {"bb": "BB", "r1": "R1", "r2": "R2", "r3": "R3", "r4": "R4", "vd": "vd", TUNED_ROOT: "vd root"}
_MEANINGS = {
    "r1": "strong LP",
    "r2": "Lagrangian, by count",
    "r3": "Lagrangian, by capacity",
    "r4": "optimum",
    TUNED_ROOT: "tuned method",
}


def bounds_json(instance: str, status: str, measures: Measures, reason: str | None = None) -> str:
    """Each part's bounds as plain numbers, `null` where there is none, and the rest under `details`."""
    document: dict[str, Any] = {
        "format": "sscwlp-bounds",
        "version": 1,
        "instance": instance,
        "status": status,
    }
    details = {}
    for part in PARTS:
        found = measures.get(part, {})
        document[part] = {name: found[name].value if name in found else None for name in RELAXATIONS}
        details[part] = {
            name: found[name]._asdict() | {"gap": gap_to_optimum(name, found)}
            for name in _MEANINGS
            if name in found
        }
    root = measures.get("whole", {}).get(TUNED_ROOT)
    document |= {TUNED_ROOT: root and root.value, "details": details, "reason": reason}
    return json.dumps(document, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def bounds_figures(measures: Measures) -> list[TextTable]:
    """A table for each part."""
    return [_part_figures(TITLES[part], measures[part]) for part in PARTS if part in measures]


def unfinished_notes(measures: Measures) -> list[str]:
    """What is known of each bound that ran out of time."""
    return [
        f"{TITLES[part]}: {LABELS[name]} was not finished within the time limit; {_known(measure)}"
        for part, found in measures.items()
        for name, measure in found.items()
        if measure.value is None
    ]


def _known(measure: Measure) -> str:
    ends = [
        f"{word} {amount(end)}"
        for word, end in (("at least", measure.lower), ("at most", measure.upper))
        if end is not None
    ]
    return f"it is {' and '.join(ends)}" if ends else "nothing is known of it"


def _part_figures(title: str, found: dict[str, Measure]) -> TextTable:
    names = [name for name in _MEANINGS if name in found]
    rows = [found[name] for name in names]
    values = amounts(row.lower if row.value is None else row.value for row in rows)
    return TextTable(
        title,
        [
            TextColumn("Bound", [LABELS[name] for name in names], numeric=False),
            TextColumn("Kind", [_MEANINGS[name] for name in names], numeric=False),
            TextColumn(
                "Value",
                [f"{cell}{'*' * (row.value is None)}" for cell, row in zip(values, rows, strict=True)],
            ),
            TextColumn("Gap", [percent(gap_to_optimum(name, found), 3) for name in names]),
            TextColumn("Iterations", [f"{row.iterations:,}" for row in rows]),
            TextColumn("Time", [duration(row.seconds) for row in rows]),
        ],
    )
