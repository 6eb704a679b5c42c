"""The tables of a result as plain text, for a page or a terminal to lay out."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from formats.results.report.numbers import MISSING, amount, amounts, counted, duration, percent
from sscwlp import Instance, Result, Status

VERDICTS = {
    Status.OPTIMAL: "no plan is cheaper",
    Status.GAP_LIMIT: "proved within the gap asked for",
    Status.INFEASIBLE: "no plan meets every rule",
    Status.TIME_LIMIT: "time ran out",
    Status.NODE_LIMIT: "the node limit was reached",
    Status.INTERRUPTED: "stopped on request",
}


@dataclass(frozen=True)
class Column:
    """A heading and its cells. `shares`, from 0 to 1, may be drawn as bars."""

    heading: str
    cells: Sequence[str]
    numeric: bool = True
    shares: Sequence[float | None] | None = None


@dataclass(frozen=True)
class Figures:
    """One table. It has no rows where the result has nothing to say."""

    title: str
    columns: list[Column]
    total: list[str] = field(default_factory=list)

    def rows(self) -> list[tuple[str, ...]]:
        """The cells, row by row."""
        return list(zip(*(column.cells for column in self.columns), strict=True))


def verdict(result: Result) -> str:
    """What the status means for the reader."""
    if result.objective is None and result.status != Status.INFEASIBLE:
        return f"{VERDICTS[result.status]} before a plan was found"
    return VERDICTS[result.status]


def search_summary(result: Result) -> str:
    """The method and its effort."""
    effort = f"{result.method}, {counted(result.nodes, 'node')}, {duration(result.seconds)}"
    return f"{effort}, flows confirmed by {result.confirmed_by.upper()}" if result.confirmed_by else effort


def costs(by_kind: dict[str, float]) -> Figures:
    """The cost of each kind. Shares are left out where some cost is negative."""
    total = math.fsum(by_kind.values())
    *cells, sum_cell = amounts([*by_kind.values(), total])
    columns = [Column("Kind", list(by_kind), numeric=False), Column("Cost", cells)]
    if total > 0 and min(by_kind.values()) >= 0:
        columns.append(_share_column("Share", [cost / total for cost in by_kind.values()]))
    return Figures("Costs", columns, ["total", sum_cell, ""][: len(columns)])


def warehouses(result: Result, instance: Instance | None) -> Figures:
    """The open warehouses and their use. Capacities and fixed costs need the instance."""
    shipped = result.plan.throughput() if result.plan else {}
    served = Counter(flow.source for flow in result.flows.outbound)
    columns = [Column("Warehouse", list(shipped), numeric=False), Column("Ships", amounts(shipped.values()))]
    title = "Open warehouses"
    if instance is not None:
        title += f" ({len(shipped)} of {len(instance.warehouses)})"
        by_name = {site.name: site for site in instance.warehouses}
        sites = [by_name[name] for name in shipped]
        columns += [
            Column("Capacity", amounts(site.capacity for site in sites)),
            _share_column("Use", [_use(shipped[site.name], site.capacity) for site in sites]),
            Column("Fixed cost", amounts(site.fixed_cost for site in sites)),
        ]
    return Figures(title, [*columns, Column("Markets", [str(served[name]) for name in shipped])])


def plants(result: Result, instance: Instance | None) -> Figures:
    """What each plant ships, and how much of it goes straight to markets."""
    sites = instance.plants if instance is not None and result.plan else ()
    made = dict.fromkeys((site.name for site in sites), 0.0)
    direct = made.copy()
    for totals, flows in ((made, result.flows.inbound + result.flows.direct), (direct, result.flows.direct)):
        for flow in flows if sites else ():
            totals[flow.source] += flow.quantity
    columns = [
        Column("Plant", list(made), numeric=False),
        Column("Ships", amounts(made.values())),
        Column("Supply", amounts(site.supply for site in sites)),
        _share_column("Use", [_use(made[site.name], site.supply) for site in sites]),
    ]
    if result.flows.direct:
        columns.append(Column("Direct to markets", amounts(direct.values())))
    return Figures("Plants", columns)


def unserved(result: Result, instance: Instance | None) -> Figures:
    """The shortfall in each market."""
    short = result.unserved
    columns = [Column("Market", list(short), numeric=False), Column("Unserved", amounts(short.values()))]
    if instance is not None:
        by_name = {market.name: market for market in instance.markets}
        markets = [by_name[name] for name in short]
        columns += [
            Column("Demand", amounts(market.demand for market in markets)),
            Column("Penalty", amounts((market.penalty or 0.0) * short[market.name] for market in markets)),
        ]
    return Figures("Unserved demand", columns)


def alternatives(result: Result) -> Figures:
    """The cheapest sets of warehouses, each by how it differs from the best."""
    found = result.alternatives
    return Figures(
        "Alternatives",
        [
            Column("Rank", [str(rank + 1) for rank in range(len(found))]),
            Column("Cost", amounts(other.objective for other in found)),
            Column("Extra cost", amounts((other.extra_cost for other in found), signed=True)),
            Column("Opens", [_lacking(other.open, result.open) for other in found], numeric=False),
            Column("Closes", [_lacking(result.open, other.open) for other in found], numeric=False),
        ],
    )


def reversals(result: Result) -> Figures:
    """The cost of each opposite decision, the closest calls first."""
    ranked = sorted(result.reversals.items(), key=lambda pair: math.inf if pair[1] is None else pair[1])
    extra = amounts((cost for _, cost in ranked), signed=True)
    return Figures(
        "Reversing one decision",
        [
            Column("Warehouse", [name for name, _ in ranked], numeric=False),
            Column(
                "If it were", ["closed" if n in result.open else "open" for n, _ in ranked], numeric=False
            ),
            Column("Extra cost", ["no plan" if cell == MISSING else cell for cell in extra]),
        ],
    )


def plan_figures(result: Result, instance: Instance | None) -> list[Figures]:
    """Every table that has something to say, in reading order."""
    tables = [
        costs(result.costs),
        warehouses(result, instance),
        plants(result, instance),
        unserved(result, instance),
        alternatives(result),
        reversals(result),
    ]
    return [table for table in tables if table.rows()]


def headline(result: Result) -> list[tuple[str, str]]:
    """The cost and what is proved about it, as labels and values."""
    pairs = [("Cost", result.objective), ("Lower bound", result.lower_bound)]
    known = [(label, amount(value)) for label, value in pairs if value is not None]
    return known if result.gap is None else [*known, ("Gap", percent(result.gap))]


def _use(used: float, limit: float) -> float | None:
    return used / limit if 0 < limit < math.inf else None


def _share_column(heading: str, shares: Sequence[float | None]) -> Column:
    return Column(heading, [percent(share, 1) for share in shares], shares=shares)


def _lacking(names: Sequence[str], others: Sequence[str]) -> str:
    return ", ".join(name for name in names if name not in others) or MISSING
