"""The columns of a table, and how they share its width."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from rich.text import Text

from sscwlp.display.numbers import rough_places
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.render import amounts, safe

Row = TypeVar("Row")
GAP = 2
AMPLE_TEXT = 24
LEAST_TEXT = 8
LONGEST_BAR = 45


@dataclass(frozen=True)
class ListColumn(Generic[Row]):
    """`value` is what the column is sorted and searched by, and `cells` draws some rows in a given width.

    A column that `stretches` takes the width that the others leave. One that is `optional` is
    dropped where there is no room, and one that is `hidden` shows only among a row's details.
    """

    title: str
    value: Callable[[Row], Any]
    cells: Callable[[Sequence[Row], int], list[Text]]
    numeric: bool = False
    stretches: bool = False
    optional: bool = False
    hidden: bool = False

    def sort(self, rows: list[Row], descending: bool) -> list[Row]:
        """The rows in this column's order, with blanks last and `W2` before `W10`."""
        filled = [row for row in rows if self.value(row) is not None]
        key = self.value if self.numeric else lambda row: _natural_order(self.value(row))
        return sorted(filled, key=key, reverse=descending) + [row for row in rows if self.value(row) is None]


def _natural_order(text: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), text.casefold())


def words(
    title: str, value: Callable[[Row], str | None], look: Callable[[Row], Text] | None = None
) -> ListColumn[Row]:
    """A column of text that may be the user's. `look` draws a cell some other way."""
    draw = look or (lambda row: safe(value(row) or ""))
    return ListColumn(title, value, lambda rows, _: [draw(row) for row in rows])


def detail(title: str, value: Callable[[Row], str]) -> ListColumn[Row]:
    """Text for the details of the rows that have any."""
    return replace(words(title, value), hidden=True)


def numbers(
    title: str,
    value: Callable[[Row], float | None],
    form: Callable[[float], str] | None = None,
    *,
    signed: bool = False,
    blank: str = "",
    style: str = "",
    optional: bool = False,
) -> ListColumn[Row]:
    """A column of numbers, with `blank` for `None`. Without a `form`, the decimal points line up."""

    def cells(rows: Sequence[Row], _: int) -> list[Text]:
        values = [value(row) for row in rows]
        known = [number for number in values if number is not None]
        texts = iter(map(form, known) if form else amounts(known, signed=signed))
        return [Text(blank if number is None else next(texts), style) for number in values]

    return ListColumn(title, value, cells, numeric=True, optional=optional)


def distances(title: str, value: Callable[[Row], float | None], *, optional: bool = False) -> ListColumn[Row]:
    """A column of distances, with three digits for the longest in view."""

    def cells(rows: Sequence[Row], _: int) -> list[Text]:
        values = [value(row) for row in rows]
        places = rough_places(values)
        return [Text("" if length is None else f"{length:,.{places}f}") for length in values]

    return ListColumn(title, value, cells, numeric=True, optional=optional)


def bars(
    title: str,
    share: Callable[[Row], float | None],
    *,
    full: str = palette.BLUE,
    places: int = 0,
    optional: bool = False,
) -> ListColumn[Row]:
    """A column of fractions, each a bar and a percentage. A bar that is full takes the colour `full`."""

    figure = 5 + (places and places + 1)

    def cell(fraction: float | None, room: int) -> Text:
        if fraction is None:
            return Text()
        filled = round(min(fraction, 1) * room)
        colour = full if fraction > 0.9995 else palette.BLUE
        return Text.assemble(
            ("━" * filled, colour), ("─" * (room - filled), palette.FAINT), f"{fraction:{figure}.{places}%}"
        )

    def cells(rows: Sequence[Row], width: int) -> list[Text]:
        return [cell(share(row), width - figure) for row in rows]

    return ListColumn(title, share, cells, numeric=True, stretches=True, optional=optional)


def share_out(columns: Sequence[ListColumn[Row]], wanted: Sequence[int], room: int) -> dict[int, int]:
    """The width of each column that is shown. Long text gives way, then optional columns, then all text."""
    widths = dict(enumerate(wanted))
    texts = [index for index, column in enumerate(columns) if not (column.numeric or column.stretches)]

    def spare() -> int:
        return room - sum(widths.values()) - GAP * (len(widths) - 1)

    def narrow_texts(least: int) -> None:
        while spare() < 0 and texts and widths[widest := max(texts, key=widths.__getitem__)] > least:
            widths[widest] = max(min(widths[widest] - 1, room), least)

    narrow_texts(AMPLE_TEXT)
    for index in reversed(range(len(columns))):
        if columns[index].optional and spare() < 0:
            del widths[index]
    narrow_texts(LEAST_TEXT)
    for index in texts:
        widths[index] = min(widths[index] + max(spare(), 0), wanted[index])
    for index in widths:
        if columns[index].stretches:
            widths[index] = min(widths[index] + max(spare(), 0), LONGEST_BAR)
    return widths
