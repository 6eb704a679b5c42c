"""A table as HTML."""

from sscwlp.display.markup import Markup, element
from sscwlp.display.text_table import TextColumn, TextTable

_FULL = 0.9995
"""A share from which a bar is drawn as full."""


def html_table(table: TextTable, *, most: int | None = None, folded_after: int | None = None) -> Markup:
    """The first `most` rows, and any total. Those past `folded_after` are in a body of the class `more`.

    The other classes are `n` for numbers, `total`, `bar` and `share`.
    """
    count = len(table.columns[0].cells) - table.totalled
    rows = [_row(table, row) for row in range(count)[:most]]
    fold = len(rows) if folded_after is None else folded_after
    headings = (
        element("th", column.heading, scope="col", class_="n" if column.numeric else None)
        for column in table.columns
    )
    return element(
        "table",
        element("thead", element("tr", *headings)),
        element("tbody", *rows[:fold]),
        element("tbody", *rows[fold:], class_="more") if rows[fold:] else "",
        element("tbody", _row(table, count), class_="total") if table.totalled else "",
    )


def _row(table: TextTable, row: int) -> Markup:
    return Markup(element("tr", *(_cell(column, row) for column in table.columns)) + "\n")


def _cell(column: TextColumn, row: int) -> Markup:
    text, share = column.cells[row], column.shares[row] if column.shares else None
    if share is None:
        return element("td", text, class_="n" if column.numeric else None)
    bar = element(
        "span",
        element("i", style=f"width:{min(share, 1):.1%}"),
        class_="bar full" if share > _FULL else "bar",
    )
    return element("td", bar, element("span", text, class_="share"), class_="n")
