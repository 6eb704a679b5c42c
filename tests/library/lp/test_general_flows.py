"""GLPK's flows and shadow prices for plans of the general model."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pytest

from sscwlp import Instance, Market, Plant, SolverError, Warehouse, check
from sscwlp.lp.flows.cheapest import route
from sscwlp.lp.flows.confirm import confirm
from sscwlp.lp.mip.first_plans import at_largest
from sscwlp.problem.general_reduction import GeneralReduction
from tests.support.general_instances import mixed
from tests.support.general_oracle import GeneralTextbook

STEP = 1e-3


def all_open(instance):
    """The reduction, and the cheapest flows with every site open."""
    reduction = GeneralReduction(instance)
    problem = reduction.problem
    opened = at_largest(problem, problem.forced)
    split = route(problem, opened)
    return reduction, split and route(problem, opened, split.assignment())


def with_more(instance, plan, tier, name, key, product):
    def raised(record):
        figure = getattr(record, key)
        more = {**figure, product: figure[product] + STEP} if isinstance(figure, Mapping) else figure + STEP
        return replace(record, **{key: more})

    def changed(site):
        if not getattr(site, "sizes", ()):
            return raised(site)
        return replace(
            site, sizes=[raised(size) if size.name == plan.sizes[name] else size for size in site.sizes]
        )

    return replace(
        instance, **{tier: [changed(site) if site.name == name else site for site in getattr(instance, tier)]}
    )


def prices_and_changes(seed):
    """Each shadow price beside what a little more really changes, by the textbook model."""
    instance = replace(mixed(seed, 4, 3), min_open=None, max_open=None)
    reduction, solution = all_open(instance)
    if solution is None:
        return
    plan = reduction.plan(solution)
    plan.open_plants[:] = [plant.name for plant in instance.plants if plant.status != "closed"]
    cost = GeneralTextbook(instance).hold(plan).run("off")
    assert reduction.problem.cost(solution) == pytest.approx(cost), instance.name
    duals, cheaper = confirm(reduction.problem, solution, math.inf, lambda: False)
    assert cheaper is None
    prices = reduction.shadow_prices(duals, solution.open)
    asked = [("plants", "supply", *each) for each in prices.supply.items()]
    asked += [("warehouses", "capacity", *each) for each in prices.capacity.items()]
    for market in instance.markets:
        needed = [product.name for product in instance.products if market.units(product)]
        if instance.products:
            given = prices.demand.get(market.name, {})
            asked.append(("markets", "demand", market.name, {p: given.get(p, math.inf) for p in needed}))
        elif market.demand:
            asked.append(("markets", "demand", market.name, prices.demand.get(market.name, math.inf)))
    for tier, key, name, stated in asked:
        for product, price in stated.items() if isinstance(stated, Mapping) else [(None, stated)]:
            variant = GeneralTextbook(with_more(instance, plan, tier, name, key, product))
            yield (instance.name, key, name, product), price, (variant.hold(plan).run("off") - cost) / STEP


def test_each_price_is_what_a_little_more_is_worth():
    found = [each for seed in (*range(18), 196) for each in prices_and_changes(seed)]
    for what, price, change in found:
        assert price == pytest.approx(change, abs=1e-5), what
    assert sum(price < 0 for (_, key, *_), price, _ in found if key != "demand") > 3
    assert any(price == math.inf for _, price, _ in found)


def test_a_limit_has_no_price_while_another_holds_the_same_goods_back():
    instance = Instance(
        plants=[Plant("near", 5), Plant("far")],
        warehouses=[Warehouse("hub", 5), Warehouse("depot")],
        markets=[Market("m", 8)],
        inbound=[[1, None], [None, 10]],
        transfer=[[None, 1], [None, None]],
        outbound=[[None], [1]],
    )
    reduction, solution = all_open(instance)
    prices = reduction.shadow_prices(
        confirm(reduction.problem, solution, math.inf, lambda: False).prices, solution.open
    )
    assert (prices.supply["near"], prices.capacity["hub"], prices.demand["m"]) == (0, 0, 11)


def detour():
    """A plan that ships straight, though idle warehouses with free transfers between them are cheaper."""
    instance = Instance(
        plants=[Plant("p")],
        warehouses=[Warehouse(name, status="open") for name in "abc"],
        markets=[Market("m", 2)],
        inbound=[[1, None, 1]],
        transfer=[[None, None, None], [None, None, 0], [None, 0, None]],
        outbound=[[9], [1], [None]],
    )
    reduction = GeneralReduction(instance)
    dear = route(reduction.problem, np.array([True, False, False, True]))
    return reduction, dear._replace(open=np.ones(4, bool))


def test_cheaper_flows_are_handed_back_if_the_bound_allows_them():
    reduction, dear = detour()
    checked = check(
        reduction.instance, reduction.plan(confirm(reduction.problem, dear, 4, lambda: False).cheaper)
    )
    assert (checked.objective, checked.faults) == (4, [])


def test_flows_under_the_claimed_bound_are_an_error():
    reduction, dear = detour()
    with pytest.raises(SolverError, match="costs 20, but GLPK gets 4"):
        confirm(reduction.problem, dear, 5, lambda: False)
