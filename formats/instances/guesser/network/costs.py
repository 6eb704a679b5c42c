"""The cost table of each leg, filled from all the lists and matrices."""

from typing import Any

import numpy as np

from formats.base import limits
from formats.base.keys import LEG_ENDS, number_text
from formats.base.notes import listed, located, shown
from formats.instances.cells.numbers import first_few
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.direction import add_unlisted_plants, directed
from formats.instances.guesser.network.legs import Lanes
from formats.instances.guesser.network.pairs import pairs_of
from formats.instances.guesser.network.roster import UNKNOWN, Roster
from formats.instances.guesser.network.sites import Tier
from formats.instances.guesser.shapes.named import option
from formats.instances.guesser.shapes.parts import LaneList, Matrix
from sscwlp.data.arrays import Floats


def leg_costs(
    parts: list[LaneList | Matrix], tiers: dict[str, Tier], settings: dict[str, Any], context: Context
) -> dict[str, Floats]:
    """A rate in `settings` that is spent on a table of distances is taken out of them."""
    rosters = {kind: tier.roster for kind, tier in tiers.items()}
    costs: dict[str, Floats] = {}
    priced = _lanes([part for part in parts if not part.distances], tiers, context)
    for lanes in priced:
        for leg in lanes.fits:
            _enter(lanes, leg, costs, context)
    lacking = [
        leg
        for leg in LEG_ENDS
        if leg not in costs
        and (f"{leg}_rate" in settings or leg == "outbound" or (leg == "inbound" and rosters["plant"]))
    ]
    measured = [part for part in parts if part.distances]
    for part in [] if lacking else measured:
        context.log.note(f"{part.table.place}: ignored, as it holds distances and the costs are given")
    for lanes in _lanes(measured if lacking else [], tiers, context):
        for leg in lacking:
            _enter_distances(lanes, leg, settings.get(f"{leg}_rate"), costs, context)
    for leg, table in costs.items():
        table[np.isnan(table)] = np.inf
        if leg in lacking:
            settings.pop(f"{leg}_rate", None)
    _note_cut_off(costs, rosters, context)
    return costs


def _lanes(parts: list[LaneList | Matrix], tiers: dict[str, Tier], context: Context) -> list[Lanes]:
    rosters = {kind: tier.roster for kind, tier in tiers.items()}
    all_pairs = [pairs_of(part, rosters, context) for part in parts]
    for pairs in [] if tiers["plant"].is_listed else all_pairs:
        add_unlisted_plants(pairs, tiers, context)
    found = [Lanes(pairs, *directed(pairs, rosters, context), rosters) for pairs in all_pairs]
    sole = [lanes.sole_leg() for lanes in found]
    for at, lanes in enumerate(found):
        lanes.settle({leg for leg in sole[:at] + sole[at + 1 :] if leg}, context)
    return found


def _enter_distances(
    lanes: Lanes, leg: str, rate: float | None, costs: dict[str, Floats], context: Context
) -> None:
    part = lanes.pairs.part
    if leg not in lanes.fits or not lanes.fits[leg].any():
        return
    if rate is None:
        header = part.table.headers[part.cost].text if isinstance(part, LaneList) else part.table.name
        context.log.fault(
            f"{part.table.place}: these are distances, not costs; add a table of settings with {leg}_rate, "
            f"or take them as costs with {option('unit_cost', header)}"
        )
        return
    context.log.note(f"{part.table.place}: {leg} costs are these distances times {number_text(rate)}")
    _enter(lanes, leg, costs, context, rate)


def _enter(lanes: Lanes, leg: str, costs: dict[str, Floats], context: Context, rate: float = 1.0) -> None:
    chosen = np.flatnonzero(lanes.fits[leg])
    pairs, rosters = lanes.pairs, lanes.rosters
    shape = tuple(len(rosters[tier]) for tier in LEG_ENDS[leg])
    values = pairs.costs[chosen]
    if not len(chosen) or (leg != pairs.part.leg and np.isinf(values).all()):
        return
    if leg not in costs:
        with located(context.place):
            limits.require_lanes(*map(len, rosters.values()), direct=leg == "direct")
        costs[leg] = np.full(shape, np.nan)
    values[np.isfinite(values)] *= rate
    start, end = lanes.positions(leg)
    cells = (
        start[lanes.source.of_lane[chosen]].astype(np.int64) * shape[1] + end[lanes.target.of_lane[chosen]]
    )
    table = costs[leg].reshape(-1)
    earlier = table[cells]
    table[cells[::-1]] = values[::-1]
    earlier = np.where(np.isnan(earlier), table[cells], earlier)
    for at in first_few(earlier != values):
        twin = int(np.argmax(cells == cells[at]))
        other = (
            pairs.where(chosen[twin]).removeprefix(pairs.part.table.grid.place + ", ")
            if values[twin] != values[at]
            else "another table"
        )
        source, target = (
            shown(side.names[side.of_lane[chosen[at]]]) for side in (lanes.source, lanes.target)
        )
        context.log.fault(
            f"{pairs.where(chosen[at])}: the lane from {source} to {target} is given twice, "
            f"with the cost {_cost_text(values[at])} here and {_cost_text(earlier[at])} in {other}"
        )
    _note_reading(lanes, leg, len(chosen), context)


def _cost_text(cost: float) -> str:
    return "'no lane'" if cost == np.inf else number_text(float(cost))


def _note_reading(lanes: Lanes, leg: str, count: int, context: Context) -> None:
    part = lanes.pairs.part
    if isinstance(part, LaneList):
        how = f"with costs from {part.table.heading(part.cost)}"
    else:
        how = f"with a row for each {LEG_ENDS[leg][lanes.source is not lanes.pairs.ends[0]]}"
    context.log.note(f"{part.table.place}: {count:,} {leg} lane{'s' * (count != 1)}, {how}", routine=True)
    for end, positions, tier in zip(
        (lanes.source, lanes.target), lanes.positions(leg), LEG_ENDS[leg], strict=True
    ):
        names = lanes.rosters[tier].names
        used = np.zeros(len(end.names), bool)
        used[end.of_lane[lanes.fits[leg]]] = True
        respelt = [
            (end.names[at], names[positions[at]])
            for at in np.flatnonzero(used & (positions != UNKNOWN)).tolist()
            if end.names[at] != names[positions[at]]
        ]
        if respelt:
            more = f", and {len(respelt) - 1} more likewise" if len(respelt) > 1 else ""
            context.log.note(
                f"{part.table.place}: took {shown(respelt[0][0])} for the {tier} {shown(respelt[0][1])}{more}"
            )


def _note_cut_off(costs: dict[str, Floats], rosters: dict[str, Roster], context: Context) -> None:
    """A site with no lanes is allowed, but is more often a sign of a row that went missing."""
    for leg, table in costs.items():
        for side, verb in enumerate(("leaves", "reaches")):
            tier = LEG_ENDS[leg][side]
            if tier == "warehouse" or "direct" not in costs:
                cut_off = np.flatnonzero(np.isinf(table).all(axis=1 - side)).tolist()
                if names := [rosters[tier].names[at] for at in cut_off]:
                    context.log.note(f"{context.place}: no {leg} lane {verb} {listed(names)}")
