"""The map, the plot, and their plain stand-ins."""

import re

import numpy as np
import pytest
from rich.cells import cell_len

from sscwlp import Flow, Flows, Instance, Market, Plan, Warehouse
from sscwlp_tui.dashboard.look.encoding import stand_in
from sscwlp_tui.dashboard.map.painter import MapPainter
from sscwlp_tui.dashboard.map.places import SitePlaces
from sscwlp_tui.dashboard.runs.best_plan import BestPlan
from sscwlp_tui.dashboard.runs.messages import SiteId, SolveRequest
from sscwlp_tui.dashboard.runs.run import HistoryPoint
from sscwlp_tui.dashboard.widgets.search_plot import _cost_curves, _gap_curve, _plot

WIDTH, HEIGHT = 100, 24


@pytest.fixture(params=range(3))
def crowded(request):
    """A map of 40 open warehouses and 2,000 markets, and the cell of each warehouse."""
    rng = np.random.default_rng(request.param)
    sites, towns = (rng.uniform(0, [2 * WIDTH, 4 * HEIGHT], (count, 2)) for count in (40, 2000))
    instance = Instance(
        warehouses=[Warehouse(f"Depot{at}x", x=x, y=-y) for at, (x, y) in enumerate(sites.tolist())],
        markets=[Market(f"M{at}", 1, x=x, y=-y) for at, (x, y) in enumerate(towns.tolist())],
        outbound_rate=1,
    )
    flows = [Flow(f"Depot{j}x", f"M{k}", 1) for k, j in enumerate(instance.lanes.outbound.argmin(axis=0))]
    plan = Plan([site.name for site in instance.warehouses], Flows(outbound=flows))
    places, best = SitePlaces(instance), BestPlan(SolveRequest(instance, {}, {}), plan)
    painter = MapPainter(places, places.points, (WIDTH, HEIGHT), best, SiteId("warehouse", "Depot7x"))
    return [row.plain for row in painter.rows()], (sites // [2, 4]).astype(int).tolist()


def test_a_label_is_whole_and_touches_only_its_own_mark(crowded):
    rows, cells = crowded
    labels = [(y, found) for y, row in enumerate(rows) for found in re.finditer(r"[A-Za-z0-9]+", row)]
    assert len(labels) > 20 and "Depot7x" in [found[0] for _, found in labels]
    for y, found in labels:
        number = int(re.fullmatch(r"Depot(\d+)x", found[0])[1])
        touched = [[x, y] for x in (found.start() - 1, found.end()) if rows[y][x : x + 1] == "■"]
        assert touched == [cells[number]]


def test_lanes_do_not_fill_a_crowded_map(crowded):
    dots = sum((ord(sign) - 0x2800).bit_count() for row in crowded[0] for sign in row if "⠀" <= sign <= "⣿")
    assert 1000 < dots < 0.15 * 8 * WIDTH * HEIGHT


@pytest.mark.parametrize("curves", [_gap_curve, _cost_curves])
def test_a_poor_first_plan_does_not_hide_the_closing_gap(curves):
    costs = [5000.0] * 20 + np.geomspace(1020, 1001, 80).tolist()
    history = [HistoryPoint(at, cost, 1000, 1 - 1000 / cost) for at, cost in enumerate(costs)]
    rows = [row.plain for row in _plot(curves(history, 10), 99, 60, 10)]
    assert sum(bool(re.search("[⠁-⣿]", row[22:])) for row in rows) >= 4


def test_a_stand_in_is_ascii_of_the_same_width():
    text = "Gdańsk Łódź 東京 e\u0301 ▲■□━─⣿⠁… 🚚"
    assert "".join(map(stand_in, text)) == "Gdansk Lodz ???? e ^#+=-:'~ ??"
    assert all(len(stand_in(sign)) == cell_len(sign) for sign in map(chr, range(0xA0, 0x3000)))
