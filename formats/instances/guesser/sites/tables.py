"""The sites of one tier, gathered from all the tables that speak of them."""

import math
import unicodedata
from collections import defaultdict
from typing import Any

import numpy as np

from formats.base.notes import Log, listed, shown
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.findings import Source, row_for_row
from formats.instances.guesser.layout.shared_names import SharedNames
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.sites.columns import DEFAULTS, QUANTITY
from formats.instances.guesser.sites.repeats import (
    require_one_row_each,
    require_one_spelling,
    settle_shared_limits,
)
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.sites.tiers import Listing
from formats.instances.guesser.sites.values import site_values
from formats.instances.guesser.sites.variants import BY_PRODUCT, BY_SIZE
from formats.instances.standard.tables import Column, Origin, StandardTable, column_values
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import suggestion

_Slot = tuple[str, str, str, str]
"""A site, its size, the product and the key."""


class TierTables:
    """The longest table says which sites there are. Others add fields, or more sites with the same fields."""

    def __init__(self, kind: str, products: Roster, figures: FigureReader, log: Log) -> None:
        self.kind, self._products, self._figures, self._log = kind, products, figures, log
        self.roster = Roster()
        self.listings: list[Listing] = []
        self.sources: list[Source] = []
        self._given: dict[_Slot, tuple[Any, Listing]] = {}

    def add_listings(self, listings: list[Listing], shared: SharedNames) -> None:
        self.listings = sorted(listings, key=_authority)
        for listing in self.listings:
            first = self.listings[0]
            texts = listing.table.texts(listing.key)
            # Hubs, say, in a table of their own, with other fields than the warehouses have.
            are_others = all(self.roster.find(text) == UNKNOWN for text in texts) and self.kind != "market"
            are_others = are_others and shared.share(listing.table, listing.table.labels(listing.key)) > 0.5
            is_alike = (
                listing.columns.keys() == first.columns.keys()
                or listing.table.identity is first.table.identity
            )
            if listing.columns or listing is first or are_others:
                self._add(listing, self._exact_names(listing, texts, may_add=is_alike or are_others))
            self._add_aliases(listing, texts)

    def add_places(self, listing: Listing) -> None:
        """Coordinates from a table that mixes the tiers. Call this once the lanes have added their sites."""
        names = map(self.roster.exact, listing.table.texts(listing.key))
        rows = [row for row, name in enumerate(names) if self.roster.find(name) != UNKNOWN]
        if rows:
            ours = listing.only_rows(rows)
            self._add(ours, list(map(self.roster.exact, ours.table.texts(ours.key))))

    def finish(self, place: str, unasked: set[str]) -> None:
        """Nothing is said of the default of the keys `unasked`."""
        self._note_defaults(self.listings[0].table.place if self.listings else place, unasked)
        if self.kind != "market":
            self.sources += self._narrowing()

    def figures(self, key: str) -> Floats:
        """One figure of each site, or NaN."""
        return np.array([self._given.get((name, "", "", key), (math.nan,))[0] for name in self.roster.names])

    def add_unlisted(self, names: list[str], table: SheetTable) -> None:
        """Sites that only the lanes of `table` name."""
        known = len(self.roster)
        for name in names:
            self.roster.add(self.roster.exact(name))
        self.sources.append(_about(f"{self.kind}s", table, {"name": self.roster.names[known:]}))

    def _exact_names(self, listing: Listing, texts: list[str], may_add: bool) -> list[str]:
        """The names as the roster spells them. Within the first table, two spellings are two sites."""
        table, is_first = listing.table, not self.roster
        has_variants = listing.product is not None or listing.size is not None
        if listing.repeating:  # an accent may be stored apart from its letter in some rows
            spelt: dict[str, str] = {}
            texts = [spelt.setdefault(unicodedata.normalize("NFC", text), text) for text in texts]
        is_literal = is_first and (listing.repeating or not has_variants)
        names = []
        for row, text in enumerate(texts):
            name = text if is_literal else self.roster.exact(text)
            if not name.strip():
                self._log.fault(f"{table.at(row, listing.key)}: the {self.kind} has no name")
            elif may_add:
                self.roster.add(name)
            elif self.roster.find(name) == UNKNOWN:
                self._log.fault(
                    f"{table.at(row, listing.key)}: {shown(name)} is not among the {self.kind}s of "
                    f"{self.listings[0].table.place}{suggestion(name, self.roster.names)}"
                )
                if len(texts) > 1 and all(self.roster.find(other) == UNKNOWN for other in texts):
                    self._log.faults[-1] += (
                        ", nor is any other name here; to do without this table pass "
                        f"{table.option('ignore')}"
                    )
                    return texts
            names.append(name)
        return names

    def _add(self, listing: Listing, names: list[str]) -> None:
        table = listing.table
        products = [self._product(text) for text in listing.labels(listing.product)]
        sizes = listing.labels(listing.size)
        require_one_row_each(listing, list(zip(names, products, sizes, strict=True)), self._log)
        if listing.repeating:
            require_one_spelling(listing, names, self._log)
        values = site_values(listing, self._figures, self._log)
        if "products" in values:
            values["products"] = [self._product_list(text) for text in values["products"]]
        shared = settle_shared_limits(listing, names, values, self._log)
        for key, column in values.items():
            owners = products if key in BY_PRODUCT and key not in shared else [""] * len(names)
            self._record(listing, key, column, [*zip(names, sizes, owners, strict=True)])
        columns = {"name": listing.key} | {key: at[0] for key, at in listing.columns.items() if key in values}
        if shared:
            self._emit(table, columns, {"name": names} | {key: values.pop(key) for key in shared})
        if listing.product is not None:
            values["product"] = products
            columns |= {"product": listing.product} if isinstance(listing.product, int) else {}
        if listing.size is not None:
            self._add_sizes(listing, names, columns, values)
        self._emit(table, columns, {"name": names, **values})
        fields = "".join(
            f", {key} from {' + '.join(map(table.heading, at))}" for key, at in listing.columns.items()
        )
        self._log.note(
            f"{table.place}: {self.kind}s, with names from {table.heading(listing.key)}{fields}", routine=True
        )

    def _emit(self, table: SheetTable, columns: dict[str, int], values: dict[str, Column]) -> None:
        stated = {key: column for key, column in columns.items() if key in values}
        if self.kind == "market":  # its standard table always has a demand, which another may fill
            values.setdefault("demand", np.full(len(table), np.nan))
        self.sources.append(row_for_row(f"{self.kind}s", table, stated, values))

    def _add_sizes(
        self, listing: Listing, names: list[str], columns: dict[str, int], values: dict[str, Any]
    ) -> None:
        """Move the figures of the rows that have a size out of `values`."""
        sizes = listing.labels(listing.size)
        rows = [row for row, size in enumerate(sizes) if size]
        stated = {"warehouse": listing.key} | (
            {"name": listing.size} if isinstance(listing.size, int) else {}
        )
        of_sizes: dict[str, list[Any]] = {"warehouse": names, "name": sizes}
        for key in [key for key in (*BY_SIZE, "product") if key in values]:
            of_sizes[key] = list(values[key])
            stated |= {key: columns[key]} if key in columns else {}
            values[key] = [None if size else value for size, value in zip(sizes, values[key], strict=True)]
            if len(rows) == len(sizes):
                del values[key]
            if key in ("capacity", "fixed_cost") and any(math.isnan(of_sizes[key][row]) for row in rows):
                self._log.note(f"{listing.table.place}: a size has no {key}", warning=listing.is_variant)
        chosen: dict[str, Column] = {key: [column[row] for row in rows] for key, column in of_sizes.items()}
        self.sources.append(row_for_row("sizes", listing.table.only_rows(rows), stated, chosen))

    def _product(self, text: str) -> str:
        name = self._products.exact(text)
        if name and self.kind == "market" and not self._products.is_closed:
            self._products.add(name)
        return name

    def _product_list(self, text: str) -> Any:
        if text.startswith("[") or not text:
            return text
        return None if text.lower() == "all" else [self._product(name.strip()) for name in text.split(";")]

    def _record(self, listing: Listing, key: str, column: Column, owners: list[tuple[str, str, str]]) -> None:
        """Remember each value. Of two tables that disagree, only the first disagreement is told."""
        is_told = False
        for row, (value, (name, size, product)) in enumerate(zip(column_values(column), owners, strict=True)):
            if value is None:
                if not (product and key in QUANTITY.values()):
                    continue
                value = math.inf
            slot = (name, size if key in BY_SIZE else "", product, key)
            earlier, other = self._given.setdefault(slot, (value, listing))
            if earlier != value and not is_told and (other is not listing or listing.repeating):
                is_told = True
                self._log.fault(
                    f"{listing.table.at(row, listing.columns.get(key, [listing.key])[0])}: the {key} of "
                    f"{shown(name)} is given twice, as {shown(value)} here and as {shown(earlier)}"
                    + _ways_to_drop(listing, other, key)
                )

    def _add_aliases(self, listing: Listing, texts: list[str]) -> None:
        """Even a table with no figures may tie codes to names."""
        table = listing.table
        for column in table.having("name"):
            header = table.headers[column]
            is_own = set(header.tiers) <= {self.kind} and not header.loose
            if column != listing.key and is_own and not table.is_index(column):
                for alias, index in zip(table.texts(column), map(self.roster.find, texts), strict=True):
                    if alias and index != UNKNOWN:
                        self.roster.alias(alias, index)

    def _narrowing(self) -> list[Source]:
        """A site that has figures for some products handles no others. Its limits count first."""
        stated: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        for name, _, product, key in self._given:
            if product or key == "products":
                stated[name][key].add(product)
        handled = {}
        for name, by_key in stated.items():
            found = by_key.get(QUANTITY[self.kind]) or by_key["unit_cost"]
            if "products" not in by_key and len(found) < len(self._products):
                handled[name] = [product for product in self._products.names if product in found]
        if not handled:
            return []
        table = self.listings[0].table
        self._log.note(f"{table.place}: {listed(handled)} can ship only the products that have figures")
        return [_about(f"{self.kind}s", table, {"name": list(handled), "products": list(handled.values())})]

    def _note_defaults(self, place: str, unasked: set[str]) -> None:
        for key, default in DEFAULTS.get(self.kind, {}).items():
            given = {name for name, _, _, other in self._given if other == key}
            names = [name for name in self.roster.names if name not in given]
            headers = [
                each.table.headers[each.columns[key][0]] for each in self.listings if key in each.columns
            ]
            if names and key not in unasked:
                what = f"for {listed(names)}" if headers else f"column for the {self.kind}s"
                is_standard = any(h.text == key for h in headers) or any(each.typed for each in self.listings)
                self._log.note(f"{place}: no {key} {what}: {default}", warning=not is_standard)


def _ways_to_drop(listing: Listing, other: Listing, key: str) -> str:
    if other is listing:
        return ""
    options = f"{listing.option('ignore', key)} or {other.option('ignore', key)}"
    return f" in {other.table.place}; to do without one pass {options}"


def _about(name: str, table: SheetTable, values: dict[str, Column]) -> Source:
    """A standard table whose rows are not those of `table`."""
    return Source(
        name, table, {}, StandardTable(name, values, Origin(table.place, lambda *_: table.place), True)
    )


def _authority(listing: Listing) -> tuple[bool, float, bool]:
    """Sorts first the table with figures that has most sites, and of equals one that names their tier."""
    table = listing.table
    count = math.inf if listing.is_variant else len(table.labels(listing.key))
    return not listing.columns, -count, not table.headers[listing.key].tiers
