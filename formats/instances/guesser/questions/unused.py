"""Columns that nothing was read from. One that could change the answer stops the run."""

import re
from collections.abc import Callable, Iterable

from formats.base.notes import Log, shown
from formats.instances.guesser.bearing import bearing, label_beside, ruling_cell
from formats.instances.guesser.layout.cell_evidence import answers
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.words.vocabulary import TIME_WORDS

Advice = Callable[[int, str], str]
"""Given a column and its bearing, the ways in which it could be used."""

_SEEMS = {
    "money": "seems to be money",
    "limit": "seems to be a limit",
    "factor": "seems to be a factor",
    "demand": "seems to be a second demand",
    "load": "seems to be the size of a load",
    "switch": "says yes or no",
    "rule": "seems to state a rule",
}
_LAPSES = re.compile(r"expir|(?:valid|effective)[ _]*(?:to|until|through)", re.IGNORECASE)


def question_unused(
    table: SheetTable, columns: Iterable[int], log: Log, advice: Advice | None = None
) -> None:
    ignored: dict[str, list[int]] = {"warning": [], "note": [], "routine": []}
    for column in columns:
        header = table.headers[column]
        if header.holds("ignore") or not table.filled(column).any():
            continue
        if found := bearing(table, column):
            ways = advice(column, found) if advice and header.text else ""
            log.fault(
                f"{table.at(None, column)}: {_subject(table, column, found)} {_SEEMS[found]} and is not "
                f"used, so the answer could be wrong; {ways}{ways and '; '}to do without it pass "
                f"{table.option('ignore', column)}"
            )
        else:
            ignored[_level(table, column)].append(column)
    for level, found_columns in ignored.items():
        if found_columns:
            log.note(_ignored(table, found_columns), routine=level == "routine", warning=level == "warning")


def ways_to_choose(table: SheetTable, columns: list[int], key: str, *, may_add: bool) -> str:
    """The options that settle which of several columns holds `key`."""
    options = [table.option(key, column) for column in columns]
    one = f"to use one pass {' or '.join(options[:3])}"
    if may_add and table.differ_in_header(columns) and len(columns) <= 4:
        return f"to add them up pass {' '.join(options)}; {one}"
    return one


def rival_headings(table: SheetTable, columns: list[int]) -> str:
    return f"{table.place}: {' and '.join(map(table.heading, columns[:4]))}"


def _subject(table: SheetTable, column: int, found: str) -> str:
    label = label_beside(table, column)
    subject = f"the figure beside {shown(label.text)}" if label else table.heading(column)
    if found == "rule" and (cell := ruling_cell(table, column)):
        return f"{subject}, with {shown(cell)},"
    return subject


def _level(table: SheetTable, column: int) -> str:
    """How loudly to say that a column with no known bearing is ignored."""
    header = table.headers[column]
    may_assign = header.tiers == ("warehouse",) and table.having("demand") and not table.having("type")
    if may_assign or _LAPSES.search(header.text):
        return "warning"
    if not table.is_numeric(column) or table.is_index(column):
        return "note" if answers(table, column) else "routine"
    if header.period and not header.says(TIME_WORDS) and table.having("fixed_cost"):
        return "warning"  # `Staff p.a.` may be people or money
    return "note" if header.irrelevant or header.holds("name", "place") else "warning"


def _ignored(table: SheetTable, columns: list[int]) -> str:
    more = f" and {len(columns) - 12} more" if len(columns) > 12 else ""
    names = ", ".join(map(table.heading, columns[:12])) + more
    return f"{table.place}: ignored {'row' if table.flipped else 'column'}{'s' * (len(columns) > 1)} {names}"
