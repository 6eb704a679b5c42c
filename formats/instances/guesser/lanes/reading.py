"""The steps from the tables of lanes to the standard ones."""

from formats.base.notes import Log
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.findings import Source
from formats.instances.guesser.lanes.columns import LaneColumns
from formats.instances.guesser.lanes.lists import list_rows
from formats.instances.guesser.lanes.matrices import holds_distances, matrix_rows
from formats.instances.guesser.lanes.rows import LaneRows, is_readable
from formats.instances.guesser.lanes.tables import LegTables
from formats.instances.guesser.lanes.unlisted import add_unlisted_sites, completed, require_same_names
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import CostMatrix, LaneTable
from formats.instances.guesser.sites.reading import SiteTables


def read_costs(
    parts: list[LaneTable], lists: list[LaneColumns], sites: SiteTables, figures: FigureReader, log: Log
) -> list[LaneRows]:
    """`lists` are the columns that were chosen in those `parts` that are no matrices."""
    costs = [list_rows(each, figures, log) for found in lists if found.costs for each in found.by_product()]
    for part in parts:
        if isinstance(part, CostMatrix) and not holds_distances(part):
            costs.append(matrix_rows(part, sites.rosters, figures, log))
    return _in_order(costs, parts)


def join_lanes(
    parts: list[LaneTable],
    lists: list[LaneColumns],
    costs: list[LaneRows],
    sites: SiteTables,
    rated: set[str],
    figures: FigureReader,
    log: Log,
) -> LegTables:
    """`rated` are the legs that have a rate. Sites that only the lanes name are added to `sites`."""
    lists = [found for found in lists if not found.costs and found.distance is not None]
    matrices = [part for part in parts if isinstance(part, CostMatrix) and holds_distances(part)]
    require_same_names(costs, sites.tiers, sites.is_placed or bool(lists or matrices), log)
    add_unlisted_sites(costs, sites, log)
    legs = LegTables(sites.rosters, sites.products, rated, log)
    legs.add_costs(costs)

    if not legs.unpriced:
        lists = [found for found in lists if _is_usable(found.table, [found.distance or 0], log)]
        matrices = [part for part in matrices if _is_usable(part.table, part.columns, log)]
    distances = [list_rows(found, figures, log) for found in lists]
    distances += [matrix_rows(part, sites.rosters, figures, log) for part in matrices]
    if sites.markets_are_candidates:
        distances = [completed(rows, log) for rows in distances]
    if legs.unpriced:
        require_same_names(costs + distances, sites.tiers, sites.is_placed, log)
        add_unlisted_sites(distances, sites, log)
    legs.add_distances(_in_order(distances, parts))

    if "transfer" in legs.priced and not sites.rosters["plant"]:
        table = next(source.table for source in legs.sources if source.name == "transfer")
        log.fault(
            f"{table.place}: it has lanes between warehouses, but there are no plants, so goods may start at "
            "any warehouse; list the sites where they do start as plants, or remove those lanes"
        )
    return legs


def _in_order(tables: list[LaneRows], parts: list[LaneTable]) -> list[LaneRows]:
    order = [part.table for part in parts]
    return sorted(tables, key=lambda rows: order.index(rows.part.table))


def _is_usable(table: SheetTable, columns: list[int], log: Log) -> bool:
    if is_readable(table, columns):
        return True
    log.warn(f"{table.place}: ignored, as the costs are given and not all its cells are distances")
    return False


def unfinished_sources(parts: list[LaneTable]) -> list[Source]:
    """What can be said of the tables of lanes when reading has stopped before them."""
    found = []
    for part in [part for part in parts if not part.table.has_no_header]:
        leg = part.leg or "outbound"
        if isinstance(part, CostMatrix):
            key = "distance" if holds_distances(part) else "unit_cost"
            found.append(Source(leg, part.table, {"from": part.labels}, None, part.columns, key))
            continue
        columns = {"from": part.ends[0], "to": part.ends[1]}
        if costs := part.table.having("unit_cost", "lane_cost", "cost"):
            columns["unit_cost"] = costs[0]
        if distances := part.table.having("distance"):
            columns["distance"] = distances[0]
        found.append(Source(leg, part.table, columns))
    return found
