"""A small company's exports, and recipes over them."""

from functools import cache

import formats
from formats.instances.recipes.document import parse_recipe, recipe_text
from formats.instances.recipes.sql.engine import Engine
from formats.instances.recipes.sql.syntax import quoted

HEAD = 'format = "sscwlp-recipe"\nversion = 1\ndata = "exports"\n'
EXPORTS = {
    "sites": "Site code,kind,Build cost,Running cost/day,pallets\n"
    "007,DC,9000,2,80\nA2,DC,6000,1,\nHQ,office,1,1,1\n",
    "orders": "customer,year,sku,pallets\n"
    "Bath,2027,tea,10\nYork,2027,rice,20\nBath,2027,rice,5\nEly,2026,tea,9\n",
    "skus": "sku,weight\ntea,1\nrice,2\n",
    "freight": "Rates per truck\n\n,Bath,York\n007,44,66\nA2,88,\n",
}
PLAN = """
[warehouses]
table = "sites"
where = "kind = 'DC'"
name = "Site code"
capacity = 5000
fixed_cost = '"Build cost" / 10 + 365 * "Running cost/day"'

[markets]
table = "orders"
where = "year = 2027"
name = "customer"
demand = "sum(pallets)"

[tables.haul]
source = "freight"
range = "A3:C5"
matrix = true

[outbound]
table = "haul"
from = "row_name"
to = "column_name"
unit_cost = "value / 22"
"""


class EngineInProcess:
    """Saves a test the start of a process and of a database, and has no limit on time."""

    def __init__(self, megabytes, seconds):
        self.call = _shared_engine(megabytes).call

    def close(self):
        for (name,) in self.call("rows", "SELECT table_name FROM duckdb_tables()", [])[1]:
            self.call("rows", f"DROP TABLE {quoted(name)}", [])


_shared_engine = cache(Engine)


def save(place, changes=None, **tables):
    """The path of PLAN beside EXPORTS. `changes` has keys by section, with None for one to be removed."""
    (place / "exports").mkdir(exist_ok=True)
    for name, text in (EXPORTS | tables).items():
        (place / "exports" / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    recipe = parse_recipe(HEAD + PLAN)
    for name, keys in (changes or {}).items():
        if isinstance(keys, dict):
            keys = {key: value for key, value in (recipe.get(name, {}) | keys).items() if value is not None}
        recipe[name] = keys
    (place / "plan.toml").write_text(recipe_text(recipe), encoding="utf-8")
    return place / "plan.toml"


def cooked(place, changes=None, **tables):
    """The instance of that recipe, and its notes."""
    notes = []
    return formats.read(save(place, changes, **tables), on_note=notes.append), notes


def demands(instance):
    return {market.name: market.demand for market in instance.markets}
