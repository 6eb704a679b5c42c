"""Columns of a list of lanes that rival each other, were left over, or may be the size of a load."""

from functools import partial

from formats.base.keys import COORDINATES
from formats.base.notes import Log, listed
from formats.instances.guesser.bearing import bearing
from formats.instances.guesser.lanes.columns import LaneColumns, follows_from, may_be_load_size
from formats.instances.guesser.layout.cell_evidence import answers
from formats.instances.guesser.questions.unused import question_unused, rival_headings, ways_to_choose
from formats.instances.guesser.words.headers import COSTS


def question_lane_columns(found: LaneColumns, log: Log) -> None:
    table = found.table
    if len(rivals := found.rival_distances) > 1 and found.distance is not None:
        ways = ways_to_choose(table, rivals, "distance", may_add=False)
        log.fault(f"{rival_headings(table, rivals)} could each be the distance; {ways}")
    if not found.costs and found.distance is None and not found.only_switches:
        _question_unpriced(found, log)
        return
    _question_costs(found, log)
    _question_load(found, log)
    harmless = [column for column in found.spare if _is_harmless(found, column)]
    if harmless:
        log.note(f"{table.place}: ignored {listed(table.headers[column].text for column in harmless)}")
    rest = [column for column in found.spare if column not in harmless]
    question_unused(table, rest, log, partial(_ways_to_use, found))


def _question_unpriced(found: LaneColumns, log: Log) -> None:
    table, filled = found.table, found.filled
    headers = [table.headers[column] for column in filled]
    is_idle = any(header.field in ("quantity", *COORDINATES) or header.irrelevant for header in headers)
    if is_idle and not any(bearing(table, column) for column in filled):
        log.note(f"{table.place}: ignored; it lists lanes, but no costs")
        return
    ways = f"to do without them pass {table.option('ignore')}"
    for column in filled:
        if table.is_numeric(column) and bearing(table, column) != "switch":
            as_cost = table.option("unit_cost", column)
            ways = f"if {table.heading(column)} is the cost per unit pass {as_cost}, or {ways}"
            break
    log.fault(f"{table.place}: the lanes have no column of costs; {ways}")


def _question_costs(found: LaneColumns, log: Log) -> None:
    table, rivals = found.table, found.rival_costs
    if len(rivals) == 1 and not table.headers[rivals[0]].sure:
        log.warn(f"{table.place}: took {table.heading(rivals[0])} for the cost per unit")
    elif found.cheapest:
        log.note(f"{table.place}: each lane costs the least of {listed(sorted(table.header_texts(rivals)))}")
    elif rivals != found.costs and not table.are_equal(rivals):
        log.fault(
            f"{rival_headings(table, rivals)} could each be the cost per unit; "
            f"{ways_to_choose(table, rivals, 'unit_cost', may_add=True)}; to use the cheapest pass "
            f"{table.option('mode')}"
        )


def _question_load(found: LaneColumns, log: Log) -> None:
    table = found.table
    if found.unnamed_load is not None:
        cost, size = found.unnamed_load
        log.fault(
            f"{table.at(None, cost)}: {table.heading(cost)} is for a whole load, not for one unit; "
            f"to divide it by {table.heading(size)} pass {table.option('load_size', size)}"
        )
    if len(table) < 4 or len(found.costs) != 1:
        return
    cost_header = table.headers[found.costs[0]]
    if cost_header.unit or cost_header.named or cost_header.field == "unit_cost":
        return
    # The same number of pallets on every lane is no history of flows, but may be what the cost is for.
    for column in found.spare:
        header, amounts = table.headers[column], table.values(column)
        if header.holds("quantity") and header.unit and amounts[0] > 1 and (amounts == amounts[0]).all():
            log.fault(
                f"{table.at(None, column)}: {table.heading(column)} is the same on every lane; if "
                f"{table.heading(found.costs[0])} is for that many pass {table.option('load_size', column)}, "
                f"and if it is for one {table.option('ignore', column)}"
            )


def _is_harmless(found: LaneColumns, column: int) -> bool:
    """A rival of the columns that the user named, or what the cost was worked out from."""
    table, header = found.table, found.table.headers[column]
    cost_header = table.headers[found.costs[0]] if found.costs else None
    if header.field in (*COSTS, "site_cost", "distance_rate") and table.is_numeric(column):
        return cost_header is not None and (cost_header.named or follows_from(table, column, found.costs))
    if may_be_load_size(table, column) and header.field not in ("capacity", "supply"):
        return cost_header is not None and cost_header.unit not in (None, "load")
    return header.field == "distance" and found.distance is not None


def _ways_to_use(found: LaneColumns, column: int, kind: str) -> str:
    table = found.table
    if kind == "switch" or (kind == "rule" and answers(table, column)):
        return (
            f"if no rules a lane out pass {table.option('available', column)}, if yes does pass "
            f"{table.option('unavailable', column)}"
        )
    if may_be_load_size(table, column) and found.costs:
        return f"if the cost is for a load of that size pass {table.option('load_size', column)}"
    if kind == "limit":
        return "in this model a lane has only a cost per unit"
    if table.headers[column].field == "distance_rate":
        way = f"if it is for one unit over one unit of distance pass {table.option('distance_rate', column)}"
        return "" if found.distance is None else way
    if kind == "money" and table.headers[column].field != "fixed_cost" and "%" not in table.texts(column)[0]:
        added = " ".join(table.option("unit_cost", each) for each in (*found.costs, column))
        return f"to count it as a cost per unit pass {added}"
    return ""
