"""The lines under the figures: what is going on, and what has changed."""

from rich.text import Text

from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.dashboard.runs.wording import comparison, conclusion, forcing, state_of
from sscwlp_tui.dashboard.widgets.live import LiveText
from sscwlp_tui.render import plain

_BUSY = {
    "starting": "Starting the solver…",
    "compiling": "Compiling the solver for this machine. Only the first run waits for this.",
    "searching": "Searching for cheaper plans, and for proof that none is left.",
    "confirming": "GLPK is confirming the plan's cost and finding its shadow prices…",
    "explaining": "Working out the explanation…",
    "paused": "The search and its clock are held. Press p to resume.",
    "stopping": "Stopping with the best plan so far…",
}


class Notice(LiveText):
    """One line for the run, and one more for forced decisions that wait for the next."""

    def subject(self) -> object:
        run = self.bench.run
        return (
            run,
            run.before and run.best,
            run.state,
            run.progress.activity,
            run.cluster_warning,
            self.bench.forced,
        )

    def render(self) -> Text:
        run = self.bench.run
        news, activity = comparison(run), run.progress.activity
        if not run.running:
            lines = [
                (news, "bold") if news and not run.error else (conclusion(run, brief=True), state_of(run)[2])
            ]
        elif run.state != "searching":
            lines = [(_BUSY.get(run.state, ""), palette.MUTED)]
        elif activity:
            where = "At the root" if run.progress.nodes <= 1 else f"At node {run.progress.nodes:,}"
            lines = [(f"{where}: {activity.removesuffix(' at the root')}…", palette.MUTED)]
        else:
            lines = [(news, palette.TEXT) if news else (_BUSY[run.state], palette.MUTED)]
        if run.running and run.cluster_warning:
            lines = [(plain(run.cluster_warning), palette.YELLOW)]
        if waiting := forcing(self.bench.forced, run.request.forced):
            lines.insert(0, (f"Press r to solve with {waiting}", f"bold {palette.YELLOW}"))
        return Text("\n").join(Text.assemble(line) for line in lines)
