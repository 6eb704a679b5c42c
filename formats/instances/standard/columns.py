"""The columns of the standard tables. Those of sites follow from the declarations in `sscwlp.data`."""

from dataclasses import MISSING, fields

from sscwlp.data.declarations import Key, keys_of
from sscwlp.data.instance import LISTS, TABLES, Instance
from sscwlp.data.lanes import LAST_LEGS
from sscwlp.data.sites import Site, Size

TIERS = ("plants", "warehouses", "markets")
RECORD_TYPES: dict[str, type] = {
    name: (LISTS | {"sizes": Size})[name] for name in ("products", *TIERS, "sizes", "service")
}
LEG_TIERS = {
    "inbound": ("plants", "warehouses"),
    "transfer": ("warehouses", "warehouses"),
    "outbound": ("warehouses", "markets"),
    "direct": ("plants", "markets"),
}
_COORDINATES = [key for key in keys_of(Site) if key.name != "name"]
KEYS: dict[str, dict[str, Key]] = {
    name: {
        key.name: key
        for key in sorted(keys_of(record), key=_COORDINATES.__contains__)
        if key.kind != "records"
    }
    for name, record in RECORD_TYPES.items()
}
"""The declared keys of each table of records, with coordinates last."""

_SETTING_TYPES = {key.name: key.type for key in fields(Instance) if key.name not in (*LISTS, *TABLES)}
SETTING_NAMES = tuple(_SETTING_TYPES)


def _record_columns(name: str) -> tuple[str, ...]:
    first, *rest = KEYS[name]
    by_product = any(key.kind == "figure" for key in KEYS[name].values())
    return (*["warehouse"] * (name == "sizes"), first, *["product"] * by_product, *rest)


COLUMNS: dict[str, tuple[str, ...]] = {
    **{name: _record_columns(name) for name in RECORD_TYPES},
    **{
        leg: ("from", "to", "product", "unit_cost", *["total_cost"] * (leg in LAST_LEGS), "distance")
        for leg in LEG_TIERS
    },
    "settings": ("setting", "value"),
}
REQUIRED: dict[str, tuple[str, ...]] = {
    **{
        name: (*["warehouse"] * (name == "sizes"), *(n for n, key in keys.items() if key.default is MISSING))
        for name, keys in KEYS.items()
    },
    **dict.fromkeys(LEG_TIERS, ("from", "to")),
    "settings": ("setting", "value"),
}
TYPE_OF_TABLE = {name: name.removesuffix("s") for name in COLUMNS} | {"settings": "instance"}
"""What the one CSV calls the rows of each table."""

_KINDS = {"name": "text", "status": "text", "switch": "flag", "names": "list"}
_COLUMN_KINDS = {
    **{name: _KINDS.get(key.kind, "number") for keys in KEYS.values() for name, key in keys.items()},
    **dict.fromkeys(("product", "warehouse", "from", "to", "setting"), "text"),
    **{name: "flag" for name, held in _SETTING_TYPES.items() if held is bool},
    **{name: "count" for name, held in _SETTING_TYPES.items() if held == int | None},
    "value": "any",
}


def kind_of(key: str) -> str:
    """What a column or a setting holds: `text`, a `number`, a `count`, a `flag`, a `list` or `any`."""
    return _COLUMN_KINDS.get(key, "number")


def may_be_infinite(table: str, key: str) -> bool:
    """Whether a column may say `no lane` or `unlimited`. An unlimited penalty is none."""
    declared = KEYS.get(table, {}).get(key)
    return table in LEG_TIERS or key == "penalty" or (declared is not None and declared.unlimited)


def meaning(table: str, key: str) -> str:
    """One line on a column, or on a setting."""
    for name in (f"{table}.{key}", f"lanes.{key}" if table in LEG_TIERS else key, key):
        if name in _MEANINGS:
            return _MEANINGS[name].format(*(tier[:-1] for tier in LEG_TIERS.get(table, ())))
    return key.replace("_", " ").capitalize() + "."


_MEANINGS = {
    "name": "A name, used once in this table and spelt the same in all others.",
    "product": "The product that this row's figures are for. Empty: all products, counted by volume.",
    "products": "The only products that it makes or handles, as in 'tea; rice'. Empty: all.",
    "volume": "How much of a shared limit or cost one unit takes. Empty: 1.",
    "supply": "The most that the plant can ship. Empty: no limit.",
    "capacity": "The most that can leave the warehouse. Empty: no limit.",
    "fixed_cost": "The cost of having it open, for the same period as the demand.",
    "plants.unit_cost": "The cost of making one unit.",
    "warehouses.unit_cost": "The cost of handling one unit.",
    "sizes.unit_cost": "The cost of handling one unit at this size, on top of the warehouse's own.",
    "status": "'open' or 'closed' forces the decision. Empty: the solver decides.",
    "min_throughput": "The least that must leave the warehouse if it is open.",
    "demand": "The quantity that the market needs.",
    "penalty": "The cost of each unit left unserved. Empty: all must be served.",
    "markets.single_source": "'yes' if all its demand must come from one site. Empty: as in the settings.",
    "lat": "Latitude, in degrees north.",
    "lon": "Longitude, in degrees east.",
    "x": "The first coordinate on a plane, in place of lat and lon.",
    "y": "The second coordinate on a plane.",
    "warehouse": "The warehouse that can be built in this size. It then has no capacity or fixed cost.",
    "sizes.name": "The name of the size, such as 'small'.",
    "within": "A distance, in the units of the lanes.",
    "share": "The least share of all demand, from 0 to 1, that is delivered from no farther.",
    "from": "The {0} where the lane starts.",
    "to": "The {1} where the lane ends.",
    "lanes.unit_cost": "The cost of moving one unit. A pair with no row has no lane.",
    "total_cost": "The cost of moving the market's whole demand, in place of unit_cost.",
    "distance": "The length of the lane by road.",
    "setting": "The name of a setting, such as max_open.",
    "value": "The value of the setting.",
    "settings.name": "What the network is called in reports.",
    "min_open": "The fewest warehouses that may be open.",
    "max_open": "The most warehouses that may be open.",
    **{
        f"{leg}_rate": f"The cost of moving one unit one unit of distance, in place of {leg} costs."
        for leg in LEG_TIERS
    },
    "road_factor": "How much longer roads are than the straight lines between coordinates.",
    "max_distance": "The longest lane by which a market may be served.",
    "settings.single_source": "'yes' if every market must be served from one site.",
}
