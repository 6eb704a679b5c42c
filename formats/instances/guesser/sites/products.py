"""The table of products."""

from formats.base.notes import Log
from formats.instances.guesser.figures.reader import FigureReader
from formats.instances.guesser.figures.unused import report_unused
from formats.instances.guesser.findings import Source, row_for_row
from formats.instances.guesser.layout.table import SheetTable, loose
from formats.instances.guesser.sites.roster import Roster
from formats.instances.guesser.words.vocabulary import PRODUCT_WORDS, words
from formats.instances.standard.tables import Column

_BULK = {
    "volume",
    "weight",
    "size",
    "cube",
    "cubic",
    "space",
    "footprint",
    "bulk",
    "mass",
    "gewicht",
    "volumen",
}
_BULK |= {"kg", "lb", "tonne", "m3", "cbm", "litre", "liter", "pallet"}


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
    bulks = [column for column in _bulks(table) if column != key]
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


def report_lost_products(table: SheetTable, products: Roster, log: Log) -> bool:
    """Whether a table that was not understood has figures of the products, which is then a fault."""
    figures, ignore = _bulks(table) or table.figure_columns(), table.option("ignore")
    if not products or not figures:
        return False
    used = set(map(loose, products.names))
    names = [c for c in range(min(len(table.columns), 20)) if c not in figures and table.labels(c) & used]
    if names and len(table.labels(names[0])) == len(table):
        log.fault(
            f"{table.place}: it lists products; if {table.heading(figures[0])} is how much of a shared "
            f"capacity or cost one unit takes pass {table.option('product', names[0])} "
            f"{table.option('volume', figures[0])}, or to do without the table {ignore}"
        )
    elif names or (_bulks(table) and any(PRODUCT_WORDS.intersection(found) for found in table.captions)):
        log.fault(
            f"{table.place}: it has {table.heading(figures[0])} of products, but not a name of its own on "
            f"each row; add those under the header 'product', or to do without the table pass {ignore}"
        )
    else:
        return False
    return True


def _bulks(table: SheetTable) -> list[int]:
    return [c for c in table.figure_columns() if _BULK.intersection(words(table.headers[c].text))]
