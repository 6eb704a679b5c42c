import math
import random
from dataclasses import replace

import numpy as np
import pytest

import formats
from sscwlp import InputError, Instance, Market, Plant, Warehouse, solve
from tests.support.tables import NETWORK, read_with_notes

CAP = "2 3\n50 7500.\n60 .00000\n10\n20 30\n0\n5 5\n4 8\n12\n"


def saved(tmp_path, text, name="a.txt"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / name


def test_cap_costs_are_for_the_whole_demand(tmp_path):
    instance = formats.read(saved(tmp_path, CAP))
    assert instance.warehouses == (Warehouse("W1", 50, 7500), Warehouse("W2", 60, 0))
    assert instance.outbound.tolist() == [[2, 0, 2], [3, 0, 3]]


def test_the_word_capacity_needs_the_option(tmp_path):
    path = saved(tmp_path, CAP.replace("50 ", "capacity ").replace("60 ", "capacity "))
    with pytest.raises(InputError, match="line 2: .*--capacity"):
        formats.read(path)
    assert [site.capacity for site in formats.read(path, capacity=9).warehouses] == [9, 9]


def test_the_option_replaces_given_capacities_and_says_so(tmp_path):
    instance, notes = read_with_notes(saved(tmp_path, CAP), capacity=9)
    assert [site.capacity for site in instance.warehouses] == [9, 9]
    assert "--capacity sets every" in notes


@pytest.mark.parametrize("separator", [" ", "\n"])
def test_a_file_without_telling_line_breaks_needs_its_format(separator, tmp_path):
    path = saved(tmp_path, separator.join(CAP.split()))
    with pytest.raises(InputError, match="--from cap or --from avella"):
        formats.read(path)
    assert formats.read(path, format="cap").markets[0].demand == 10
    assert formats.read(path, format="avella").markets[0].demand == 50


def test_two_by_two_files_are_told_apart_or_refused(tmp_path):
    assert formats.read(saved(tmp_path, "2 2\n9 1\n8 2\n3\n4 5\n6\n7 8\n")).markets[0].demand == 3
    assert formats.read(saved(tmp_path, "2 2\n3 6\n9 8\n1 2\n4 5\n7 8\n")).markets[0].demand == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CAP[:-4], "line 8: the file ends after 14, but the counts 2 3 call for 15 numbers; is it truncated"),
        (CAP + "9\n", "line 10: .*but there are 16"),
        (CAP.replace("30", "3O"), "line 5: '3O' is not a number"),
        (CAP.replace("30", "nan"), "line 5: 'nan' is not a number"),
        (CAP.replace("\n10", "\n-10"), "market 'M1': demand must not be negative"),
        ("900000 900000\n1 2\n", "810,000,000,000 possible lanes; the limit is 50,000,000"),
        ("0 3\n", "must all be above 0"),
        ("1 1 1\n5\n9 100\n2\n9 3\n4\n", "--ignore-plant-costs"),
    ],
)
def test_bad_layouts(text, message, tmp_path):
    with pytest.raises(InputError, match=f"a.txt: .*{message}"):
        formats.read(saved(tmp_path, text))


def test_plant_costs_can_be_ignored(tmp_path):
    instance, notes = read_with_notes(
        saved(tmp_path, "1 1 1\n5\n9 100\n2\n9 3\n4\n"), ignore_plant_costs=True
    )
    assert instance.plants == (Plant("P1", 9),)
    assert "ignored the fixed costs" in notes


def test_klose_columns_go_by_name(tmp_path):
    text = (
        "[CUSTOMERS]\nname ycoord xcoord demand\nA 1 2 4\nB 3 4 5\n[DEPOTS]\nfixcost varcost capacity name\n"
        "7 0.5 9 Long Name\n[COSTMATRIX]\n[MATRIX]\nDim 1 2\n8\n15\n"
    )
    instance = formats.read(saved(tmp_path, text))
    assert instance.warehouses == (Warehouse("Long Name", 9, 7, 0.5),)
    assert instance.markets[0] == Market("A", 4, x=2, y=1)
    assert instance.outbound.tolist() == [[2, 3]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("fixcost", "fixkost", "line 10: unknown column 'fixkost' .*'fixcost'"),
        ("Dim 3 4", "Dim 900000 900000", "is 900000 × 900000, but the sites call for 3 × 4"),
        ("620 Berlin", "many Berlin", "line 17: demand must be a number, not 'many'"),
        ("2.8 2.95", "2.8", "holds 5 numbers, but needs 6"),
        ("[FSCOSTMAT]", "", r"no \[FSCOSTMAT\] section"),
    ],
)
def test_bad_klose_files(old, new, message, samples, tmp_path):
    text = (samples / "formats" / "bakery.tcf").read_text(encoding="utf-8")
    with pytest.raises(InputError, match=message):
        formats.read(saved(tmp_path, text.replace(old, new), "a.tcf"))


def test_written_layouts_read_back_at_every_small_size(tmp_path):
    rng = random.Random(0)
    for plants, warehouses, markets in np.ndindex(3, 4, 4):
        instance = Instance(
            name="a",
            plants=[Plant(f"P{i + 1}", rng.random()) for i in range(plants)],
            warehouses=[Warehouse(f"W{j + 1}", rng.random(), rng.random()) for j in range(warehouses + 1)],
            markets=[Market(f"M{k + 1}", 2.0**k) for k in range(markets + 1)],
            inbound=[[rng.random() for _ in range(warehouses + 1)] for _ in range(plants)],
            outbound=[[rng.random() for _ in range(markets + 1)] for _ in range(warehouses + 1)],
        )
        formats.write(instance, tmp_path / "a.txt", on_note=pytest.fail)
        assert formats.read(tmp_path / "a.txt") == instance


def test_what_leaves_the_optimum_unchanged_is_a_warning(tmp_path):
    instance = replace(
        NETWORK,
        plants=[Plant("Hull", math.inf, 2, x=0, y=1), Plant("Cork", 700, x=1, y=1)],
        warehouses=[
            replace(site, capacity=math.inf, unit_cost=j) for j, site in enumerate(NETWORK.warehouses)
        ],
    )
    notes = []
    formats.write(instance, tmp_path / "a.txt", on_note=notes.append)
    assert [note.split()[0] for note in notes] == ["names", "coordinates", "production", "unlimited"]
    optima = [solve(each, threads=1).objective for each in (instance, formats.read(tmp_path / "a.txt"))]
    assert optima[1] == pytest.approx(optima[0], rel=1e-12)


@pytest.mark.parametrize(
    ("change", "loss"),
    [
        ({"inbound": [[1, None, 1], [1, 1, 1]]}, "missing inbound lanes, such as from 'Hull' to 'Luton'"),
        ({"direct": np.ones((2, 4))}, "direct lanes"),
        ({"max_open": 2}, "max_open"),
        ({"min_open": 1}, "min_open"),
        ({"markets": [replace(site, penalty=1) for site in NETWORK.markets]}, "a penalty"),
        ({"warehouses": [replace(site, status="open") for site in NETWORK.warehouses]}, "the status"),
    ],
)
def test_what_could_change_the_optimum_is_refused(change, loss, tmp_path):
    with pytest.raises(InputError, match=f"cannot hold {loss}"):
        formats.write(replace(NETWORK, **change), saved(tmp_path, "before"))
    assert (tmp_path / "a.txt").read_text() == "before"
