"""A table as HTML."""

from sscwlp.display.markup import Markup, element
from sscwlp.display.text_table import TextColumn, TextTable

FULL = 0.9995
"""A share from which a bar is drawn as full."""


def html_table(table: TextTable, rows: range | None = None) -> Markup:
    """The table, or some of its rows. The classes are `n` for numbers, `total`, `bar` and `share`."""
    count = len(table.columns[0].cells)
    headings = (
        element("th", column.heading, scope="col", class_="n" if column.numeric else None)
        for column in table.columns
    )
    lines = (
        element(
            "tr",
            *(_cell(column, row) for column in table.columns),
            class_="total" if table.totalled and row == count - 1 else None,
        )
        for row in (range(count) if rows is None else rows)
    )
    return element(
        "table", element("thead", element("tr", *headings)), element("tbody", Markup("\n".join(lines)))
    )


def _cell(column: TextColumn, row: int) -> Markup:
    text, share = column.cells[row], column.shares[row] if column.shares else None
    if share is None:
        return element("td", text, class_="n" if column.numeric else None)
    bar = element(
        "span",
        element("i", style=f"width:{min(share, 1):.1%}"),
        class_="bar full" if share > FULL else "bar",
    )
    return element("td", bar, element("span", text, class_="share"), class_="n")
