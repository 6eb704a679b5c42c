"""Which columns of a list of lanes give the cost, the distance, and whether a lane may be used."""

from dataclasses import dataclass, field, replace

import numpy as np

from formats.base.notes import Log
from formats.instances.guesser.bearing import bearing, sizes_a_load
from formats.instances.guesser.layout.cell_evidence import answers, switched_on
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import LaneList
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.sites.variants import variant_labels
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, Header, parse_header
from formats.instances.guesser.words.vocabulary import words
from sscwlp.data.arrays import Floats, Mask


@dataclass
class LaneColumns:
    """The `costs` are added up, unless each is for one of the `products`, or for a mode and the `cheapest`
    counts. A cost for a whole load is divided by the column `load_size`.

    The rest is for the questions: the rivals from which the costs and the distance were chosen, a cost for
    a load with the column that seems to be its size, and the `spare` columns.
    """

    part: LaneList
    table: SheetTable
    filled: list[int]
    costs: list[int] = field(default_factory=list)
    distance: int | None = None
    products: list[str] = field(default_factory=list)
    cheapest: bool = False
    load_size: int | None = None
    switches: list[int] = field(default_factory=list)
    rival_costs: list[int] = field(default_factory=list)
    rival_distances: list[int] = field(default_factory=list)
    unnamed_load: tuple[int, int] | None = None
    spare: list[int] = field(default_factory=list)

    @property
    def only_switches(self) -> bool:
        return bool(self.switches) and not self.costs and self.distance is None

    def switched_off(self, log: Log) -> Mask:
        off = np.zeros(len(self.table), bool)
        for column in self.switches:
            off |= switched_on(self.table, column, log) != self.table.headers[column].holds("available")
            log.note(f"{self.table.place}: {self.table.heading(column)} says which lanes may be used")
        return off

    def by_product(self) -> list["LaneColumns"]:
        """A choice with one column of costs for each product, or else this one."""
        pairs = zip(self.costs, self.products, strict=False)
        return [replace(self, costs=[column], products=[product]) for column, product in pairs] or [self]


def choose_lane_columns(part: LaneList, products: Roster) -> LaneColumns:
    table = _with_switches(part.table, part.others)
    filled = [column for column in part.others if table.filled(column).any()] or part.others
    found = LaneColumns(part, table, filled, load_size=next(iter(table.having("load_size")), None))
    found.switches = [column for column in table.having("available", "unavailable") if column in filled]
    _choose_distance(found)
    found.rival_costs = _cost_columns(found, products)
    _choose_costs(found, products)
    used = {found.distance, found.load_size, *found.rival_costs, *found.switches, *table.having("mode")}
    used.update(table.having("product") if products else [])
    found.spare = [column for column in part.others if column not in used]
    _find_load(found)
    return found


def _with_switches(table: SheetTable, others: list[int]) -> SheetTable:
    """A lane that is `open` or `active` can only be one that may be used."""
    changed = {
        column: Header(table.headers[column].text, "available", sure=True)
        for column in others
        if set(words(table.headers[column].text)) - known.SWITCH_FILLER in ({"status"}, {"open"})
        and answers(table, column) - {""}
    }
    return table.with_headers(changed)


def _choose_distance(found: LaneColumns) -> None:
    """Beside costs, distances serve only the reports, so rivals are all left unused."""
    table = found.table
    offered = [c for c in found.filled if table.headers[c].field == "distance" and table.is_numeric(c)]
    rivals = [column for column in offered if table.headers[column].named] or offered
    found.rival_distances = rivals[:1] if table.are_equal(rivals) else rivals
    has_costs = any(table.headers[column].field in COSTS for column in found.filled)
    if rivals and not (has_costs and len(found.rival_distances) > 1):
        found.distance = rivals[0]


def _cost_columns(found: LaneColumns, products: Roster) -> list[int]:
    table, headers, filled = found.table, found.table.headers, found.filled
    priced = [column for column in filled if headers[column].field in (*COSTS, "site_cost")]
    priced = [column for column in priced if headers[column].sure or table.is_numeric(column)] or priced
    rates = [] if found.distance is None else [c for c in filled if headers[c].holds("distance_rate")]
    if named := [column for column in (*priced, *rates) if headers[column].named]:
        return named
    # A column that follows from the others, as a total does from the cost and the volume, is no rival.
    sure = [column for column in priced if headers[column].sure]
    priced = [column for column in priced if column in sure or not follows_from(table, column, sure)]
    if priced:
        return [column for column in priced if table.values(column).any()] or priced[:1]
    unknown = [
        column
        for column in table.figure_columns()
        if column in filled and headers[column].field is None and not headers[column].says(known.NOT_COSTS)
    ]
    by_product = [column for column in unknown if products.find(headers[column].text) != UNKNOWN]
    if by_product or found.distance is not None:
        return by_product
    in_money = [column for column in unknown if headers[column].currency]
    return in_money or [column for column in unknown if bearing(table, column) in (None, "money")]


def follows_from(table: SheetTable, column: int, costs: list[int]) -> bool:
    """Whether a column is a cost times or over some other column."""
    sample = table.only_rows(slice(2000))

    def values(at: int) -> Floats:
        return np.where(np.isnan(sample.values(at)), table.grid.comma[sample.codes(at)], sample.values(at))

    own = values(column)
    others = [values(other) for other in table.other_than([column, *costs])[:30]]
    return any(
        np.allclose(first * other, second, rtol=0.01, atol=0.005)
        for cost in map(values, costs)
        for other in others
        for first, second in ((cost, own), (own, cost))
    )


def _choose_costs(found: LaneColumns, products: Roster) -> None:
    table, rivals = found.table, found.rival_costs
    found.costs = rivals
    if len(rivals) < 2 or table.are_named_terms(rivals):
        return
    labels = variant_labels(table, rivals)
    modes = {frozenset(known.MODE_WORDS.intersection(words(label))) for label in labels}
    if labels and all(products.find(label) != UNKNOWN for label in labels):
        found.products = list(map(products.exact, labels))
    elif "mode" in table.said or (len(modes) == len(rivals) and all(modes)):
        found.cheapest = True
        # In `Truck cost` beside `Rail cost`, the truck is a mode, and no unit.
        loads = [c for c in rivals if table.headers[c].unit == "load" and not table.headers[c].says({"per"})]
        found.table = table.with_headers({c: replace(table.headers[c], unit=None) for c in loads})
    else:
        found.costs = rivals[:1]


def _find_load(found: LaneColumns) -> None:
    """A cost for a container, beside the size of a container, is asked about once, and not as a unit too."""
    table = found.table
    loads = [c for c in found.costs if table.headers[c].unit == "load" and table.headers[c].factor is None]
    load_words = {
        word for c in loads for word in table.headers[c].words if parse_header(f"per {word}").unit == "load"
    }
    sizes = [
        column
        for column in found.spare
        if may_be_load_size(table, column)
        or (
            table.headers[column].says(load_words)
            and table.is_numeric(column)
            and bearing(table, column) != "money"
        )
    ]
    if loads and sizes and found.load_size is None:
        found.unnamed_load = (loads[0], sizes[0])
        found.spare = [column for column in found.spare if column not in sizes]
    if found.unnamed_load or found.load_size is not None:
        found.table = table.with_headers({c: replace(table.headers[c], unit="unit") for c in found.costs})


def may_be_load_size(table: SheetTable, column: int) -> bool:
    header = table.headers[column]
    is_of_load = header.unit == "load" or header.says({"vehicle", "payload", "truck", "container"})
    return (
        (is_of_load or sizes_a_load(header))
        and table.is_numeric(column)
        and bearing(table, column) != "money"
    )
