"""The general model as a textbook would state it, for HiGHS. It shares nothing with the solvers.

It reads only what an instance states, counts flows in units of each product, and has no strong links.
It is meant for small instances with everyday numbers.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

import highspy

TOLERANCES = {"mip_rel_gap": 1e-9, "mip_abs_gap": 1e-9, "mip_feasibility_tolerance": 1e-8}


class GeneralTextbook:
    """`opened` has each site's decision by (kind, name), and `sized` each size's by (warehouse, size)."""

    def __init__(self, instance):
        self.instance = instance
        self.volumes = {product.name: product.volume for product in instance.products} or {None: 1.0}
        self.total = sum(self.demand(m, p) * v for m in instance.markets for p, v in self.volumes.items())
        self.highs, self.empty_row_broken = highspy.Highs(), False
        self.highs.silent()
        for option, value in TOLERANCES.items():
            self.highs.setOptionValue(option, value)
        self.opened, self.sized, self.assigned = {}, {}, {}
        self.leaving, self.entering = defaultdict(list), defaultdict(list)
        self.deliveries = defaultdict(list)
        for leg, sources, targets in (
            ("inbound", instance.plants, instance.warehouses),
            ("transfer", instance.warehouses, instance.warehouses),
            ("outbound", instance.warehouses, instance.markets),
            ("direct", instance.plants, instance.markets),
        ):
            self.add_lanes(leg, sources, targets)
        for plant in instance.plants:
            self.add_plant(plant)
        for warehouse in instance.warehouses:
            self.add_warehouse(warehouse)
        for market in instance.markets:
            self.add_market(market)
        counted = [(self.opened["warehouse", site.name], 1) for site in instance.warehouses]
        self.row(
            counted, instance.min_open or 0, math.inf if instance.max_open is None else instance.max_open
        )
        for level in instance.service:
            near = [
                (flow, self.volumes[product])
                for lanes in self.deliveries.values()
                for _, product, flow, length in lanes
                if length <= level.within
            ]
            self.row(near, low=level.share * self.total)

    def optimum(self):
        """The least cost; `inf` if there is no plan."""
        if self.empty_row_broken:
            return math.inf
        # The presolve of HiGHS has been wrong on small models, so the better of two runs counts.
        return min(self.run("on"), self.run("off"))

    def hold(self, plan):
        """Keep the sites, the sizes and the single sources of a plan, so that only the flows are left."""
        chosen = {("warehouse", name) for name in plan.open} | set(plan.sizes.items())
        for site in self.instance.plants:
            if site.name in plan.open_plants or not self.instance.chooses_plants:
                chosen.add(("plant", site.name))
        for kind, flows in (("warehouse", plan.flows.outbound), ("plant", plan.flows.direct)):
            chosen |= {(kind, flow.source, flow.target) for flow in flows}
        for key, column in (self.opened | self.sized | self.assigned).items():
            self.highs.changeColBounds(column, key in chosen, key in chosen)
        return self

    def run(self, presolve):
        self.highs.clearSolver()
        self.highs.setOptionValue("presolve", presolve)
        self.highs.run()
        status = self.highs.getModelStatus()
        if status in (highspy.HighsModelStatus.kInfeasible, highspy.HighsModelStatus.kUnboundedOrInfeasible):
            return math.inf
        assert status == highspy.HighsModelStatus.kOptimal, status
        return self.highs.getObjectiveValue()

    def column(self, cost):
        self.highs.addCol(cost, 0, math.inf, 0, [], [])
        return self.highs.getNumCol() - 1

    def binary(self, cost=0.0, status=None):
        column = self.column(cost)
        self.highs.changeColBounds(column, status == "open", status != "closed")
        self.highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        return column

    def row(self, terms, low=-math.inf, high=math.inf):
        if terms:
            self.highs.addRow(low, high, len(terms), *zip(*terms, strict=True))
        elif not low <= 0 <= high:
            self.empty_row_broken = True

    def demand(self, market, product):
        return market.demand.get(product, 0.0) if isinstance(market.demand, Mapping) else market.demand

    def per_unit(self, figure, product):
        """A shared figure counts volume, and one by product counts units."""
        return (
            figure.get(product, math.inf) if isinstance(figure, Mapping) else figure * self.volumes[product]
        )

    def takes(self, site, product):
        if site.kind == "market":
            return self.demand(site, product) > 0
        return site.products is None or product in site.products

    def length(self, leg, i, k, source, target):
        table = getattr(self.instance, f"{leg}_distance")
        if table is not None:
            return table[i][k]
        assert source.lat is None, "only planar coordinates are modelled here"
        if source.x is None or target.x is None:
            return math.inf
        return math.dist((source.x, source.y), (target.x, target.y)) * (self.instance.road_factor or 1.0)

    def lane_cost(self, leg, i, k, length, product):
        instance = self.instance
        table, rate = getattr(instance, leg), getattr(instance, f"{leg}_rate")
        longest = instance.max_distance if leg in ("outbound", "direct") else None
        if longest is not None and length > longest:
            return math.inf
        if isinstance(table, Mapping):
            return table[product][i][k] if product in table else math.inf
        if table is not None:
            return table[i][k] * self.volumes[product]
        return math.inf if rate is None or length == math.inf else rate * length * self.volumes[product]

    def add_lanes(self, leg, sources, targets):
        for i, source in enumerate(sources):
            for k, target in enumerate(targets):
                length = self.length(leg, i, k, source, target)
                for product in self.volumes:
                    if source is target or not (self.takes(source, product) and self.takes(target, product)):
                        continue
                    if (cost := self.lane_cost(leg, i, k, length, product)) == math.inf:
                        continue
                    flow = self.column(cost + self.per_unit(source.unit_cost, product))
                    self.leaving[source.kind, source.name, product].append(flow)
                    if target.kind == "market":
                        self.deliveries[target.name].append((source, product, flow, length))
                    else:
                        self.entering[target.name, product].append(flow)

    def add_limits(self, shipped, limit, least, switch):
        """`shipped` has the columns of each product. They keep to the limits, or to 0 if switched off."""
        volume = [(flow, self.volumes[product]) for product, flows in shipped.items() for flow in flows]
        shared = self.total if isinstance(limit, Mapping) else min(limit, self.total)
        self.row([*volume, (switch, -shared)], high=0)
        self.row([*volume, (switch, -least)], low=0)
        for product, flows in shipped.items() if isinstance(limit, Mapping) else ():
            self.row([(flow, 1) for flow in flows], high=limit[product])

    def shipments(self, site):
        return {p: self.leaving[site.kind, site.name, p] for p in self.volumes if self.takes(site, p)}

    def add_plant(self, plant):
        is_open = self.opened["plant", plant.name] = self.binary(plant.fixed_cost, plant.status)
        self.add_limits(self.shipments(plant), plant.supply, 0.0, is_open)

    def add_warehouse(self, site):
        is_open = self.opened["warehouse", site.name] = self.binary(site.fixed_cost, site.status)
        shipped = self.shipments(site)
        self.add_limits(shipped, site.capacity, site.min_throughput, is_open)
        for product, flows in shipped.items() if self.instance.plants else ():
            received = self.entering[site.name, product]
            self.row([(flow, 1) for flow in received] + [(flow, -1) for flow in flows], 0, 0)
        if not site.sizes:
            return
        handled = []
        for size in site.sizes:
            built = self.sized[site.name, size.name] = self.binary(size.fixed_cost)
            handled.append(
                {product: [self.column(self.per_unit(size.unit_cost, product))] for product in shipped}
            )
            self.add_limits(handled[-1], size.capacity, size.min_throughput, built)
        self.row([(self.sized[site.name, size.name], 1) for size in site.sizes] + [(is_open, -1)], 0, 0)
        for product, flows in shipped.items():
            self.row([(each[product][0], 1) for each in handled] + [(flow, -1) for flow in flows], 0, 0)

    def add_market(self, market):
        single = self.instance.single_source if market.single_source is None else market.single_source
        lanes = self.deliveries[market.name]
        needs = {p: self.demand(market, p) for p in self.volumes if self.takes(market, p)}
        for product, demand in needs.items():
            terms = [(flow, 1) for _, carried, flow, _ in lanes if carried == product]
            if market.penalty is not None:
                terms.append((self.column(self.per_unit(market.penalty, product)), 1))
            self.row(terms, demand, demand)
        if not single:
            return
        choices = []
        for source in {(site.kind, site.name): site for site, *_ in lanes}.values():
            choices.append(self.binary())
            self.assigned[source.kind, source.name, market.name] = choices[-1]
            for product, demand in needs.items():
                flows = [
                    (flow, 1) for site, carried, flow, _ in lanes if site is source and carried == product
                ]
                self.row([*flows, (choices[-1], -demand)], 0, 0)
        self.row([(choice, 1) for choice in choices], high=1)
