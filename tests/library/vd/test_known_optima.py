"""Published and independently proved optima."""

import csv

import pytest

import formats
import sscwlp
from sscwlp import Status


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def assert_proved(instance, optimum, threads):
    result = sscwlp.solve(instance, threads=threads)
    assert (result.status, result.confirmed_by) == (Status.OPTIMAL, "glpk"), instance.name
    assert result.objective == pytest.approx(optimum, rel=1e-6), instance.name


@pytest.mark.parametrize("threads", [1, 3])
def test_or_library(data, threads):
    cases = rows(data / "orlib" / "optima.csv")
    assert len(cases) == 49
    for case in cases:
        capacity = float(case["capacity"]) if case["name"][-1].isalpha() else None
        assert_proved(
            formats.read(data / "orlib" / f"{case['name']}.txt", capacity=capacity),
            float(case["optimum"]),
            threads,
        )


@pytest.mark.parametrize("threads", [1, 3])
def test_quick_networks(data, threads):
    cases = [
        case for case in rows(data / "expected.csv") if case["quick"] == "yes" and "networks/" in case["path"]
    ]
    assert cases
    for case in cases:
        assert_proved(formats.read(data / case["path"]), float(case["objective"]), threads)
