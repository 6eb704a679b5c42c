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
    with pytest.raises(InputError, match="--from avella"):
        formats.read(saved(tmp_path, "2 2\n3 6\n9 8\n1 2\n4 5\n7 8\n"))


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
        ("3 2 1\n1 2 5\n2 4 5\n", "line 3: expected a vertex from 1 to 3, not '4'"),
        ("3 2 1\n1 2 5\n2 3 -5\n", "line 3: expected a length from 0"),
        ("3 3 1\n1 2 5\n2 3 5\n", "call for 12 numbers in the p-median layout; is it truncated"),
        ("9000 1 1\n1 2 5\n", "81,000,000 possible lanes"),
        ("FILE: a\n2 1 0\n1 5 6\n7 5 6\n", "line 4: expected the number of the next warehouse, not '7'"),
        ("10 100 1000 9000\n1\n", "with 9,000 products, make 909,000,000 possible lanes"),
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


def test_plant_costs_are_read_and_written(tmp_path):
    instance = formats.read(saved(tmp_path, "1 1 1\n5\n9 100\n2\n9 3\n4\n"))
    assert instance.plants == (Plant("P1", 9, fixed_cost=100),)
    formats.write(instance, tmp_path / "a.txt", on_note=pytest.fail)
    assert formats.read(tmp_path / "a.txt") == instance


HOLMBERG = "2 4\n50 7\n60 8\n1 2 4 5\n10 20 40 50\n30 60 120 150\n"


@pytest.mark.parametrize("tail", ["", "\0\0\0", "\0\x0039. 336.\n\xff\0", "\x1a"])
def test_holmberg_costs_are_for_the_whole_demand(tail, tmp_path):
    instance, notes = read_with_notes(saved(tmp_path, HOLMBERG + tail))
    assert [market.demand for market in instance.markets] == [1, 2, 4, 5]
    assert instance.outbound.tolist() == [[10] * 4, [30] * 4]
    assert "holmberg layout" in notes


def test_stray_bytes_do_not_hide_a_truncation(tmp_path):
    with pytest.raises(InputError, match="is it truncated"):
        formats.read(saved(tmp_path, HOLMBERG.replace("120", "\0\0\0")))


def test_lines_that_fit_both_cap_and_holmberg_need_the_format(tmp_path):
    path = saved(tmp_path, "2 3\n50 7\n60 8\n1 2 3\n4 5 6\n7 8 9\n")
    with pytest.raises(InputError, match="with --from cap or --from holmberg$"):
        formats.read(path)
    demands = [[m.demand for m in formats.read(path, format=name).markets] for name in ("cap", "yang")]
    assert demands == [[1, 4, 7], [1, 2, 3]]


def test_a_cap_file_wrapped_like_holmbergs_is_not_taken_for_one(tmp_path):
    with pytest.raises(InputError, match="--from cap or --from holmberg"):
        formats.read(saved(tmp_path, "2 4\n9 7\n9 8\n1 90 90 2\n90 90 3 90\n90 4 90 90\n"))


def test_totals_that_rule_out_all_but_cap_give_a_warning(tmp_path):
    notes = []
    instance = formats.read(
        saved(tmp_path, "2 3\n9 7\n9 8\n1 90 90\n2 90 90\n3 90 90\n"), on_note=notes.append
    )
    assert [market.demand for market in instance.markets] == [1, 2, 3]
    assert [note.warning for note in notes] == [True]


def wrapped_cap(width):
    numbers = [number for k in range(6) for number in (5 + k, 400 + k, 700 - k, 300 + k, 900 - k, 500)]
    lines = (" ".join(map(str, numbers[at : at + width])) for at in range(0, len(numbers), width))
    return "\n".join(["5 6", *["9000 7"] * 5, *lines])


@pytest.mark.parametrize("width", [1, 4, 5, 36])
def test_demands_that_stand_out_tell_a_cap_file_however_it_wraps(width, tmp_path):
    instance = formats.read(saved(tmp_path, wrapped_cap(width)))
    assert [market.demand for market in instance.markets] == [5, 6, 7, 8, 9, 10]


@pytest.mark.parametrize(
    ("text", "demands"),
    [
        ("1 2\n3 4\n50\n700\n1 2\n", [3, 4]),
        ("3 4\n1 2\n3 4\n50 60\n70\n7 8\n9\n" + "1 2\n" * 6, [1, 2, 3, 4]),
    ],
)
def test_a_tiny_avella_file_that_starts_with_pairs_is_no_cap_file(text, demands, tmp_path):
    assert [market.demand for market in formats.read(saved(tmp_path, text)).markets] == demands


def test_mauri_has_every_figure_by_product(tmp_path):
    text = "1 1 2 2\n1 2\n3 4\n50 60 700\n5\n6\n30 40 800\n7 8\n9 10\n"
    instance = formats.read(saved(tmp_path, text))
    assert instance.markets[1].demand == {"product1": 3, "product2": 4}
    assert instance.plants == (Plant("P1", {"product1": 50, "product2": 60}, fixed_cost=700),)
    assert instance.warehouses == (Warehouse("W1", {"product1": 30, "product2": 40}, 800),)
    assert (instance.inbound["product2"].tolist(), instance.outbound["product2"].tolist()) == (
        [[6]],
        [[9, 10]],
    )


@pytest.mark.parametrize(
    "text",
    [
        "FILE: a.txt\n2 2 0\n1 30 1 2\n2 40 3 4\n",
        "2 2 0\n1 30 1 2\n2 40 3 4\n",
        "2 2\n0 30\n0 40\n1\n1 3\n1\n2 4\n",
    ],
)
def test_ufllib_has_no_capacities(text, tmp_path):
    instance = formats.read(saved(tmp_path, text))
    assert instance.warehouses == (Warehouse("W1", math.inf, 30), Warehouse("W2", math.inf, 40))
    assert instance.outbound.tolist() == [[1, 2], [3, 4]]


def test_p_median_costs_are_shortest_paths_and_the_last_listing_counts(tmp_path):
    instance = formats.read(saved(tmp_path, "5 4 2\n1 2 3\n2 3 4\n3 4 0\n2 1 9\n"))
    assert instance.outbound[0].tolist() == [0, 9, 13, 13, math.inf]
    assert (instance.max_open, instance.markets[0].demand) == (2, 1)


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
        ({"single_source": True}, "single sourcing"),
        ({"transfer": np.ones((3, 3))}, "transfers"),
        ({"plants": [replace(site, status="open") for site in NETWORK.plants]}, "the status of a plant"),
        ({"min_open": 1}, "min_open"),
        ({"markets": [replace(site, penalty=1) for site in NETWORK.markets]}, "a penalty"),
        ({"warehouses": [replace(site, status="open") for site in NETWORK.warehouses]}, "the status"),
    ],
)
def test_what_could_change_the_optimum_is_refused(change, loss, tmp_path):
    with pytest.raises(InputError, match=f"cannot hold {loss}"):
        formats.write(replace(NETWORK, **change), saved(tmp_path, "before"))
    assert (tmp_path / "a.txt").read_text() == "before"
