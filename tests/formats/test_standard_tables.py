"""The general model in tables: written, read back, and built from what a program holds."""

import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import formats
from formats.base import limits
from sscwlp import InputError, Instance, Market, Product, Warehouse
from sscwlp.data.instance import TABLES
from tests.support.general_instances import mixed
from tests.support.odd_instances import NAMES

SAVED = Path(__file__).parent / "version_2"
SMALL = {
    "warehouses": [{"name": "Derby", "capacity": 9}, {"name": "7", "fixed_cost": 5}],
    "markets": [{"name": "York", "demand": 4}],
    "outbound": [
        {"from": "Derby", "to": "York", "unit_cost": 1},
        {"from": "7", "to": "York", "unit_cost": 2},
    ],
}
EXPECTED = Instance(
    warehouses=[Warehouse("Derby", 9), Warehouse("7", fixed_cost=5)],
    markets=[Market("York", 4)],
    outbound=[[1], [2]],
)
TWO_PRODUCTS = {
    "products": [{"name": "tea"}, {"name": "rice", "volume": 3}],
    "markets": [
        {"name": "York", "product": "tea", "demand": 4},
        {"name": "York", "product": "rice", "demand": 2},
    ],
}


def with_odd_names(instance, seed):
    """The same network under names that a table could mistake for something else."""
    fresh = iter(random.Random(seed).sample(NAMES, len(NAMES)))
    products = {product.name: next(fresh) for product in instance.products}

    def renamed(value):
        if isinstance(value, dict):
            return {products[name]: each for name, each in value.items()}
        if isinstance(value, tuple):
            return [products[each] if isinstance(each, str) else record(each) for each in value]
        return value

    def record(old):
        keys = {key: renamed(value) for key, value in vars(old).items()}
        return replace(old, **keys | {"name": products.get(old.name) or next(fresh)})

    keys = ("products", "plants", "warehouses", "markets", *TABLES)
    return replace(instance, name=next(fresh), **{key: renamed(getattr(instance, key)) for key in keys})


@pytest.mark.parametrize(
    ("target", "seeds"), [("a.csv", range(60)), ("a/", range(60, 110)), ("a.xlsx", range(110, 122))]
)
def test_nothing_of_the_general_model_is_lost(target, seeds, tmp_path):
    for seed in seeds:
        instance, path = with_odd_names(mixed(seed), seed), f"{tmp_path}/{seed}{target}"
        formats.write(instance, path)
        assert formats.read(path) == instance, seed


@pytest.mark.parametrize("target", ["a.csv", "a/"])
def test_tables_with_gaps_and_no_lanes_are_kept(target, tmp_path):
    sites = {"warehouses": [Warehouse("A"), Warehouse("B")], "products": [Product("p"), Product("q")]}
    sites["markets"] = [
        Market("M", {"p": 1, "q": 1}, {"p": math.inf, "q": 2}),
        Market("N", {}),
        Market("O", {"q": 0}),
    ]
    nothing, some = [[None] * 3] * 2, [[1, None, 3], [None, None, 0]]
    others = [[None, 5, 6], [7, None, None]]
    for at, (costs, distance) in enumerate(
        [
            ({"p": nothing, "q": some}, others),
            (some, nothing),
            (nothing, others),
            (None, nothing),
            (nothing, nothing),
        ]
    ):
        instance = Instance(**sites, outbound=costs, outbound_distance=distance)
        formats.write(instance, f"{tmp_path}/{at}{target}")
        assert formats.read(f"{tmp_path}/{at}{target}") == instance, at


@pytest.mark.parametrize("name", ["instance.csv", "instance.xlsx", "instance"])
def test_saved_tables_still_open(name):
    assert formats.read(SAVED / name) == formats.read(SAVED / "instance.json")


@pytest.mark.parametrize(
    "held",
    [
        list,
        iter,
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows).convert_dtypes(),
        lambda rows: pd.DataFrame(rows).astype("category"),
        lambda rows: pd.DataFrame(rows).astype(object).replace({"7": 7}),
        lambda rows: pd.DataFrame(rows).set_index([key for key in ("name", "from", "to") if key in rows[0]]),
        lambda rows: pd.DataFrame(rows, index=range(9, 9 - len(rows), -1)),
        lambda rows: pd.DataFrame(rows).to_dict("list"),
        lambda rows: pd.DataFrame(rows).to_dict("records"),
        lambda rows: pd.DataFrame(rows).to_records(index=False),
    ],
)
def test_tables_are_understood_however_they_are_held(held):
    assert formats.from_tables(**{name: held(rows) for name, rows in SMALL.items()}) == EXPECTED


def test_a_masked_figure_is_blank():
    sites = {"name": ["Derby", "7"], "capacity": np.ma.array([9, 1], mask=[0, 1]), "fixed_cost": (None, 5)}
    assert formats.from_tables(**SMALL | {"warehouses": sites}) == EXPECTED


def test_the_advice_on_a_matrix_works():
    frame = pd.DataFrame({"York": [1, 2]}, index=["Derby", "7"])
    with pytest.raises(InputError, match="For a matrix") as refusal:
        formats.from_tables(**SMALL | {"outbound": frame})
    lanes = eval(str(refusal.value).partition("give ")[2], {"frame": frame})
    assert formats.from_tables(**SMALL | {"outbound": lanes}) == EXPECTED


def test_a_shared_cost_counts_volume_and_a_total_cost_the_whole_demand():
    lanes = [
        {"from": "Derby", "to": "York", "total_cost": 20},
        {"from": "7", "to": "York", "product": "rice", "total_cost": 8},
    ]
    instance = formats.from_tables(
        **SMALL | TWO_PRODUCTS | {"outbound": lanes}, settings={"max_open": np.int64(1)}
    )
    assert {name: table.tolist() for name, table in instance.outbound.items()} == {
        "tea": [[2], [math.inf]],
        "rice": [[6], [4]],
    }
    assert instance.max_open == 1


def test_a_site_with_rows_for_some_products_handles_only_those():
    sites, notes = [{"name": "Derby", "product": "tea", "capacity": 9}, {"name": "7"}], []
    instance = formats.from_tables(**SMALL | TWO_PRODUCTS | {"warehouses": sites}, on_note=notes.append)
    assert [site.products for site in instance.warehouses] == [("tea",), None]
    assert [note.warning for note in notes if "'Derby'" in note] == [True]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"depots": []}, "no standard table 'depots'"),
        ({"markets": [{"name": "York", "demnd": 4}]}, "markets: .*'demnd'.*did you mean 'demand'"),
        ({"markets": pd.DataFrame({"demand": [4]}, index=["York"])}, "rename_axis"),
        ({"markets": pd.DataFrame([["York", 1, 2]], columns=["name", "demand", "demand"])}, "two columns"),
        (
            {"markets": {"name": pd.Series(["York"]), "demand": pd.Series([4], index=[3])}},
            "different indexes",
        ),
        ({"markets": {"York": 4}}, "expected a DataFrame"),
        ({"markets": [("York", 4)]}, "expected a DataFrame"),
        (
            {"markets": [{"name": "York", "demand": "1,250"}]},
            "row 0, column 'demand': '1,250' is not a number",
        ),
        ({"markets": pd.DataFrame({"name": ["York"], "demand": [True]})}, "True is not a number"),
        (
            {"markets": pd.DataFrame({"name": ["York"], "demand": pd.to_timedelta([1], "D")})},
            "is not a number",
        ),
        (
            {"markets": pd.DataFrame({"name": ["York"], "demand": [pd.NA]}, index=["a"])},
            "row 'a'.*has no demand",
        ),
        ({"markets": [{"name": math.nan, "demand": 4}]}, "has no name"),
        ({"markets": [{"name": 1.5, "demand": 4}]}, "text or a whole number"),
        ({"markets": SMALL["markets"] * 2}, "row 1, column 'name': duplicate name 'York'"),
        ({"markets": [{"name": "York", "demand": 4, "single_source": "maybe"}]}, "yes or no"),
        ({"warehouses": [{"name": "7", "fixed_cost": 1, "capacity": -1}]}, "column 'capacity'.*negative"),
        (
            {"outbound": [{"from": "Darby", "to": "York", "unit_cost": 1}]},
            "column 'from'.*did you mean 'Derby'",
        ),
        ({"outbound": [{"from": "7", "to": "York", "unit_cost": None}]}, "row 0.*has no cost"),
        (
            {"outbound": [*SMALL["outbound"][:1], {"from": "7", "to": "York", "distance": 3}]},
            "row 1.*has no cost",
        ),
        ({"outbound": SMALL["outbound"] * 2}, "row 2.*given twice"),
        ({"outbound": [{"from": "7", "to": "York", "unit_cost": 1, "total_cost": 4}]}, "given twice"),
        ({"outbound": [{"from": "7", "to": "York", "product": "tea", "unit_cost": 1}]}, "no product 'tea'"),
        (
            TWO_PRODUCTS | {"outbound": [*SMALL["outbound"], SMALL["outbound"][0] | {"product": "tea"}]},
            "keep one",
        ),
        (TWO_PRODUCTS | {"markets": SMALL["markets"]}, "for no product"),
        ({"sizes": [{"warehouse": "Derby", "name": "big", "capacity": 5}]}, "in place of its capacity"),
        ({"sizes": [{"warehouse": "Hull", "name": "big"}]}, "sizes, row 0, column 'warehouse'.*'Hull'"),
        ({"service": [{"within": 5, "share": 90}]}, "service, row 0, column 'share'"),
        ({"settings": {"max_open": 1.5}}, "whole number"),
        ({"settings": {"maxopen": 1}}, "did you mean 'max_open'"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        formats.from_tables(**SMALL | changes)


def test_the_limit_on_lanes_counts_products_and_transfers(monkeypatch):
    monkeypatch.setattr(limits, "LANES", 3)
    assert formats.from_tables(**SMALL) == EXPECTED
    for more in (TWO_PRODUCTS, {"transfer": [{"from": "7", "to": "Derby", "unit_cost": 1}]}):
        with pytest.raises(InputError, match="the limit is 3"):
            formats.from_tables(**SMALL | more)
