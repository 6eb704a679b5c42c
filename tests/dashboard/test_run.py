"""The record of a run."""

from sscwlp import Phase, Progress, Result, Status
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


def test_a_search_stopped_at_the_root_still_has_a_node_queued():
    run = SolveRun(SolveRequest(SMALL, {}, {}), 1, None)
    run.take(Progress(phase=Phase.SEARCHING, objective=500, lower_bound=400, gap=0.2))
    run.abandon()
    assert run.queued == 1
    run.take(Result(instance="", method="vd", status=Status.OPTIMAL, objective=415, lower_bound=415, gap=0))
    assert run.queued == 0
