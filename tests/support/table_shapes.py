"""One network, laid out in the many ways that planners do. Each case replaces some of the plain tables."""

from tests.support.tables import NETWORK, TABLES, lane_list

NO_MATRICES = {"inbound": None, "outbound": None}
NOTHING = dict.fromkeys(TABLES)
DEPOTS = "Derby,700,12000\nLuton,1200,15500.5\nPerth,400,9000\n"
SHOPS = "Bath,300\nYork,250\nEly,1100\nAyr,80\n"
OUTBOUND = "Derby,2,1.5,3,6\nLuton,2.5,4,1,9\nPerth,8,5,7,1.75\n"


def side_by_side(*tables):
    blocks = [[line.split(",") for line in table.splitlines()] for table in tables]
    widths = [max(map(len, block)) + 1 for block in blocks]
    lines = []
    for row in range(max(map(len, blocks))):
        cells = [block[row] if row < len(block) else [] for block in blocks]
        lines.append(",".join(",".join(c + [""] * (w - len(c))) for c, w in zip(cells, widths, strict=True)))
    return "\n".join(lines)


def lanes(header, row="{a},{b},{cost:g}"):
    return NO_MATRICES | {"lanes": lane_list(header, row)}


SHAPES = {
    "plain": {},
    "meaningless sheet names": NOTHING
    | {f"Sheet{n}": text for n, text in enumerate(reversed(TABLES.values()))},
    "bare name columns": {
        "warehouses": "name,capacity,fixed cost\n" + DEPOTS,
        "markets": "id,qty\n" + SHOPS,
        "plants": "name,capacity\nHull,900\nCork,1500\n",
    },
    "no tier anywhere": NOTHING
    | {"a": "Site,Capacity\nHull,900\nCork,1500", "b": "Site,Capacity,Fixed\n" + DEPOTS}
    | {"c": "City,Demand\n" + SHOPS, "d": TABLES["inbound"], "e": TABLES["outbound"]},
    "blank corners on site tables": {
        "warehouses": ",capacity,fixed_cost\n" + DEPOTS,
        "markets": ",demand\n" + SHOPS,
    },
    "one list for both legs": lanes("From,To,Cost"),
    "list with origin and destination": lanes("ORIGIN,DESTINATION,cost_per_unit"),
    "list with the ends swapped": lanes("Freight (£/pallet),Ship To,Ship From", "{cost:g},{b},{a}"),
    "list with an index": lanes(",src,dst,unitCost", "{n},{a},{b},{cost:g}"),
    "list with a leg column": lanes("Leg,From,To,Rate", "{leg},{a},{b},{cost:g}"),
    "list with extras": lanes(
        "Lane ID,Origin Name,Dest Name,Mode,Distance (km),Transit days,Cost per unit,Type",
        "L{n},{a},{b},road,{n}0,2,{cost:g},FTL",
    ),
    "list with a rate per km beside the cost": lanes(
        "from,to,km,cost per km,cost", "{a},{b},{cost:g}e1,0.1,{cost:g}"
    ),
    "list with unknown headers": lanes("i,j,c_ij"),
    "melted matrix": {"outbound": lane_list("warehouse,variable,value", legs=["outbound"])},
    "list from R, named for its leg": {"inbound": lane_list("Var1,Var2,Freq", legs=["inbound"])},
    "list with no header": NO_MATRICES | {"lanes": lane_list("").lstrip()},
    "list with a value column": lanes("from,to,value"),
    "list given twice": lanes("from,to,cost") | {"copy": lane_list("from,to,cost")},
    "list and matrices that agree": {"lanes": lane_list("from,to,cost")},
    "list in other case and padding": NO_MATRICES
    | {"lanes": lane_list("from,to,cost", " {a} ,{b}  ,{cost:g}").upper()},
    "a list for each leg": {
        "inbound": lane_list("Factory,DC,Var Cost", legs=["inbound"]),
        "outbound": lane_list("from_warehouse,to_customer,shipping_cost", legs=["outbound"]),
    },
    "lists by tier and backwards": NO_MATRICES
    | {"t1": lane_list("WH,Supplier,Cost", "{b},{a},{cost:g}", ["inbound"])}
    | {"t2": lane_list("Region,Hub,Cost", "{b},{a},{cost:g}", ["outbound"])},
    "list with a column for each tier": NO_MATRICES
    | {
        "lanes": lane_list("Plant,DC,Shop,Cost", "{a},{b},,{cost}", ["inbound"])
        + lane_list("", ",{a},{b},{cost}", ["outbound"])
    },
    "matrix with its names last": {"inbound": "Perth,Luton,Derby,Plant\n4,2,1.5,Hull\n5,2.25,3,Cork"},
    "matrix with a line of units": {"outbound": ",Bath,York,Ely,Ayr\n,£/t,£/t,£/t,£/t\n" + OUTBOUND},
    "inbound costs among the depots' columns": {
        "inbound": None,
        "warehouses": "DC,Cap,Fixed,Cost from Hull,Cost from Cork\nDerby,700,12000,1.5,3\n"
        "Luton,1200,15500.5,2,2.25\nPerth,400,9000,4,5",
    },
    "list like a pivot table": {
        "inbound": "Plant,DC,Cost\nHull,Derby,1.5\n,Luton,2\n,Perth,4\nCork,Derby,3\n,Luton,2.25\n,Perth,5"
    },
    "matrices turned and shuffled": {
        "inbound": "DC,Cork,Hull\nPerth,5,4\nDerby,3,1.5\nLuton,2.25,2",
        "outbound": "Cost per unit,Luton,Perth,Derby\nAyr,9,1.75,6\nEly,1,7,3\nBath,2.5,8,2\nYork,4,5,1.5",
    },
    "one matrix for both legs": NO_MATRICES
    | {
        "costs": "From \\ To,Derby,Luton,Perth,Bath,York,Ely,Ayr\nHull,1.5,2,4\nCork,3,2.25,5\n"
        + "Derby,,,,2,1.5,3,6\nLuton,,,,2.5,4,1,9\nPerth,-,-,,8,5,7,1.75"
    },
    "matrix under two lines of header": {"outbound": "From,To customer\n,Bath,York,Ely,Ayr\n" + OUTBOUND},
    "matrix with an index and notes": {
        "outbound": ",DC,Bath,York,Ely,Ayr,Notes\n0,Derby,2,1.5,3,6,new\n1,Luton,2.5,4,1,9\n"
        "2,Perth,8,5,7,1.75"
    },
    "matrix with totals": {
        "inbound": "Plant,Derby,Luton,Perth,Total\nHull,1.5,2,4,7.5\nCork,3,2.25,5,10.25\n"
        "Total,4.5,4.25,9,17.75"
    },
    "matrix with averages": {
        "inbound": "Plant,Derby,Luton,Perth,Average\nHull,1.5,2,4,2.5\nCork,3,2.25,5,3.42\n"
        "Average,2.25,2.1,4.5"
    },
    "matrix with worded headers": {"outbound": "Depot,Cost to Bath,To York,Ely (£),to_Ayr\n" + OUTBOUND},
    "matrix beside a caption": {"inbound": ",,To\n,,Derby,Luton,Perth\nFrom,Hull,1.5,2,4\n,Cork,3,2.25,5"},
    "matrix from pandas": {"outbound": "customer,Bath,York,Ely,Ayr\ndepot,,,,\n" + OUTBOUND},
    "textbook tableau": NOTHING
    | {"plants": TABLES["plants"], "inbound": TABLES["inbound"]}
    | {
        "Model": "Depot,Bath,York,Ely,Ayr,Fixed cost,Capacity\nDerby,2,1.5,3,6,12000,700\n"
        "Luton,2.5,4,1,9,15500.5,1200\nPerth,8,5,7,1.75,9000,400\nDemand,300,250,1100,80"
    },
    "two tableaux and nothing else": NOTHING
    | {
        "Stage 1": ",Derby,Luton,Perth,Supply\nHull,1.5,2,4,900\nCork,3,2.25,5,1500",
        "Stage 2": ",Derby,Luton,Perth,Demand\nBath,2,2.5,8,300\nYork,1.5,4,5,250\nEly,3,1,7,1100\n"
        "Ayr,6,9,1.75,80\nTotal capacity,700,1200,400\nFixed cost,12000,15500.5,9000",
    },
    "site tables on their side": {
        "markets": "Customer,Bath,York,Ely,Ayr\nDemand,300,250,1100,80",
        "warehouses": ",Derby,Luton,Perth\nCapacity (t),700,1200,400\nFixed cost,12000,15500.5,9000",
    },
    "one flat list": {"warehouses": None, "markets": None}
    | {
        "outbound": "DC,Customer,Cost,Demand,Capacity,Fixed cost\n"
        + "\n".join(
            f"{site.name},{market.name},{cost},{market.demand},{site.capacity},{site.fixed_cost}"
            for site, row in zip(NETWORK.warehouses, NETWORK.outbound, strict=True)
            for market, cost in zip(NETWORK.markets, row, strict=True)
        )
    },
    "nodes and arcs": NOTHING
    | {"arcs": lane_list("from,to,cost")}
    | {
        "nodes": "Node,Kind,Capacity,Fixed Cost,Demand\nHull,Factory,900\nCork,Factory,1500\n"
        "Derby,DC,700,12000,0\nLuton,DC,1200,15500.5,0\nPerth,DC,400,9000,0\n"
        "Bath,Store,,,300\nYork,Store,,,250\nEly,Store,,,1100\nAyr,Store,,,80"
    },
    "facilities of two tiers": {"plants": None, "warehouses": None}
    | {
        "Facilities": "Facility,Type,Capacity,Fixed cost\nHull,Plant,900,0\nCork,Plant,1500,0\n"
        "Derby,Warehouse,700,12000\nLuton,Warehouse,1200,15500.5\nPerth,Warehouse,400,9000"
    },
    "types that are not tiers": {
        "markets": "Name,Type,Demand\nBath,Store,300\nYork,DC,250\nEly,Store,1100\nAyr,Dealer,80",
        "warehouses": "Name,Type,Capacity,Rent\nDerby,Hub,700,12000\nLuton,RDC,1200,15500.5\n"
        "Perth,Hub,400,9000",
    },
    "fields spread over sheets": {
        "warehouses": "DC,DC Cap\nDerby,700\nLuton,1200\nPerth,400",
        "extra": "Location,fixedCosts\nperth,9000\nDERBY,12000\nLuton ,15500.5",
    },
    "fields named only by their sheets": {"warehouses": None, "markets": None}
    | {"Capacity": "Depot,Value\nDerby,700\nLuton,1200\nPerth,400", "Demand": "Town,2027\n" + SHOPS}
    | {"Fixed costs": "Depot,GBP\nDerby,12000\nLuton,15500.5\nPerth,9000"},
    "sites spread over sheets": {
        "markets": "Store,Demand\nBath,300\nEly,1100",
        "north": "Store,Demand\nYork,250\nAyr,80",
    },
    "codes in one table and names in another": {
        "warehouses": "DC Code,DC Name,City,Region,Cap,Fixed\nD1,Derby,Bath,Mid,700,12000\n"
        "D2,Luton,Bath,South,1200,15500.5\nD3,Perth,Ayr,North,400,9000",
        "inbound": ",D1,D2,D3\nHull,1.5,2,4\nCork,3,2.25,5",
    },
    "customers with their present depot": {
        "markets": "No,Customer,Warehouse,Region,Demand\n1,Bath,Derby,S,300\n2,York,Derby,N,250\n"
        "3,Ely,Luton,S,1100\n4,Ayr,Perth,N,80"
    },
    "spare columns": {
        "warehouses": ",WH,Manager,Zip,Max Throughput,Utilisation %,Annual Fixed Cost,Status,Area\n"
        "0,Derby,a,1001,700,0.8,12000,Existing,5\n1,Luton,b,2002,1200,0.7,15500.5,Planned,6\n"
        "2,Perth,c,3003,400,0.5,9000,Existing,7",
        "plants": "Supplier,Zip,Area,Capacity\nHull,4004,8,900\nCork,5005,9,1500",
    },
    "titles and footnotes": {
        "markets": "Network study\nPrepared:,March,by,Logistics\n\nCustomer,Demand (in tonnes)\n"
        + SHOPS
        + "Total,1730\n\nSource: sales plan",
        "outbound": "Delivery costs\n\n,Bath,York,Ely,Ayr\n" + OUTBOUND + "* provisional",
    },
    "a figure above the header": {"markets": "Year,2027\nCustomer,Demand\n" + SHOPS},
    "a bare sum under the figures": {"markets": "Customer,Demand\n" + SHOPS + ",1730"},
    "subheadings": {"markets": "Customer,Demand\nSouth\nBath,300\nEly,1100\n\nNorth\nYork,250\nAyr,80"},
    "a line of units": {"warehouses": "Depot,Capacity,Fixed cost\n,pallets,GBP/year\n" + DEPOTS},
    "headers on two lines": {"warehouses": "Depot,Max,Fixed\n,capacity,cost\n" + DEPOTS},
    "a header on every page": {"markets": "Shop,Demand\nBath,300\nYork,250\n\nShop,Demand\nEly,1100\nAyr,80"},
    "empty rows everywhere": {name: "\n\n" + text.replace("\n", "\n\n") for name, text in TABLES.items()},
    "empty columns everywhere": {name: text.replace(",", ",,") for name, text in TABLES.items()},
    "margins and trailing separators": {
        name: ",,\n,," + text.replace("\n", ",,\n,,") for name, text in TABLES.items()
    },
    "all stacked on one sheet": NOTHING | {"Data": "\n".join(TABLES.values())},
    "stacked under titles with no gaps": NOTHING
    | {"Data": "".join(f"{name.title()}\n{text}" for name, text in TABLES.items())},
    "stacked lists": NOTHING | {"Data": "\n".join([*list(TABLES.values())[:3], lane_list("from,to,cost")])},
    "all side by side": NOTHING | {"Data": side_by_side(*(f"{n}\n{text}" for n, text in TABLES.items()))},
    "sites side by side over the matrices": NOTHING
    | {
        "Data": "\n\n".join([side_by_side(*list(TABLES.values())[:3]), TABLES["inbound"], TABLES["outbound"]])
    },
    "other sheets": {
        "Readme": "About this file\nFigures are for 2027, and provisional",
        "Fleet": "Vehicle,Capacity,Fixed cost\nVan,10,1\nLorry,30,2",
        "Contacts": "Person,Phone\nDesk,5551234",
        "Solution": "Depot,Status\nDerby,open\nLuton,closed",
        "Flows": lane_list("from,to,quantity", "{a},{b},{n}"),
        "Distances": TABLES["outbound"].replace("2", "72"),
        "Transit time": TABLES["outbound"].replace("2", "3"),
        "Costs old": TABLES["outbound"].replace("2", "4"),
    },
    "fixed costs in thousands": {
        "warehouses": "Depot,Capacity,Fixed cost (£000)\nDerby,700,12\nLuton,1200,15.5005\nPerth,400,9"
    },
    "German": {
        "plants": "Werk,Kapazität\nHull,900\nCork,1500",
        "warehouses": "Lager,Kapazität,Fixkosten\n" + DEPOTS,
        "markets": "Kunde,Bedarf\n" + SHOPS,
    }
    | lanes("Von,Nach,Kosten"),
}
