"""The keys of the instance itself, from a list of names and values or from columns of their own."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from formats.base.notes import Log, shown
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser.figures.reader import FigureReader
from formats.instances.guesser.figures.unused import bearing, report_unused
from formats.instances.guesser.findings import Source, row_for_row
from formats.instances.guesser.layout.cell_evidence import answers, switched_on
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.layout.tidying import without_totals
from formats.instances.guesser.roles.parts import Roles
from formats.instances.guesser.words.headers import MONEY, SETTINGS, Header
from formats.instances.guesser.words.vocabulary import UNITS, words
from formats.instances.standard.tables import Column
from sscwlp.data.errors import suggestion

_KEYS = (*SETTINGS, "single_source")
_SOURCING = {"single", "sole", "split", "splitting", "sourcing", "one"}


def setting_sources(roles: Roles, counts: set[int], figures: FigureReader, log: Log) -> Iterator[Source]:
    """A table of one row for each setting. `counts` are the sizes of the tiers, which a list may restate."""
    cells = [cell for table in roles.instance_rows for cell in _from_records(table)]
    for table in roles.settings:
        in_columns = len(table.having(*_KEYS)) >= min(len(table.columns), 2) or _is_one_record(table)
        cells += _from_columns(table) if in_columns else _from_list(table, log)
    for cell in cells:
        header = cell.headers[0]
        if header.holds(*_KEYS) or header.text.lower() == "name":
            key = str(header.field)
            if (value := _value(cell, key, figures, log)) is not None:
                yield row_for_row("settings", cell, {"value": 0}, {"setting": [key], "value": [value]})
        elif not header.holds("ignore") and cell.filled(0)[0]:
            _report_unknown(cell, counts, log)


def service_source(table: SheetTable, figures: FigureReader, log: Log) -> Source:
    table = without_totals(table, log)
    texts = ["".join(words(header.text)[:1]) for header in table.headers]
    columns: dict[str, int] = {key: texts.index(key) for key in ("within", "share") if key in texts}
    report_unused(table, sorted(set(range(len(texts))) - set(columns.values())), log)
    values: dict[str, Column] = {
        key: figures.numbers.read(
            table.grid, table.codes(column), lambda row: table.at(row), {}, percent=key == "share"
        )
        for key, column in columns.items()
    }
    return row_for_row("service", table, columns, values)


def _value(cell: SheetTable, key: str, figures: FigureReader, log: Log) -> Any:
    if key == "name":
        return cell.texts(0)[0]
    if not cell.filled(0)[0]:
        return None
    if key == "single_source":
        value: Any = bool(switched_on(cell, 0, log)[0])
    elif math.isnan(value := figures.column(cell, 0, key, {"unlimited": math.nan}).item()):
        return None
    log.note(f"{cell.at(0, 0)}: {key} is {cell.texts(0)[0]}", routine=True)
    return value


def _report_unknown(cell: SheetTable, counts: set[int], log: Log) -> None:
    header = cell.headers[0]
    found = words(header.text)
    counts_sites = cell.is_numeric(0) and (
        header.tiers or {"facility", "site"} & set(found) or found == ["p"]
    )
    if (hint := suggestion(header.text, _KEYS)) and len(header.text) < 16 and not header.sure:
        log.fault(f"{cell.at(None, 0)}: unknown setting {shown(header.text)}{hint}")
    elif cell.texts(0)[0].lower() in ("single", "sole"):
        log.fault(
            f"{cell.at(None, 0)}: {shown(header.text)} is not one of the settings; {_ways_to_use(cell)}"
        )
    elif bearing(cell, 0):
        report_unused(cell, [0], log, lambda *_: _ways_to_use(cell))
    elif counts_sites and ("open" in found or cell.grid.point[cell.codes(0)[0]] not in counts):
        log.fault(
            f"{cell.at(None, 0)}: {shown(header.text)} may limit the number of open warehouses; if it is the "
            f"most pass {cell.option('max_open', 0)}, or to do without it {cell.option('ignore', 0)}"
        )
    elif answers(cell, 0) and not cell.is_numeric(0):
        ways = _ways_to_use(cell)
        log.fault(
            f"{cell.at(None, 0)}: {shown(header.text)} says yes or no, but is not one of the settings; "
            f"{ways}{ways and '; '}to do without it pass {cell.option('ignore', 0)}"
        )
    else:
        ignored = f"{cell.at(None, 0)}: ignored {shown(header.text)}, which is not one of the settings"
        log.note(ignored, warning=cell.is_numeric(0) and not header.irrelevant)


def _ways_to_use(cell: SheetTable) -> str:
    header = cell.headers[0]
    if header.field == "distance_rate":
        key = (
            "inbound_rate" if "plant" in header.tiers or "inbound" in words(header.text) else "outbound_rate"
        )
        return f"if it is the cost of moving one unit over one unit of distance pass {cell.option(key, 0)}"
    if _SOURCING.intersection(words(header.text)) or cell.texts(0)[0].lower() in _SOURCING:
        return f"if one site must serve each market pass --single-source {cell.option('ignore', 0)}"
    if "load" in map(UNITS.get, words(header.text)) and header.field not in MONEY and cell.is_numeric(0):
        return f"if the lanes' costs are for such a load, a recipe can divide them by {cell.texts(0)[0]}"
    if header.length or "distance" in words(header.text):
        return f"if it is the longest lane into a market pass {cell.option('max_distance', 0)}"
    return ""


def _is_one_record(table: SheetTable) -> bool:
    return len(table) == 1 and bool(table.having(*_KEYS)) and table.is_numeric(0)


def _from_columns(table: SheetTable) -> Iterator[SheetTable]:
    for column in range(len(table.columns)):
        for row in np.unique(table.codes(column), return_index=True)[1].tolist():
            yield table.only_rows([row]).only_columns([column])


def _from_records(table: SheetTable) -> Iterator[SheetTable]:
    """Rows of the type `instance`. One that names a setting has its value in its other filled cell."""
    yield from _from_columns(table.only_columns(table.having("single_source")))
    for name in [column for column in table.having("name") if not table.headers[column].tiers][:1]:
        for row in range(len(table)):
            cells = table.only_rows([row])
            filled = [
                column
                for column, header in enumerate(table.headers)
                if column != name
                and cells.filled(column)[0]
                and not (header.holds(*_KEYS) or table.is_index(column))
            ]
            if any(map(cells.is_numeric, filled)) or (filled and cells.row_header(0, name).holds(*_KEYS)):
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
    if top.row_header(0, label).holds(*_KEYS) or top.kinds(value)[0] == NUMBER:
        yield _labelled(top, label, value)
    for row in range(len(table)):
        yield _labelled(table.only_rows([row]), label, value)


def _labelled(row: SheetTable, label: int, value: int) -> SheetTable:
    """One cell of a row, as a table on its side whose header is the cell `label`."""
    cell = replace(row, headers=[row.row_header(0, label)], columns=[int(row.rows[0])], flipped=True)
    return replace(cell, rows=np.array([row.columns[value]]), top=row.columns[label])
