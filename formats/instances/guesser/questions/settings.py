"""Names and values that are none of the settings."""

from formats.base.notes import Log, shown
from formats.instances.guesser.bearing import bearing
from formats.instances.guesser.findings import Source
from formats.instances.guesser.layout.cell_evidence import answers
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.questions.unused import question_unused
from formats.instances.guesser.settings import KEYS
from formats.instances.guesser.sites.reading import SiteTables
from formats.instances.guesser.words.headers import MONEY
from formats.instances.guesser.words.vocabulary import UNITS
from sscwlp.data.errors import suggestion

_SOURCING = {"single", "sole", "split", "splitting", "sourcing", "one"}


def question_service(source: Source, log: Log) -> None:
    question_unused(source.table, source.table.other_than(source.columns.values()), log)


def question_setting(cell: SheetTable, sites: SiteTables, log: Log) -> None:
    header, place, ignore = cell.headers[0], cell.at(None, 0), cell.option("ignore", 0)
    name, ways = shown(header.text), _ways_to_use(cell)
    if (hint := suggestion(header.text, KEYS)) and len(header.text) < 16 and not header.sure:
        log.fault(f"{place}: unknown setting {name}{hint}")
    elif cell.texts(0)[0].lower() in ("single", "sole"):
        log.fault(f"{place}: {name} is not one of the settings; {ways}")
    elif bearing(cell, 0):
        question_unused(cell, [0], log, lambda *_: ways)
    elif _may_limit_the_count(cell, sites):
        log.fault(
            f"{place}: {name} may limit the number of open warehouses; if it is the most pass "
            f"{cell.option('max_open', 0)}, or to do without it {ignore}"
        )
    elif answers(cell, 0) and not cell.is_numeric(0):
        log.fault(
            f"{place}: {name} says yes or no, but is not one of the settings; "
            f"{ways}{ways and '; '}to do without it pass {ignore}"
        )
    else:
        is_unexplained = cell.is_numeric(0) and not header.irrelevant
        log.note(f"{place}: ignored {name}, which is not one of the settings", warning=is_unexplained)


def _may_limit_the_count(cell: SheetTable, sites: SiteTables) -> bool:
    """A number of sites does, unless it only restates how many a tier has."""
    header = cell.headers[0]
    counts_sites = bool(header.tiers) or header.says({"facility", "site"}) or header.words == ["p"]
    restates = cell.values(0)[0] in map(len, sites.rosters.values()) and not header.says({"open"})
    return cell.is_numeric(0) and counts_sites and not restates


def _ways_to_use(cell: SheetTable) -> str:
    header, value = cell.headers[0], cell.texts(0)[0]
    if header.field == "distance_rate":
        key = "inbound_rate" if "plant" in header.tiers or header.says({"inbound"}) else "outbound_rate"
        return f"if it is the cost of moving one unit over one unit of distance pass {cell.option(key, 0)}"
    if header.says(_SOURCING) or value.lower() in _SOURCING:
        return f"if one site must serve each market pass --single-source {cell.option('ignore', 0)}"
    if "load" in map(UNITS.get, header.words) and header.field not in MONEY and cell.is_numeric(0):
        return f"if the lanes' costs are for such a load, a recipe can divide them by {value}"
    if header.length or header.says({"distance"}):
        return f"if it is the longest lane into a market pass {cell.option('max_distance', 0)}"
    return ""
