"""Tables of sites whose title says what the figures are, and whose headers name products or sizes."""

from dataclasses import replace

from formats.instances.guesser.layout.shared_names import SharedNames, label_columns
from formats.instances.guesser.layout.table import SheetTable, loose
from formats.instances.guesser.roles.field_rows import turned
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import MONEY, QUANTITIES, SITE_FIELDS, Header, parse_header
from formats.instances.guesser.words.scales import caption_scale
from formats.instances.guesser.words.vocabulary import take, words

_FIELDS = (*QUANTITIES, "min_throughput", "penalty", "site_cost")


def titled_field(table: SheetTable) -> Header | None:
    """The caption, such as `Demand` or `Fixed costs`, that says what the figures of a table are."""
    said = (Header(table.name, word, sure=True) for word in table.said)
    corner = [] if table.is_numeric(0) or table.flipped else [table.headers[0]]
    captions = (*said, *corner, parse_header(table.title), parse_header(table.grid.name))
    return next((caption for caption in captions if caption.holds(*_FIELDS)), None)


def with_lone_figure_named(table: SheetTable) -> SheetTable:
    """On a sheet called `Demand`, a lone column of figures is the demand, whatever its header."""
    figures = [
        c for c in table.figure_columns() if c not in (*label_columns(table), *table.having("product"))
    ]
    header = table.headers[figures[0]] if len(figures) == 1 else None
    if header is None or header.named or header.field not in (None, "quantity", "cost"):
        return table
    for caption in (titled_field(table), parse_header(table.title), parse_header(table.grid.name)):
        is_alike = caption and (header.field is None or (header.field == "cost") == (caption.field in MONEY))
        if caption and is_alike and caption.holds(*SITE_FIELDS, "unit_cost"):
            return table.with_headers({figures[0]: _as_field(header, caption, table)})
    return table


def as_wide(table: SheetTable, shared: SharedNames, products: set[str]) -> SheetTable | None:
    """The table with its field on each column of figures, if it has one for each product or size."""
    caption = titled_field(table)
    if caption and caption is table.headers[0]:
        table = table.with_headers({0: Header(caption.text, "name", sure=True, tiers=caption.tiers)})
    if caption and (across := _sites_across(table, shared)):
        rows = {
            row: _as_field(Header(table.row_header(row, 0).text), caption, table) for row in range(len(table))
        }
        return turned(table, 0, across, rows)
    labels = label_columns(table)
    columns = [c for c in table.other_than(labels[:1]) if _heads_variant(table, c, shared, products)]
    if caption and all(_is_size(table.headers[column]) for column in table.other_than(labels)):
        columns = table.other_than(labels)
    if len(columns) < 2 or not labels or table.having("from", "to"):
        return None
    if not caption or table.having(str(caption.field), "quantity"):
        are_products = all(names_product(table.headers[column].text, products) for column in columns)
        has_quantity = table.having("demand", "supply", "capacity", "quantity")
        if has_quantity or not _has_tier(table) or not (are_products or "by_product" in table.said):
            return None
        caption = Header("", "quantity")
    bare = {
        column: replace(Header(table.headers[column].text), factor=table.headers[column].factor)
        for column in columns
    }
    return table.with_headers({column: _as_field(header, caption, table) for column, header in bare.items()})


def names_product(label: str, products: set[str]) -> bool:
    return loose(label) in products or not known.PRODUCT_WORDS.isdisjoint(words(label))


def _as_field(header: Header, caption: Header, table: SheetTable) -> Header:
    """A header with the field of `caption`, and with the units that it or the corner states."""
    corner = parse_header(table.headers[0].text)
    header = replace(header, field=caption.field, sure=False).filled_in(caption).filled_in(corner)
    scales = (header.scale, caption_scale(corner.text), caption_scale(caption.text))
    return replace(header, scale=next((scale for scale in scales if scale != 1), 1.0))


def _heads_variant(table: SheetTable, column: int, shared: SharedNames, products: set[str]) -> bool:
    header = table.headers[column]
    if not header.text or not table.is_numeric(column) or shared.listed_elsewhere(table, header.text):
        return False
    return (loose(header.text) in products and not header.named) or not (
        header.sure or header.field or header.irrelevant
    )


def _is_size(header: Header) -> bool:
    """On a sheet of fixed costs, `Low capacity` is the name of a size."""
    return (
        header.says(known.SIZE_WORDS)
        and not (header.sure or header.tiers)
        and header.field in (None, "capacity")
    )


def _has_tier(table: SheetTable) -> bool:
    tiers = {tier for column in table.having("name") for tier in table.headers[column].tiers}
    return len(tiers.union(*(take(found, known.TIERS)[0] for found in table.captions))) == 1


def _sites_across(table: SheetTable, shared: SharedNames) -> list[int]:
    """The columns, if they are headed by sites while the rows name neither sites nor fields."""
    across = [column for column in range(1, len(table.columns)) if table.is_numeric(column)]
    if len(across) < 2 or len(table) > 200 or table.is_numeric(0) or table.having(*SITE_FIELDS):
        return []
    rows = [table.row_header(row, 0) for row in range(len(table))]
    sites = sum(shared.elsewhere(table, table.headers[column].text) for column in across)
    if all(map(_is_size, rows)) and 2 * sites > len(across):
        return across
    if any(row.holds(*SITE_FIELDS, "unit_cost") or shared.listed_elsewhere(table, row.text) for row in rows):
        return []
    is_by_product = table.headers[0].holds("product")
    rows_recur = shared.share(table, table.labels(0)) > 0.5
    return across if is_by_product or (2 * sites > len(across) and not rows_recur) else []
