"""The two short views of a result: in a terminal, and in a notebook."""

from dataclasses import replace

from rich.console import Console

from sscwlp import Flow, Flows, Instance, Market, Plan, Result, Status, Warehouse
from sscwlp.display.notebook import result_html
from sscwlp_tui.render import summary
from tests.support.plans import NETWORK, result_of


def lines(result, instance):
    console = Console(width=200)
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


def test_a_notebook_shows_sites_and_costs_and_keeps_names_as_text():
    html = result_html(result_of(notes=["<script>"]))
    assert all(
        text in html for text in ("cost 2,465", "small", "tea 10, rice 10", "plant fixed", "&lt;script&gt;")
    )
    html = result_html(Result(instance="<i>", method="vd", status=Status.INFEASIBLE, reason="Too little."))
    assert "&lt;i&gt;: infeasible" in html and "Too little." in html and "<table" not in html
