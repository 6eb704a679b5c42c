"""Klose's .cfl and .tcf files.

[PLANTS], [DEPOTS] and [CUSTOMERS] each hold a line of column names and a line for each site. A cost
section holds a comment, [MATRIX], `Dim rows columns` and the numbers, with a row for each depot.
[FSCOSTMAT] is per unit from each plant; [SSCOSTMAT] and [COSTMATRIX] are for a customer's whole demand.
"""

import math
import re
from typing import Any, NamedTuple

import numpy as np

from formats.base import limits
from formats.base.keys import SITE_TYPES
from formats.base.notes import Log, located, shown
from formats.instances.text.tokens import Tokens, number_or_nan, per_unit
from sscwlp.data.arrays import Floats
from sscwlp.data.declarations import keys_of
from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance

_HEADING = re.compile(r"^[ \t]*\[(?!MATRIX\])([\w-]+)\][ \t]*$", re.MULTILINE | re.IGNORECASE)
_DIM = re.compile(r"^[ \t]*Dim\s+(\d{1,18})\s+(\d{1,18})\b", re.MULTILINE | re.IGNORECASE)
_TIERS = {"PLANTS": "plant", "DEPOTS": "warehouse", "CUSTOMERS": "market"}
_SECTIONS = (*_TIERS, "FSCOSTMAT", "SSCOSTMAT", "COSTMATRIX")
_COLUMNS = {
    "name": "name",
    "capacity": "capacity",
    "demand": "demand",
    "fixcost": "fixed_cost",
    "varcost": "unit_cost",
    "xcoord": "x",
    "ycoord": "y",
}


class _Section(NamedTuple):
    title: str
    line: int
    text: str


def parse_klose(text: str, name: str, log: Log) -> Instance:
    sections = _sections(text)
    outbound = "SSCOSTMAT" if "SSCOSTMAT" in sections or "PLANTS" in sections else "COSTMATRIX"
    needed = ["DEPOTS", "CUSTOMERS", outbound]
    if sections.keys() & {"PLANTS", "FSCOSTMAT"}:
        needed += ["PLANTS", "FSCOSTMAT"]
    for title in needed:
        if title not in sections:
            raise InputError(f"there is no [{title}] section; is the file truncated?")
    plants, warehouses, markets = (
        _sites(sections[title], tier, log) if title in sections else [] for title, tier in _TIERS.items()
    )
    limits.require_lanes(len(plants), len(warehouses), len(markets))
    whole_costs = _matrix(sections[outbound], len(warehouses), len(markets))
    return Instance(
        name=name,
        plants=plants,
        warehouses=warehouses,
        markets=markets,
        inbound=_matrix(sections["FSCOSTMAT"], len(warehouses), len(plants)).T if plants else None,
        outbound=per_unit(whole_costs, np.array([market.demand for market in markets])),
    )


def _sections(text: str) -> dict[str, _Section]:
    pieces = _HEADING.split(text)
    sections, line = {}, 1 + pieces[0].count("\n")
    for title, body in zip(map(str.upper, pieces[1::2]), pieces[2::2], strict=True):
        if title in sections:
            raise InputError(f"line {line}: a second [{title}] section")
        if title not in _SECTIONS and not title.endswith("PROBLEMFILE"):
            raise InputError(f"line {line}: unknown section [{title}]{suggestion(title, _SECTIONS)}")
        sections[title] = _Section(title, line, body)
        line += body.count("\n")
    return sections


def _sites(section: _Section, tier: str, log: Log) -> list[Any]:
    lines = [
        (number, line.strip())
        for number, line in enumerate(section.text.split("\n"), section.line)
        if line.strip() and not line.lstrip().startswith("#")
    ]
    if len(lines) < 2:
        raise InputError(f"line {section.line}: [{section.title}] lists no sites")
    with located(f"line {lines[0][0]}"):
        keys = _keys(lines[0][1].lower().split(), tier)
    sites = []
    for index, (number, line) in enumerate(lines[1:], 1):
        with located(f"line {number}"):
            values = _values(line, keys)
            values.setdefault("name", f"{tier[0].upper()}{index}")
            sites.append(SITE_TYPES[tier](**values))
    for key in {"plant": ["supply"], "warehouse": ["capacity", "fixed_cost"], "market": []}[tier]:
        if key not in keys:
            log.note(f"[{section.title}] has no {key} column: {0 if key == 'fixed_cost' else 'unlimited'}")
    return sites


def _keys(words: list[str], tier: str) -> list[str]:
    columns = _COLUMNS | ({"capacity": "supply"} if tier == "plant" else {})
    allowed = {key.name for key in keys_of(SITE_TYPES[tier])}
    for word in words:
        if columns.get(word) not in allowed:
            known = [column for column, key in columns.items() if key in allowed]
            raise InputError(f"unknown column {shown(word)}{suggestion(word, known)}")
        if words.count(word) > 1:
            raise InputError(f"the column {shown(word)} is given twice")
    if tier == "market" and "demand" not in words:
        raise InputError("the customers have no demand column")
    return [columns[word] for word in words]


def _values(line: str, keys: list[str]) -> dict[str, Any]:
    words = line.split(maxsplit=len(keys) - 1 if keys[-1] == "name" else -1)
    if len(words) != len(keys):
        raise InputError(f"expected {len(keys)} values, not {shown(line)}")
    values: dict[str, Any] = {}
    for key, word in zip(keys, words, strict=True):
        values[key] = word if key == "name" else number_or_nan(word)
        if key != "name" and math.isnan(values[key]):
            raise InputError(f"{key} must be a number, not {shown(word)}")
    return values


def _matrix(section: _Section, rows: int, columns: int) -> Floats:
    where = f"line {section.line}: [{section.title}]"
    dim = _DIM.search(section.text)
    if dim is None:
        raise InputError(f"{where} has no line `Dim {rows} {columns}`")
    shape = int(dim[1]), int(dim[2])
    if shape not in ((rows, columns), (columns, rows)):
        raise InputError(f"{where} is {shape[0]} × {shape[1]}, but the sites call for {rows} × {columns}")
    tokens = Tokens(section.text[dim.end() :], section.line + section.text.count("\n", 0, dim.end()))
    tokens.require_numbers()
    if len(tokens.values) != rows * columns:
        raise InputError(f"{where} holds {len(tokens.values):,} numbers, but needs {rows * columns:,}")
    costs = tokens.values.reshape(shape)
    return costs if shape == (rows, columns) else costs.T
