"""How runs, and the differences between them, are put into words."""

from collections.abc import Iterable
from dataclasses import replace

from sscwlp import Alternative, Result
from sscwlp.analysis.changes import SiteChanges
from sscwlp.analysis.rules import rules_in_force
from sscwlp.data.result import OPTIMAL_GAP
from sscwlp.display.numbers import listed
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.best_plan import listed_plants
from sscwlp_tui.dashboard.runs.messages import Decisions, SiteId, variant
from sscwlp_tui.dashboard.runs.run import SolveRun
from sscwlp_tui.render import amount, counted, percent, plain

_STATES = {
    "starting": ("◌", "Starting", palette.BLUE),
    "compiling": ("◌", "Compiling", palette.VIOLET),
    "searching": ("●", "Searching", palette.BLUE),
    "confirming": ("●", "Confirming", palette.BLUE),
    "explaining": ("●", "Explaining", palette.BLUE),
    "done": ("●", "Finishing", palette.BLUE),
    "paused": ("‖", "Paused", palette.YELLOW),
    "stopping": ("■", "Stopping", palette.YELLOW),
    "optimal": ("✓", "Optimal", palette.GREEN),
    "gap_limit": ("✓", "Gap reached", palette.GREEN),
    "time_limit": ("■", "Time limit", palette.YELLOW),
    "node_limit": ("■", "Node limit", palette.YELLOW),
    "interrupted": ("■", "Stopped", palette.YELLOW),
    "infeasible": ("✗", "Infeasible", palette.RED),
    "failed": ("✗", "Failed", palette.RED),
}


def state_of(run: SolveRun) -> tuple[str, str, str]:
    """The sign, the word and the colour of a run's state."""
    return _STATES[run.state]


def gap_text(gap: float | None) -> str:
    """A gap as a percentage, with more decimals as it closes. One that counts as optimal is zero."""
    if gap is not None and gap < 1e-4:
        return percent(0.0) if gap <= OPTIMAL_GAP else percent(gap, 4)
    return percent(gap)


def cost_change(cost: float | None, before: float | None) -> float | None:
    """How much more one plan costs than another. Rounding noise counts as nothing."""
    if cost is None or before is None:
        return None
    return 0.0 if abs(cost - before) <= 1e-9 * abs(before) else cost - before


def selection(run: SolveRun) -> str:
    """How many of the listed plants and of the warehouses the best plan opens."""
    instance, parts = run.request.instance, []
    for kind, sites in (("plant", listed_plants(instance)), ("warehouse", instance.warehouses)):
        if sites:
            parts.append(f"{sum(map(run.best.is_open, sites)):,} of {counted(len(sites), kind)}")
    return " · ".join(parts)


def _named(sites: Iterable[SiteId], most: int = 4) -> str:
    names = [f"plant {name}" if kind == "plant" else name for kind, name in sites]
    return plain(listed(names, most))


def site_changes(now: Result | Alternative, before: Result | Alternative, most: int = 4) -> str:
    """What one choice of sites opens, closes and resizes against another."""
    changes = SiteChanges.between(before, now)

    def sites(plants: list[str], warehouses: Iterable[str], sizes: dict[str, str]) -> list[SiteId]:
        names = (f"{name} ({sizes[name]})" if name in sizes else name for name in warehouses)
        return [*(SiteId("plant", name) for name in plants), *(SiteId("warehouse", name) for name in names)]

    groups = {
        "opens": sites(changes.opened_plants, changes.opened, now.sizes),
        "closes": sites(changes.closed_plants, changes.closed, {}),
        "resizes": sites([], changes.resized, now.sizes),
    }
    parts = [f"{verb} {_named(found, most)}" for verb, found in groups.items() if found]
    return " · ".join(parts) or "same sites"


def run_changes(run: SolveRun, before: SolveRun, most: int = 4) -> str:
    """The same for the best plans of two runs. Where a run does not choose plants, all of them are open."""
    plants = [site.name for site in listed_plants(run.request.instance)]
    results = [each.snapshot() for each in (run, before)]
    now, earlier = (replace(result, open_plants=result.open_plants or plants) for result in results)
    return site_changes(now, earlier, most)


def forcing(forced: Decisions, before: Decisions) -> str:
    """How one set of forced decisions differs from another."""
    changed = {site: forced.get(site) for site in before | forced if forced.get(site) != before.get(site)}
    groups = (("open", "forced open"), ("closed", "forced closed"), (None, "freed"))
    sites = {words: [site for site in changed if changed[site] == decision] for decision, words in groups}
    return " · ".join(f"{_named(found)} {words}" for words, found in sites.items() if found)


def comparison(run: SolveRun) -> str:
    """The change in cost and in sites against the run before; nothing unless both have a plan."""
    before = run.before
    if before is None or (change := cost_change(run.progress.objective, before.progress.objective)) is None:
        return ""
    base = abs(before.progress.objective or 0)
    cost = (
        f"cost {amount(change, signed=True)}" + (f" ({percent(change / base, signed=True)})" if base else "")
        if change
        else "same cost"
    )
    sites = run_changes(run, before)
    return f"Against run {before.number}: {cost} · {sites}"


def conclusion(run: SolveRun, *, brief: bool = False) -> str:
    """What a finished run has shown. With `brief`, rules that would take long to name are counted."""
    result = run.snapshot()
    if run.error:
        return f"The solver failed: {plain(run.error)}" + (". The best plan is kept." * run.best.exists)
    if run.state == "infeasible":
        return f"No plan exists. {plain(result.reason or '')}"
    if not run.best.exists:
        return "The search ended before it found a plan."
    rules = rules_in_force(variant(run.request))
    under = plain(f" with {'; '.join(rules)}") if rules else ""
    if brief and len(under) > 60:
        under = f" under the {counted(len(rules), 'rule')} in force (see 7)"
    if run.state == "optimal":
        proof = f"No plan is cheaper{under}."
    elif result.gap is None:
        proof = "This is the best plan found; it has no bound yet."
    else:
        proof = f"This plan is within {gap_text(result.gap)} of the cheapest{under}."
    return proof + (" GLPK confirmed its cost." if result.confirmed_by else "")


def no_rows(run: SolveRun, with_plan: str = "") -> str:
    """Why a table that shows part of the plan is empty."""
    return with_plan if run.best.exists else "No plan yet." if run.running else "There is no plan."
