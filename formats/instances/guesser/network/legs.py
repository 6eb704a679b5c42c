"""Which leg each lane belongs to. Names may repeat across tiers, so one lane may fit several."""

from dataclasses import dataclass

import numpy as np

from formats.base.keys import LEG_ENDS
from formats.base.notes import shown
from formats.instances.cells.grid import Codes
from formats.instances.cells.numbers import first_few
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.pairs import End, Pairs
from formats.instances.guesser.network.roster import UNKNOWN, Roster
from formats.instances.guesser.shapes.parts import LaneList
from sscwlp.data.arrays import Mask
from sscwlp.data.errors import suggestion


@dataclass
class Lanes:
    """The lanes of one table, with the legs that each of them fits."""

    pairs: Pairs
    source: End
    target: End
    rosters: dict[str, Roster]

    def __post_init__(self) -> None:
        part = self.pairs.part
        self._binding = part.leg if isinstance(part, LaneList) and part.typed else None
        self.fits: dict[str, Mask] = {}
        for leg in [self._binding] if self._binding else LEG_ENDS:
            start, end = self.positions(leg)
            self.fits[leg] = (start != UNKNOWN)[self.source.of_lane] & (end != UNKNOWN)[self.target.of_lane]

    def positions(self, leg: str) -> tuple[Codes, Codes]:
        start, end = LEG_ENDS[leg]
        return self.source.positions(self.rosters[start]), self.target.positions(self.rosters[end])

    def sole_leg(self) -> str | None:
        """The leg that the whole table is about, if that is plain."""
        whole = [leg for leg, fits in self.fits.items() if fits.all()]
        if self.pairs.part.leg in whole:
            return self.pairs.part.leg
        if len(whole) > 1:
            whole = [leg for leg in whole if self._spans(leg)]
        return whole[0] if len(whole) == 1 and self._is_one_leg(whole[0]) else None

    def _spans(self, leg: str) -> bool:
        ends = zip((self.source, self.target), LEG_ENDS[leg], strict=True)
        return all(len(end.names) == len(self.rosters[tier]) for end, tier in ends)

    def _is_one_leg(self, leg: str) -> bool:
        """A list of both legs fits one of them throughout if, say, every plant has a warehouse's name."""
        return (
            not isinstance(self.pairs.part, LaneList) or leg != "outbound" or not self.fits["inbound"].any()
        )

    def settle(self, covered: set[str], context: Context) -> None:
        """Leave each lane with one leg. `covered` are the legs that other tables are plainly about."""
        self._report_misfits(context)
        first = self.sole_leg() or self.pairs.part.leg
        if first in self.fits:
            self._prefer(first, *(leg for leg in self.fits if leg != first))
        if len(self.fits) == 1:
            return
        for leg in sorted(covered):
            for other in self.fits.keys() - covered - {"direct"}:
                self._prefer(other, leg)
        either = self.fits["direct"] & (self.fits["inbound"] | self.fits["outbound"])
        if either.any() and not (self.fits["direct"] & ~either).any():
            context.log.note(
                f"{self._lane(int(either.argmax()))} could be a direct lane, but no other is, so it is not "
                "read as one"
            )
            self.fits["direct"] &= ~either
        for lane in first_few(np.count_nonzero(list(self.fits.values()), axis=0) > 1)[:3]:
            legs = " or ".join(leg for leg, fits in self.fits.items() if fits[lane])
            context.log.fault(
                f"{self._lane(lane)} could be {legs}, as a name stands in two tiers; add a column 'leg' that "
                "says which, or give each leg a table named for it"
            )

    def _prefer(self, leg: str, *others: str) -> None:
        for other in others:
            self.fits[other] &= ~self.fits[leg]

    def _lane(self, lane: int) -> str:
        source, target = (shown(end.names[end.of_lane[lane]]) for end in (self.source, self.target))
        return f"{self.pairs.where(lane)}: the lane from {source} to {target}"

    def _report_misfits(self, context: Context) -> None:
        misfits = ~np.logical_or.reduce(list(self.fits.values())) & np.isfinite(self.pairs.costs)
        if not misfits.any():
            return
        likely = self._binding or max(self.fits, key=lambda leg: self.fits[leg].sum())
        explained = np.zeros_like(misfits)
        for side, end in enumerate((self.source, self.target)):
            tiers = [LEG_ENDS[leg][side] for leg in self.fits if leg == likely or self.fits[leg].any()]
            allowed = [
                self.rosters[tier] for tier in ([LEG_ENDS[likely][side]] if self._binding else self.rosters)
            ]
            unknown = np.logical_and.reduce([end.positions(roster) == UNKNOWN for roster in allowed])
            lanes = np.flatnonzero(misfits & unknown[end.of_lane])
            for lane in np.sort(lanes[np.unique(end.of_lane[lanes], return_index=True)[1]]).tolist():
                context.log.fault(f"{end.where(lane)}: {self._unknown(end.names[end.of_lane[lane]], tiers)}")
            explained[lanes] = True
        misfits &= ~explained
        itself = (
            np.array(self.source.names, object)[self.source.of_lane]
            == np.array(self.target.names, object)[self.target.of_lane]
        )
        for lane in first_few(misfits & ~(itself & (self.pairs.costs == 0)))[:3]:
            context.log.fault(
                f"{self._lane(lane)} fits no leg: goods go from a plant to a warehouse or a market, "
                "and from a warehouse to a market"
            )

    def _unknown(self, name: str, tiers: list[str]) -> str:
        what = " or ".join(dict.fromkeys(tiers))
        if not name:
            return f"the name of the {what} is missing"
        hint = suggestion(name, (known for tier in tiers for known in self.rosters[tier].names))
        return f"there is no {what} {shown(name)}{hint}"
