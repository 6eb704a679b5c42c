"""The sites of one tier, gathered from all the tables that speak of them."""

from typing import Any

from formats.base.keys import SITE_TYPES
from formats.base.notes import listed, shown
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.roster import UNKNOWN, Roster
from formats.instances.guesser.network.site_columns import (
    DEFAULTS,
    key_columns,
    require_no_lost_plants,
    require_no_stray,
)
from formats.instances.guesser.network.site_values import column_values
from formats.instances.guesser.network.tiers import EVERY_TIER, Listing
from formats.instances.plant_costs import drop_plant_costs
from sscwlp.data.errors import InputError, suggestion


def _authority(listing: Listing) -> tuple[int, bool]:
    """Sorts first the table that has most sites, and of equals one that names their tier."""
    return -len(listing.table.labels(listing.key)), not listing.table.headers[listing.key].tiers


class Tier:
    """The longest table says which sites there are. Others add fields, or more sites with the same fields."""

    def __init__(self, kind: str, listings: list[Listing], context: Context) -> None:
        self.kind, self._context = kind, context
        self.roster = Roster()
        self._values: list[dict[str, Any]] = []
        self._origins: list[tuple[Listing, int]] = []
        self._given: set[str] = set()
        self._shared = [listing for listing in listings if listing.tier == EVERY_TIER]
        own = [(listing, key_columns(listing, context)) for listing in listings if listing.tier == kind]
        own.sort(key=lambda pair: (not pair[1], *_authority(pair[0])))
        for listing, columns in own:
            self._absorb(listing, columns, defining=not self._given or columns.keys() == own[0][1].keys())
        for listing, columns in own:
            require_no_stray(listing, {listing.key, *columns.values()}, self._given, context)
        if kind == "warehouse" and self._given and all(listing.tier != "plant" for listing in listings):
            for listing in (listing for listing, columns in own if not columns):
                require_no_lost_plants(listing, context)
        self.is_listed = bool(own)
        self._place = own[0][0].table.place if own else context.place

    def add_unlisted(self, name: str) -> None:
        """A site that only the lanes mention."""
        if self.roster.find(name) == UNKNOWN:
            self.roster.add(name)
            self._values.append({})

    def _absorb(self, listing: Listing, columns: dict[str, int], defining: bool) -> None:
        table, log = listing.table, self._context.log
        if columns or not self.roster:
            indices = self._indices(listing, defining)
            self._add_values(listing, columns, indices)
            self._add_aliases(listing, indices)
            fields = "".join(f", {key} from {table.heading(column)}" for key, column in columns.items())
            log.note(
                f"{table.place}: {self.kind}s, with names from {table.heading(listing.key)}{fields}",
                routine=True,
            )
        else:
            self._link_aliases(listing)

    def _indices(self, listing: Listing, defining: bool) -> list[int]:
        table, log = listing.table, self._context.log
        is_first, indices = not self.roster, []
        rows: dict[object, int] = {}
        for row, name in enumerate(table.texts(listing.key)):
            index = UNKNOWN if is_first or not name.strip() else self.roster.find(name)
            if not name.strip():
                log.fault(f"{table.at(row, listing.key)}: the {self.kind} has no name")
            elif index == UNKNOWN and defining:
                index = self.roster.add(name)
                if index == len(self._values):
                    self._values.append({})
                    self._origins.append((listing, row))
            elif index == UNKNOWN:
                hint = suggestion(name, self.roster.names)
                log.fault(
                    f"{table.at(row, listing.key)}: {shown(name)} is not among the {self.kind}s of "
                    f"{self._origins[0][0].table.place}{hint}"
                )
            if index != UNKNOWN and rows.setdefault(index, row) != row and not listing.repeating:
                first = table.at(rows[index]).removeprefix(table.grid.place + ", ")
                log.fault(
                    f"{table.at(row, listing.key)}: duplicate name {shown(name)}; {first} has this "
                    f"{self.kind} already"
                )
                index = UNKNOWN
            indices.append(index)
        return indices

    def _add_values(self, listing: Listing, columns: dict[str, int], indices: list[int]) -> None:
        table = listing.table
        for key, column in columns.items():
            self._given.add(key)
            for row, value in enumerate(column_values(table, column, key, self._context)):
                if indices[row] == UNKNOWN or value is None:
                    continue
                earlier = self._values[indices[row]].setdefault(key, value)
                if earlier != value:
                    self._context.log.fault(
                        f"{table.at(row, column)}: the {key} of {shown(self.roster.names[indices[row]])} is "
                        f"given twice, as {shown(earlier)} and as {shown(value)}"
                    )

    def _add_aliases(self, listing: Listing, indices: list[int]) -> None:
        table = listing.table
        for column in table.having("name"):
            if (
                column != listing.key
                and set(table.headers[column].tiers) <= {self.kind}
                and not table.headers[column].loose
                and not table.is_index(column)
            ):
                for name, index in zip(table.texts(column), indices, strict=True):
                    if name and index != UNKNOWN:
                        self.roster.alias(name, index)

    def _link_aliases(self, listing: Listing) -> None:
        """A table with no figures may still tie codes to names."""
        self._add_aliases(listing, [self.roster.find(name) for name in listing.table.texts(listing.key)])

    def sites(self) -> list[Any]:
        """Call this last, once the lanes have added their sites."""
        for listing in self._shared:
            indices = [self.roster.find(name) for name in listing.table.texts(listing.key)]
            self._add_values(listing, key_columns(listing, self._context), indices)
        log, sites = self._context.log, []
        if self.kind == "plant":
            with log.catching(self._place):
                drop_plant_costs(
                    [values.pop("fixed_cost", 0.0) for values in self._values], self._context.options, log
                )
        self._note_defaults()
        for index, (name, values) in enumerate(zip(self.roster.names, self._values, strict=True)):
            if self.kind == "market" and "demand" not in values:
                self._no_demand(index)
                continue
            try:
                sites.append(SITE_TYPES[self.kind](name, **values))
            except InputError as error:
                log.fault(f"{self._where(index)}: {error}")
        return sites

    def _where(self, index: int) -> str:
        if index >= len(self._origins):
            return self._place
        listing, row = self._origins[index]
        return listing.table.at(row)

    def _no_demand(self, index: int) -> None:
        if "demand" in self._given:
            name = shown(self.roster.names[index])
            self._context.log.fault(
                f"{self._where(index)}: market {name} has no demand; write 0 if it needs nothing"
            )
        else:
            self._context.log.fault(
                f"{self._place}: the markets have no demand column; name it with --column demand=HEADER"
            )

    def _note_defaults(self) -> None:
        for key, default in DEFAULTS.get(self.kind, {}).items():
            names = [
                name
                for name, values in zip(self.roster.names, self._values, strict=True)
                if key not in values
            ]
            if key == "capacity" and self._context.options.capacity is not None or not names:
                continue
            what = f"for {listed(names)}" if key in self._given else f"column for the {self.kind}s"
            self._context.log.note(f"{self._place}: no {key} {what}: {default}")
