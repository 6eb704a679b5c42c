import pytest

from formats.instances.guesser.words.headers import parse_header

UNDERSTOOD = {
    "capacity": "DC Cap; CAPACITY; Capacity (units/yr); max_throughput; Warehouse Capacity; capacityUnits; "
    "Capacity [t]; Storage capacity (pallets); Cap.; Annual Capacity; capacity_tons; Max. Capacity; "
    "WHCapacity",
    "supply": "Supply; Production Capacity; max_supply; Available (t); Factory output; Supply (units)",
    "demand": "Demand (in tonnes); Demand_bl_per_week; annualDemand; Customer Demand; DEMAND 2027; "
    "Demand/week; Forecast demand; demand_units; Requirement; Demand, t; Weekly Demand (cases); "
    "CUSTOMERDEMAND",
    "fixed_cost": "Fixed Cost; fixedCosts; FIXEDCOST; fixed-cost; Fixed Cost ($); Opening cost; Cost "
    "(fixed); "
    "Annual Fixed Cost (EUR); Fixed cost per year; DC fixed cost; Setup Cost; fixcost; Rent (₹/month); "
    "Fixed Costs p.a.; facility_fixed_cost; Cost to open",
    "unit_cost": "Var Cost; cost_per_unit; Unit Cost; UNITCOST; Cost/unit; Cost per tonne; Variable cost "
    "($/t); "
    "Cost (₹ per case); $/unit; COSTPERUNIT",
    "site_cost": "Handling cost; Production cost per unit; handlingCost; Mfg Cost",
    "lane_cost": "Transport Cost; Freight (per unit); shipping_cost; Unit transportation cost",
    "distance_rate": "Cost per km; Rate ($/mile); freight per tonne-km; $/km",
    "distance": "Distance (km); miles; dist_km",
    "min_throughput": "Min throughput; minimum_volume; Min. capacity (t)",
    "product": "Product; SKU; product_id; Item code",
    "penalty": "Penalty; Shortage cost; lost_sales_cost; Unmet demand penalty",
    "from": "From; from_warehouse; Origin; Source ID; fromNode; Origin City; Ship From; From DC; origin_name",
    "to": "To; to_customer; Destination; dest_id; To (store); Ship-to; Destination Name",
    "name": "Factory; Supplier; DC; WH; Depot; Hub; Customer; Stores; Region; RDC; Plant Name; warehouse_id; "
    "Distribution Centre; Site Name; Store #; Customer No.; DCs; Facility ID; Candidate DC",
    "lat": "Lat; LATITUDE; Latitude (deg); customer_lat; Lat.",
    "lon": "Lon; Lng; Longitude; long",
    "x": "x; X coord; x_coordinate; X (km)",
    "max_open": "max_open; Max open; Maximum number of warehouses; Max DCs open; Max warehouses",
}


@pytest.mark.parametrize("field", UNDERSTOOD)
def test_headers_are_understood(field):
    headers = [parse_header(text) for text in UNDERSTOOD[field].split("; ")]
    assert [header.text for header in headers if not header.holds(field) or header.scale != 1] == []


@pytest.mark.parametrize(
    "text",
    [
        "Plant A",
        "Product A",
        "DC 2",
        "Customer 17",
        "Min lead time",
        "Capacity used",
        "Demand %",
        "Closing cost",
        "Cost centre",
    ],
)
def test_names_and_lookalikes_are_not_fields(text):
    assert parse_header(text).field is None


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        ("Fixed cost ($000)", 1e3),
        ("Fixed cost (k€)", 1e3),
        ("Demand ('000s)", 1e3),
        ("Fixed Cost ($M)", 1e6),
        ("Fixed cost (₹ lakh)", 1e5),
        ("Capacity (million units)", 1e6),
        ("Cost per 1,000 units", 1e-3),
        ("Cost per 100 kg", 1e-2),
        ("Capacity (m3)", 1),
        ("Cost ($/m3)", 1),
        ("Demand 2000", 1),
        ("demand_k", 1),
    ],
)
def test_scales(text, scale):
    assert parse_header(text).scale == pytest.approx(scale)
