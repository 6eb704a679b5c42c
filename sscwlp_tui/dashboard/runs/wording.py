"""How runs, and the differences between them, are put into words."""

from collections.abc import Sequence

from sscwlp.data.result import OPTIMAL_GAP
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.messages import Decision
from sscwlp_tui.dashboard.runs.run import SolveRun
from sscwlp_tui.render import amount, percent, plain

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


def listed(names: Sequence[str], most: int = 4) -> str:
    """The first few names, and a count of the rest."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(plain(name) for name in names[:most]) + rest


def site_changes(now: Sequence[str], before: Sequence[str], most: int = 4) -> str:
    """What one set of warehouses opens and closes against another."""
    in_now, in_before = set(now), set(before)
    opens = [name for name in now if name not in in_before]
    closes = [name for name in before if name not in in_now]
    parts = [
        f"{verb} {listed(names, most)}" for verb, names in (("opens", opens), ("closes", closes)) if names
    ]
    return " · ".join(parts) or "same warehouses"


def forcing(forced: dict[str, Decision], before: dict[str, Decision]) -> str:
    """How one set of forced decisions differs from another."""
    changed = {name: forced.get(name) for name in before | forced if forced.get(name) != before.get(name)}
    groups = (("open", "forced open"), ("closed", "forced closed"), (None, "freed"))
    names = {words: [name for name in changed if changed[name] == decision] for decision, words in groups}
    return " · ".join(f"{listed(found)} {words}" for words, found in names.items() if found)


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
    sites = site_changes(run.best.plan.open, before.best.plan.open)
    return f"Against run {before.number}: {cost} · {sites}"


def conclusion(run: SolveRun) -> str:
    """What a finished run has shown."""
    result = run.snapshot()
    if run.error:
        return f"The solver failed: {plain(run.error)}" + (". The best plan is kept." * run.best.exists)
    if run.state == "infeasible":
        return f"No plan exists. {plain(result.reason or '')}"
    if not run.best.exists:
        return "The search ended before it found a plan."
    if run.state == "optimal":
        proof = "No plan is cheaper."
    elif result.gap is None:
        proof = "This is the best plan found; it has no bound yet."
    else:
        proof = f"This plan is within {gap_text(result.gap)} of the cheapest."
    return proof + (" GLPK confirmed its cost." if result.confirmed_by else "")


def no_rows(run: SolveRun, with_plan: str = "") -> str:
    """Why a table that shows part of the plan is empty."""
    return with_plan if run.best.exists else "No plan yet." if run.running else "There is no plan."
