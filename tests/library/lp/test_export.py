"""Other solvers open the LP and MPS text and reach the same optimum."""

import math
from dataclasses import replace

import highspy
import pytest
import swiglpk as glp

import formats
from sscwlp import InputError, Instance, Market, Plant, Warehouse, solve
from sscwlp.lp.export import model_text
from tests.support.general_instances import in_other_units, mixed_with_optimum
from tests.support.instances import awkward

pytestmark = pytest.mark.parametrize("kind", ["lp", "mps"])


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 1e-9)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return (
        highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else math.inf
    )


def by_glpk(path):
    lp, search = glp.glp_create_prob(), glp.glp_iocp()
    glp.glp_init_iocp(search)
    search.presolve = glp.GLP_ON
    if path.suffix == ".lp":
        assert glp.glp_read_lp(lp, None, str(path)) == 0
    else:
        assert glp.glp_read_mps(lp, glp.GLP_MPS_FILE, None, str(path)) == 0
    glp.glp_intopt(lp, search)
    optimum = glp.glp_mip_obj_val(lp) if glp.glp_mip_status(lp) == glp.GLP_OPT else math.inf
    glp.glp_delete_prob(lp)
    return optimum


def assert_same_optimum(instance, kind, folder, objective=None):
    path = folder / f"model.{kind}"
    path.write_text(model_text(instance, kind), encoding="ascii")
    objective = solve(instance, threads=1).objective if objective is None else objective
    expected = pytest.approx(math.inf if objective is None else objective, rel=1e-6)
    assert (by_highs(path), by_glpk(path)) == (expected, expected), instance.name


def test_awkward_instances(kind, tmp_path):
    for seed in range(52):
        assert_same_optimum(awkward(seed), kind, tmp_path)


def test_instances_that_mix_the_rules(kind, tmp_path):
    for instance, optimum in map(mixed_with_optimum, range(kind == "lp", 60, 2)):
        assert_same_optimum(instance, kind, tmp_path, optimum)


@pytest.mark.parametrize("quantity", [1e15, 1e22, 1e-9])
def test_quantities_that_solvers_cannot_read_go_into_another_unit(kind, tmp_path, quantity):
    for instance, optimum in map(mixed_with_optimum, range(1, 8)):
        scaled = in_other_units(instance, quantity, 1.0)
        assert_same_optimum(scaled, kind, tmp_path, optimum)
    assert "Quantities are in units of" in model_text(scaled, kind).splitlines()[0]


def two_towns(far_lanes, **far):
    return Instance(
        warehouses=[Warehouse("Agra", 9, 5), Warehouse("Leh", **{"capacity": 9, "fixed_cost": 7} | far)],
        markets=[Market("plain", 2), Market("hill", 3)],
        outbound=[[1, far_lanes[0]], [4, far_lanes[1]]],
    )


@pytest.mark.parametrize(
    ("instance", "optimum"),
    [(two_towns([1e20, 2]), 20), (two_towns([1e30, 2]), 20), (two_towns([6, 2], fixed_cost=1e25), 25)],
)
def test_a_cost_that_passes_for_infinity_is_left_out_if_no_good_plan_pays_it(
    kind, tmp_path, instance, optimum
):
    assert_same_optimum(instance, kind, tmp_path, optimum)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (two_towns([1e20, None]), "from 'Agra' to 'hill' costs 1e\\+20"),
        (two_towns([-1e20, 1]), "from 'Agra' to 'hill' costs -1e\\+20"),
        (two_towns([1, 1], fixed_cost=1e21, status="open"), "fixed cost of 'Leh' is 1e\\+21"),
        (replace(two_towns([1, 1]), markets=[Market("plain", 1e16), Market("hill", 1e-9)]), "market 'hill'"),
    ],
)
def test_a_figure_that_cannot_be_written_is_named(kind, instance, words):
    with pytest.raises(InputError, match=words):
        model_text(instance, kind)


def test_planning_options(kind, tmp_path, samples):
    tiny = formats.read(samples / "tiny.json")
    markets = [replace(market, penalty=12) for market in tiny.markets]
    assert_same_optimum(
        replace(tiny, markets=markets, direct=[[9, None, 13, None], [None] * 4]), kind, tmp_path
    )


@pytest.mark.parametrize(
    ("demand", "cost"), [(0, 1), (1, None), (1, 0)], ids=["no demand", "no lane", "no cost"]
)
def test_models_with_next_to_nothing_in_them(kind, tmp_path, demand, cost):
    instance = Instance(warehouses=[Warehouse("w")], markets=[Market("m", demand)], outbound=[[cost]])
    assert_same_optimum(instance, kind, tmp_path)


def test_names_neither_collide_nor_break_the_file(kind, tmp_path):
    names = ["A-1", "A 1", "A_1", "北京", "上海", "end\n\tbounds", "x" * 400, "Zürich \\ *: <= 1"]
    instance = Instance(
        name="two\nlines",
        plants=[Plant(name, 3) for name in names],
        warehouses=[Warehouse(name, 5, 10 + j) for j, name in enumerate(names)],
        markets=[Market(name, 2) for name in names],
        inbound=[[(3 * i + j) % 5 for j in range(8)] for i in range(8)],
        outbound=[[(j * k) % 7 for k in range(8)] for j in range(8)],
    )
    assert_same_optimum(instance, kind, tmp_path)
    assert "outbound_2_8_A_1_Zurich_1" in model_text(instance, kind)
