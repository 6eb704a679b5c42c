"""The table of products."""

from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.findings import Source, row_for_row
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.sites.roster import Roster
from formats.instances.standard.tables import Column


def product_source(table: SheetTable, used: set[str], products: Roster, figures: FigureReader) -> Source:
    """`used` are the labels by which the other tables know the products."""
    key = max(table.having("product", "name"), key=lambda column: len(table.labels(column) & used))
    columns = {"name": key}
    values: dict[str, Column] = {"name": table.texts(key)}
    for name in table.texts(key):
        products.add(name)
    products.is_closed = True
    headed = [column for column in table.figure_columns() if table.headers[column].words == ["volume"]]
    if volumes := table.having("volume") or headed:
        columns["volume"], values["volume"] = volumes[0], figures.unscaled(table, volumes[0])
    return row_for_row("products", table, columns, values)
