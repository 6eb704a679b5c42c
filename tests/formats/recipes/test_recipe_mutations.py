"""Spoiled recipes and spoiled data give an instance or an InputError, and nothing else.

SSCWLP_FUZZ sets how many times as many are tried.
"""

import os
import random
import re
from contextlib import suppress

import formats
from formats.instances.recipes.data import Data
from formats.instances.recipes.document import parse_recipe
from formats.instances.recipes.draft import draft
from sscwlp import InputError
from tests.support.odd_instances import NAMES
from tests.support.recipes import EXPORTS, HEAD, PLAN, save
from tests.support.table_shapes import SHAPES
from tests.support.tables import TABLES, as_folder

ROUNDS = int(os.environ.get("SSCWLP_FUZZ", "1"))
PIECES = [
    "pallets",
    "year",
    "customer",
    "value",
    "row_name",
    "o.sku",
    "orders",
    "skus",
    "haul",
    "rowid",
    "row_position",
    "*",
    "columns(*)",
    "#1",
    "?",
    "null",
    "true",
    "0",
    "pallets",
    "year",
    "customer",
    "value",
    "row_name",
    "o.sku",
    "orders",
    "skus",
    "haul",
    "rowid",
    "row_position",
    "*",
    "columns(*)",
    "#1",
    "?",
    "null",
    "true",
    "0",
    "1e308",
    "-1",
    "'inf'::double",
    "'nan'::double",
    "''",
    "'a'",
    "[1, 2]",
    "{'a': 1}",
    "date '2027-01-01'",
    "interval 1 day",
    "--",
    "/*",
    ";",
    '"',
    "\n",
]
FORMS = [
    "sum({})",
    "min({})",
    "list({})",
    "count(*) + {}",
    "{} / {}",
    "{} + {}",
    "{} = {}",
    "{} ",
    "",
    " {}",
    "-{}",
    "({})",
    "({}, {})",
    "(select {})",
    "(select {} from {})",
    "case when {} then {} end",
    "coalesce({}, {})",
    "{}::int",
    "{} in ({})",
    "sum({}) over ()",
    "unnest([{}])",
    "sum({}) filter ({})",
    "{} between {} and {}",
    "{} {}",
]
SOURCES = [
    "orders o {join} skus using (sku)",
    "orders o {join} skus s on {}",
    "orders {join} haul",
    "(select *, {} n from orders) o",
    "orders, haul",
    "with w as (from orders) select * from w {join} skus using (sku)",
    "(values (1, 2))",
    "range({})",
    "(from orders union all from orders)",
    "unpivot orders on year, pallets",
    "orders o(a, b)",
    "orders, lateral (select {})",
    "(orders {join} skus using (sku)) j",
    "orders {join} (select 1) on {}",
]
JOINS = (
    "join",
    "left join",
    "right join",
    "full join",
    "semi join",
    "asof join",
    "natural join",
    "positional join",
)
VALUES = (
    0,
    -1,
    1e300,
    float("nan"),
    float("inf"),
    10**18,
    True,
    "",
    [],
    [1],
    [[1]],
    {},
    {"a": 1},
    ["a"],
    *NAMES[:40],
)
KEYS = {
    "markets": ("name", "demand", "product", "penalty", "single_source", "lat", "where", "table", "allow"),
    "warehouses": ("name", "capacity", "status", "products", "where"),
    "outbound": ("to", "unit_cost", "distance", "total_cost"),
    "settings": ("name", "max_open", "single_source", "outbound_rate", "table", "setting", "value"),
}
CUT_KEYS = ("source", "range", "matrix", "turned", "header", "rows", "skip", "text", "fill_down", "blank")


def sql(rng, forms=FORMS, depth=2):
    if forms is FORMS and (not depth or rng.random() < 0.3):
        return rng.choice(PIECES[:5] if rng.random() < 0.5 else PIECES)
    form = rng.choice(forms).replace("{join}", rng.choice(JOINS))
    return re.sub("{}", lambda _: sql(rng, depth=depth - 1), form)


def changes(rng):
    section = rng.choice(list(KEYS))
    cut = {"source": "freight", "range": "A3:C5", "matrix": rng.random() < 0.7}
    cut[rng.choice(CUT_KEYS)] = rng.choice(
        [*VALUES[:14], False, "A1", "B:B", "A5:A5", "ZZZ9", "Bath", "value"]
    )
    return rng.choice(
        [
            {section: {rng.choice(KEYS[section]): sql(rng)}},
            {section: {rng.choice(KEYS[section]): rng.choice(VALUES)}},
            {"markets": {"table": sql(rng, SOURCES)}},
            {"markets": {"table": sql(rng, SOURCES), "demand": sql(rng)}},
            {"tables": {"haul": cut}},
            {rng.choice(["data", "blank", "decimal", "encoding", "sizes"]): rng.choice(VALUES)},
        ]
    )


def spoiled(text, rng):
    cells = re.split(r"([,\n=])", text)
    for _ in range(rng.randint(1, 3)):
        cells[rng.randrange(len(cells))] = rng.choice(["", "", ",", "\n", "1", *rng.sample(NAMES, 3)])
    return "".join(cells)


def test_spoiled_recipes(tmp_path):
    read = 0
    for seed in range(40 * ROUNDS):
        rng = random.Random(seed)
        name = rng.choice(list(EXPORTS))
        path = (
            save(tmp_path, changes(rng))
            if seed % 4
            else save(tmp_path, **{name: spoiled(EXPORTS[name], rng)})
        )
        if seed % 10 == 9:
            path.write_text(spoiled(HEAD + PLAN, rng), encoding="utf-8")
        with suppress(InputError):
            read += bool(formats.read(path))
    assert read


def test_drafts_of_spoiled_data_give_what_the_data_gives(tmp_path):
    for seed in range(8 * ROUNDS):
        rng, place = random.Random(seed), tmp_path / str(seed)
        place.mkdir()
        tables = {
            name: text
            for name, text in (TABLES | rng.choice(list(SHAPES.values()))).items()
            if isinstance(text, str)
        }
        name = rng.choice(list(tables))
        folder = as_folder(place, tables | {name: spoiled(tables[name], rng)})
        drafted = draft(Data([folder]), "network", "network")
        assert parse_recipe(drafted.text) == drafted.recipe, seed
        if not drafted.questions:
            (place / "plan.toml").write_text(drafted.text, encoding="utf-8")
            assert formats.read(place / "plan.toml") == formats.read(folder), seed
