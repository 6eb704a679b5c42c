"""How a column could change the answer, judged by its header, its cells and the table that it is in."""

import re

from formats.instances.guesser.layout.cell_evidence import answers
from formats.instances.guesser.layout.table import SheetTable, distinct
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import MONEY, SETTINGS, SWITCHES, Header, parse_header

_FIGURE = re.compile(r"(?!\d+([-/.])\d+\1\d+\b(?:[ T]\d|$))\W*\d")
"""A text that starts like a number, and is no date."""

_LIMITS = ("capacity", "supply", "min_throughput", "load_size", *SETTINGS)
_FORCING = {word for word, status in known.STATUSES.items() if status in ("open", "closed")}
_FORCING |= known.FORCING | {word for word in known.NO if len(word) > 6}
_COMMAND = re.compile(
    r"\b(?:must(?: not)?|do not|don't|cannot|can't|never) "
    r"(?:be )?(?:stay|remain|keep|kept|open|close|use|serve)d?\b"
)


def header_bearing(header: Header) -> str | None:
    """`money`, a `limit` or a `factor`, if that is what figures under this header would be."""
    found = set(header.words)
    if found & known.BYGONE and "mile" not in found:
        return None
    says_money = found & known.MONEY or any(word.endswith(known.MONEY_ENDINGS) for word in found)
    if header.field in MONEY or header.currency or (says_money and not header.is_classifying):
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
    found = header.words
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


def _bearing_on_lane(table: SheetTable, header: Header) -> str | None:
    """Beside a cost that is not said to be for one unit, a `Load size` may be what it is for."""
    has_cost_without_unit = any(
        each.field in ("cost", "lane_cost") and not each.unit for each in table.headers[:60]
    )
    return "load" if has_cost_without_unit and sizes_a_load(header) else None


def sizes_a_load(header: Header) -> bool:
    if header.unit == "load":
        return header.says({"size", "qty", "quantity"})
    return header.says({"size"}) and header.says(known.DENOMINATORS)


def label_beside(table: SheetTable, column: int) -> Header | None:
    """Figures with no header may be loose settings, each with its label on the left."""
    if table.headers[column].text or not column or table.headers[column - 1].text or table.flipped:
        return None
    labels = map(parse_header, table.only_rows(slice(50)).texts(column - 1))
    return next(filter(header_bearing, labels), None)


def bearing(table: SheetTable, column: int) -> str | None:
    """How a column could change the answer: as `money`, a `limit`, a `switch`, a `rule` and so on."""
    header, grid = table.headers[column], table.grid
    codes = table.codes(column)[table.filled(column)]
    if not len(codes) or table.is_index(column):
        return None
    said = answers(table, column)
    are_figures = 2 * sum(bool(_FIGURE.match(grid.text(code))) for code in codes[:20]) >= len(codes[:20])
    if table.is_numeric(column) or (are_figures and not header.irrelevant):
        in_money = any(
            grid.units.get(code, "").partition(" ")[0] in known.CURRENCIES.values() for code in codes[:200]
        )
        found = header_bearing(label_beside(table, column) or header) or ("money" if in_money else None)
        if found := found or _bearing_on_site(table, header) or _bearing_on_lane(table, header):
            zero_is_none = found == "money" or header.says({"min", "minimum"})
            return None if zero_is_none and (grid.point[codes] == 0).all() else found
    is_trait = header.irrelevant or (header.says(known.TRAITS) and table.having("demand"))
    if (len(said) > 1 and not is_trait) or (said and header.field in SWITCHES):
        return "switch"
    return "rule" if ruling_cell(table, column) or header.says(known.RULES) else None


def ruling_cell(table: SheetTable, column: int) -> str | None:
    """The first cell that says something like `suspended` or `must stay`."""
    texts = map(table.grid.text, distinct(table.codes(column))[:2000].tolist())
    return next((text for text in texts if text.lower() in _FORCING or _COMMAND.search(text.lower())), None)
