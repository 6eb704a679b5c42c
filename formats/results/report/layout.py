"""The parts that every page is made of. A page runs no script and fetches nothing."""

from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from itertools import groupby

from formats.results.report.headline import KeyFigure
from sscwlp.display.html_table import html_table
from sscwlp.display.markup import Markup, element
from sscwlp.display.text_table import TextTable

OPENING = (
    '<!DOCTYPE html>\n<html lang="en"><head>'
    '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
    """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">"""
)
SIGNATURE = "Solved by sscwlp"
"""With the opening, this tells a page of ours from anyone else's."""

_SHORT_TABLE = 16
"""A table of more rows may be split across printed pages."""
_LONG_TABLE, _FOLDED_AFTER = 100, 20
"""A longer table shows its first rows until the reader asks for all, so that the page opens at once."""
_MOST_ROWS = 6000
_HALF_PAGE = 58
"""The letters that fit across half a page."""


def document(title: str, parts: Iterable[str], effort: str) -> str:
    """A whole page."""
    folder = files("formats.results.report")
    style = "".join(
        folder.joinpath(name).read_text(encoding="utf-8") for name in ("page.css", "drawings.css")
    )
    body = element("body", element("main", *parts, element("footer", f"{SIGNATURE}: {effort}.")))
    return f"{OPENING}{element('title', title)}{element('style', Markup(style))}</head>{body}</html>\n"


def header(above: str, title: str, *lines: Markup | str) -> Markup:
    """The title, with a small line above it."""
    return element("header", element("p", above, class_="size"), element("h1", title), *lines)


def rules_line(rules: Sequence[str]) -> Markup | str:
    """The rules in force, if any are."""
    return element("p", element("b", "Rules in force: "), "; ".join(rules), ".") if rules else ""


def notes_box(notes: Sequence[str]) -> Markup | str:
    """The warnings from reading the instance, if there were any."""
    if not notes:
        return ""
    items = element("ul", *(element("li", note) for note in notes))
    return element("aside", element("b", "Assumed in reading the data"), items)


def tiles(figures: Iterable[KeyFigure]) -> Markup:
    """Key figures side by side."""
    return element(
        "dl",
        *(
            element(
                "div", element("dt", figure.label), element("dd", figure.text), element("dd", figure.remark)
            )
            for figure in figures
        ),
    )


def section(title: str, *content: Markup | str, caption: str = "", whole: bool = True) -> Markup:
    """A titled part of the page. One that is `whole` is not split across printed pages."""
    remark = element("p", caption, class_="caption") if caption else ""
    return element("section", element("h2", title), remark, *content, class_="whole" if whole else None)


def table_sections(tables: Iterable[TextTable]) -> Iterator[Markup | str]:
    """Tables under their titles, with two small ones in a row side by side."""
    for is_small, run in groupby((table for table in tables if table.columns[0].cells), _is_small):
        sections = [table_section(table) for table in run]
        while is_small and len(sections) > 1:
            yield element("div", sections.pop(0), sections.pop(0), class_="pair")
        yield from sections


def table_section(table: TextTable) -> Markup | str:
    """A table under its title; nothing if it is empty."""
    count = len(table.columns[0].cells) - table.totalled
    if not count:
        return ""
    if count <= _LONG_TABLE:
        return section(table.title, html_table(table), caption=table.caption, whole=count <= _SHORT_TABLE)
    more = (
        "Show all" if count <= _MOST_ROWS else f"Show {_MOST_ROWS:,}; the workbook and the CSV file have all"
    )
    switch = element(
        "summary",
        element(
            "span", f"The first {_FOLDED_AFTER} of {count:,} rows. ", element("u", more), class_="folded"
        ),
        element(
            "span",
            f"{min(count, _MOST_ROWS):,} of {count:,} rows. ",
            element("u", "Show fewer"),
            class_="unfolded",
        ),
    )
    grid = html_table(table, most=_MOST_ROWS, folded_after=_FOLDED_AFTER)
    return section(table.title, element("details", switch), grid, caption=table.caption, whole=False)


def _is_small(table: TextTable) -> bool:
    if len(table.columns[0].cells) > _SHORT_TABLE:
        return False
    widths = (
        max(map(len, [*column.cells, *column.heading.split()])) + (11 if column.shares else 3)
        for column in table.columns
    )
    return sum(widths) <= _HALF_PAGE
