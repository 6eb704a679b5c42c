"""Hubs that feed the warehouses where there are no plants. Goods start at them, so they are the plants."""

from dataclasses import replace

from formats.base.notes import Log, listed
from formats.instances.guesser.layout.table import loose
from formats.instances.guesser.roles.parts import LaneList, LaneTable
from formats.instances.guesser.sites.tiers import Listing


def with_hubs_as_plants(listings: list[Listing], lanes: list[LaneTable], log: Log) -> list[Listing]:
    def names(tier: str) -> set[str]:
        return set().union(*(each.table.labels(each.key) for each in listings if each.tier == tier))

    if any(listing.tier == "plant" for listing in listings):
        return listings
    hubs = _hubs(lanes, names("warehouse"), names("market"))
    found = []
    for listing in listings:
        texts = listing.table.texts(listing.key) if listing.tier == "warehouse" and hubs else []
        if own := [row for row, text in enumerate(texts) if loose(text) in hubs]:
            log.warn(
                f"{listing.table.place}: {listed(texts[row] for row in own)} only feed other warehouses, and "
                "there are no plants, so they stand as the plants"
            )
            found.append(replace(listing.without([]).only_rows(own), tier="plant"))
            listing = listing.only_rows([row for row, text in enumerate(texts) if loose(text) not in hubs])
        found.append(listing)
    return [listing for listing in found if len(listing.table)]


def _hubs(lanes: list[LaneTable], warehouses: set[str], markets: set[str]) -> set[str]:
    """Those that receive nothing, if every other warehouse receives from one, and they serve no market."""
    sides = [_sides(part) for part in lanes]
    if not any(first & warehouses and second & warehouses - markets for first, second in sides):
        return set()
    serving = {name for part in lanes for name in _beside(part, markets)}
    senders, receivers = set[str](), set[str]()
    for part, (first, second) in zip(lanes, sides, strict=True):
        is_first_nearer = len(first & serving) > len(second & serving) and not second <= markets
        if not part.directed and (first <= markets or is_first_nearer):
            first, second = second, first
        senders |= first
        receivers |= second
    hubs = warehouses - receivers
    return hubs if senders <= warehouses and hubs <= senders - serving else set()


def _beside(part: LaneTable, markets: set[str]) -> set[str]:
    """The names at the other end of the lanes that have a market at one."""
    if isinstance(part, LaneList):
        pairs = set(zip(*(map(loose, part.table.texts(end)) for end in part.ends), strict=True))
        return {own for pair in pairs for own, other in (pair, pair[::-1]) if other in markets}
    first, second = _sides(part)
    return {name for own, other in ((first, second), (second, first)) if other & markets for name in own}


def _sides(part: LaneTable) -> tuple[set[str], set[str]]:
    table = part.table
    if isinstance(part, LaneList):
        return table.labels(part.ends[0]), table.labels(part.ends[1])
    return table.labels(part.labels), {loose(table.headers[column].text) for column in part.columns}
