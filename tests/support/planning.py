"""Small instances with planning options, and a Pyomo model that states each option directly.

The model shares nothing with the product but the instance's own fields: it has its own distances, its own
variables for direct and unserved quantities, and HiGHS solves it.
"""

import math
import random

import pyomo.environ as pyo
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs

from sscwlp import Instance, Market, Plant, Warehouse

OPTIONS = (
    "forced", "min_open", "max_open", "production", "handling", "direct", "penalty",
    "planar", "globe", "road_factor", "max_distance",
)  # fmt: skip


def mixed_options(seed):
    draw = random.Random(f"options {seed}")
    return {option for option in OPTIONS if draw.random() < 0.4}


def planning_instance(seed, options, *, most=6, tight=False):
    """A random network that uses the options named. A `tight` one is often infeasible."""
    draw = random.Random(f"{seed} {sorted(options)}")
    with_plants = {"production", "direct"} & set(options) or draw.random() < 0.7
    plants, warehouses, markets = (
        draw.randint(1, 3) * bool(with_plants),
        draw.randint(2, most),
        draw.randint(2, 7),
    )
    rated = bool({"planar", "globe", "road_factor"} & set(options))

    def place():
        if "globe" in options:
            return {"lat": draw.uniform(50, 50.1), "lon": draw.uniform(-0.08, 0.08)}
        return {"x": draw.uniform(0, 10), "y": draw.uniform(0, 10)}

    def limit(usual):
        return math.inf if draw.random() < 0.1 else round(usual * draw.uniform(0.5, 1.5), 1)

    def maybe(option, values, otherwise=None):
        return draw.choice(values) if option in options else otherwise

    def costs(leg, rows, columns):
        if not rows:
            return {}
        if rated:
            return {f"{leg}_rate": draw.uniform(1.5, 3) if leg == "direct" else draw.uniform(0.3, 2)}
        missing = 0.6 if leg == "direct" else 0.35 if tight else 0.1
        return {
            leg: [
                [None if draw.random() < missing else draw.randint(0, 12) for _ in range(columns)]
                for _ in range(rows)
            ]
        }

    total = markets * (13 if tight else 20)
    low, high = sorted(draw.randint(1, warehouses) for _ in range(2))
    both = {"min_open", "max_open"} <= set(options)
    return Instance(
        plants=[
            Plant(f"P{i}", limit(total / plants), maybe("production", [0, 1.5, 6, -1], 0), **place())
            for i in range(plants)
        ],
        warehouses=[
            Warehouse(
                f"W{j}",
                limit(total / (warehouses if tight else 2.5)),
                draw.choice([0, 20, 45, 80.5, 130]),
                maybe("handling", [0, 0.5, 4, -0.5], 0),
                maybe("forced", [None, None, None, "open", "closed"]),
                **place(),
            )
            for j in range(warehouses)
        ],
        markets=[
            Market(
                f"M{k}",
                draw.choice([0, 3.3, 8, 12, 15, 21.7]),
                maybe("penalty", [None, 0, 7, 14, 500]),
                **place(),
            )
            for k in range(markets)
        ],
        **costs("inbound", plants, warehouses),
        **costs("outbound", warehouses, markets),
        **costs("direct", plants * ("direct" in options), markets),
        min_open=maybe("min_open", [low if both else high]),
        max_open=maybe("max_open", [high if both else low]),
        road_factor=maybe("road_factor", [1.2, 1.45]),
        max_distance=maybe("max_distance", [4, 6] if tight else [6, 8, 10]),
    )


def _distance(a, b):
    if a.lat is None:
        return math.dist((a.x, a.y), (b.x, b.y))
    points = [(math.radians(site.lat), math.radians(site.lon)) for site in (a, b)]
    chord = math.dist(
        *((math.cos(n) * math.cos(e), math.cos(n) * math.sin(e), math.sin(n)) for n, e in points)
    )
    return 2 * 6371.0088 * math.asin(chord / 2)


def _lanes(instance, leg, sources, targets):
    table, rate, lanes = getattr(instance, leg), getattr(instance, f"{leg}_rate"), {}
    for i, source in enumerate(sources if table is not None or rate is not None else ()):
        for k, target in enumerate(targets):
            road = (instance.road_factor or 1) * _distance(source, target)
            cost = rate * road if table is None else float(table[i][k])
            too_far = leg != "inbound" and instance.max_distance is not None and road > instance.max_distance
            if cost < math.inf and not too_far:
                lanes[i, k] = cost
    return lanes


class DirectModel:
    def __init__(self, instance):
        self.instance = instance
        plants, warehouses, markets = instance.plants, instance.warehouses, instance.markets
        inbound = _lanes(instance, "inbound", plants, warehouses)
        outbound = _lanes(instance, "outbound", warehouses, markets)
        direct = _lanes(instance, "direct", plants, markets)
        m = self.model = pyo.ConcreteModel()
        m.y = pyo.Var(range(len(warehouses)), within=pyo.Binary)
        m.x, m.z, m.w = (
            pyo.Var(list(leg), within=pyo.NonNegativeReals) for leg in (inbound, outbound, direct)
        )
        m.short = pyo.Var(
            range(len(markets)), bounds=lambda _, k: (0, 0 if markets[k].penalty is None else None)
        )
        m.zero = pyo.Var(bounds=(0, 0))
        m.rows = pyo.ConstraintList()

        def total(flows, end, index):
            return m.zero + sum(flows[lane] for lane in flows if lane[end] == index)

        demand = sum(market.demand for market in markets)
        made = [total(m.x, 0, i) + total(m.w, 0, i) for i in range(len(plants))]
        handled = [total(m.z, 0, j) for j in range(len(warehouses))]
        for plant, quantity in zip(plants, made, strict=True):
            m.rows.add(quantity <= min(plant.supply, demand))
        for j, site in enumerate(warehouses):
            m.rows.add(handled[j] <= min(site.capacity, demand) * m.y[j])
            if plants:
                m.rows.add(total(m.x, 1, j) == handled[j])
        for k, market in enumerate(markets):
            m.rows.add(total(m.z, 1, k) + total(m.w, 1, k) + m.short[k] == market.demand)
        m.rows.add(sum(m.y.values()) >= (instance.min_open or 0))
        if instance.max_open is not None:
            m.rows.add(sum(m.y.values()) <= instance.max_open)
        m.cost = pyo.Objective(
            expr=sum(
                site.fixed_cost * m.y[j] + site.unit_cost * handled[j] for j, site in enumerate(warehouses)
            )
            + sum(plant.unit_cost * quantity for plant, quantity in zip(plants, made, strict=True))
            + sum(
                c * v[lane]
                for leg, v in ((inbound, m.x), (outbound, m.z), (direct, m.w))
                for lane, c in leg.items()
            )
            + sum((market.penalty or 0) * m.short[k] for k, market in enumerate(markets))
        )
        self.solver = Highs()

    def optimum(self, **decided):
        """The least cost, or None. `decided` opens or closes warehouses, whatever their status."""
        for j, site in enumerate(self.instance.warehouses):
            is_open = decided.get(site.name, {"open": True, "closed": False}.get(site.status))
            self.model.y[j].bounds = (0, 1) if is_open is None else (int(is_open), int(is_open))
        outcome = self.solver.solve(
            self.model,
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
            rel_gap=0,
            solver_options={"mip_feasibility_tolerance": 1e-9},
        )
        if outcome.termination_condition == TerminationCondition.convergenceCriteriaSatisfied:
            return outcome.incumbent_objective
        assert outcome.termination_condition in (
            TerminationCondition.provenInfeasible,
            TerminationCondition.infeasibleOrUnbounded,
        )
        return None
