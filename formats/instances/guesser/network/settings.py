"""The keys of the instance itself, from a list of names and values or from columns of their own."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from formats.base.keys import COUNTS, SETTINGS, whole
from formats.base.notes import shown
from formats.instances.guesser.context import Context
from formats.instances.guesser.shapes.parts import Parts
from formats.instances.guesser.shapes.table import Table
from sscwlp.data.errors import suggestion

_Cell = tuple[str, Table, int, int]
"""A key, and the table, row and column of its value."""


def read_settings(parts: Parts, context: Context) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    sources = [_from_records(table, context) for table in parts.instance_rows]
    for table in parts.settings:
        in_columns = len(table.having(*SETTINGS)) >= min(len(table.columns), 2)
        sources.append(_from_columns(table) if in_columns else _from_list(table, context))
    for cells in sources:
        for key, holder, row, column in cells:
            value = _value(key, holder.only_rows([row]), column, context)
            if value is not None and settings.setdefault(key, value) != value:
                context.log.fault(
                    f"{holder.at(row, column)}: {key} is given twice, as {shown(settings[key])} and as "
                    f"{shown(value)}"
                )
            elif value is not None and key != "name":
                context.log.note(f"{holder.at(row)}: {key} is {value}", routine=True)
    return settings


def _value(key: str, cell: Table, column: int, context: Context) -> Any:
    if key == "name":
        return cell.texts(column)[0]
    number = context.numbers.read(
        cell.grid, cell.codes(column), lambda _: cell.at(0, column), {"unlimited": math.nan}
    ).item()
    return None if math.isnan(number) else whole(number) if key in COUNTS else number


def _from_columns(table: Table) -> Iterator[_Cell]:
    for column in table.having(*SETTINGS):
        codes = table.codes(column)
        for row in np.unique(codes, return_index=True)[1].tolist():
            yield str(table.headers[column].field), table, row, column


def _from_records(table: Table, context: Context) -> Iterator[_Cell]:
    """Rows of the type `instance`. One that names a setting has its value in its other filled cell."""
    for name in table.having("name")[:1]:
        for row in range(len(table)):
            cells = table.only_rows([row])
            text = cells.texts(name)[0]
            key = context.named.header(text, table.grid.name).field
            filled = [
                c
                for c in range(len(table.columns))
                if c != name
                and cells.filled(c)[0]
                and not table.headers[c].holds(*SETTINGS)
                and not table.is_index(c)
            ]
            if key in SETTINGS and len(filled) == 1:
                yield key, table, row, filled[0]
            elif any(cells.is_numeric(column) for column in filled):
                context.log.fault(
                    f"{table.at(row, name)}: unknown setting {shown(text)}{suggestion(text, SETTINGS)}"
                )
            else:
                yield "name", table, row, name


def _from_list(table: Table, context: Context) -> Iterator[_Cell]:
    """Names and values. The first line may be a header, or a setting like the rest."""
    if len(table.columns) < 2:
        return
    first = int(table.is_index(0) and len(table.columns) > 2)
    whole_table = replace(table, rows=np.concatenate([[table.top], table.rows]))
    for row, text in enumerate(whole_table.texts(first)):
        header = context.named.header(text, table.grid.name)
        if header.holds(*SETTINGS) or (row and text.lower() == "name"):
            yield str(header.field), whole_table, row, first + 1
        elif row and (hint := suggestion(text, SETTINGS)) and len(text) < 16:
            context.log.fault(f"{whole_table.at(row, first)}: unknown setting {shown(text)}{hint}")
        elif row:
            context.log.note(
                f"{whole_table.at(row)}: ignored {shown(text)}, which is not one of the settings"
            )
