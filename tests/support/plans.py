"""A network that uses every rule, with a plan made by hand, so that views are tested without a solver."""

from dataclasses import replace

from sscwlp import (
    Flow,
    Flows,
    Instance,
    Market,
    Plan,
    Plant,
    Product,
    Result,
    ServiceLevel,
    Size,
    Status,
    Warehouse,
    check,
)

NETWORK = Instance(
    name="Tea and rice",
    products=[Product("tea"), Product("rice", 2)],
    plants=[
        Plant("Pune", 200, fixed_cost=900, lat=18.5, lon=73.9),
        Plant("Tezpur", {"tea": 60}, {"tea": 2}, products=["tea"], lat=26.6, lon=92.8),
        Plant("Kochi", fixed_cost=5000, lat=9.9, lon=76.3),
    ],
    warehouses=[
        Warehouse("Nagpur", 150, 600, lat=21.1, lon=79.1),
        Warehouse(
            "Indore",
            unit_cost=1,
            min_throughput=20,
            sizes=[Size("small", 40, 200, 0.5), Size("large", 120, 350)],
            lat=22.7,
            lon=75.9,
        ),
        Warehouse("Surat", 50, 400, status="closed", lat=21.2, lon=72.8),
    ],
    markets=[
        Market("Delhi", {"tea": 10, "rice": 10}, single_source=True, lat=28.6, lon=77.2),
        Market("Patna", {"tea": 30}, lat=25.6, lon=85.1),
        Market("Shillong", {"tea": 10, "rice": 5}, penalty=20, lat=25.6, lon=91.9),
    ],
    inbound=[[4, None, 1], [3, 9, None], [9, 9, 9]],
    transfer=[[None, 1, None], [None, None, None], [None, None, None]],
    outbound={"tea": [[6, 5, 50], [1, 7, 50], [1, 1, 50]], "rice": [[9, 8, 90], [2, None, 90], [1, 1, 90]]},
    direct=[[None] * 3, [None, None, 1], [None] * 3],
    outbound_distance=[[1000, 900, 1900], [800, 1100, 2100], [1100, 1500, 2500]],
    direct_distance=[[1400, 1700, 2700], [2000, 1000, 200], [2700, 2500, 3400]],
    service=[ServiceLevel(850, 0.5)],
)

PLAN = Plan(
    open=["Nagpur", "Indore"],
    open_plants=["Pune", "Tezpur"],
    sizes={"Indore": "small"},
    flows=Flows(
        inbound=[Flow("Pune", "Nagpur", 10, "rice"), Flow("Tezpur", "Nagpur", 40, "tea")],
        transfer=[Flow("Nagpur", "Indore", 10, "tea"), Flow("Nagpur", "Indore", 10, "rice")],
        outbound=[
            Flow("Indore", "Delhi", 10, "tea"),
            Flow("Indore", "Delhi", 10, "rice"),
            Flow("Nagpur", "Patna", 30, "tea"),
        ],
        direct=[Flow("Tezpur", "Shillong", 10, "tea")],
    ),
    unserved={"Shillong": {"rice": 5}},
)


def result_of(instance=NETWORK, plan=PLAN, **changes):
    """The result of a search that stopped at this plan."""
    checked = check(instance, plan)
    assert not checked.faults
    result = Result(
        instance=instance.name,
        method="highs",
        status=Status.TIME_LIMIT,
        objective=checked.objective,
        costs=checked.costs,
        **vars(plan),
    )
    return replace(result, **changes)
