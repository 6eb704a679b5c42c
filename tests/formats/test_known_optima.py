import csv
from dataclasses import replace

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


def test_every_published_file_reads(data):
    with (data / "published.csv").open() as file:
        paths = [data / row["path"] for row in csv.DictReader(file) if "large" not in row["path"]]
    for path in [*paths, *data.glob("general/*.json")]:
        instance = formats.read(path)
        if path.parent.name in ("holmberg", "yang"):
            assert sum(m.demand for m in instance.markets) <= sum(w.capacity for w in instance.warehouses), (
                path
            )


@pytest.mark.parametrize(
    ("name", "single_source", "optimum"),
    [("holmberg/p2.txt", True, 7913), ("uncapacitated/pmed1.txt", False, 5819)],
)
def test_published_layouts_give_their_optima(name, single_source, optimum, data):
    instance = replace(formats.read(data / "research" / name), single_source=single_source)
    assert solve(instance, threads=1).objective == pytest.approx(optimum)
