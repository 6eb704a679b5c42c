"""Other solvers open the LP and MPS text and reach the same optimum."""

import math
from dataclasses import replace

import pytest
import swiglpk as glp

import formats
from sscwlp import Instance, Market, Plant, Warehouse, solve
from sscwlp.lp.export import model_text
from tests.support.instances import awkward

highspy = pytest.importorskip("highspy")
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


def assert_same_optimum(instance, kind, folder):
    path = folder / f"model.{kind}"
    path.write_text(model_text(instance, kind), encoding="ascii")
    objective = solve(instance, threads=1).objective
    expected = pytest.approx(math.inf if objective is None else objective, rel=1e-6)
    assert (by_highs(path), by_glpk(path)) == (expected, expected), instance.name


def test_awkward_instances(kind, tmp_path):
    for seed in range(52):
        assert_same_optimum(awkward(seed), kind, tmp_path)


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
