"""A table whose cells are ready to read, for a terminal, a page or a workbook to lay out."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from sscwlp.display.numbers import Amount, amounts, percent


@dataclass(frozen=True)
class TextColumn:
    """A heading and its cells. `shares`, from 0 to 1, may be drawn as bars.

    `numbers` are the values behind the cells, for a workbook.
    """

    heading: str
    cells: Sequence[str]
    numeric: bool = True
    shares: Sequence[float | None] | None = None
    numbers: Sequence[Amount] | None = None


@dataclass(frozen=True)
class TextTable:
    """One table. It has no rows where there is nothing to say. If `totalled`, its last row is the total."""

    title: str
    columns: list[TextColumn]
    totalled: bool = False
    caption: str = ""

    def rows(self) -> list[tuple[str, ...]]:
        """The cells, row by row."""
        return list(zip(*(column.cells for column in self.columns), strict=True))

    def with_total(self, *headings: str) -> "TextTable":
        """The table with a last row that sums the columns of these headings. An empty one stays empty."""
        first, *others = self.columns
        if not first.cells:
            return self
        ended = (_summed(column) if column.heading in headings else _ended(column, "") for column in others)
        return replace(self, columns=[_ended(first, "total"), *ended], totalled=True)


def word_column(heading: str, words: Iterable[str]) -> TextColumn:
    """Names or phrases."""
    return TextColumn(heading, list(words), numeric=False)


def amount_column(
    heading: str, values: Iterable[Amount], *, signed: bool = False, places: int | None = None
) -> TextColumn:
    """Costs, quantities or distances."""
    numbers = list(values)
    return TextColumn(heading, amounts(numbers, signed=signed, places=places), numbers=numbers)


def share_column(heading: str, values: Iterable[float | None], *, bars: bool = True) -> TextColumn:
    """Fractions of a whole."""
    shares = list(values)
    cells = [percent(share, 1) for share in shares]
    return TextColumn(heading, cells, shares=shares if bars else None, numbers=shares)


def cost_label(kind: str, kinds: Collection[str]) -> str:
    """The words for one kind among `kinds`. Beside the plants' fixed cost, `fixed` alone would be unclear."""
    return "warehouse fixed" if kind == "fixed" and "plant_fixed" in kinds else kind.replace("_", " ")


def cost_table(costs: Mapping[str, float]) -> TextTable:
    """Costs by their labels, with their total. Shares are left out where some cost is negative."""
    total = math.fsum(costs.values())
    columns = [word_column("Kind", costs), amount_column("Cost", costs.values())]
    if total > 0 and min(costs.values()) >= 0:
        columns.append(share_column("Share", (cost / total for cost in costs.values())))
    return TextTable("Costs", columns).with_total("Cost")


def _summed(column: TextColumn) -> TextColumn:
    """Figures by product have no sum."""
    numbers = [number for number in column.numbers or () if isinstance(number, int | float)]
    if len(numbers) < len(column.cells):
        return _ended(column, "")
    return amount_column(column.heading, [*numbers, math.fsum(numbers)])


def _ended(column: TextColumn, text: str) -> TextColumn:
    shares = None if column.shares is None else [*column.shares, None]
    numbers = None if column.numbers is None else [*column.numbers, None]
    return TextColumn(column.heading, [*column.cells, text], column.numeric, shares, numbers)
