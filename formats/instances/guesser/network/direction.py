"""Which way the goods go in a table that does not say, and the plants that only lanes mention."""

import re

import numpy as np

from formats.base.keys import LEG_ENDS
from formats.base.notes import listed
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.pairs import End, Pairs
from formats.instances.guesser.network.roster import UNKNOWN, Roster
from formats.instances.guesser.network.sites import Tier
from formats.instances.guesser.shapes.parts import LaneList, Matrix
from sscwlp.data.arrays import Mask
from sscwlp.data.errors import suggestion


def _known(end: End, *rosters: Roster) -> Mask:
    return np.logical_or.reduce([end.positions(roster) != UNKNOWN for roster in rosters])


def _ways(pairs: Pairs) -> list[tuple[End, End]]:
    directed = isinstance(pairs.part, LaneList) and pairs.part.directed
    return [pairs.ends] if directed else [pairs.ends, pairs.ends[::-1]]


def add_unlisted_plants(pairs: Pairs, tiers: dict[str, Tier], context: Context) -> None:
    """With no table of plants, whatever ships to the warehouses is a plant."""
    warehouses, markets = tiers["warehouse"].roster, tiers["market"].roster
    for source, target in _ways(pairs):
        stored, sold = _known(target, warehouses), _known(target, markets)
        strangers = ~_known(source, warehouses, markets)
        if pairs.part.leg == "inbound" and stored.mean() > max(0.5, _known(source, warehouses).mean() - 1e-9):
            names = source.names
        elif isinstance(pairs.part, Matrix) and (not stored.any() or _known(source, markets).any()):
            continue
        else:
            # A name that only reaches markets is more likely a misspelt warehouse.
            feeding = np.unique(source.of_lane[(stored & (~sold | strangers.all()))[target.of_lane]])
            names = [source.names[at] for at in feeding.tolist() if strangers[at]]
            names = [
                name
                for name in names
                if strangers.all() or not suggestion(name, warehouses.names) or len(name) < 5
            ]
        if names := [name for name in names if name.strip()]:
            for name in names:
                tiers["plant"].add_unlisted(name)
            context.log.note(
                f"{pairs.part.table.place}: no table lists plants, so took {listed(names)} for them"
            )
            return


def directed(pairs: Pairs, rosters: dict[str, Roster], context: Context) -> tuple[End, End]:
    """The end where the goods start, and the one where they arrive."""
    ways = _ways(pairs)
    if len(ways) == 1:
        return ways[0]
    merits = [_merit(*way, pairs.part.leg, rosters) for way in ways]
    if merits[0] != merits[1]:
        return ways[merits[1] > merits[0]]
    if isinstance(pairs.part, LaneList):
        if any(pairs.part.table.headers[column].tiers for column in pairs.part.ends):
            return ways[0]
    elif (rows_send := _rows_send(pairs.part)) is not None:
        return ways[not rows_send]
    if merits[0][0] == 2 and not _symmetric(pairs):
        context.log.fault(
            f"{pairs.part.table.place}: the same names stand at both ends, so the goods could go either way; "
            "head the column of names 'from' or 'to'"
        )
    return ways[0]


def _merit(source: End, target: End, hint: str | None, rosters: dict[str, Roster]) -> tuple[float, ...]:
    """How well the names fit: at all, on the leg that the title suggests, and as whole tiers."""
    anyhow = (
        _known(source, rosters["plant"], rosters["warehouse"]).mean()
        + _known(target, rosters["warehouse"], rosters["market"]).mean()
    )
    fits = {}
    for leg, tiers in LEG_ENDS.items():
        counts = [
            (int(_known(end, rosters[tier]).sum()), end, tier)
            for end, tier in zip((source, target), tiers, strict=True)
        ]
        fits[leg] = (
            sum(count / len(end.names) for count, end, _ in counts),
            leg != "direct",
            sum(count / max(len(rosters[tier]), 1) for count, _, tier in counts),
        )
    return (float(anyhow), *(fits[hint] if hint else ()), *max(fits.values()))


def _rows_send(matrix: Matrix) -> bool | None:
    """What the corner says: `From \\ To`, or the tier of the rows."""
    corner = matrix.table.headers[matrix.labels]
    if first := re.match(r"\W*(from|origin|source|to|dest)", corner.text, re.IGNORECASE):
        return first[1].lower() not in ("to", "dest")
    if not corner.tiers:
        return None
    if corner.tiers[0] == "warehouse":
        return matrix.leg != "inbound"
    return corner.tiers[0] == "plant"


def _symmetric(pairs: Pairs) -> bool:
    first, second = ([end.names[at].casefold() for at in end.of_lane.tolist()] for end in pairs.ends)
    costs = pairs.costs.tolist()
    return set(zip(first, second, costs, strict=True)) == set(zip(second, first, costs, strict=True))
