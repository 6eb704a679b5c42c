"""The record of a run."""

from sscwlp import Phase, Progress
from sscwlp_tui.dashboard.runs.messages import SolveRequest
from sscwlp_tui.dashboard.runs.run import MOST_POINTS, SolveRun
from tests.support.dashboard import SMALL


def test_the_history_of_a_long_run_stays_short_and_spans_it():
    run = SolveRun(SolveRequest(SMALL, {}, {}), 1, None)
    for tick in range(20_001):
        run.take(Progress(phase=Phase.SEARCHING, seconds=tick / 10, lower_bound=float(tick)))
    times = [point.seconds for point in run.history]
    assert len(times) <= MOST_POINTS
    assert (times[0], times[-1]) == (0, 2000)
    assert max(later - earlier for earlier, later in zip(times, times[1:], strict=False)) < 40
