"""Expressions that DuckDB would accept, and answer with something that was not meant."""

import re
from collections.abc import Collection

import numpy as np

from formats.base.notes import shown
from formats.instances.recipes.sources import SourceTable
from formats.instances.recipes.sql.explaining import unknown_column
from formats.instances.recipes.sql.loading import Loader
from formats.instances.recipes.sql.syntax import Node, quoted, walk
from sscwlp.data.errors import InputError

_TEXT_TYPES = ("varchar", "text", "string", "date", "timestamp")
_BUILT_IN = re.compile(r"user|(current|session)_(user|role|catalog|schema)", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_ORDERINGS = ("COMPARE_LESSTHAN", "COMPARE_GREATERTHAN", "COMPARE_BETWEEN")


def require_no_traps(tree: Node | None, tables: Collection[SourceTable], loader: Loader) -> None:
    for node in walk(tree):
        if node.get("class") == "COLUMN_REF":
            _require_column(node["column_names"][-1], tables)
        elif node.get("class") == "CAST" and node["child"]["class"] == "COLUMN_REF":
            _require_safe_cast(node, loader)
        elif str(node.get("type")).startswith(_ORDERINGS):
            operands = [node[key] for key in ("left", "right", "input", "lower", "upper") if key in node]
            if any(_DATE.match(str(operand.get("literal", {}).get("text"))) for operand in operands):
                for column in (operand for operand in operands if operand["class"] == "COLUMN_REF"):
                    _require_sortable_dates(column["column_names"][-1], tables)


def _require_column(name: str, tables: Collection[SourceTable]) -> None:
    """Where no column is called `user`, that word is the name of whoever runs the database."""
    if _BUILT_IN.fullmatch(name) and not _columns(name, tables):
        raise InputError(unknown_column(name, tables, may_be_text=False))


def _require_safe_cast(cast: Node, loader: Loader) -> None:
    """SQL knows no decimal commas: to it, 1.250 is always one and a quarter."""
    name = cast["child"]["column_names"][-1].lower()
    to_text = cast["type_expr"].get("type_name", "").lower() in _TEXT_TYPES
    if not to_text and not loader.castable.get(name, True):
        raise InputError(f"a cast could misread the numbers in {shown(name)}. {loader.reasons[name]}")


def _require_sortable_dates(name: str, tables: Collection[SourceTable]) -> None:
    """Dates are text, which sorts as they do only if the year comes first."""
    for table, header in _columns(name, tables):
        codes = table.codes(header)
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            if (text := table.grid.pool[code]) and not _ISO_DATE.match(text):
                raise InputError(
                    f"{table.at(int(np.argmax(codes == code)), header)} holds {shown(text)}, which would be "
                    f"compared as text; say how it is written, as in strptime({quoted(header)}, '%d/%m/%Y')"
                )


def _columns(name: str, tables: Collection[SourceTable]) -> list[tuple[SourceTable, str]]:
    return [(table, header) for table in tables for header in table.cells if header.lower() == name.lower()]
