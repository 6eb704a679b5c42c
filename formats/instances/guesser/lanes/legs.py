"""Which leg each lane belongs to. Names may repeat across tiers, so one lane may fit several."""

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.grid import Codes
from formats.instances.guesser.lanes.rows import LaneEnd, LaneRows
from formats.instances.guesser.roles.parts import LEG_ENDS, LaneList
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from sscwlp.data.arrays import Ints, Mask
from sscwlp.data.errors import suggestion


class LegChoice:
    """The lanes of one table, with the legs that each of them `fits`."""

    def __init__(self, rows: LaneRows, way: tuple[LaneEnd, LaneEnd], rosters: dict[str, Roster]) -> None:
        self.rows, self.rosters = rows, rosters
        self.source, self.target = way
        self._binding = rows.part.leg if rows.part.typed else None
        self._hint = rows.part.leg
        self.fits: dict[str, Mask] = {}
        for leg in [self._binding] if self._binding else LEG_ENDS:
            start, end = self.positions(leg)
            self.fits[leg] = (start != UNKNOWN)[self.source.of_lane] & (end != UNKNOWN)[self.target.of_lane]
        if not self._binding:
            self._doubt_transfers()

    def _doubt_transfers(self) -> None:
        """Markets often have the names of warehouses, so lanes are transfers only where some must be."""
        transfers = self.fits["transfer"]
        if not transfers.any() or (self._hint == "transfer" and transfers.all()):
            return
        others = self.fits["inbound"] | self.fits["outbound"] | self.fits["direct"]
        if not (transfers & ~others & ~self._is_loop() & np.isfinite(self.rows.values)).any():
            self.fits["transfer"] = np.zeros_like(transfers)
        elif transfers.all():
            self._hint = "transfer"

    def positions(self, leg: str) -> tuple[Codes, Codes]:
        start, end = LEG_ENDS[leg]
        return self.source.positions(self.rosters[start]), self.target.positions(self.rosters[end])

    def sole_leg(self) -> str | None:
        """The leg that the whole table is about, if that is plain."""
        whole = [leg for leg, fits in self.fits.items() if fits.all()]
        if self._hint in whole:
            return self._hint
        if len(whole) > 1:
            whole = [leg for leg in whole if self._spans(leg)]
        return whole[0] if len(whole) == 1 and self._is_one_leg(whole[0]) else None

    def _spans(self, leg: str) -> bool:
        ends = zip((self.source, self.target), LEG_ENDS[leg], strict=True)
        return all(len(end.names) == len(self.rosters[tier]) for end, tier in ends)

    def _is_one_leg(self, leg: str) -> bool:
        """A list of both legs fits one of them throughout if, say, every plant has a warehouse's name."""
        return not isinstance(self.rows.part, LaneList) or leg != "outbound" or not self.fits["inbound"].any()

    def settle(self, covered: set[str], log: Log, *, may_be_strangers: bool = False) -> None:
        """Leave each lane with one leg. `covered` are the legs that other tables are plainly about."""
        if not may_be_strangers:
            self._report_misfits(log)
        if self.rows.key == "distance" and self.rows.is_square and not self._hint and not self.sole_leg():
            return  # the distance between two places is the same on every leg
        first = self.sole_leg() or self._hint
        if first in self.fits:
            self._prefer(first, *(leg for leg in self.fits if leg != first))
        if len(self.fits) > 1:
            self._settle_shared_names(covered, log)
        if "transfer" in self.fits and self.fits["transfer"].any():
            self.fits["transfer"] &= ~self._is_loop()

    def _settle_shared_names(self, covered: set[str], log: Log) -> None:
        for leg in sorted(covered):
            for other in sorted(self.fits.keys() - covered - {"direct"}):
                self._prefer(other, leg)
        either = self.fits["direct"] & (self.fits["inbound"] | self.fits["outbound"])
        if either.any() and not (self.fits["direct"] & ~either).any():
            lane = self.describe(int(either.argmax()))
            log.note(f"{lane} could be a direct lane, but no other is, so it is not read as one")
            self.fits["direct"] &= ~either
        if self.fits["transfer"].any():
            self.fits["transfer"] &= ~self._is_loop()
        if (fits_several := np.count_nonzero(list(self.fits.values()), axis=0) > 1).any():
            at = int(fits_several.argmax())
            legs = " or ".join(leg for leg, fits in self.fits.items() if fits[at])
            log.fault(
                f"{self.describe(at)} could be {legs}, as a name stands in two tiers; add a column 'leg' "
                "that says which, or give each leg a table named for it"
            )

    def _prefer(self, leg: str, *others: str) -> None:
        for other in others:
            self.fits[other] &= ~self.fits[leg]

    def _is_loop(self) -> Mask:
        """The lanes from a name to itself."""
        position = {name: at for at, name in enumerate(self.target.names)}
        twins = np.array([position.get(name, UNKNOWN) for name in self.source.names], np.int32)
        return twins[self.source.of_lane] == self.target.of_lane

    def describe(self, lane: int) -> str:
        source, target = (shown(end.name(lane)) for end in (self.source, self.target))
        return f"{self.rows.where(lane)}: the lane from {source} to {target}"

    def _report_misfits(self, log: Log) -> None:
        misfits = ~np.logical_or.reduce(list(self.fits.values())) & np.isfinite(self.rows.values)
        if not misfits.any():
            return
        likely = self._binding or max(self.fits, key=lambda leg: (self.fits[leg].sum(), leg == self._hint))
        for side, end in enumerate((self.source, self.target)):
            allowed = [self.rosters[LEG_ENDS[likely][side]]] if self._binding else self.rosters.values()
            lanes = np.flatnonzero(misfits & ~end.known(*allowed)[end.of_lane])
            tiers = [LEG_ENDS[leg][side] for leg in self.fits if leg == likely or self.fits[leg].any()]
            self._report_strangers(end, lanes, tiers, log)
            misfits[lanes] = False
        if self.rows.key == "distance" and any(fits.any() for fits in self.fits.values()):
            return  # a table of distances may have every pair of places
        misfits &= ~(self._is_loop() & (self.rows.values == 0))
        if misfits.any():
            log.fault(
                f"{self.describe(int(misfits.argmax()))} fits no leg: goods go from a plant or a warehouse, "
                "to a warehouse or a market, so a site that both receives and ships must be listed as a "
                "warehouse"
            )

    def _report_strangers(self, end: LaneEnd, lanes: Ints, tiers: list[str], log: Log) -> None:
        """The first three names on these `lanes`, each at its first lane."""
        firsts = np.sort(lanes[np.unique(end.of_lane[lanes], return_index=True)[1]]).tolist()
        faults = [f"{end.where(lane)}: {self._unknown(end.name(lane), tiers)}" for lane in firsts[:3]]
        if len(firsts) > 3:
            faults[-1] += f", nor {len(firsts) - 3:,} more of these names"
        for fault in faults:
            log.fault(fault)

    def _unknown(self, name: str, tiers: list[str]) -> str:
        what = " or ".join(dict.fromkeys(tiers))
        if not name:
            return f"the name of the {what} is missing"
        hint = suggestion(name, (known for tier in tiers for known in self.rosters[tier].names))
        return f"there is no {what} {shown(name)}{hint}"
