"""Lines in braille dots, with marks and labels over them."""

from itertools import groupby

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from sscwlp.data.arrays import Floats

_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]], dtype=np.uint8)
_BLANK = 0x2800
_NOBODY = -1


class BrailleCanvas:
    """Points are in dots from the top left, two across and four down to a cell.

    A whole layer is drawn in one NumPy pass: a map may hold thousands of lanes.
    """

    def __init__(self, width: int, height: int) -> None:
        self._size = np.array([2 * width, 4 * height])
        self._glyphs = np.full((height, width), " ", dtype=object)
        self._styles = np.full((height, width), "", dtype=object)
        self._taken = np.zeros((height, width), dtype=bool)
        self._owners = np.full((height, width), _NOBODY)

    def ink(self, starts: Floats, ends: Floats) -> float:
        """About the share of the cells that these lines would fill, if none crossed another."""
        spans = np.abs(ends.clip(0, self._size) - starts.clip(0, self._size))[self._seen(starts, ends)]
        return float(np.ceil((spans / [2, 4]).max(axis=1, initial=0)).sum() / self._taken.size)

    def lines(self, starts: Floats, ends: Floats, style: str) -> None:
        """Draw straight lines. A cell has one colour, so they replace the dots of earlier layers."""
        seen = self._seen(starts, ends)
        starts, spans = starts[seen], (ends - starts)[seen]
        steps = np.abs(spans).max(axis=1, initial=0).astype(int) + 1
        line = np.repeat(np.arange(len(steps)), steps)
        along = (np.arange(len(line)) - (np.cumsum(steps) - steps)[line]) / steps[line]
        self.dots(starts[line] + spans[line] * along[:, None], style)

    def dots(self, points: Floats, style: str) -> None:
        """Draw single dots."""
        x, y = points[self._inside(points)].astype(int).T
        lit = np.zeros(self._size[::-1], dtype=np.uint8)
        lit[y, x] = _DOT_BITS[y % 4, x % 2]
        bits = lit.reshape(len(self._glyphs), 4, -1, 2).sum(axis=(1, 3))
        self._glyphs[bits > 0] = [chr(_BLANK + code) for code in bits[bits > 0].tolist()]
        self._styles[bits > 0] = style

    def marks(self, points: Floats, rows: list[int], glyph: str, style: str, *, firm: bool = False) -> None:
        """Put a character at these rows of `points`. No label will cover a `firm` one."""
        shown = np.array(rows, dtype=int)[self._inside(points[rows])]
        x, y = points[shown].astype(int).T
        cells = y // 4, x // 2
        self._glyphs[cells], self._styles[cells] = glyph, style
        self._taken[cells], self._owners[cells] = firm, shown

    def label(self, points: Floats, row: int, words: str, style: str, *, insist: bool = False) -> None:
        """Name the mark of one row of `points`, if it shows and there is room; with `insist`, make room.

        A label touches its own mark and has a blank at its other end, so it can be taken for no other's.
        """
        x, y = (points[row] // [2, 4]).astype(int)
        if not self._inside(points[row]) or self._owners[y, x] != row:
            return
        length = cell_len(words) + 1
        sides = [
            (slice(start, start + length), text)
            for start, text in ((x + 1, f"{words} "), (x - length, f" {words}"))
            if 0 <= start <= self._taken.shape[1] - length
            and (insist or not self._taken[y, start:][:length].any())
        ]
        if not sides:
            return
        cells, text = min(
            sides,
            key=lambda side: (self._taken[y, side[0]].sum(), (self._owners[y, side[0]] != _NOBODY).sum()),
        )
        # The first cell holds the whole label, as a character may be two cells wide.
        self._glyphs[y, cells] = [text] + [""] * (length - 1)
        self._styles[y, cells], self._owners[y, cells] = style, _NOBODY
        self._taken[y, cells] = self._taken[y, x] = True

    def rows(self) -> list[Text]:
        """The drawing, a line at a time."""
        rows = []
        for glyphs, styles in zip(self._glyphs.tolist(), self._styles.tolist(), strict=True):
            runs = groupby(zip(glyphs, styles, strict=True), key=lambda cell: cell[1])
            rows.append(Text.assemble(*(("".join(glyph for glyph, _ in run), style) for style, run in runs)))
        return rows

    def _inside(self, points: Floats) -> np.ndarray:
        return np.asarray(((points >= 0) & (points < self._size)).all(axis=-1))

    def _seen(self, starts: Floats, ends: Floats) -> np.ndarray:
        return np.asarray(
            ((np.maximum(starts, ends) >= 0) & (np.minimum(starts, ends) < self._size)).all(axis=1)
        )
