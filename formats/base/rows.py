"""What the table writers share: rows of plain values, and their text in a CSV file."""

from collections.abc import Iterable, Iterator, Sequence

from formats.base.cell_text import spreadsheet_text
from formats.base.keys import number_text

Cell = str | float | None
Row = Sequence[Cell]


def csv_cell(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else number_text(cell)
    text = spreadsheet_text(cell)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in '",;|') else text


def csv_lines(rows: Iterable[Row]) -> Iterator[str]:
    return (",".join(map(csv_cell, row)) + "\n" for row in rows)


def marked(content: str | Iterable[str], bom: bool) -> Iterator[str]:
    """CSV text, after a byte-order mark if asked: without one, Excel takes UTF-8 for a code page."""
    if bom:
        yield "\ufeff"
    yield from [content] if isinstance(content, str) else content
