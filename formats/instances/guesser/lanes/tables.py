"""The standard tables of the legs, from all the lists and matrices."""

from functools import cache

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.guesser.findings import Source
from formats.instances.guesser.lanes.direction import directed
from formats.instances.guesser.lanes.legs import LegChoice
from formats.instances.guesser.lanes.repeats import LegPiece, first_clash, keep_cheapest
from formats.instances.guesser.lanes.rows import LaneEnd, LaneRows
from formats.instances.guesser.lanes.unlisted import partners
from formats.instances.guesser.roles.parts import LEG_ENDS, LaneList
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.words.vocabulary import words
from formats.instances.standard.tables import Column, Names, Origin, StandardTable
from sscwlp.data.arrays import Floats


class LegTables:
    """Takes the tables of costs first, and then those of distances. `rated` are the legs that have a rate."""

    def __init__(self, rosters: dict[str, Roster], products: Roster, rated: set[str], log: Log) -> None:
        self._rosters, self._products, self._rated, self._log = rosters, products, rated, log
        self._measured: dict[str, list[LegPiece]] = {leg: [] for leg in LEG_ENDS}
        self.priced: dict[str, list[LegPiece]] = {}
        self.sources: list[Source] = []

    @property
    def unpriced(self) -> list[str]:
        """The legs on which goods must travel or have a rate, but for which no table has costs."""
        has_plants, has_warehouses = bool(self._rosters["plant"]), bool(self._rosters["warehouse"])
        needed = {
            "inbound": has_plants and has_warehouses,
            "outbound": has_warehouses,
            "direct": not has_warehouses,
        }
        return [leg for leg in LEG_ENDS if leg not in self.priced and (needed.get(leg) or leg in self._rated)]

    def add_costs(self, tables: list[LaneRows]) -> None:
        choices = self._choices(tables, self._log)
        for leg in LEG_ENDS:
            pieces = self._pieces(choices, leg)
            keep_cheapest(pieces, self._log)
            # A matrix of both legs has blanks and dashes where the third would be.
            priced = [p for p in pieces if np.isfinite(p.values).any() or _says_no_lane(p, leg)]
            if clash := first_clash(priced, [piece.values for piece in priced]):
                self._log.fault(clash)
            if priced:
                self.priced[leg] = priced
            measured = [
                p for p in pieces if p.choice.rows.distances is not None and (priced or leg in self.unpriced)
            ]
            if first_clash(measured, [_distances(piece) for piece in measured]) and priced:
                self._log.warn(
                    f"{measured[0].choice.rows.part.table.place}: ignored the distances, as they disagree"
                )
                measured = []
            self._measured[leg] = measured
            for piece in pieces:
                if piece in priced or piece in measured:
                    self._emit(piece, leg, with_values=piece in priced, with_distances=piece in measured)

    def add_distances(self, tables: list[LaneRows]) -> None:
        """Distances that no cost depends on are kept only if they raise no doubt."""
        unpriced = self.unpriced
        log = self._log if unpriced else Log()
        choices = self._choices(tables, log, may_be_strangers=not unpriced)
        used = set()
        if not unpriced and log.faults:
            choices = []
        for leg in [leg for leg in LEG_ENDS if leg in unpriced or leg in self.priced]:
            pieces = self._pieces(choices, leg)
            together = self._measured[leg] + pieces
            clash = first_clash(together, [_distances(piece) for piece in together])
            if clash and leg in unpriced:
                self._log.fault(clash)
            elif clash:
                continue
            for piece in pieces:
                used.add(piece.choice.rows)
                self._emit(piece, leg, with_values=True, with_distances=False)
                if leg in unpriced and leg not in self._rated:
                    self._log.note(
                        f"{piece.choice.rows.part.table.place}: these are distances, not costs, so they need "
                        f"--{leg}-rate; to take them as costs pass {piece.choice.rows.option('unit_cost')}"
                    )
        for rows in [rows for rows in tables if rows not in used]:
            self._log.warn(
                f"{rows.part.table.place}: ignored these distances, as they fit no leg with costs or a "
                "rate, or disagree with others"
            )

    def _choices(
        self, tables: list[LaneRows], log: Log, *, may_be_strangers: bool = False
    ) -> list[LegChoice]:
        @cache
        def serving() -> Roster:
            return Roster(partners(tables, self._rosters["market"], sending=True))

        found = [
            LegChoice(rows, directed(rows, self._rosters, serving, log), self._rosters) for rows in tables
        ]
        sole = [choice.sole_leg() for choice in found]
        for at, choice in enumerate(found):
            covered = {leg for leg in sole[:at] + sole[at + 1 :] if leg}
            choice.settle(covered, log, may_be_strangers=may_be_strangers)
        return found

    def _pieces(self, choices: list[LegChoice], leg: str) -> list[LegPiece]:
        return [
            self._piece(choice, leg) for choice in choices if leg in choice.fits and choice.fits[leg].any()
        ]

    def _piece(self, choice: LegChoice, leg: str) -> LegPiece:
        lanes = np.flatnonzero(choice.fits[leg])
        start, end = choice.positions(leg)
        sources, targets = (self._rosters[tier] for tier in LEG_ENDS[leg])
        keys = (
            start[choice.source.of_lane[lanes]].astype(np.int64) * len(targets)
            + end[choice.target.of_lane[lanes]]
        )
        products = self._products_of(choice.rows)
        if products is not None:
            positions = np.array([self._products.find(name) + 1 for name in products.distinct], np.int64)
            keys += positions[products.of_row[lanes]] * len(sources) * len(targets)
        return LegPiece(choice, lanes, keys, products)

    def _products_of(self, rows: LaneRows) -> Names | None:
        """From a column, a header such as `Cost (tea)`, or the title of the table."""
        if not self._products or rows.key == "distance":
            return None
        table = rows.part.table
        if columns := table.having("product"):
            names = rows.texts(columns[0])
            return Names(list(map(self._products.exact, names.distinct)), names.of_row)
        captions = [f" {' '.join(found)} " for found in (words(rows.header.text), *table.captions)]
        titled = [
            name
            for name in self._products.names
            if any(f" {' '.join(words(name))} " in text for text in captions)
        ]
        product = rows.product or max(titled, key=len, default="")
        if product and not rows.product:
            self._log.note(f"{table.place}: took these for the costs of {shown(product)}")
        return Names.repeated(product, len(rows.values)) if product else None

    def _emit(self, piece: LegPiece, leg: str, *, with_values: bool, with_distances: bool) -> None:
        choice, rows, lanes = piece.choice, piece.choice.rows, piece.lanes
        part, table = rows.part, rows.part.table
        ends = {"from": choice.source, "to": choice.target}
        values: dict[str, Column] = {
            key: self._exact(end, tier, piece)
            for (key, end), tier in zip(ends.items(), LEG_ENDS[leg], strict=True)
        }
        values |= {rows.key: piece.values} if with_values else {}
        values |= {"distance": _distances(piece)} if with_distances else {}
        if with_values and piece.products is not None:
            values["product"] = Names(piece.products.distinct, piece.products.of_row[lanes])

        def at(row: int | None, key: str | None) -> str:
            where = ends[key].where if key in ("from", "to") else rows.where
            return table.place if row is None else where(int(lanes[row]))

        standard = StandardTable(leg, values, Origin(table.place, at), may_repeat=True)
        first, second = ("from", "to") if choice.source is rows.ends[0] else ("to", "from")
        columns = {key: column for key, column in rows.columns.items() if key in values}
        if "product" in values and table.having("product"):
            columns["product"] = table.having("product")[0]
        if isinstance(part, LaneList):
            narrowed = table.only_rows(lanes if rows.table_rows is None else rows.table_rows[lanes])
            self.sources.append(
                Source(leg, narrowed, {first: part.ends[0], second: part.ends[1], **columns}, standard)
            )
            how = f"with {rows.key} from {table.heading(rows.columns[rows.key])}"
        else:
            self.sources.append(Source(leg, table, {first: part.labels, **columns}, standard, part.columns))
            how = f"with a row for each {LEG_ENDS[leg][first == 'to']}"
        count = f"{len(lanes):,} {leg} lane{'s' * (len(lanes) != 1)}"
        self._log.note(f"{table.place}: {count}, {how}", routine=leg != "transfer" or part.leg == leg)

    def _exact(self, end: LaneEnd, tier: str, piece: LegPiece) -> Names:
        """The names as the roster spells them."""
        roster, codes = self._rosters[tier], end.of_lane[piece.lanes]
        positions = end.positions(roster)
        is_used = (np.bincount(codes, minlength=len(end.names)) > 0) & (positions != UNKNOWN)
        pairs = ((end.names[at], roster.names[positions[at]]) for at in np.flatnonzero(is_used).tolist())
        if respelt := [pair for pair in pairs if pair[0] != pair[1]]:
            more = f", and {len(respelt) - 1} more likewise" if len(respelt) > 1 else ""
            place = piece.choice.rows.part.table.place
            self._log.note(
                f"{place}: took {shown(respelt[0][0])} for the {tier} {shown(respelt[0][1])}{more}"
            )
        return Names(roster.names, positions[codes])


def _distances(piece: LegPiece) -> Floats:
    rows = piece.choice.rows
    return piece.values if rows.distances is None else rows.distances[piece.lanes]


def _says_no_lane(piece: LegPiece, leg: str) -> bool:
    """Whether a table that is about this leg has no lane at all, rather than distances for a rate."""
    rows = piece.choice.rows
    return rows.part.leg == leg and (
        rows.distances is None or not np.isfinite(_distances(piece)).any() or len(piece.lanes) == 1
    )
