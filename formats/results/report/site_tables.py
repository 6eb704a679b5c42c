"""The tables of what a plan does with its sites. In `full` they have more columns, and totals."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.analysis.sites import PlantUse, WarehouseUse
from sscwlp.display.numbers import MISSING, rough_places
from sscwlp.display.text_table import TextColumn, TextTable, amount_column, share_column, word_column


def warehouses(analysis: PlanAnalysis, *, full: bool = False) -> TextTable:
    """The open warehouses and their use."""
    sites = [site for site in analysis.warehouses.values() if site.open]
    columns = [word_column("Warehouse", (site.name for site in sites))]
    if analysis.plan.sizes:
        columns.append(word_column("Size", (site.size or MISSING for site in sites)))
    columns += [
        amount_column("Ships", (site.throughput for site in sites)),
        amount_column("Capacity", (site.capacity for site in sites)),
        share_column("Use", (site.use for site in sites)),
        amount_column("Fixed cost", (site.fixed_cost for site in sites)),
        amount_column("Markets", (site.markets for site in sites)),
    ]
    table = TextTable(f"Open warehouses ({len(sites):,} of {len(analysis.warehouses):,})", columns)
    if not full:
        return table
    table = replace(table, columns=columns + _reach(analysis, sites), caption=_volume_remark(analysis))
    return table.with_total("Ships", "Capacity", "Fixed cost")


def plants(analysis: PlanAnalysis, *, full: bool = False) -> TextTable:
    """What each open plant ships, and how much of it goes straight to markets."""
    instance = analysis.instance
    sites = [site for site in analysis.plants.values() if site.open]
    columns = [
        word_column("Plant", (site.name for site in sites)),
        amount_column("Ships", (site.shipped for site in sites)),
        amount_column("Supply", (site.supply for site in sites)),
        share_column("Use", (site.use for site in sites)),
    ]
    if instance.chooses_plants:
        columns.append(amount_column("Fixed cost", (site.fixed_cost for site in sites)))
    if not instance.warehouses:
        columns.append(amount_column("Markets", (site.markets for site in sites)))
    elif analysis.plan.flows.direct:
        columns.append(amount_column("Direct to markets", (site.direct for site in sites)))
    title = (
        f"Open plants ({len(sites):,} of {len(instance.plants):,})" if instance.chooses_plants else "Plants"
    )
    if not full:
        return TextTable(title, columns)
    table = TextTable(title, columns + _reach(analysis, sites), caption=_volume_remark(analysis))
    return table.with_total("Ships", "Supply", "Fixed cost", "Direct to markets")


def unserved(analysis: PlanAnalysis) -> TextTable:
    """The shortfall in each market: by product, in its units, where there are products."""
    short = analysis.plan.unserved
    demands = {market.name: market.demand for market in analysis.instance.markets} if short else {}
    columns = [
        word_column("Market", short),
        amount_column("Unserved", short.values()),
        amount_column("Demand", (demands[name] for name in short)),
        amount_column("Penalty", (analysis.markets[name].penalty_cost for name in short)),
    ]
    return TextTable("Unserved demand", columns)


def markets(analysis: PlanAnalysis) -> TextTable:
    """Each market's sources and full cost, the dearest first."""
    costs = analysis.cost_to_serve
    sites = sorted(analysis.markets.values(), key=lambda site: -costs[site.name])
    columns = [
        word_column("Market", (site.name for site in sites)),
        word_column("Served by", (", ".join(name for _, name in site.sources) or MISSING for site in sites)),
        amount_column("Demand", (site.demand for site in sites)),
        *distance_columns("Distance", (site.mean_distance for site in sites), analysis.distance_unit),
        amount_column("Delivery cost", (site.delivery_cost for site in sites)),
        amount_column("Cost to serve", (costs[site.name] for site in sites)),
        amount_column("Per unit", (analysis.cost_per_unit(site.name) for site in sites)),
    ]
    caption = "Each market bears its share of every tier that its goods pass through, fixed costs too."
    table = TextTable("Cost to serve", columns, caption=f"{caption} {_volume_remark(analysis)}".strip())
    return table.with_total("Demand", "Delivery cost", "Cost to serve")


def distance_columns(heading: str, distances: Iterable[float | None], unit: str) -> list[TextColumn]:
    """A column of distances, or none if not one is known."""
    values = list(distances)
    if all(value is None for value in values):
        return []
    return [amount_column(f"{heading}, {unit}" if unit else heading, values, places=rough_places(values))]


def _reach(analysis: PlanAnalysis, sites: Sequence[WarehouseUse | PlantUse]) -> list[TextColumn]:
    unit = analysis.distance_unit
    return [
        *distance_columns("Mean delivery", (site.mean_distance for site in sites), unit),
        *distance_columns("Longest", (site.longest_distance for site in sites), unit),
    ]


def _volume_remark(analysis: PlanAnalysis) -> str:
    return "Amounts are volumes, unless they name a product." if analysis.instance.products else ""
