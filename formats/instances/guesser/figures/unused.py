"""Columns that nothing was read from. One that could change the answer stops the run."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.guesser.layout.cell_evidence import answers
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import MONEY, SETTINGS, SWITCHES, Header, parse_header
from formats.instances.guesser.words.vocabulary import words

Advice = Callable[[int, str], str]
"""Given a column and its bearing, the ways in which it could be used."""

_FIGURE = re.compile(r"\W*\d")
_LIMITS = ("capacity", "supply", "min_throughput", "load_size", *SETTINGS)
_SEEMS = {
    "money": "seems to be money",
    "limit": "seems to be a limit",
    "factor": "seems to be a factor",
    "demand": "seems to be a second demand",
    "switch": "says yes or no",
    "rule": "seems to state a rule",
}
_FORCING = {word for word, status in known.STATUSES.items() if status in ("open", "closed")}
_FORCING |= known.FORCING | {word for word in known.NO if len(word) > 6}
_LAPSES = re.compile(r"expir|(?:valid|effective)[ _]*(?:to|until|through)", re.IGNORECASE)
_COMMAND = re.compile(
    r"\b(?:must(?: not)?|do not|don't|cannot|can't|never) "
    r"(?:be )?(?:stay|remain|keep|kept|open|close|use|serve)d?\b"
)


def header_bearing(header: Header) -> str | None:
    """`money`, a `limit` or a `factor`, if that is what figures under this header would be."""
    found = set(words(header.text.replace("/", " per ")))
    if found & known.BYGONE and "mile" not in found:
        return None
    if header.field in MONEY or header.currency or found & known.MONEY:
        return "money"
    if any(word.endswith(known.MONEY_ENDINGS) for word in found):
        return "money"
    if header.field in _LIMITS or found & (known.LIMITS - {"lb"} | known.RULES):
        return "limit"
    is_compound = any(word.startswith(known.LIMIT_BEGINNINGS) or _is_bounded(word) for word in found)
    units = {known.UNITS.get(word) for word in found} - {None}
    is_price_break = header.field == "quantity" and found & {"from", "above", "over", "up", "break"}
    if is_compound or is_price_break or (header.unit == "load" and "per" in found) or units > {"load"}:
        return "limit"
    return "factor" if found & known.FACTORS else None


def _is_bounded(word: str) -> bool:
    """As in `maxload` and `minorder`."""
    return word.startswith(("max", "min")) and word[3:] in {*known.FIELDS, *known.UNITS}


def _bearing_on_site(table: SheetTable, header: Header) -> str | None:
    """Beside a capacity, an amount of goods may be a limit, and any other that recurs a cost."""
    found = words(header.text.replace("/", " per "))
    is_elsewhere = (set(found) - known.PERIODS.keys()) & (known.IRRELEVANT | known.BYGONE | known.OBSERVED)
    if is_elsewhere or header.unit in ("area", "hour"):
        return None
    if table.having("demand"):
        return "demand" if known.OUTLOOKS.intersection(found) else None
    if not table.having("capacity", "supply", "fixed_cost"):
        return None
    if known.CUTS.intersection(found):
        return "limit"
    if header.field == "quantity" or header.unit not in (None, "load"):
        return None if "size" in found or not header.text.strip("TLtl") else "limit"
    is_date = "per" not in found and not known.TIME_WORDS.isdisjoint(found)
    return "money" if header.period and not is_date else None


def _label_beside(table: SheetTable, column: int) -> Header | None:
    """Figures with no header may be loose settings, each with its label on the left."""
    if table.headers[column].text or not column or table.headers[column - 1].text or table.flipped:
        return None
    labels = map(parse_header, table.only_rows(slice(50)).texts(column - 1))
    return next(filter(header_bearing, labels), None)


def bearing(table: SheetTable, column: int) -> str | None:
    """How a column could change the answer: as `money`, a `limit`, a `switch` or a `rule`."""
    header, grid = table.headers[column], table.grid
    codes = table.codes(column)[table.filled(column)]
    if not len(codes) or table.is_index(column):
        return None
    said = answers(table, column)
    if table.is_numeric(column) or (_FIGURE.match(grid.text(codes[0])) and not header.irrelevant):
        in_money = any(
            grid.units.get(code, "").partition(" ")[0] in known.CURRENCIES.values() for code in codes[:200]
        )
        found = header_bearing(_label_beside(table, column) or header) or ("money" if in_money else None)
        if found := found or _bearing_on_site(table, header):
            zero_is_none = found == "money" or not {"min", "minimum"}.isdisjoint(words(header.text))
            return None if zero_is_none and (grid.point[codes] == 0).all() else found
    if (len(said) > 1 and not header.irrelevant) or (said and header.field in SWITCHES):
        return "switch"
    return "rule" if _ruling_cell(table, column) or known.RULES.intersection(words(header.text)) else None


def _ruling_cell(table: SheetTable, column: int) -> str | None:
    """The first cell that says something like `suspended` or `must stay`."""
    texts = map(table.grid.text, distinct(table.codes(column))[:2000].tolist())
    return next((text for text in texts if text.lower() in _FORCING or _COMMAND.search(text.lower())), None)


def report_unused(table: SheetTable, columns: Iterable[int], log: Log, advice: Advice | None = None) -> None:
    unknown, idle, descriptive = list[int](), list[int](), list[int]()
    for column in columns:
        header = table.headers[column]
        if header.holds("ignore") or not table.filled(column).any():
            continue
        if found := bearing(table, column):
            ways = advice(column, found) if advice and header.text else ""
            label = _label_beside(table, column)
            what = f"the figure beside {shown(label.text)}" if label else table.heading(column)
            if found == "rule" and (cell := _ruling_cell(table, column)):
                what += f", with {shown(cell)},"
            log.fault(
                f"{table.at(None, column)}: {what} {_SEEMS[found]} and is not used, so the "
                f"answer could be wrong; {ways}{ways and '; '}to do without it pass "
                f"{table.option('ignore', column)}"
            )
        elif header.tiers == ("warehouse",) and table.having("demand") and not table.having("type"):
            unknown.append(column)  # such as the one that is to serve each market
        elif _LAPSES.search(header.text):
            unknown.append(column)
        elif not table.is_numeric(column) or table.is_index(column):
            (idle if answers(table, column) else descriptive).append(column)
        else:
            (idle if header.irrelevant or header.holds("name", "place") else unknown).append(column)
    for found_columns, level in ((unknown, "warning"), (idle, ""), (descriptive, "routine")):
        if found_columns:
            log.note(_ignored(table, found_columns), routine=level == "routine", warning=level == "warning")


def _ignored(table: SheetTable, columns: list[int]) -> str:
    more = f" and {len(columns) - 12} more" if len(columns) > 12 else ""
    names = ", ".join(map(table.heading, columns[:12])) + more
    return f"{table.place}: ignored {'row' if table.flipped else 'column'}{'s' * (len(columns) > 1)} {names}"


def are_equal(table: SheetTable, columns: list[int]) -> bool:
    """Whether it makes no difference which of the columns is read."""
    bases = {(header.scale, header.factor) for header in map(table.headers.__getitem__, columns)}
    first = table.codes(columns[0])
    return len(bases) == 1 and all(np.array_equal(first, table.codes(column)) for column in columns[1:])


def ways_to_choose(table: SheetTable, columns: list[int], key: str, *, may_add: bool) -> str:
    """The options that settle which of several columns holds `key`."""
    options = [table.option(key, column) for column in columns]
    one = f"to use one pass {' or '.join(options[:3])}"
    texts = {table.headers[column].text for column in columns}
    if may_add and len(texts) == len(columns) <= 4:
        return f"to add them up pass {' '.join(options)}; {one}"
    return one
