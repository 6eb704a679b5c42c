"""Names beside the marks of a map, as many as fit without overlap."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from formats.results.report.maps.projection import WIDTH, Point
from sscwlp.display.markup import Markup, element

_LONGEST = 24
_MOST = 160
_FONT_SIZES = {"warehouse": 12.0, "plant": 12.0, "market": 10.0, "closed": 10.0}
MINOR = ("market", "closed")
"""These are named last, and only where nothing is in the way."""

_Box = tuple[float, float, float, float]


class Mark(NamedTuple):
    """A drawn site."""

    kind: str
    name: str
    at: Point
    radius: float


def labels(marks: Sequence[Mark], height: float) -> Iterator[Markup]:
    """Labels for `marks`, which come in order of importance. A crowded map names only open sites."""
    if len(marks) > _MOST:
        marks = [mark for mark in marks if mark.kind not in MINOR][:_MOST]
    dots = [(x - r, y - r, x + r, y + r) for _, _, (x, y), r in marks]
    large = [dot for dot, mark in zip(dots, marks, strict=True) if mark.kind not in MINOR]
    written: list[_Box] = []
    named: dict[str, Point] = {}
    for mark in marks:
        if mark.name in named and math.dist(named[mark.name], mark.at) < 12:
            continue
        text = mark.name if len(mark.name) <= _LONGEST else f"{mark.name[: _LONGEST - 1]}…"
        boxes = [b for b in _places(mark, text) if min(b) >= 0 and b[2] <= WIDTH and b[3] <= height]
        # A plant or a warehouse may cover a market rather than go unnamed.
        for obstacles in [dots] if mark.kind in MINOR else [dots, large]:
            if box := next((b for b in boxes if _is_clear(b, written + obstacles)), None):
                written.append(box)
                named[mark.name] = mark.at
                yield element(
                    "text", text, x=(box[0] + box[2]) / 2, y=box[3] - 2.5, class_=f"{mark.kind}-name"
                )
                break


def _places(mark: Mark, text: str) -> list[_Box]:
    (x, y), gap, tall = mark.at, mark.radius + 3, _FONT_SIZES[mark.kind]
    usual = 0.66 if mark.kind in ("warehouse", "closed") else 0.58
    wide = tall * sum(1.0 if ord(letter) >= 0x2E80 else usual for letter in text)
    lefts, tops = (x + gap, x - gap - wide, x - wide / 2), (y - tall / 2, y - gap - tall, y + gap)
    corners = [(0, 0), (1, 0), (2, 1), (2, 2), (0, 1), (0, 2), (1, 1), (1, 2)]
    return [(lefts[i], tops[j], lefts[i] + wide, tops[j] + tall) for i, j in corners]


def _is_clear(box: _Box, others: list[_Box]) -> bool:
    return not any(box[0] < o[2] and o[0] < box[2] and box[1] < o[3] and o[1] < box[3] for o in others)
