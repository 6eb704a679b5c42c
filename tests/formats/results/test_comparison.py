import csv
import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from formats.results.comparison.files import write_comparison
from sscwlp import Flow, Flows, Result, Status
from sscwlp.planning.comparison import Comparison
from sscwlp.planning.scenarios import Scenario, sweep
from tests.support.plans import NETWORK, PLAN, result_of

ODD = "=<b>1</b>"


@pytest.fixture(scope="module")
def comparison():
    """A base, a plan with another size and more sites, a sweep of two rows, and a row with no plan."""
    allowed = Scenario(name=ODD, open=["Surat"])
    scenarios = [Scenario(name="base"), allowed, *sweep(1, 3)]
    larger = replace(
        PLAN, open=[*PLAN.open, "Surat"], open_plants=["Pune", "Tezpur", "Kochi"], sizes={"Indore": "large"}
    )
    alone = replace(
        PLAN,
        open=["Nagpur"],
        sizes={},
        flows=Flows(
            PLAN.flows.inbound,
            [Flow("Nagpur", flow.target, flow.quantity, flow.product) for flow in PLAN.flows.outbound],
            PLAN.flows.direct,
        ),
    )
    results = [
        result_of(notes=["a guess"]),
        result_of(allowed.apply(NETWORK), larger),
        result_of(replace(NETWORK, service=()), alone),
        result_of(),
        Result(instance="", method="highs", status=Status.INFEASIBLE, reason="Surat is closed."),
    ]
    return Comparison.of(NETWORK, {s.name: r for s, r in zip(scenarios, results, strict=True)}, scenarios)


def written(comparison, path, **options):
    write_comparison(comparison, path, **options)
    return path.read_text(encoding="utf-8")


def test_documents_have_plants_sizes_and_service(comparison, tmp_path):
    entry = json.loads(written(comparison, tmp_path / "a.json"))["scenarios"][1]
    assert (entry["opened"], entry["opened_plants"], entry["resized"]) == (["Surat"], ["Kochi"], ["Indore"])
    text = written(comparison, tmp_path / "a.csv", bom=True)
    assert text.startswith("\ufeffname,status,")
    row = list(csv.DictReader(text[1:].splitlines()))[1]
    assert (row["name"], row["sizes"], row["unserved"], row["longest_distance"]) == (
        f"'{ODD}",
        "Indore: large",
        "10.0",
        "900.0",
    )
    assert sum(float(cell) for key, cell in row.items() if key.endswith("_cost")) == float(row["objective"])


def test_the_page(comparison, tmp_path):
    page = written(comparison, tmp_path / "a.html")
    for text in (
        "Surat, plant Kochi",
        "Indore small to large",
        "Surat is closed.",
        "a guess",
        "Surat forced open",
    ):
        assert text in page
    assert [page.count(f'class="{kind}"') for kind in ("stack", "map", "chart")] == [4, 4, 3]
    assert not any(word in page for word in (ODD, "://", "src=", "url(", "<script"))


def test_the_workbook(comparison, tmp_path):
    write_comparison(comparison, tmp_path / "a.xlsx")
    book = load_workbook(tmp_path / "a.xlsx")
    assert (len(book["comparison"]._charts), len(book["maps"]._charts)) == (4, 4)
    assert ("Indore", "warehouse", 3, "small", "large", None, "small") in book["sites"].values
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize("name", ["a.html", "a.xlsx", "a.csv", "a.json"])
def test_a_comparison_with_no_plan_at_all(name, tmp_path):
    stopped = Result(instance="", method="vd", status=Status.INTERRUPTED)
    write_comparison(Comparison.of(NETWORK, {"exactly 1 open": stopped}, sweep(1, 1)), tmp_path / name)
    assert (tmp_path / name).stat().st_size > 100


def test_a_sweep_owns_up_to_counts_left_undecided_and_draws_no_curve_of_one_point(tmp_path):
    results = {
        "exactly 2 open": result_of(),
        "exactly 3 open": Result(instance="", method="vd", status=Status.TIME_LIMIT),
    }
    comparison = Comparison.of(NETWORK, results, sweep(2, 3))
    page = written(comparison, tmp_path / "a.html")
    write_comparison(comparison, tmp_path / "a.xlsx")
    sheet = load_workbook(tmp_path / "a.xlsx")["comparison"]
    for text in ("Time ran out before a plan was found.", "The search stopped with no plan for 3."):
        assert text in page and text in str(list(sheet.values))
    assert (page.count('class="chart"'), len(sheet._charts)) == (0, 1)
