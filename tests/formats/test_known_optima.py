import csv

import pytest

import formats
from sscwlp import solve

WITH_PLANTS = ["bakery.json", "bakery.csv", "bakery.xlsx", "bakery", "bakery.tcf", "bakery-two-stage.txt"]
WITHOUT_PLANTS = ["bakery.cfl", "bakery-cap.txt", "bakery-avella.txt"]


def test_the_samples_are_one_network(samples):
    assert sorted(file.name for file in (samples / "formats").iterdir()) == sorted(
        WITH_PLANTS + WITHOUT_PLANTS
    )
    for names, optimum in ((WITH_PLANTS, 20409.65), (WITHOUT_PLANTS, 16072.95)):
        for name in names:
            assert solve(formats.read(samples / "formats" / name), threads=1).objective == pytest.approx(
                optimum
            )


@pytest.mark.parametrize("source", ["research", "planners"])
def test_published_files_solve_untouched(source, data):
    with (data / "expected.csv").open() as file:
        cases = [
            row for row in csv.DictReader(file) if row["quick"] == "yes" and row["path"].startswith(source)
        ]
    assert cases
    for case in cases:
        instance = formats.read(
            data / case["path"], ignore_plant_costs="--ignore-plant-costs" in case["options"]
        )
        result = solve(instance, threads=1)
        assert (result.status, result.objective) == ("optimal", pytest.approx(float(case["objective"]))), case
