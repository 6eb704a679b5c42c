"""The table of products."""

from formats.base.notes import Log
from formats.instances.guesser.figures.reader import FigureReader
from formats.instances.guesser.figures.unused import report_unused
from formats.instances.guesser.findings import Source, row_for_row
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.sites.roster import Roster
from formats.instances.guesser.words.vocabulary import words
from formats.instances.standard.tables import Column

_BULK = {"volume", "weight", "size", "cube", "space", "kg", "m3", "pallet", "mass", "gewicht", "volumen"}


def product_source(
    table: SheetTable, used: set[str], products: Roster, figures: FigureReader, log: Log
) -> Source:
    """`used` are the labels by which the other tables know the products."""
    names = table.having("product", "name")
    key = max(names, key=lambda column: len(table.labels(column) & used))
    values: dict[str, Column] = {"name": table.texts(key)}
    for name in table.texts(key):
        products.add(name)
    products.is_closed = True
    bulks = [
        c for c in table.figure_columns() if c != key and _BULK.intersection(words(table.headers[c].text))
    ]
    chosen = table.having("volume") or [
        column for column in bulks if words(table.headers[column].text) == ["volume"]
    ]
    columns = {"name": key} | ({"volume": chosen[0]} if chosen else {})
    for column in chosen[:1]:
        values["volume"] = figures.numbers.read(
            table.grid, table.codes(column), lambda row: table.at(row), {}
        )
    for column in [] if chosen else bulks[:1]:
        log.fault(
            f"{table.at(None, column)}: if {table.heading(column)} is how much of a shared capacity or cost "
            f"one unit takes pass {table.option('volume', column)}, or to do without it "
            f"{table.option('ignore', column)}"
        )
    report_unused(
        table, [c for c in range(len(table.columns)) if c not in (*columns.values(), *bulks[:1])], log
    )
    return row_for_row("products", table, columns, values)
