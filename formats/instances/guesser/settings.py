"""The keys of the instance itself, from a list of names and values or from columns of their own."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from formats.base.notes import Log
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.findings import Source, row_for_row
from formats.instances.guesser.layout.cell_evidence import answers, switched_on
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.layout.tidying import without_totals
from formats.instances.guesser.roles.parts import Roles, leg_in
from formats.instances.guesser.words.headers import SETTINGS, Header
from formats.instances.guesser.words.vocabulary import SPLITTING
from formats.instances.standard.tables import Column

KEYS = (*SETTINGS, "single_source")


def setting_cells(roles: Roles, has_plants: bool, log: Log) -> tuple[list[SheetTable], list[SheetTable]]:
    """The values that are settings and those that are not, each as a table of one cell under its name."""
    cells = [cell for table in roles.instance_rows for cell in _from_records(table)]
    for table in roles.settings:
        in_columns = len(table.having(*KEYS)) >= min(len(table.columns), 2) or _is_one_record(table)
        cells += _from_columns(table) if in_columns else _from_list(table, log)
    cells = [_reworded(cell, has_plants) for cell in cells]
    known = [cell for cell in cells if cell.having(*KEYS) or cell.headers[0].text.lower() == "name"]
    return known, [
        cell for cell in cells if cell not in known and cell.filled(0)[0] and not cell.having("ignore")
    ]


def setting_source(cell: SheetTable, figures: FigureReader, log: Log) -> Source | None:
    key = str(cell.headers[0].field)
    value: Any = cell.texts(0)[0]
    if key != "name":
        if not cell.filled(0)[0]:
            return None
        if key == "single_source":
            value = bool(switched_on(cell, 0, log)[0]) != _allows_splitting(cell.headers[0])
        elif math.isnan(value := figures.column(cell, 0, key, {"unlimited": math.nan}).item()):
            return None
        stated = ("no", "yes")[value] if key == "single_source" else cell.texts(0)[0]
        log.note(f"{cell.at(0, 0)}: {key} is {stated}", routine=True)
    return row_for_row("settings", cell, {"value": 0}, {"setting": [key], "value": [value]})


def rated_legs(sources: list[Source]) -> set[str]:
    keys = (str(source.table.headers[0].field) for source in sources if source.name == "settings")
    return {key.removesuffix("_rate") for key in keys if key.endswith("_rate")}


def service_source(table: SheetTable, figures: FigureReader, log: Log) -> Source:
    table = without_totals(table, log)
    first_words = ["".join(header.words[:1]) for header in table.headers]
    columns: dict[str, int] = {
        key: first_words.index(key) for key in ("within", "share") if key in first_words
    }
    values: dict[str, Column] = {
        key: figures.unscaled(table, column, percent=key == "share") for key, column in columns.items()
    }
    return row_for_row("service", table, columns, values)


def _reworded(cell: SheetTable, has_plants: bool) -> SheetTable:
    """`Allow split deliveries` is single sourcing, and with one leg, `Freight per t per km` is its rate."""
    header = cell.headers[0]
    if _allows_splitting(header) and answers(cell, 0):
        return cell.with_headers({0: replace(header, field="single_source", sure=True)})
    leg = leg_in(header.words) or (None if has_plants else "outbound")
    if leg and header.holds("distance_rate") and header.unit not in (None, "load") and not header.named:
        return cell.with_headers({0: replace(header, field=f"{leg}_rate")})
    return cell


def _allows_splitting(header: Header) -> bool:
    return "".join(header.words) in SPLITTING and not header.named


def _is_one_record(table: SheetTable) -> bool:
    return len(table) == 1 and bool(table.having(*KEYS)) and table.is_numeric(0)


def _from_columns(table: SheetTable) -> Iterator[SheetTable]:
    for column in range(len(table.columns)):
        for row in np.unique(table.codes(column), return_index=True)[1].tolist():
            yield table.only_rows([row]).only_columns([column])


def _from_records(table: SheetTable) -> Iterator[SheetTable]:
    """Rows of the type `instance`. One that names a setting has its value in its other filled cell."""
    yield from _from_columns(table.only_columns(table.having("single_source")))
    name = next((column for column in table.having("name") if not table.headers[column].tiers), None)
    if name is None:
        return
    others = [c for c in table.other_than([name, *table.having(*KEYS)]) if not table.is_index(c)]
    for row in range(len(table)):
        cells = table.only_rows([row])
        filled = [column for column in others if cells.filled(column)[0]]
        if any(map(cells.is_numeric, filled)) or (filled and cells.row_header(0, name).holds(*KEYS)):
            yield _labelled(cells, name, filled[0])
        else:
            yield cells.only_columns([name]).with_headers({0: Header("name", "name")})


def _from_list(table: SheetTable, log: Log) -> Iterator[SheetTable]:
    """Names and values. The first line may be a header, or a setting like the rest."""
    if len(table.columns) < 2:
        return
    label = int(table.is_index(0) and len(table.columns) > 2)
    value = next((c for c in range(label + 1, len(table.columns)) if table.is_numeric(c)), label + 1)
    value = label + 1 if table.headers[label + 1].text.lower() == "value" else value
    for column in table.figure_columns():
        if column > value:
            log.warn(f"{table.place}: ignored column {table.heading(column)}")
    top = replace(table, rows=np.array([table.top]))
    if top.row_header(0, label).holds(*KEYS) or top.kinds(value)[0] == NUMBER:
        yield _labelled(top, label, value)
    for row in range(len(table)):
        yield _labelled(table.only_rows([row]), label, value)


def _labelled(row: SheetTable, label: int, value: int) -> SheetTable:
    """One cell of a row, as a table on its side whose header is the cell `label`."""
    cell = replace(row, headers=[row.row_header(0, label)], columns=[int(row.rows[0])], flipped=True)
    return replace(cell, rows=np.array([row.columns[value]]), top=row.columns[label])
