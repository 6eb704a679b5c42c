"""The tables of a result as plain text, for a page or a terminal to lay out."""

import math
from collections import Counter
from collections.abc import Sequence

from sscwlp import Instance, Result, Status
from sscwlp.display.numbers import MISSING, amount, amounts, counted, duration, percent
from sscwlp.display.text_table import TextColumn, TextTable

VERDICTS = {
    Status.OPTIMAL: "no plan is cheaper",
    Status.GAP_LIMIT: "proved within the gap asked for",
    Status.INFEASIBLE: "no plan meets every rule",
    Status.TIME_LIMIT: "time ran out",
    Status.NODE_LIMIT: "the node limit was reached",
    Status.INTERRUPTED: "stopped on request",
}


def verdict(result: Result) -> str:
    """What the status means for the reader."""
    if result.objective is None and result.status != Status.INFEASIBLE:
        return f"{VERDICTS[result.status]} before a plan was found"
    return VERDICTS[result.status]


def search_summary(result: Result) -> str:
    """The method and its effort."""
    effort = f"{result.method}, {counted(result.nodes, 'node')}, {duration(result.seconds)}"
    return f"{effort}, flows confirmed by {result.confirmed_by.upper()}" if result.confirmed_by else effort


def costs(by_kind: dict[str, float]) -> TextTable:
    """The cost of each kind. Shares are left out where some cost is negative."""
    total = math.fsum(by_kind.values())
    columns = [
        TextColumn("Kind", [*by_kind, "total"], numeric=False),
        TextColumn("Cost", amounts([*by_kind.values(), total])),
    ]
    if total > 0 and min(by_kind.values()) >= 0:
        shares = [cost / total for cost in by_kind.values()]
        columns.append(TextColumn("Share", [*(percent(s, 1) for s in shares), ""], shares=[*shares, None]))
    return TextTable("Costs", columns if by_kind else [], totalled=True)


def warehouses(result: Result, instance: Instance | None) -> TextTable:
    """The open warehouses and their use. Capacities and fixed costs need the instance."""
    shipped = result.plan.throughput() if result.plan else {}
    served = Counter(flow.source for flow in result.flows.outbound)
    columns = [
        TextColumn("Warehouse", list(shipped), numeric=False),
        TextColumn("Ships", amounts(shipped.values())),
    ]
    title = "Open warehouses"
    if instance is not None:
        title += f" ({len(shipped)} of {len(instance.warehouses)})"
        by_name = {site.name: site for site in instance.warehouses}
        sites = [by_name[name] for name in shipped]
        columns += [
            TextColumn("Capacity", amounts(site.capacity for site in sites)),
            _share_column("Use", [_use(shipped[site.name], site.capacity) for site in sites]),
            TextColumn("Fixed cost", amounts(site.fixed_cost for site in sites)),
        ]
    return TextTable(title, [*columns, TextColumn("Markets", [str(served[name]) for name in shipped])])


def plants(result: Result, instance: Instance | None) -> TextTable:
    """What each plant ships, and how much of it goes straight to markets."""
    sites = instance.plants if instance is not None and result.plan else ()
    made = dict.fromkeys((site.name for site in sites), 0.0)
    direct = made.copy()
    for totals, flows in ((made, result.flows.inbound + result.flows.direct), (direct, result.flows.direct)):
        for flow in flows if sites else ():
            totals[flow.source] += flow.quantity
    columns = [
        TextColumn("Plant", list(made), numeric=False),
        TextColumn("Ships", amounts(made.values())),
        TextColumn("Supply", amounts(site.supply for site in sites)),
        _share_column("Use", [_use(made[site.name], site.supply) for site in sites]),
    ]
    if result.flows.direct:
        columns.append(TextColumn("Direct to markets", amounts(direct.values())))
    return TextTable("Plants", columns)


def unserved(result: Result, instance: Instance | None) -> TextTable:
    """The shortfall in each market."""
    short = result.unserved
    columns = [
        TextColumn("Market", list(short), numeric=False),
        TextColumn("Unserved", amounts(short.values())),
    ]
    if instance is not None:
        by_name = {market.name: market for market in instance.markets}
        markets = [by_name[name] for name in short]
        columns += [
            TextColumn("Demand", amounts(market.demand for market in markets)),
            TextColumn(
                "Penalty", amounts((market.penalty or 0.0) * short[market.name] for market in markets)
            ),
        ]
    return TextTable("Unserved demand", columns)


def alternatives(result: Result) -> TextTable:
    """The cheapest sets of warehouses, each by how it differs from the best."""
    found = result.alternatives
    return TextTable(
        "Alternatives",
        [
            TextColumn("Rank", [str(rank + 1) for rank in range(len(found))]),
            TextColumn("Cost", amounts(other.objective for other in found)),
            TextColumn("Extra cost", amounts((other.extra_cost for other in found), signed=True)),
            TextColumn("Opens", [_lacking(other.open, result.open) for other in found], numeric=False),
            TextColumn("Closes", [_lacking(result.open, other.open) for other in found], numeric=False),
        ],
    )


def reversals(result: Result) -> TextTable:
    """The cost of each opposite decision, the closest calls first."""
    ranked = sorted(result.reversals.items(), key=lambda pair: math.inf if pair[1] is None else pair[1])
    extra = amounts((cost for _, cost in ranked), signed=True)
    return TextTable(
        "Reversing one decision",
        [
            TextColumn("Warehouse", [name for name, _ in ranked], numeric=False),
            TextColumn(
                "If it were", ["closed" if n in result.open else "open" for n, _ in ranked], numeric=False
            ),
            TextColumn("Extra cost", ["no plan" if cell == MISSING else cell for cell in extra]),
        ],
    )


def plan_figures(result: Result, instance: Instance | None) -> list[TextTable]:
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


def _share_column(heading: str, shares: Sequence[float | None]) -> TextColumn:
    return TextColumn(heading, [percent(share, 1) for share in shares], shares=shares)


def _lacking(names: Sequence[str], others: Sequence[str]) -> str:
    return ", ".join(name for name in names if name not in others) or MISSING
