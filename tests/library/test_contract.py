"""What every method promises."""

import math
import signal
from functools import cache

import pytest

import sscwlp
from sscwlp import Control, InputError, Phase, Status
from sscwlp.generators import generate
from sscwlp.search.monitor import Monitor
from sscwlp.search.options import METHODS, METHODS_WITH, PAPER_METHODS
from tests.support.general_instances import in_other_units, mixed_with_optimum
from tests.support.instances import awkward, in_units
from tests.support.oracle import Textbook

SEEDS = {"vd": 390, "milp": 260, "highs": 65}
UNITS = [
    (1e-6, 1.0),
    (1e12, 1.0),
    (1.0, 1e-6),
    (1.0, 1e12),
    (1e-6, 1e12),
    (1e12, 1e-6),
    (1e-6, 1e-6),
    (1e12, 1e12),
]

pytestmark = pytest.mark.parametrize("method", METHODS)


@cache
def known(seed):
    instance = awkward(seed)
    return instance, Textbook(instance).by_enumeration()


@cache
def slow_to_prove():
    return generate("network", seed=4, plants=4, warehouses=40, markets=60, ratio=4)


def assert_exact(instance, optimum, money=1.0, **options):
    events = []
    result = sscwlp.solve(instance, on_progress=events.append, **options)
    if optimum == math.inf:
        assert (result.status, result.objective, result.gap) == (Status.INFEASIBLE, None, None), instance.name
        assert result.reason
        return
    assert (result.status, result.confirmed_by) == (Status.OPTIMAL, "glpk"), instance.name
    assert result.objective / money == pytest.approx(optimum, rel=1e-6, abs=1e-9), instance.name
    assert not sscwlp.check(instance, result.plan).faults
    assert sum(result.costs.values()) / money == pytest.approx(result.objective / money, abs=1e-9)
    bounds = [event.lower_bound for event in [*events, result] if event.lower_bound is not None]
    assert max(bounds) / money <= optimum + 1e-9 * max(abs(optimum), 1.0), instance.name


def test_agrees_with_enumeration_on_awkward_instances(method):
    seeds = range(SEEDS.get(method, 130))
    for seed in seeds:
        assert_exact(*known(seed), method=method)
    assert 0.05 < sum(known(seed)[1] == math.inf for seed in seeds) / len(seeds) < 0.35


@pytest.mark.parametrize(("quantity", "money"), UNITS)
def test_units_do_not_matter(method, quantity, money):
    first = 13 * UNITS.index((quantity, money))
    for seed in range(first, first + (39 if method == "vd" else 13)):
        instance, optimum = known(seed)
        assert_exact(in_units(instance, quantity, money), optimum, money, method=method)


def test_agrees_with_the_textbook_on_instances_that_mix_the_rules(method):
    if method in PAPER_METHODS:
        instance = generate("general", rules="sizes,single-source")
        with pytest.raises(InputError, match=r"paper's model, which lacks .*sizes, single sourcing"):
            sscwlp.solve(instance, method=method)
        return
    for seed in range(75):
        instance, optimum = mixed_with_optimum(seed)
        quantity, money = UNITS[seed % len(UNITS)] if seed % 3 == 0 else (1.0, 1.0)
        assert_exact(in_other_units(instance, quantity, money), optimum, money, method=method)


def test_the_same_input_gives_the_same_plan(method):
    for seed in range(9, 100, 13):  # those with ties
        first, second = (sscwlp.solve(known(seed)[0], method=method) for _ in range(2))
        assert (first.plan, first.nodes) == (second.plan, second.nodes)


def test_events_close_in_and_end_with_the_result(method):
    events = []
    instance = generate("network", seed=3, plants=3, warehouses=12, markets=25, ratio=3)
    result = sscwlp.solve(instance, method=method, on_progress=events.append)
    costs = [event.objective for event in events if event.found_by]
    bounds = [event.lower_bound for event in events if event.lower_bound is not None]
    assert costs == sorted(set(costs), reverse=True)
    assert bounds == pytest.approx(sorted(bounds))
    assert events[-1].phase == Phase.DONE
    assert events[-1].objective == pytest.approx(result.objective)
    assert events[-1].nodes == result.nodes


@pytest.mark.parametrize(
    ("limit", "status"), [({"time_limit": 0}, Status.TIME_LIMIT), ({"node_limit": 1}, Status.NODE_LIMIT)]
)
def test_a_limit_is_never_called_optimal(method, limit, status):
    optimum = sscwlp.solve(slow_to_prove()).objective
    result = sscwlp.solve(slow_to_prove(), method=method, **limit)
    assert result.status == status
    assert result.lower_bound is None or result.lower_bound <= optimum
    assert result.objective is None or result.objective >= optimum * (1 - 1e-9)


def test_a_loose_gap_is_reported_as_such(method):
    optimum = sscwlp.solve(slow_to_prove()).objective
    result = sscwlp.solve(slow_to_prove(), method=method, gap=0.2)
    assert result.status == Status.GAP_LIMIT
    assert 1e-6 < result.gap <= 0.2
    assert result.lower_bound <= optimum <= result.objective * (1 + 1e-9)


def test_cancelling_keeps_the_best_plan(method):
    control, seen = Control(), []

    def cancel_at_first_plan(event):
        if event.found_by:
            seen.append(event.objective)
            control.cancel()

    instance = generate("network", seed=2, plants=4, warehouses=50, markets=80, ratio=4)
    result = sscwlp.solve(instance, method=method, control=control, on_progress=cancel_at_first_plan)
    assert result.status == Status.INTERRUPTED
    assert result.objective == pytest.approx(seen[-1])
    assert not sscwlp.check(instance, result.plan).faults


def test_ctrl_c_is_raised_with_the_plan_and_the_bound_so_far(method):
    seen = []

    def interrupt_once_bounded(event):
        if event.gap is not None:
            seen.append(event)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        sscwlp.solve(slow_to_prove(), method=method, on_progress=interrupt_once_bounded)
    result = caught.value.result
    assert result.method == method
    assert seen[0].lower_bound <= result.lower_bound <= result.objective <= seen[0].objective
    assert not sscwlp.check(slow_to_prove(), result.plan).faults


def test_the_signal_itself_waits_for_a_safe_place_and_leaves_the_callers_control_alone(method):
    control, after_the_signal = Control(), []

    def press_ctrl_c_once(event):
        if event.found_by and not after_the_signal:
            signal.raise_signal(signal.SIGINT)
            after_the_signal.append(event)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            sscwlp.solve(slow_to_prove(), method=method, control=control, on_progress=press_ctrl_c_once)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, earlier)
    assert caught.value.result.objective <= after_the_signal[0].objective
    assert not control.cancelled


def test_a_plan_that_a_time_limit_leaves_is_confirmed_and_priced(method, monkeypatch):
    """The clock stands still, and jumps to just short of the limit at the first plan."""
    now = [0.0]
    monkeypatch.setattr(Monitor, "seconds", property(lambda _: now[0]))

    def run_out_of_time(event):
        if event.found_by:
            now[0] = 99.99

    result = sscwlp.solve(slow_to_prove(), method=method, time_limit=100, on_progress=run_out_of_time)
    assert (result.status, result.confirmed_by) == (Status.TIME_LIMIT, "glpk")
    assert len(result.shadow_prices.demand) == len(slow_to_prove().markets)


@pytest.mark.parametrize(
    "option", [{"threads": 2}, {"alternatives": 2}, {"start": ["w0"]}, {"on_checkpoint": lambda _: None}]
)
def test_an_option_is_honoured_or_refused(method, option):
    instance, optimum = known(1)
    if method in METHODS_WITH[next(iter(option)).replace("on_checkpoint", "checkpoints")]:
        assert sscwlp.solve(instance, method=method, **option).objective == pytest.approx(optimum)
    else:
        with pytest.raises(InputError, match="only vd (and highs )?can"):
            sscwlp.solve(instance, method=method, **option)
