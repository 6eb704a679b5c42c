"""The steps from the tables of lanes to the standard ones."""

from formats.base.notes import Log
from formats.instances.guesser.figures.reader import FigureReader
from formats.instances.guesser.findings import Source
from formats.instances.guesser.lanes.columns import lane_columns
from formats.instances.guesser.lanes.doubts import require_costs
from formats.instances.guesser.lanes.rows import (
    LaneRows,
    holds_distances,
    is_readable,
    list_rows,
    matrix_rows,
)
from formats.instances.guesser.lanes.tables import LegTables
from formats.instances.guesser.lanes.unlisted import (
    add_unlisted_plants,
    add_unlisted_warehouses,
    completed,
    require_same_names,
)
from formats.instances.guesser.roles.parts import CostMatrix, LaneList, LaneTable
from formats.instances.guesser.sites.reading import SiteTables


def lane_sources(
    parts: list[LaneTable], sites: SiteTables, rated: set[str], figures: FigureReader, log: Log
) -> list[Source]:
    """`rated` are the legs that have a rate. Sites that only the lanes name are added to `sites`."""
    tiers, rosters = sites.tiers, sites.rosters
    chosen = [
        (part, found)
        for part in parts
        if isinstance(part, LaneList)
        for found in lane_columns(part, sites.products, log)
    ]
    matrices = [part for part in parts if isinstance(part, CostMatrix)]

    def in_order(tables: list[LaneRows]) -> list[LaneRows]:
        order = [part.table for part in parts]
        return sorted(tables, key=lambda rows: order.index(rows.part.table))

    def add_unlisted(tables: list[LaneRows]) -> None:
        if not rosters["warehouse"]:
            add_unlisted_warehouses(tables, tiers, log)
        for rows in tables if rosters["warehouse"] and not sites.lists_plants else []:
            add_unlisted_plants(rows, tiers, log)

    costs = [list_rows(part, found, figures, log) for part, found in chosen if found.costs]
    costs = in_order(
        costs + [matrix_rows(p, rosters, figures, log) for p in matrices if not holds_distances(p)]
    )
    measured = [(part, found) for part, found in chosen if not found.costs]
    for rows in costs:
        require_costs(rows, log)
    has_distances = bool(measured) or any(map(holds_distances, matrices))
    require_same_names(costs, tiers, sites.is_placed or has_distances, log)
    add_unlisted(costs)
    legs = LegTables(rosters, sites.products, rated, log)
    legs.add_costs(costs, sites.demands())

    def is_usable(part: LaneTable, columns: list[int]) -> bool:
        if not (found := bool(legs.unpriced) or is_readable(part.table, columns)):
            log.warn(
                f"{part.table.place}: ignored, as the costs are given and not all its cells are distances"
            )
        return found

    distances = [
        list_rows(p, found, figures, log) for p, found in measured if is_usable(p, [found.distance or 0])
    ]
    distances += [
        matrix_rows(p, rosters, figures, log)
        for p in matrices
        if holds_distances(p) and is_usable(p, p.columns)
    ]
    if sites.markets_are_candidates:
        distances = [completed(rows, log) for rows in distances]
    if legs.unpriced:
        require_same_names(costs + distances, tiers, sites.is_placed, log)
        add_unlisted(distances)
    legs.add_distances(in_order(distances))
    if "transfer" in legs.priced and not rosters["plant"]:
        table = next(source.table for source in legs.sources if source.name == "transfer")
        log.fault(
            f"{table.place}: it has lanes between warehouses, but there are no plants, so goods may start at "
            "any warehouse; list the sites where they do start as plants, or remove those lanes"
        )
    return legs.sources


def unfinished_sources(parts: list[LaneTable]) -> list[Source]:
    """What can be said of the tables of lanes when reading has stopped before them."""
    found = []
    for part in parts:
        if isinstance(part, CostMatrix):
            found.append(
                Source(part.leg or "outbound", part.table, {"from": part.labels}, None, part.columns)
            )
        else:
            columns = {"from": part.ends[0], "to": part.ends[1]}
            for key, fields in (
                ("unit_cost", ("unit_cost", "lane_cost", "cost")),
                ("distance", ("distance",)),
            ):
                if offered := part.table.having(*fields):
                    columns[key] = offered[0]
            found.append(Source(part.leg or "outbound", part.table, columns))
    return found
