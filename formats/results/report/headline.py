"""What a reader is told first: the status, and the few figures that sum up a plan."""

from typing import NamedTuple

from sscwlp import Instance, Result, Status
from sscwlp.analysis.plan import PlanAnalysis
from sscwlp.display.numbers import amount, counted, duration, percent, rough

_VERDICTS = {
    Status.OPTIMAL: "no plan is cheaper",
    Status.GAP_LIMIT: "proved within the gap asked for",
    Status.INFEASIBLE: "no plan meets every rule",
    Status.TIME_LIMIT: "time ran out",
    Status.NODE_LIMIT: "the node limit was reached",
    Status.INTERRUPTED: "stopped on request",
}


class KeyFigure(NamedTuple):
    """A figure as a number and as text, with a remark that puts it in proportion."""

    label: str
    number: float
    text: str
    remark: str


def verdict(result: Result, rules: list[str]) -> str:
    """What the status means for the reader. Under `rules`, a cheaper plan may exist that breaks them."""
    if result.objective is None and result.status != Status.INFEASIBLE:
        return f"{_VERDICTS[result.status]} before a plan was found"
    if result.status == Status.OPTIMAL and rules:
        return "the cheapest plan under the rules in force"
    return _VERDICTS[result.status]


def search_summary(result: Result) -> str:
    """The method and its effort."""
    effort = f"{result.method}, {counted(result.nodes, 'node')}, {duration(result.seconds)}"
    return f"{effort}, flows confirmed by {result.confirmed_by.upper()}" if result.confirmed_by else effort


def network_size(instance: Instance) -> str:
    """How many there are of each kind of thing."""
    tiers = (
        (instance.plants, "plant"),
        (instance.warehouses, "candidate warehouse"),
        (instance.markets, "market"),
        (instance.products, "product"),
    )
    return " · ".join(counted(len(tier), noun) for tier, noun in tiers if tier)


def proof(result: Result) -> list[tuple[str, str]]:
    """The cost and what is proved about it, as labels and values."""
    pairs = [("Cost", result.objective), ("Lower bound", result.lower_bound)]
    known = [(label, amount(value)) for label, value in pairs if value is not None]
    return known if result.gap is None else [*known, ("Gap", percent(result.gap))]


def length(distance: float, unit: str) -> str:
    """A distance, with its unit if that is known."""
    return f"{rough(distance)} {unit}".strip()


def key_figures(result: Result, analysis: PlanAnalysis) -> list[KeyFigure]:
    """The cost, the sites, the service and the gap of a plan."""
    instance, cost, unit = analysis.instance, result.objective or 0.0, analysis.distance_unit
    basis = "volume" if instance.products else "demand"
    per_unit = f"{amount(cost / analysis.demand)} per unit of {basis}" if analysis.demand else ""
    figures = [KeyFigure("Total cost", cost, amount(cost), per_unit)]
    for label, opened, sites in (
        ("Plants open", result.open_plants, instance.plants if instance.chooses_plants else ()),
        ("Warehouses open", result.open, instance.warehouses),
    ):
        if sites:
            figures.append(KeyFigure(label, len(opened), f"{len(opened):,}", f"of {len(sites):,}"))
    short = f"{amount(analysis.unserved)} unserved" if analysis.unserved else "all of it"
    figures.append(KeyFigure(f"{basis.capitalize()} served", analysis.served, amount(analysis.served), short))
    if service := analysis.service:
        mean, longest = service.mean_distance, f"longest {length(service.longest_distance, unit)}"
        figures.append(KeyFigure("Mean delivery", mean, length(mean, unit), longest))
    if result.gap is not None:
        bound = f"lower bound {amount(result.lower_bound)}"
        figures.append(KeyFigure("Gap", result.gap, percent(result.gap), bound))
    return figures
