"""Lines in braille dots, with marks and labels over them."""

from itertools import groupby

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from sscwlp.data.arrays import Floats

_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]], dtype=np.uint8)
_BLANK = 0x2800


class Canvas:
    """Points are in dots from the top left, two across and four down to a cell.

    A whole layer is drawn in one NumPy pass: a map may hold thousands of lanes.
    """

    def __init__(self, width: int, height: int) -> None:
        self._size = np.array([2 * width, 4 * height])
        self._glyphs = np.full((height, width), " ", dtype=object)
        self._styles = np.full((height, width), "", dtype=object)
        self._taken = np.zeros((height, width), dtype=bool)

    def lines(self, starts: Floats, ends: Floats, style: str) -> None:
        """Draw straight lines. A cell has one colour, so they replace the dots of earlier layers."""
        seen = ((np.maximum(starts, ends) >= 0) & (np.minimum(starts, ends) < self._size)).all(axis=1)
        starts, spans = starts[seen], (ends - starts)[seen]
        steps = np.abs(spans).max(axis=1, initial=0).astype(int) + 1
        line = np.repeat(np.arange(len(steps)), steps)
        along = (np.arange(len(line)) - (np.cumsum(steps) - steps)[line]) / steps[line]
        self.dots(starts[line] + spans[line] * along[:, None], style)

    def dots(self, points: Floats, style: str) -> None:
        """Draw single dots."""
        x, y = self._inside(points)
        lit = np.zeros(self._size[::-1], dtype=np.uint8)
        lit[y, x] = _DOT_BITS[y % 4, x % 2]
        bits = lit.reshape(len(self._glyphs), 4, -1, 2).sum(axis=(1, 3))
        self._glyphs[bits > 0] = [chr(_BLANK + code) for code in bits[bits > 0].tolist()]
        self._styles[bits > 0] = style

    def marks(self, points: Floats, glyph: str, style: str, *, firm: bool = False) -> None:
        """Put a character at each point. No label will cover a `firm` one."""
        x, y = self._inside(points)
        cells = y // 4, x // 2
        self._glyphs[cells], self._styles[cells], self._taken[cells] = glyph, style, firm

    def label(self, point: Floats, words: str, style: str, *, insist: bool = False) -> None:
        """Write beside a point, on the first side that has room; with `insist`, over other marks."""
        if not ((point >= 0) & (point < self._size)).all():
            return
        column, row, length = int(point[0]) // 2, int(point[1]) // 4, cell_len(words)
        height, width = self._taken.shape
        centred = column - length // 2
        sides = [(column + 2, row), (column - length - 1, row), (centred, row - 1), (centred, row + 1)]
        sides = [(x, y) for x, y in sides if 0 <= x <= width - length and 0 <= y < height]
        free = [(x, y) for x, y in sides if not self._taken[y, max(x - 1, 0) : x + length + 1].any()]
        for x, y in (free or (sides if insist else []))[:1]:
            # The first cell holds the whole label, as a character may be two cells wide.
            self._glyphs[y, x : x + length] = [words] + [""] * (length - 1)
            self._styles[y, x : x + length], self._taken[y, x : x + length] = style, True

    def rows(self) -> list[Text]:
        """The drawing, a line at a time."""
        rows = []
        for glyphs, styles in zip(self._glyphs.tolist(), self._styles.tolist(), strict=True):
            runs = groupby(zip(glyphs, styles, strict=True), key=lambda cell: cell[1])
            rows.append(Text.assemble(*(("".join(glyph for glyph, _ in run), style) for style, run in runs)))
        return rows

    def _inside(self, points: Floats) -> np.ndarray:
        return points[((points >= 0) & (points < self._size)).all(axis=1)].astype(int).T
