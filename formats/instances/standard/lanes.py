"""The cost and distance tables of one leg, filled from its lists of lanes."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from formats.base.keys import number_text
from formats.base.notes import Log, listed, shown
from formats.instances.cells.numbers import first_few
from formats.instances.standard.names import UNKNOWN, NameIndex
from formats.instances.standard.tables import StandardTable
from sscwlp.data.arrays import Floats, Ints, Mask
from sscwlp.data.numbers import LARGEST, checked_number
from sscwlp.data.products import Product

COSTS = ("unit_cost", "total_cost")
_NO_COST = "the lane has no cost; remove the row if there is no such lane"
Demands = Mapping[str | None, Floats]
"""Each market's demand for each product, and under `None` the volume of its whole demand."""


class _Entries(NamedTuple):
    """Figures of one column and one product. `cells` are their positions in the flattened table."""

    key: str
    product: str | None
    cells: Ints
    values: Floats
    at: Callable[[int], str]
    may_repeat: bool


class LegBuilder:
    """Takes the tables of a leg one by one. NaN marks a lane of which nothing has been said."""

    def __init__(
        self, leg: str, ends: tuple[NameIndex, NameIndex], products: NameIndex, demands: Demands, log: Log
    ) -> None:
        self._leg, self._products, self._demands, self._log = leg, products, demands, log
        self._sources, self._targets = ends
        self._figures: dict[tuple[str, str | None], Floats] = {}
        self._entered: list[tuple[tuple[str, str | None], _Entries]] = []
        self._unpriced: list[_Entries] = []

    def add(self, table: StandardTable) -> None:
        figures = {key: table.figures(key) for key in (*COSTS, "distance") if key in table.columns}
        blank = {key: np.isnan(values) for key, values in figures.items()}
        matters = np.logical_or.reduce([np.isfinite(values) for values in figures.values()])
        for row in first_few(np.logical_and.reduce(list(blank.values()))):
            self._log.fault(f"{table.at(row, next(iter(figures)))}: {_NO_COST}")
        sources = self._sources.positions_in(table, "from", matters)
        targets = self._targets.positions_in(table, "to", matters)
        cells = sources.astype(np.int64) * len(self._targets) + targets
        known = (sources != UNKNOWN) & (targets != UNKNOWN)

        def entries(key: str, product: str | None, chosen: Mask, may_repeat: bool) -> _Entries:
            rows = np.flatnonzero(chosen & known)
            return _Entries(
                key,
                product,
                cells[rows],
                figures[key][rows],
                lambda n: table.at(int(rows[n]), key),
                may_repeat,
            )

        costs = [key for key in COSTS if key in figures]
        if "distance" in figures:
            each_product_restates = "product" in table.columns
            self._enter(
                entries("distance", None, ~blank["distance"], table.may_repeat or each_product_restates)
            )
            if costs:
                unpriced = np.logical_and.reduce([blank[key] for key in costs]) & matters
                self._unpriced.append(entries(costs[0], None, unpriced, True))
        for product, rows in self._products.rows_by_name(table, "product"):
            for key in costs:
                self._enter(entries(key, product, rows & ~blank[key], table.may_repeat))

    def finish(self, products: list[Product], travelling: list[Product], place: str) -> dict[str, Any]:
        """The leg's keys for `Instance`. Costs by product must name each that could be `travelling` on it."""
        costs = {product: table for (key, product), table in self._figures.items() if key == "unit_cost"}
        for entries in self._unpriced if costs else []:
            priced = np.logical_or.reduce([~np.isnan(table[entries.cells]) for table in costs.values()])
            for entry in first_few(~priced):
                self._log.fault(f"{entries.at(entry)}: {_NO_COST}")
        keys: dict[str, Any] = {}
        if ("distance", None) in self._figures:
            keys[f"{self._leg}_distance"] = self._shaped(self._figures["distance", None])
        if costs.keys() - {None}:
            keys[self._leg] = {
                product.name: self._shaped(self._of_product(product.name, product.volume))
                for product in products
                if product.name in costs or product in travelling
            }
            if None not in costs and (
                lacking := [each.name for each in travelling if each.name not in costs]
            ):
                self._log.note(f"{place}: no {self._leg} lane carries {listed(lacking)}")
        elif costs:
            keys[self._leg] = self._shaped(costs[None])
        return keys

    def _enter(self, entries: _Entries) -> None:
        if not len(entries.cells):
            return
        self._require_range(entries)
        if entries.key == "total_cost":
            entries = self._per_unit(entries)
        slot = (entries.key, entries.product)
        if slot not in self._figures:
            self._figures[slot] = np.full(len(self._sources) * len(self._targets), np.nan)
        table = self._figures[slot]
        earlier, unsaid = table[entries.cells], np.count_nonzero(np.isnan(table))
        table[entries.cells[::-1]] = entries.values[::-1]  # backwards, so that the first of two rows stands
        self._entered.append((slot, entries))
        if unsaid - np.count_nonzero(np.isnan(table)) < len(entries.cells):
            self._report_repeats(entries, earlier, table)

    def _require_range(self, entries: _Entries) -> None:
        low, values = 0.0 if entries.key == "distance" else -LARGEST, entries.values
        for entry in first_few((values < low) | ((values > LARGEST) & (values < np.inf))):
            with self._log.catching(entries.at(entry)):
                checked_number(float(values[entry]), entries.key, low)

    def _per_unit(self, entries: _Entries) -> _Entries:
        """A market that needs nothing is served for nothing, whatever its lanes are said to cost."""
        demand = self._demands[entries.product][entries.cells % len(self._targets)]
        costs = np.where(np.isinf(entries.values), np.inf, 0.0)
        with np.errstate(over="ignore"):
            np.divide(entries.values, demand, out=costs, where=demand > 0)
        overflowed = np.isinf(costs) & np.isfinite(entries.values)
        for entry in first_few(overflowed):
            self._log.fault(f"{entries.at(entry)}: the cost per unit is beyond the limit of {LARGEST:g}")
        return entries._replace(key="unit_cost", values=costs)

    def _report_repeats(self, entries: _Entries, earlier: Floats, table: Floats) -> None:
        firsts = np.where(np.isnan(earlier), table[entries.cells], earlier)
        repeated = firsts != entries.values
        if not entries.may_repeat:
            repeated[:] = True
            repeated[np.unique(entries.cells, return_index=True)[1]] = False
            repeated |= ~np.isnan(earlier)
        word = "distance" if entries.key == "distance" else "cost"
        for entry in first_few(repeated):
            cell = int(entries.cells[entry])
            self._log.fault(
                f"{entries.at(entry)}: {self._lane(cell, entries.product)} is given twice, with the {word} "
                f"{_figure_text(entries.values[entry])} here and {_figure_text(firsts[entry])} in "
                f"{self._first_mention((entries.key, entries.product), cell)}"
            )

    def _of_product(self, product: str, volume: float) -> Floats:
        """A product's own costs, and for its other lanes the shared ones, which count volume."""
        own, shared = (self._figures.get(("unit_cost", name)) for name in (product, None))
        if own is None:
            own = np.full(len(self._sources) * len(self._targets), np.nan)
        if shared is None:
            return own
        for cell in first_few(~np.isnan(own) & ~np.isnan(shared)):
            self._log.fault(
                f"{self._first_mention(('unit_cost', product), cell)}: {self._lane(cell, product)} also has "
                f"a cost for all products, in {self._first_mention(('unit_cost', None), cell)}; keep one"
            )
        scaled = shared.copy()
        scaled[np.isfinite(shared)] *= volume
        return np.where(np.isnan(own), scaled, own)

    def _shaped(self, table: Floats) -> Floats:
        table[np.isnan(table)] = np.inf
        return table.reshape(len(self._sources), len(self._targets))

    def _lane(self, cell: int, product: str | None) -> str:
        source, target = divmod(cell, len(self._targets))
        lane = f"the lane from {shown(self._sources.names[source])} to {shown(self._targets.names[target])}"
        return f"{lane} for {shown(product)}" if product else lane

    def _first_mention(self, slot: tuple[str, str | None], cell: int) -> str:
        entries = next(found for held, found in self._entered if held == slot and cell in found.cells)
        return entries.at(int(np.argmax(entries.cells == cell)))


def _figure_text(figure: float) -> str:
    return "'no lane'" if figure == np.inf else number_text(float(figure))
