"""The two short views of a result: in a terminal, and in a notebook."""

from dataclasses import replace

from rich.console import Console

from sscwlp import Flow, Flows, Instance, Market, Plan, Result, Status, Warehouse
from sscwlp_tui.render import summary
from tests.support.plans import NETWORK, result_of


def lines(result, instance, width=200):
    console = Console(width=width)
    with console.capture() as captured:
        console.print(summary(result, instance))
    return [" ".join(line.split()) for line in captured.get().splitlines()]


def test_optimal_is_said_with_the_rules_that_it_holds_under():
    instance = Instance(
        warehouses=[Warehouse("W"), Warehouse("[b]V")], markets=[Market("M", 1)], outbound=[[2], [1]]
    )
    result = result_of(instance, Plan(["W"], Flows(outbound=[Flow("W", "M", 1)])), status=Status.OPTIMAL)
    assert lines(result, instance)[:2] == ["Status optimal: no plan is cheaper", "Cost 2"]
    closed = replace(instance, warehouses=[Warehouse("W"), Warehouse("[b]V", status="closed")])
    assert lines(result, closed)[:2] == [
        "Status optimal: the cheapest plan under the rules in force",
        "Rules [b]V forced closed",
    ]


def test_the_summary_of_a_general_plan():
    assert {
        "Delivery mean 757, longest 900",
        "Indore small 30 40 75.0% 200 1",
        "Tezpur 50 tea 60 83.3% 0 10",
        "Nagpur Indore 30 30",
        "rice 15 10 120 800",
        "850 50.0% 50.0%",
    } <= set(lines(result_of(), NETWORK))


def test_in_a_narrow_terminal_names_wrap_and_numbers_stay_whole():
    name = "The large new site by the northern ring road"
    instance = Instance(
        warehouses=[Warehouse(name, 2e9, 123456789.25)], markets=[Market("M", 1e9)], outbound=[[1]]
    )
    result = result_of(instance, Plan([name], Flows(outbound=[Flow(name, "M", 1e9)])))
    assert any(
        line.endswith("1,000,000,000 2,000,000,000 50.0% 123,456,789.25 1")
        for line in lines(result, instance, 76)
    )
    assert "…" not in "".join(lines(result, instance, 40))


def test_a_notebook_shows_sites_and_costs_and_keeps_names_as_text():
    html = result_of(notes=["<script>"])._repr_html_()
    assert all(
        text in html for text in ("cost 2,465", "small", "tea 10, rice 10", "plant fixed", "&lt;script&gt;")
    )
    html = Result(instance="<i>", method="vd", status=Status.INFEASIBLE, reason="Too little.")._repr_html_()
    assert "&lt;i&gt;: infeasible" in html and "Too little." in html and "<table" not in html
