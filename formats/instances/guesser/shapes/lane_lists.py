"""Lists of lanes: two columns of names and one of costs."""

from dataclasses import replace
from itertools import combinations

from formats.base.keys import COORDINATES
from formats.base.notes import shown
from formats.instances.guesser.context import Context
from formats.instances.guesser.shapes.headers import COSTS, LABELS, SITE_FIELDS, Header
from formats.instances.guesser.shapes.mentions import Mentions, label_columns
from formats.instances.guesser.shapes.named import option
from formats.instances.guesser.shapes.parts import (
    LaneList,
    Parts,
    SiteTable,
    captioned_leg,
    leg_between,
    leg_in,
)
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.vocabulary import TIERS, take, words

_TIER_ORDER = ("plant", "warehouse", "market")


def lane_ends(table: Table, mentions: Mentions) -> tuple[int, int, bool] | None:
    """The two columns of names, if the table lists lanes, and whether the first is known to be the start."""
    if table.having("from") and table.having("to"):
        return _best(table, table.having("from"), mentions), _best(table, table.having("to"), mentions), True
    if not _is_priced(table):
        return None
    candidates = (_best(table, columns, mentions) for columns in _name_groups(table, mentions))
    ends = sorted(candidates, key=lambda column: _doubt(table.headers[column]))[:2]
    if len(ends) < 2 or _is_site_table(table, *sorted(ends)):
        return None
    first, second = sorted(ends, key=lambda column: (_rank(table.headers[column]), column))
    return first, second, any(table.headers[column].holds("from", "to") for column in ends)


def split_by_filled_ends(table: Table) -> list[tuple[Table, tuple[int, int]]]:
    """A list with a column for each tier, of which every row fills two, as a list for each leg."""
    by_tier = {table.headers[column].tiers: column for column in reversed(table.having("name"))}
    columns = [by_tier[tier,] for tier in _TIER_ORDER if (tier,) in by_tier]
    if len(columns) < 3 or not table.having(*COSTS) or (table.counts(columns) != 2).any():
        return []
    pieces = (
        (table.only_rows(table.filled(a) & table.filled(b)), (a, b)) for a, b in combinations(columns, 2)
    )
    return [(piece, pair) for piece, pair in pieces if len(piece)]


def _best(table: Table, columns: list[int], mentions: Mentions) -> int:
    """Of a code and a name for the same end, the one that the other tables use."""
    if len(columns) == 1:
        return columns[0]
    return max(columns, key=lambda c: (table.headers[c].named, mentions.share(table, table.labels(c))))


def _is_priced(table: Table) -> bool:
    """Whether there is a column of costs or distances, or else a single column of figures."""
    if any(header.field in (*COSTS, "site_cost", "distance") for header in table.headers):
        return True
    others = set(range(len(table.columns))) - set(table.having(*LABELS))
    return sum(table.is_numeric(c) and not table.is_index(c) for c in others) == 1 and not table.having(
        *SITE_FIELDS
    )


def _name_groups(table: Table, mentions: Mentions) -> list[list[int]]:
    """The columns that may name an end, with those that name the same end together."""
    groups: dict[object, list[int]] = {}
    costs_from = min(table.having(*COSTS, "site_cost"), default=len(table.columns))
    for column in label_columns(table):
        header = table.headers[column]
        if header.holds("from", "to") or (header.sure and header.tiers):
            groups.setdefault(header.field if header.holds("from", "to") else header.tiers[0], []).append(
                column
            )
        elif (header.sure or column < costs_from) and mentions.share(table, table.labels(column)) > 0.5:
            groups[column] = [column]
    return list(groups.values())


def _doubt(header: Header) -> int:
    if header.holds("from", "to"):
        return 0
    return 1 + header.loose if header.tiers else 4 - header.sure


def _rank(header: Header) -> int:
    """How far down the chain a column's sites are."""
    if header.holds("from", "to"):
        return -1 if header.field == "from" else 3
    return _TIER_ORDER.index(header.tiers[0]) if header.tiers else 1


def _is_site_table(table: Table, first: int, second: int) -> bool:
    """`Depot, Region, Handling cost` has two columns of names too, but a row for each depot."""
    counts = [len(table.labels(column)) for column in (first, second)]
    if max(counts) < len(table):
        return False
    if table.having(*SITE_FIELDS):
        return True
    if counts[0] < len(table) or table.having("lane_cost", "distance") or captioned_leg(table):
        return False
    own, other = table.headers[first], table.headers[second]
    titled = any(take(found, TIERS)[0] == list(own.tiers[:1]) != [] for found in table.captions)
    return _doubt(other) > 1 and (titled or other.holds("place") or bool(table.having("site_cost")))


def take_lane_list(
    table: Table, ends: tuple[int, int, bool], leg: str | None, parts: Parts, context: Context
) -> None:
    """`leg` is what a `type` column said of these rows."""
    source, target, directed = ends
    others = [column for column in range(len(table.columns)) if column not in (source, target)]
    carried = _take_site_columns(table, source, target, parts, context)
    others = [column for column in others if column not in carried]
    cost = _cost_column(table, others, context)
    if cost is None:
        return
    header = table.headers[cost]
    tiers = table.headers[source].tiers + table.headers[target].tiers
    hint = leg or leg_between(tiers) or leg_in(words(header.text)) or captioned_leg(table)
    distances = header.field == "distance"
    parts.lanes.append(LaneList(table, (source, target), cost, directed, hint, leg is not None, distances))
    context.ignore_columns(table, [column for column in others if column != cost])


def _take_site_columns(table: Table, source: int, target: int, parts: Parts, context: Context) -> list[int]:
    """One flat list may repeat each site's figures on all its lanes. A lane's own limit is refused."""
    of_target = table.having("demand", "penalty")
    of_source = table.having("supply", "capacity", "fixed_cost")
    if not of_target and not all(table.headers[column].tiers for column in of_source):
        for column in of_source:
            if table.filled(column).any():
                text = table.headers[column].text
                context.log.fault(
                    f"{table.at(None, column)}: in this model a lane has only a cost per unit, so it cannot "
                    f"have {shown(text)}; to do without, pass {option('ignore', text)}"
                )
        return of_source
    if of_source and table.having(*COSTS):
        of_source += table.having("site_cost")
    for key, columns in ((source, of_source), (target, of_target)):
        if columns:
            sites = table.only_columns([key, *columns])
            name = replace(sites.headers[0], field="name", sure=True)
            parts.sites.append(SiteTable(replace(sites, headers=[name, *sites.headers[1:]]), repeating=True))
    return of_source + of_target


def _is_a_total(table: Table, column: int) -> bool:
    header = table.headers[column]
    return not header.sure and "total" in words(header.text) and bool(table.having("quantity", "demand"))


def _cost_column(table: Table, others: list[int], context: Context) -> int | None:
    headers = table.headers
    filled = [column for column in others if table.filled(column).any()] or others
    priced = [column for column in filled if headers[column].field in (*COSTS, "site_cost")]
    unknown = [
        column
        for column in filled
        if headers[column].field is None
        and table.is_numeric(column)
        and not table.is_index(column)
        and not headers[column].irrelevant
    ]
    choices = (
        [column for column in priced if headers[column].named]
        or [column for column in priced if headers[column].sure]
        or priced
        or [column for column in filled if headers[column].field == "distance"][:1]
        or unknown
    )
    if len(choices) == 1 and _is_a_total(table, choices[0]):
        context.log.fault(
            f"{table.place}: {table.heading(choices[0])} seems to be for the whole quantity of a lane; "
            f"if it is for one unit, pass {option('unit_cost', headers[choices[0]].text)}"
        )
    elif len(choices) == 1:
        if not headers[choices[0]].sure:
            context.log.note(f"{table.place}: took {table.heading(choices[0])} for the cost per unit")
        return choices[0]
    elif choices:
        context.log.fault(
            f"{table.place}: {' and '.join(map(table.heading, choices[:4]))} could each be the cost per "
            "unit; "
            f"say which with {option('unit_cost', headers[choices[0]].text)}, or add them up"
        )
    elif any(
        headers[column].field in ("quantity", *COORDINATES) or headers[column].irrelevant for column in filled
    ):
        context.log.note(f"{table.place}: ignored; it lists lanes, but no costs")
    else:
        context.log.fault(
            f"{table.place}: the lanes have no column of costs; name it with --column unit_cost=HEADER"
        )
    return None
