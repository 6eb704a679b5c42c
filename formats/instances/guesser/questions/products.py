"""Figures of the products that may be their volumes."""

from formats.base.notes import Log
from formats.instances.guesser.findings import Source
from formats.instances.guesser.layout.table import SheetTable, loose
from formats.instances.guesser.questions.unused import question_unused
from formats.instances.guesser.sites.roster import Roster
from formats.instances.guesser.words.vocabulary import BULK, PRODUCT_WORDS

_MEANING = "is how much of a shared capacity or cost one unit takes"


def question_products(source: Source, log: Log) -> None:
    table, used = source.table, list(source.columns.values())
    bulks = [column for column in _bulks(table) if column not in used]
    if bulks and "volume" not in source.columns:
        used.append(bulks[0])
        log.fault(
            f"{table.at(None, bulks[0])}: if {table.heading(bulks[0])} {_MEANING} pass "
            f"{table.option('volume', bulks[0])}, or to do without it {table.option('ignore', bulks[0])}"
        )
    question_unused(table, table.other_than([*used, *_bulks(table)[:1]]), log)


def lost_products(table: SheetTable, products: Roster) -> str | None:
    """The fault, if a table that was not understood has figures of the products."""
    figures, ignore = _bulks(table) or table.figure_columns(), table.option("ignore")
    if not products or not figures:
        return None
    used = set(map(loose, products.names))
    names = [column for column in table.other_than(figures)[:20] if table.labels(column) & used]
    if names and len(table.labels(names[0])) == len(table):
        return (
            f"{table.place}: it lists products; if {table.heading(figures[0])} {_MEANING} pass "
            f"{table.option('product', names[0])} {table.option('volume', figures[0])}, or to do without "
            f"the table {ignore}"
        )
    if names or (_bulks(table) and table.caption_says(PRODUCT_WORDS)):
        return (
            f"{table.place}: it has {table.heading(figures[0])} of products, but not a name of its own on "
            f"each row; add those under the header 'product', or to do without the table pass {ignore}"
        )
    return None


def _bulks(table: SheetTable) -> list[int]:
    return [column for column in table.figure_columns() if table.headers[column].says(BULK)]
