"""Which columns of a list of lanes give the cost, the distance, and whether a lane may be used."""

from dataclasses import dataclass, field, replace

import numpy as np

from formats.base.keys import COORDINATES
from formats.base.notes import Log, listed
from formats.instances.guesser.figures.unused import are_equal, bearing, report_unused, ways_to_choose
from formats.instances.guesser.layout.cell_evidence import answers
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import LaneList
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.sites.variants import variant_labels
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, Header
from formats.instances.guesser.words.vocabulary import words


@dataclass
class LaneColumns:
    """The `costs` are added up, unless they are of several modes, of which the `cheapest` counts.

    They are for `product` if it is given. A cost for a whole load is divided by the column `load_size`.
    """

    table: SheetTable
    costs: list[int] = field(default_factory=list)
    distance: int | None = None
    cheapest: bool = False
    product: str = ""
    load_size: int | None = None
    switches: list[int] = field(default_factory=list)


def lane_columns(part: LaneList, products: Roster, log: Log) -> list[LaneColumns]:
    """One choice of columns, or one for each product, or none if the list has neither costs nor distances."""
    table = _with_switches(part.table, part.others)
    filled = [column for column in part.others if table.filled(column).any()] or part.others
    distance = _distance_column(table, filled, log)
    offered = _cost_columns(table, filled, distance, products)
    found = LaneColumns(table, offered, distance, load_size=next(iter(table.having("load_size")), None))
    found.switches = [column for column in table.having("available", "unavailable") if column in filled]
    used = {distance, found.load_size, *offered, *found.switches, *table.having("mode")}
    if not offered and distance is None:
        _report_unpriced(table, filled, log)
        return []
    choices = _settle_rivals(found, products, log)
    _require_cost_of_a_unit(choices[0], filled, used, log)
    _require_no_standard_load(choices[0], [column for column in filled if column not in used], log)
    spare = [column for column in part.others if column not in used]
    spare = [column for column in spare if not (products and table.headers[column].holds("product"))]
    harmless = [column for column in spare if _is_harmless(found, column)]
    if harmless:
        log.note(f"{table.place}: ignored {listed(table.headers[column].text for column in harmless)}")
    rest = [column for column in spare if column not in harmless]
    report_unused(table, rest, log, lambda column, kind: _ways_to_use(found, column, kind))
    return choices


def _with_switches(table: SheetTable, others: list[int]) -> SheetTable:
    """A lane that is `open` or `active` can only be one that may be used."""
    changed = {
        column: Header(table.headers[column].text, "available", sure=True)
        for column in others
        if set(words(table.headers[column].text)) - known.SWITCH_FILLER in ({"status"}, {"open"})
        and answers(table, column) - {""}
    }
    return table.with_headers(changed)


def _distance_column(table: SheetTable, filled: list[int], log: Log) -> int | None:
    offered = [c for c in filled if table.headers[c].field == "distance" and table.is_numeric(c)]
    rivals = [column for column in offered if table.headers[column].named] or offered
    if len(rivals) > 1 and not are_equal(table, rivals):
        if any(table.headers[column].field in COSTS for column in filled):
            return None  # they would serve only the reports, and are warned of as unused
        log.fault(
            f"{table.place}: {' and '.join(map(table.heading, rivals[:4]))} could each be the distance; "
            f"{ways_to_choose(table, rivals, 'distance', may_add=False)}"
        )
    return rivals[0] if rivals else None


def _cost_columns(table: SheetTable, filled: list[int], distance: int | None, products: Roster) -> list[int]:
    headers = table.headers
    priced = [column for column in filled if headers[column].field in (*COSTS, "site_cost")]
    priced = [column for column in priced if headers[column].sure or table.is_numeric(column)] or priced
    rates = [column for column in filled if headers[column].holds("distance_rate") and distance is not None]
    if named := [column for column in (*priced, *rates) if headers[column].named]:
        return named
    # A column that follows from the others, as a total does from the cost and the volume, is no rival.
    sure = [column for column in priced if headers[column].sure]
    priced = [column for column in priced if column in sure or not _follows_from(table, column, sure)]
    priced = [column for column in priced if (table.grid.point[table.codes(column)] != 0).any()] or priced[:1]
    unknown = [
        column for column in table.figure_columns() if column in filled and headers[column].field is None
    ]
    unknown = [column for column in unknown if known.NOT_COSTS.isdisjoint(words(headers[column].text))]
    if by_product := [column for column in unknown if products.find(headers[column].text) != UNKNOWN]:
        return priced or by_product
    return priced or (
        [] if distance is not None else [c for c in unknown if bearing(table, c) in (None, "money")]
    )


def _follows_from(table: SheetTable, column: int, costs: list[int]) -> bool:
    """Whether a column is a cost times or over some other column."""
    sample = table.only_rows(slice(2000))

    def values(at: int) -> np.ndarray:
        return np.where(
            np.isnan(point := table.grid.point[sample.codes(at)]), table.grid.comma[sample.codes(at)], point
        )

    own = values(column)
    others = [values(other) for other in range(min(len(table.columns), 30)) if other not in (column, *costs)]
    return any(
        np.allclose(first * other, second, rtol=0.01, atol=0.005)
        for cost in map(values, costs)
        for other in others
        for first, second in ((cost, own), (own, cost))
    )


def _settle_rivals(found: LaneColumns, products: Roster, log: Log) -> list[LaneColumns]:
    table, rivals = found.table, found.costs
    texts = {table.headers[column].text for column in rivals}
    if len(rivals) == 1 and not table.headers[rivals[0]].sure:
        log.warn(f"{table.place}: took {table.heading(rivals[0])} for the cost per unit")
    if len(rivals) < 2 or (table.headers[rivals[0]].named and len(texts) == len(rivals)):
        return [found]
    labels = variant_labels(table, rivals)
    if labels and all(products.find(label) != UNKNOWN for label in labels):
        return [
            replace(found, costs=[column], product=products.exact(label)) for label, column in labels.items()
        ]
    modes = {frozenset(known.MODE_WORDS.intersection(words(label))) for label in labels}
    if "mode" in table.said or (len(modes) == len(rivals) and all(modes)):
        log.note(f"{table.place}: each lane costs the least of {listed(sorted(texts))}")
        # In `Truck cost` beside `Rail cost`, the truck is a mode, and no unit.
        headers = {
            c: replace(table.headers[c], unit=None)
            for c in rivals
            if "per" not in words(table.headers[c].text.replace("/", " per "))
        }
        headers = {c: header for c, header in headers.items() if table.headers[c].unit == "load"}
        return [replace(found, table=table.with_headers(headers), cheapest=True)]
    if not are_equal(table, rivals):
        log.fault(
            f"{table.place}: {' and '.join(map(table.heading, rivals[:4]))} could each be the cost per unit; "
            f"{ways_to_choose(table, rivals, 'unit_cost', may_add=True)}; to use the cheapest pass "
            f"{table.option('mode')}"
        )
    return [replace(found, costs=rivals[:1])]


def _require_cost_of_a_unit(found: LaneColumns, filled: list[int], used: set[int | None], log: Log) -> None:
    """A cost for a container, beside the size of a container, is one fault with one way out."""
    table = found.table
    loads = [c for c in found.costs if table.headers[c].unit == "load" and table.headers[c].factor is None]
    sizes = [column for column in filled if column not in used and _may_be_load_size(table, column)]
    if loads and found.load_size is None and sizes:
        used.update(sizes)
        log.fault(
            f"{table.at(None, loads[0])}: {table.heading(loads[0])} is for a whole load, not for one unit; "
            f"to divide it by {table.heading(sizes[0])} pass {table.option('load_size', sizes[0])}"
        )
    if (loads and sizes) or found.load_size is not None:
        per_unit = {column: replace(table.headers[column], unit="unit") for column in found.costs}
        found.table = table.with_headers(per_unit)


def _require_no_standard_load(found: LaneColumns, spare: list[int], log: Log) -> None:
    """The same number of pallets on every lane is no history of flows, but may be what the cost is for."""
    table = found.table
    costs = [table.headers[column] for column in found.costs]
    if len(table) < 4 or len(costs) != 1 or costs[0].unit or costs[0].named or costs[0].field == "unit_cost":
        return
    for column in spare:
        header, amounts = table.headers[column], table.grid.point[table.codes(column)]
        if header.holds("quantity") and header.unit and amounts[0] > 1 and (amounts == amounts[0]).all():
            log.fault(
                f"{table.at(None, column)}: {table.heading(column)} is the same on every lane; if "
                f"{table.heading(found.costs[0])} is for that many pass {table.option('load_size', column)}, "
                f"and if it is for one {table.option('ignore', column)}"
            )


def _may_be_load_size(table: SheetTable, column: int) -> bool:
    header = table.headers[column]
    is_of_load = header.unit == "load" or {"vehicle", "payload", "truck", "container"} & set(
        words(header.text)
    )
    return bool(is_of_load) and table.is_numeric(column) and bearing(table, column) != "money"


def _is_harmless(found: LaneColumns, column: int) -> bool:
    """A rival of the columns that the user named, or what the cost was worked out from."""
    table, header = found.table, found.table.headers[column]
    is_chosen = bool(found.costs) and table.headers[found.costs[0]].named
    if header.field in (*COSTS, "site_cost", "distance_rate") and table.is_numeric(column):
        return is_chosen or _follows_from(table, column, found.costs)
    if _may_be_load_size(table, column) and header.field not in ("capacity", "supply"):
        return bool(found.costs) and table.headers[found.costs[0]].unit not in (None, "load")
    return header.field == "distance" and found.distance is not None


def _ways_to_use(found: LaneColumns, column: int, kind: str) -> str:
    table = found.table
    if kind == "switch" or (kind == "rule" and answers(table, column)):
        return (
            f"if no rules a lane out pass {table.option('available', column)}, if yes does pass "
            f"{table.option('unavailable', column)}"
        )
    if _may_be_load_size(table, column) and found.costs:
        return f"if the cost is for a load of that size pass {table.option('load_size', column)}"
    if kind == "limit":
        return "in this model a lane has only a cost per unit"
    if table.headers[column].field == "distance_rate":
        way = f"if it is for one unit over one unit of distance pass {table.option('distance_rate', column)}"
        return "" if found.distance is None else way
    if kind == "money" and table.headers[column].field != "fixed_cost" and "%" not in table.texts(column)[0]:
        added = " ".join(table.option("unit_cost", each) for each in (*found.costs, column))
        return f"to count it as a cost per unit pass {added}"
    return ""


def _report_unpriced(table: SheetTable, filled: list[int], log: Log) -> None:
    headers = table.headers
    is_idle = any(headers[c].field in ("quantity", *COORDINATES) or headers[c].irrelevant for c in filled)
    if is_idle and not any(bearing(table, column) for column in filled):
        log.note(f"{table.place}: ignored; it lists lanes, but no costs")
        return
    figures = [column for column in filled if table.is_numeric(column) and bearing(table, column) != "switch"]
    way = (
        f"if {table.heading(figures[0])} is the cost per unit pass {table.option('unit_cost', figures[0])}, "
        "or "
        if figures
        else ""
    )
    log.fault(
        f"{table.place}: the lanes have no column of costs; {way}to do without them pass "
        f"{table.option('ignore')}"
    )
