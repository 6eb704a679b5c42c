import math
import re
from dataclasses import replace
from html.parser import HTMLParser
from itertools import pairwise

import pytest

import formats
import sscwlp
from formats.results.report.charts import Axis, LineChart
from formats.results.report.maps.land import outlines
from formats.results.report.maps.projection import WIDTH, Projection
from formats.results.report.page import render
from sscwlp import Flow, Flows, Instance, Market, Plan, Plant, Warehouse
from sscwlp.display.numbers import amount, amounts, duration, percent
from tests.support.plans import NETWORK, result_of


class Page(HTMLParser):
    def __init__(self, instance, result=None):
        super().__init__()
        self.result = result or sscwlp.solve(instance, threads=1)
        self.elements, self.texts = [], []
        self.source = render(self.result, instance)
        self.feed(self.source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)

    def drawn(self, kind):
        return sum(tag in ("path", "circle") and given.get("class") == kind for tag, given in self.elements)


def mixed(name="Depot", **place):
    """A plan with a flow on each leg and some demand unserved."""
    return Instance(
        name=name,
        plants=[Plant(name, 15, **place)],
        warehouses=[Warehouse(name, 5, **place)],
        markets=[Market(name, 20, 50, **place)],
        inbound=[[1]],
        outbound=[[1]],
        direct=[[9]],
    )


def test_the_page_shows_every_site_and_flow_and_fetches_nothing(samples):
    page = Page(formats.read(samples / "india.json"))
    assert [page.drawn(kind) for kind in ("plant", "warehouse", "closed", "market")] == [5, 9, 16, 70]
    assert page.drawn("outbound") == len(page.result.flows.outbound)
    assert {"465,988,778.82", "Open warehouses (9 of 25)", "Warehouses to markets", "500 km"} <= set(
        page.texts
    )
    assert not any(word in page.source for word in ("://", "src=", "href=", "url(", "@import", "<script"))


def test_names_stay_text():
    name = '</title><b onclick="x">&amp;'
    page = Page(mixed(name, x=0, y=0))
    assert name in page.texts
    assert [tag for tag, _ in page.elements] == [
        tag for tag, _ in Page(mixed("W" * len(name), x=0, y=0)).elements
    ]


def test_direct_flows_and_shortfalls_are_shown():
    page = Page(mixed(lat=90, lon=0))
    assert (page.drawn("direct"), page.drawn("short")) == (1, 1)
    assert {"Plants to markets", "Unserved demand", "5 unserved"} <= set(page.texts)


def test_a_map_needs_coordinates_and_owns_up_to_sites_without():
    assert "<svg" not in Page(mixed()).source
    assert (
        "not drawn: 1 site without coordinates" in Page(replace(mixed(x=1, y=2), plants=[Plant("P")])).texts
    )


def test_an_infeasible_page_gives_the_reason():
    page = Page(replace(mixed(x=0, y=0), min_open=2))
    assert page.result.reason in page.texts


def test_a_network_across_the_date_line_is_drawn_whole():
    sites = [
        Plant("Suva", lat=-18, lon=178),
        Plant("Apia", lat=-14, lon=-172),
        Plant("Noumea", lat=-22, lon=166),
    ]
    (suva, _), (apia, north), (noumea, south) = map(Projection(sites).place, sites)
    assert 0 < noumea < suva < apia < WIDTH
    assert north < south


@pytest.mark.parametrize(
    "coordinates", [(0, 1e-300), (1e29, 1e29), (1e15, 1e15 + 1), (-1e30, 1e30), (0, 5e-324)]
)
def test_any_extent_can_be_drawn(coordinates):
    projection = Projection([Plant(f"P{i}", x=x, y=x) for i, x in enumerate(coordinates)])
    assert len(list(projection.grid())) < 40
    assert 0 < projection.scale()[0] < WIDTH


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (amounts([1250, 0.5, None, math.inf]), ["1,250.00", "0.50", "-", "unlimited"]),
        (
            [amount(x) for x in (1e12, 0.0375, 3e-6, -0.0, 69.9999999999)],
            ["1,000,000,000,000", "0.0375", "3e-06", "0", "70"],
        ),
        (amounts([5, 0, -5], signed=True), ["+5", "0", "-5"]),
        ([percent(x) for x in (0.1234, 3e-7, 1e-16, None)], ["12.34%", "<0.01%", "0.00%", "-"]),
        ([duration(x) for x in (0.421, 59.99, 7300)], ["0.42 s", "1 min 00 s", "2 h 01 min"]),
    ],
)
def test_numbers_for_people(written, expected):
    assert written == expected


def test_a_general_plan_shows_its_plants_sizes_transfers_products_service_and_notes():
    page = Page(NETWORK, result_of(notes=["<i>Cap</i> was taken for capacity"]))
    assert [page.drawn(kind) for kind in ("plant", "closed-plant", "transfer", "outbound")] == [2, 1, 1, 2]
    assert {"Open plants (2 of 3)", "small", "Transfers", "Products", "Service levels", "rice 5"} <= set(
        page.texts
    )
    assert {"Cost to serve", "1,635", "<i>Cap</i> was taken for capacity"} <= set(page.texts)
    assert any("Surat forced closed; 50% of demand within 850" in text for text in page.texts)


def test_a_map_with_room_names_the_sites_not_opened():
    assert 'class="closed-name">Surat<' in Page(NETWORK, result_of()).source


@pytest.mark.parametrize("values", [[1_204_038.45] * 2, [1_204_038.45, 1_204_100.0], [61.04] * 2])
def test_the_figures_on_an_axis_stay_inside_the_chart(values):
    up = Axis.over(values)
    drawing = LineChart("Cost", Axis.of_counts([8, 9], ""), up).drawing()
    figures = re.findall(r'<text x="([\d.]+)"[^>]*"end">([^<]+)<', drawing)
    assert len({text for _, text in figures}) == len(up.ticks)
    assert all(float(x) >= 7 * len(text) for x, text in figures)


def test_a_plain_plan_shows_none_of_that():
    assert not {"Size", "Transfers", "Products", "Service levels", "Rules in force: "} & set(
        Page(mixed()).texts
    )


def test_a_network_without_warehouses_has_a_map():
    instance = Instance(plants=[Plant("P", x=0, y=0)], markets=[Market("M", 1, x=3, y=4)], direct_rate=1)
    page = Page(instance, result_of(instance, Plan([], Flows(direct=[Flow("P", "M", 1)]))))
    assert (page.drawn("plant"), page.drawn("market"), page.drawn("land")) == (1, 1, 0)
    assert not any("warehouse" in text.lower() for text in page.texts if "{" not in text)


@pytest.mark.parametrize(
    ("ashore", "at_sea"),
    [((48.9, 2.3), (45.5, -5.0)), ((-17.8, 178.0), (-19.5, -176.0)), ((39.7, 255.0), (25.0, 270.0))],
    ids=["Paris and Biscay", "Fiji and across the date line", "Denver and the Gulf, east of 180"],
)
def test_land_lies_where_it_is(ashore, at_sea):
    sites = [Plant("P", lat=lat, lon=lon) for lat, lon in (ashore, at_sea)]
    projection = Projection(sites)

    def crossings(site):
        x, y = projection.place(site)
        edges = (edge for ring in outlines(projection)["land"] for edge in pairwise(ring.tolist()))
        return sum((b > y) != (d > y) and x < a + (c - a) * (y - b) / (d - b) for (a, b), (c, d) in edges)

    assert [crossings(site) % 2 for site in sites] == [1, 0]


def test_the_page_of_5000_markets_is_small_and_folds_its_long_tables():
    markets = [Market(f"Market {k}", 1 + k % 7, lat=40 + k % 71 / 5, lon=k % 97 / 4) for k in range(5000)]
    instance = Instance(warehouses=[Warehouse("W", lat=48, lon=9)], markets=markets, outbound_rate=1)
    plan = Plan(["W"], Flows(outbound=[Flow("W", market.name, market.demand) for market in markets]))
    source = render(result_of(instance, plan), instance)
    assert len(source.encode()) < 5e6
    assert source.count("The first 20 of 5,000 rows") == source.count('<tbody class="more">') == 2
