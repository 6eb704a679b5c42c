"""Sites that only the lanes name, and lanes that name none of the sites."""

from dataclasses import replace

import numpy as np

from formats.base.notes import Log, listed
from formats.instances.guesser.lanes.rows import LaneEnd, LaneRows
from formats.instances.guesser.roles.parts import CostMatrix
from formats.instances.guesser.sites.reading import SiteTables
from formats.instances.guesser.sites.roster import UNKNOWN, Roster
from formats.instances.guesser.sites.tables import TierTables
from sscwlp.data.errors import suggestion


def partners(tables: list[LaneRows], roster: Roster, *, sending: bool) -> list[str]:
    """The names that send to the sites of `roster`, or else those that receive from them."""
    found: dict[str, None] = {}
    for rows in tables:
        ways = [way if sending else way[::-1] for way in rows.ways]
        other, own = max(ways, key=lambda way: way[1].known(roster).mean())
        lanes = own.known(roster)[own.of_lane]
        found |= dict.fromkeys(other.names[at] for at in np.unique(other.of_lane[lanes]).tolist())
    return [name for name in found if name.strip()]


def require_same_names(
    tables: list[LaneRows], tiers: dict[str, TierTables], is_placed: bool, log: Log
) -> None:
    """Where no lane names any market, some table is likely to call them otherwise."""
    rosters = [tier.roster for tier in tiers.values()]
    ends = [(rows, end) for rows in tables for end in rows.ends]
    for kind in ("market", "warehouse", "plant"):
        roster = tiers[kind].roster
        if not roster or any(end.known(roster).any() for _, end in ends):
            continue
        strange = [
            (rows, end)
            for rows, end in ends
            if not end.known(*rosters).any()
            and not any(set(end.names) & set(other.names) for each, other in ends if each is not rows)
            and not (kind == "market" and rows.part.leg == "inbound")
        ]
        strange.sort(key=lambda pair: len(pair[1].names) != len(roster))
        for rows, end in strange[:1] if kind != "warehouse" else strange:
            is_matched = isinstance(rows.part, CostMatrix) and len(end.names) == len(roster)
            if is_matched and "by_position" in rows.part.table.said:
                log.note(
                    f"{rows.part.table.place}: took {listed(end.names, 3)} for {listed(roster.names, 3)}"
                )
                end.names = list(roster.names)
            elif not is_placed and (kind == "market" or end is strange[0][1]):
                way = f", or if they stand in the same order pass {rows.part.table.option('by_position')}"
                log.fault(
                    f"{rows.part.table.place} has {listed(end.names, 4)}, but "
                    f"{tiers[kind].listings[0].table.place} calls the {kind}s {listed(roster.names, 4)}, "
                    f"and no name is in both; spell them alike{way if is_matched else ''}"
                )
                log.stop_if_faulty()


def add_unlisted_sites(tables: list[LaneRows], sites: SiteTables, log: Log) -> None:
    if not sites.rosters["warehouse"]:
        _add_warehouses(tables, sites.tiers, log)
    if sites.rosters["warehouse"] and not sites.lists_plants:
        for rows in tables:
            if not (rows.is_square and rows.key == "distance"):
                _add_plants(rows, sites.tiers, log)


def _add_warehouses(tables: list[LaneRows], tiers: dict[str, TierTables], log: Log) -> None:
    """With no table of warehouses, they are whatever ships to the markets and is no plant."""
    plants, markets = tiers["plant"].roster, tiers["market"].roster
    names = [name for name in partners(tables, markets, sending=True) if plants.find(name) == UNKNOWN]
    if plants:
        fed = Roster(partners(tables, plants, sending=False))
        names = [name for name in names if fed.find(name) != UNKNOWN]
    if not names:
        return
    table = next(rows.part.table for rows in tables if any(names[0] in end.names for end in rows.ends))
    if 2 * sum(markets.find(name) != UNKNOWN for name in names) > len(names):
        if not plants:
            log.fault(
                f"{table.place}: found no warehouses, and the lanes start from markets; to make every "
                "market a candidate pass --candidates markets"
            )
            log.stop_if_faulty()
        return
    tiers["warehouse"].add_unlisted(names, table)
    log.warn(f"{table.place}: no table lists warehouses, so took {listed(names)} for them")


def _add_plants(rows: LaneRows, tiers: dict[str, TierTables], log: Log) -> None:
    """With no table of plants, whatever ships to the warehouses is a plant."""
    warehouses, markets = tiers["warehouse"].roster, tiers["market"].roster
    for source, target in rows.ways:
        if names := [name for name in _feeding(rows, source, target, warehouses, markets) if name.strip()]:
            tiers["plant"].add_unlisted(names, rows.part.table)
            log.warn(f"{rows.part.table.place}: no table lists plants, so took {listed(names)} for them")
            return


def _feeding(
    rows: LaneRows, source: LaneEnd, target: LaneEnd, warehouses: Roster, markets: Roster
) -> list[str]:
    stored, sold = target.known(warehouses), target.known(markets)
    strangers = ~source.known(warehouses, markets)
    if rows.part.leg == "inbound" and stored.mean() > max(0.5, source.known(warehouses).mean() - 1e-9):
        return source.names
    if isinstance(rows.part, CostMatrix) and (not stored.any() or source.known(markets).any()):
        return []
    if not strangers.any():
        return []
    # A name that only reaches markets is more likely a misspelt warehouse.
    feeding = np.unique(source.of_lane[(stored & (~sold | strangers.all()))[target.of_lane]])
    names = [source.names[at] for at in feeding.tolist() if strangers[at]]
    return [
        name for name in names if strangers.all() or len(name) < 5 or not suggestion(name, warehouses.names)
    ]


def completed(rows: LaneRows, log: Log) -> LaneRows:
    """Distances among one list of places may leave out each place's own, and each way back."""
    names = list(dict.fromkeys(rows.ends[0].names + rows.ends[1].names))
    position = {name: at for at, name in enumerate(names)}
    start, end = (np.array([position[name] for name in each.names])[each.of_lane] for each in rows.ends)
    is_given = np.zeros((len(names), len(names)), bool)
    is_given[start, end] = True
    apart = start != end
    back = np.flatnonzero(apart) if not is_given[end, start][apart].any() else np.zeros(0, int)
    own = np.flatnonzero(~is_given.diagonal())
    if not len(back) + len(own):
        return rows
    how = ", and each distance holds both ways" if len(back) else ""
    log.note(f"{rows.part.table.place}: a place is 0 from itself{how}", warning=bool(how))
    lanes = np.concatenate([np.arange(len(start)), back, np.zeros(len(own), int)]).astype(np.int32)
    codes = (np.concatenate([start, end[back], own]), np.concatenate([end, start[back], own]))
    first, second = (
        LaneEnd(names, each.astype(np.int32), lambda lane: rows.where(lanes[lane])) for each in codes
    )
    values = np.concatenate([rows.values, rows.values[back], np.zeros(len(own))])
    table_rows = lanes if rows.table_rows is None else rows.table_rows[lanes]
    return replace(rows, ends=(first, second), values=values, where=first.where, table_rows=table_rows)
