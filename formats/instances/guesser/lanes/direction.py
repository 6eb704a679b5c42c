"""Which way the goods go in a table that does not say."""

import re
from collections.abc import Callable

from formats.base.notes import Log
from formats.instances.guesser.lanes.rows import LaneEnd, LaneRows
from formats.instances.guesser.roles.parts import LEG_ENDS, CostMatrix, LaneList
from formats.instances.guesser.sites.roster import Roster


def directed(
    rows: LaneRows, rosters: dict[str, Roster], serving: Callable[[], Roster], log: Log
) -> tuple[LaneEnd, LaneEnd]:
    """The end where the goods start, and the one where they arrive. `serving` are the markets' suppliers."""
    is_reversed = not rows.part.directed and _is_reversed(rows, rosters, serving, log)
    return rows.ends[::-1] if is_reversed else rows.ends


def _is_reversed(rows: LaneRows, rosters: dict[str, Roster], serving: Callable[[], Roster], log: Log) -> bool:
    part = rows.part
    forward, backward = (_merit(*way, part.leg, rosters) for way in rows.ways)
    if forward != backward:
        return backward > forward
    all_names_fit = forward[0] == 2
    is_transfer = not any(end.known(rosters["market"]).all() for end in rows.ends)
    if is_transfer and all_names_fit:
        # Between warehouses, goods go towards those that serve the markets.
        first, second = (end.known(serving()).mean() for end in rows.ends)
        if set(rows.ends[0].names).isdisjoint(rows.ends[1].names) and first != second:
            return bool(first > second)
    if isinstance(part, LaneList):
        if not is_transfer and any(part.table.headers[column].tiers for column in part.ends):
            return False
    elif (rows_send := _rows_send(part, is_transfer)) is not None:
        return not rows_send
    if all_names_fit and not _symmetric(rows):
        first_column = part.ends[0] if isinstance(part, LaneList) else part.labels
        log.fault(
            f"{part.table.place}: the same kind of site stands at both ends, so the goods could go either "
            f"way; if they start from {part.table.heading(first_column)} pass "
            f"{part.table.option('from', first_column)}, or else {part.table.option('to', first_column)}"
        )
    return False


def _merit(
    source: LaneEnd, target: LaneEnd, hint: str | None, rosters: dict[str, Roster]
) -> tuple[float, ...]:
    """How well the names fit: at all, on the leg that the title suggests, and as whole tiers."""
    anyhow = (
        source.known(rosters["plant"], rosters["warehouse"]).mean()
        + target.known(rosters["warehouse"], rosters["market"]).mean()
    )
    fits = {}
    for leg, tiers in LEG_ENDS.items():
        if leg == "transfer":
            continue
        counts = [
            (int(end.known(rosters[tier]).sum()), end, tier)
            for end, tier in zip((source, target), tiers, strict=True)
        ]
        fits[leg] = (
            sum(count / len(end.names) for count, end, _ in counts),
            leg != "direct",
            sum(count / max(len(rosters[tier]), 1) for count, _, tier in counts),
        )
    return (float(anyhow), *(fits.get(hint or "", ())), *max(fits.values()))


def _rows_send(matrix: CostMatrix, is_transfer: bool) -> bool | None:
    """What the corner says: `From \\ To`, or the tier of the rows."""
    corner = matrix.table.headers[matrix.labels]
    if corner.named and corner.holds("from", "to"):
        return corner.field == "from"
    if first := re.match(r"\W*(from|origin|source|to|dest)", corner.text, re.IGNORECASE):
        return first[1].lower() not in ("to", "dest")
    if is_transfer or not corner.tiers:
        return None
    if corner.tiers[0] == "warehouse":
        return matrix.leg != "inbound"
    return corner.tiers[0] == "plant"


def _symmetric(rows: LaneRows) -> bool:
    first, second = ([end.names[at].casefold() for at in end.of_lane.tolist()] for end in rows.ends)
    costs = rows.values.tolist()
    return set(zip(first, second, costs, strict=True)) == set(zip(second, first, costs, strict=True))
