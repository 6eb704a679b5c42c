"""The general model, in the shapes in which planners keep it."""

from dataclasses import replace

import numpy as np
import pytest

import formats
from sscwlp import InputError, Instance, Market, Plant, Product, ServiceLevel, Size, Warehouse
from tests.support.tables import (
    NETWORK,
    TABLES,
    as_folder,
    as_keywords,
    as_workbook,
    lane_list,
    ways_out,
    widened,
)

BASE = {
    "depots": "Depot,Capacity,Fixed cost\nA,50,10\nB,60,20",
    "shops": "Shop,Demand\nM,5\nN,7",
    "freight": "Depot,Shop,Cost\nA,M,1\nA,N,2\nB,M,3\nB,N,4",
}
SMALL = Instance(
    name="network",
    warehouses=[Warehouse("A", 50, 10), Warehouse("B", 60, 20)],
    markets=[Market("M", 5), Market("N", 7)],
    outbound=[[1, 2], [3, 4]],
)
TWO = replace(
    SMALL,
    products=[Product("tea"), Product("rice")],
    markets=[Market("M", {"tea": 2, "rice": 3}), Market("N", {"tea": 7, "rice": 0})],
)
BY_ROW = {"shops": "Shop,SKU,Demand\nM,tea,2\nM,rice,3\nN,Tea,7\nN,rice,0"}
BY_PRODUCT = replace(TWO, outbound={"tea": [[1, 2], [3, 4]], "rice": [[5, 6], [7, 8]]})
SUPPLIED = replace(
    TWO,
    plants=[Plant("P", {"tea": 9, "rice": 8}), Plant("Q", {"rice": 6}, products=["rice"])],
    inbound=[[1, 1], [2, 2]],
)
INBOUND = {"inbound": ",A,B\nP,1,1\nQ,2,2"}
SIZED = replace(
    SMALL,
    warehouses=[
        Warehouse("A", sizes=[Size("small", 5, 1), Size("large", 50, 10)]),
        Warehouse("B", sizes=[Size("large", 60, 20)]),
    ],
)
WITHOUT_A_LANE = replace(SMALL, outbound=[[1, None], [3, 4]])
HUBS = {"hubs": "Hub,Fixed cost\nH,5\nI,6", "shuttle": "Hub,Depot,Cost\nH,A,1\nH,B,2\nI,A,3\nI,B,4"}
TIERED = replace(
    SMALL,
    plants=[Plant("P", 99)],
    warehouses=[*SMALL.warehouses, Warehouse("H", fixed_cost=5), Warehouse("I", fixed_cost=6)],
    inbound=[[None, None, 7, 8]],
    transfer=[[None] * 4, [None] * 4, [1, 2, None, None], [3, 4, None, None]],
    outbound=[[1, 2], [3, 4], [None, None], [None, None]],
)
FACTORY = {"plants": "Factory,Supply\nP,99", "inbound": "Factory,Hub,Cost\nP,H,7\nP,I,8"}


def with_depots(instance=SMALL, **keys):
    sites = [
        replace(site, **{key: values[at] for key, values in keys.items()})
        for at, site in enumerate(SMALL.warehouses)
    ]
    return replace(instance, warehouses=sites)


def more(table, header, *values):
    return {table: widened(table, header, *values, tables=BASE)[table]}


CASES = {
    "a lone rule that says Y": (
        {"Rules": "Rule,Setting\nSole sourcing,Y"},
        replace(SMALL, single_source=True),
    ),
    "a lone setting that says Y": ({"Rules": "Single sourcing,Y"}, replace(SMALL, single_source=True)),
    "include beside consider": (
        {"depots": "Depot,Capacity,Fixed cost,Status\nA,50,10,Consider\nB,60,20,Include"},
        replace(SMALL, warehouses=[Warehouse("A", 50, 10), Warehouse("B", 60, 20, status="open")]),
    ),
    "include beside exclude": (
        {"depots": "Depot,Capacity,Fixed cost,Status\nA,50,10,Include\nB,60,20,Exclude"},
        replace(SMALL, warehouses=[Warehouse("A", 50, 10), Warehouse("B", 60, 20, status="closed")]),
    ),
    "a scale in the corner of a table on its side": ({"shops": "Qty (000),M,N\nDemand,0.005,0.007"}, SMALL),
    "a row of words in a table on its side": (
        {"depots": "Depot,A,B\nCapacity,50,60\nRegion,West,East\nFixed cost,10,20"},
        SMALL,
    ),
    "a matrix of allowed lanes": ({"Allowed lanes": ",M,N\nA,1,0\nB,1,1"}, WITHOUT_A_LANE),
    "a turned matrix of blocked lanes": ({"rules": "Blocked,A,B\nM,no,no\nN,yes,no"}, WITHOUT_A_LANE),
    "a matrix of ticks, with none in one column": (
        {"Allowed": ",A,B\nM,,1\nN,,1"},
        replace(SMALL, outbound=[[None, None], [3, 4]]),
    ),
    "a list of switches apart from the costs": ({"rules": "From,To,Active\nA,N,no\nB,N,yes"}, WITHOUT_A_LANE),
    "a status under any header": (
        {"depots": "Depot,Capacity,Fixed cost,Decision\nA,50,10,optional\nB,60,20,Keep open"},
        replace(SMALL, warehouses=[Warehouse("A", 50, 10), Warehouse("B", 60, 20, status="open")]),
    ),
    "splitting that is not allowed": (
        {"config": "Parameter,Value\nallowSplitDeliveries,false"},
        replace(SMALL, single_source=True),
    ),
    "splitting that is allowed": ({"config": "Parameter,Value\nAllow split deliveries,yes"}, SMALL),
    "the rate of the only leg": (
        {
            "freight": None,
            "roads": "From,To,km\nA,M,1\nA,N,2\nB,M,3\nB,N,4",
            "inputs": "Parameter,Value\nFreight per unit per km,2",
        },
        replace(SMALL, outbound=None, outbound_distance=[[1, 2], [3, 4]], outbound_rate=2),
    ),
    "sizes that span their fields": (
        {"depots": ",small,,large,\nDepot,Capacity,Fixed cost,Capacity,Fixed cost\nA,5,1,50,10\nB,,,60,20"},
        SIZED,
    ),
    "sizes in the rows of two tables": (
        {
            "depots": None,
            "Capacities": ",A,B\nsmall,5,\nlarge,50,60",
            "Fixed costs": ",A,B\nsmall,1,\nlarge,10,20",
        },
        SIZED,
    ),
    "sizes that are called capacities": (
        {
            "depots": None,
            "capacity": "Depot,small_cap,large_cap\nA,5,50\nB,,60",
            "fixed_cost": "Depot,small_cap,large_cap\nA,1,10\nB,,20",
        },
        SIZED,
    ),
    "a caption that spans a matrix": (
        {
            "depots": None,
            "shops": None,
            "freight": "Depot,Cost of haulage,,Fixed cost,Capacity\n,M,N,,\n"
            "A,1,2,10,50\nB,3,4,20,60\nDemand,5,7,,",
        },
        SMALL,
    ),
    "comments above a matrix": ({"freight": "%,a row for each depot\n,M,N\nA,1,2\nB,3,4"}, SMALL),
    "thousands in Portuguese": (
        {"depots": "Depot,Capacity,Custo fixo (R$ mil)\nA,50,0.01\nB,60,0.02"},
        SMALL,
    ),
    "thousands in Spanish": ({"depots": "Depot,Capacity,Costo fijo (miles)\nA,50,0.01\nB,60,0.02"}, SMALL),
    "millions in English": ({"depots": "Depot,Capacity,Fixed cost ($ mil)\nA,50,1e-5\nB,60,2e-5"}, SMALL),
    "millions in Italian": ({"depots": "Depot,Capacity,Costo fisso (milioni)\nA,50,1e-5\nB,60,2e-5"}, SMALL),
    "products in rows": (BY_ROW, TWO),
    "products before the names": ({"shops": "Item,Customer,Qty\ntea,M,2\nrice,M,3\ntea,N,7\nrice,N,0"}, TWO),
    "products in headers": (
        {"shops": "Shop,Demand (tea),Demand (rice)\nM,2,3\nN,7,", "products": "Product\ntea\nrice"},
        TWO,
    ),
    "products under a title": (
        {"shops": None, "Demand": ",tea,rice\nM,2,3\nN,7,0", "products": "name\ntea\nrice"},
        TWO,
    ),
    "products down and markets across": ({"shops": None, "Demand": "Product,M,N\ntea,2,7\nrice,3,0"}, TWO),
    "volumes": (
        BY_ROW | {"goods": "SKU,Volume\ntea,1\nrice,2.5"},
        replace(TWO, products=[Product("tea"), Product("rice", 2.5)]),
    ),
    "lanes with a row for each product": (
        BY_ROW
        | {
            "freight": "From,To,Product,Cost\nA,M,tea,1\nA,N,tea,2\nB,M,tea,3\nB,N,tea,4\n"
            "A,M,rice,5\nA,N,rice,6\nB,M,rice,7\nB,N,rice,8"
        },
        BY_PRODUCT,
    ),
    "lanes with a column for each product": (
        BY_ROW | {"freight": "From,To,cost_tea,cost_rice\nA,M,1,5\nA,N,2,6\nB,M,3,7\nB,N,4,8"},
        BY_PRODUCT,
    ),
    "a matrix for each product": (
        BY_ROW | {"freight": None, "costs tea": ",M,N\nA,1,2\nB,3,4", "costs rice": ",M,N\nA,5,6\nB,7,8"},
        BY_PRODUCT,
    ),
    "a matrix with a column of products": (
        BY_ROW | {"freight": "Product,Depot,M,N\ntea,A,1,2\ntea,B,3,4\nrice,A,5,6\nrice,B,7,8"},
        BY_PRODUCT,
    ),
    "supplies in rows": (
        BY_ROW | INBOUND | {"plants": "Plant,Product,Capacity\nP,tea,9\nP,rice,8\nQ,rice,6"},
        SUPPLIED,
    ),
    "supplies in columns": (
        BY_ROW | INBOUND | {"plants": "Plant,supply_tea,supply_rice\nP,9,8\nQ,,6"},
        SUPPLIED,
    ),
    "a list of products": (
        BY_ROW | more("depots", "Products", "", "tea"),
        with_depots(TWO, products=[None, ["tea"]]),
    ),
    "sizes in rows": (
        {"depots": "Depot,Size,Capacity,Fixed cost\nA,small,5,1\nA,large,50,10\nB,large,60,20"},
        SIZED,
    ),
    "sizes told by their names": (
        {"depots": "Depot,Format,Cap,Rent\nA,small,5,1\nA,large,50,10\nB,large,60,20"},
        SIZED,
    ),
    "sizes in headers": (
        {"depots": "Depot,small_cap,large_cap,small_rent,large_rent\nA,5,50,1,10\nB,,60,,20"},
        SIZED,
    ),
    "sizes under titles": (
        {
            "depots": None,
            "Capacity": "Depot,small,large\nA,5,50\nB,,60",
            "Rent": "Depot,small,large\nA,1,10\nB,,20",
        },
        SIZED,
    ),
    "sizes in a table of their own": (
        {
            "depots": "Depot,Manager\nA,Ann\nB,Bo",
            "sizes": "warehouse,name,capacity,fixed_cost\nA,small,5,1\nA,large,50,10\nB,large,60,20",
        },
        SIZED,
    ),
    "hubs between plants and depots": (HUBS | FACTORY, TIERED),
    "hubs in a matrix that is turned": (HUBS | FACTORY | {"shuttle": ",H,I\nA,1,3\nB,2,4"}, TIERED),
    "hubs in one list of lanes": (
        FACTORY
        | HUBS
        | {"inbound": None, "shuttle": None}
        | {"freight": "From,To,Cost\nP,H,7\nP,I,8\nH,A,1\nH,B,2\nI,A,3\nI,B,4\nA,M,1\nA,N,2\nB,M,3\nB,N,4"},
        TIERED,
    ),
    "hubs where goods start": (
        HUBS,
        replace(SMALL, plants=[Plant("H", fixed_cost=5), Plant("I", fixed_cost=6)], inbound=[[1, 2], [3, 4]]),
    ),
    "no warehouses": (
        {"depots": "Mill,Output\nA,50\nB,60", "freight": ",M,N\nA,1,2\nB,3,4"},
        replace(
            SMALL,
            warehouses=[],
            plants=[Plant("A", 50), Plant("B", 60)],
            outbound=None,
            direct=[[1, 2], [3, 4]],
        ),
    ),
    "warehouses only in the lanes": (
        {"depots": None},
        replace(SMALL, warehouses=[Warehouse("A"), Warehouse("B")]),
    ),
    "a minimum": (more("depots", "Minimum volume", 9, ""), with_depots(min_throughput=[9, 0])),
    "sites that must open": (more("depots", "Mandatory?", "N", "Y"), with_depots(status=[None, "open"])),
    "sites that are ruled out": (more("depots", "is_active", 0, 1), with_depots(status=["closed", None])),
    "a status in other words": (
        more("depots", "Status", "committed", "Inactive"),
        with_depots(status=["open", "closed"]),
    ),
    "lanes that are allowed": (more("freight", "Lane enabled (Y/N)", "Y", "N", "Y", "Y"), WITHOUT_A_LANE),
    "lanes that are blocked": (more("freight", "Blocked", "", "x", "", ""), WITHOUT_A_LANE),
    "lanes with a status": (more("freight", "Status", "open", "closed", "open", "open"), WITHOUT_A_LANE),
    "single sourcing for all": ({"options": "Single sourcing,TRUE"}, replace(SMALL, single_source=True)),
    "single sourcing for some": (
        more("shops", "Single source?", "yes", ""),
        replace(SMALL, markets=[Market("M", 5, single_source=True), Market("N", 7)]),
    ),
    "modes in rows": (
        {
            "freight": "From,To,Mode,Cost\nA,M,road,1\nA,M,rail,9\nA,N,road,9\nA,N,rail,2\n"
            "B,M,sea,3\nB,N,sea,4"
        },
        SMALL,
    ),
    "modes in columns": (
        {"freight": "From,To,Truck cost,Rail cost\nA,M,1,9\nA,N,9,2\nB,M,,3\nB,N,4,"},
        SMALL,
    ),
    "modes in tables": ({"freight": None, "road": ",M,N\nA,1,9\nB,3,4", "rail": ",M,N\nA,9,2\nB,,9"}, SMALL),
    "distances beside the costs": (
        more("freight", "km", 10, 20, 30, 40),
        replace(SMALL, outbound_distance=[[10, 20], [30, 40]]),
    ),
    "distances between all places": (
        {
            "freight": None,
            "Distances": ",A,B,M,N\nA,0,9,1,2\nB,9,0,3,4\nM,1,3,0,9\nN,2,4,9,0",
            "options": "Outbound rate,2",
        },
        replace(SMALL, outbound=None, outbound_distance=[[1, 2], [3, 4]], outbound_rate=2),
    ),
    "a service level": (
        more("freight", "km", 10, 20, 30, 40) | {"service": "Within,Share\n25,90%"},
        replace(SMALL, outbound_distance=[[10, 20], [30, 40]], service=[ServiceLevel(25, 0.9)]),
    ),
}
ASKED = {
    "whole costs that only the corner tells of": (
        {"freight": "£ to supply each shop in full,M,N\nA,5,14\nB,15,28"},
        SMALL,
    ),
    "a load in a word that the cost shares": (
        {"freight": "Depot,Shop,wagon_rate,units_in_wagon\nA,M,10,10\nA,N,40,20\nB,M,30,10\nB,N,40,10"},
        SMALL,
    ),
    "warehouses that a matrix calls otherwise": ({"freight": None, "arcs": ",F1,F2\nM,1,3\nN,2,4"}, SMALL),
    "products down, markets across, and no caption": (
        {"shops": None, "plan": "SKU,M,N\ntea,2,7\nrice,3,0"},
        TWO,
    ),
    "a matrix of yes and no with no caption": ({"Sheet4": ",M,N\nA,yes,no\nB,yes,yes"}, WITHOUT_A_LANE),
    "a status that may only describe": (
        {"depots": "Depot,Capacity,Fixed cost,Plan\nA,50,10,optional\nB,60,20,required"},
        replace(SMALL, warehouses=[Warehouse("A", 50, 10), Warehouse("B", 60, 20, status="open")]),
    ),
    "products that might be anything": ({"shops": "Shop,tea,rice\nM,2,3\nN,7,0"}, TWO),
    "products in a column of another name": (
        {"shops": BY_ROW["shops"].replace("SKU", "Line").replace("Tea", "tea")},
        TWO,
    ),
    "sizes that might be anything": (
        {"depots": "Depot,Option,Cap,Rent\nA,1,5,1\nA,2,50,10\nB,2,60,20\nB,1,0,0"},
        replace(
            SMALL,
            warehouses=[
                Warehouse("A", sizes=[Size("1", 5, 1), Size("2", 50, 10)]),
                Warehouse("B", sizes=[Size("2", 60, 20), Size("1", 0, 0)]),
            ],
        ),
    ),
    "a capacity on every product's row": (
        BY_ROW
        | {"depots": "Depot,SKU,Capacity,Fixed cost\nA,tea,50,10\nA,rice,50,10\nB,tea,60,20\nB,rice,60,20"},
        TWO,
    ),
    "carriers under another name": (
        {"freight": "From,To,Via,Cost\nA,M,u,1\nA,M,v,9\nA,N,u,2\nB,M,v,3\nB,N,u,4"},
        SMALL,
    ),
    "one list of places": (
        {"depots": None, "freight": "From,To,Miles\nM,N,3"},
        replace(
            SMALL,
            warehouses=[Warehouse("M"), Warehouse("N")],
            outbound=None,
            outbound_distance=[[0, 3], [3, 0]],
        ),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_shapes_that_need_no_option(case, tmp_path):
    tables, expected = CASES[case]
    assert formats.read(as_folder(tmp_path, BASE | tables)) == expected


@pytest.mark.parametrize("case", ASKED)
def test_shapes_that_are_asked_about(case, tmp_path):
    tables, expected = ASKED[case]
    path = as_workbook(tmp_path, BASE | tables)
    with pytest.raises(InputError) as caught:
        formats.read(path)
    assert formats.read(path, **as_keywords(ways_out(str(caught.value))[0])) == expected


def test_distances_wait_for_a_rate(tmp_path):
    tables = TABLES | {"outbound": lane_list("from,to,km", legs=["outbound"])}
    instance = formats.read(as_folder(tmp_path, tables))
    with pytest.raises(InputError, match="--outbound-rate"):
        _ = instance.lanes
    assert np.array_equal(replace(instance, outbound_rate=2).lanes.outbound, 2 * NETWORK.outbound)
