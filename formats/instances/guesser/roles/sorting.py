"""Deciding what each table holds, from its headers, its labels and its name."""

from dataclasses import replace

import numpy as np

from formats.base.keys import SITE_TYPES
from formats.base.notes import Log, shown
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser.bearing import header_bearing
from formats.instances.guesser.layout.cell_evidence import with_cell_evidence
from formats.instances.guesser.layout.shared_names import SharedNames, label_columns
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.layout.tidying import require_aligned, without_asides, without_totals
from formats.instances.guesser.roles.asides import pass_over, set_aside
from formats.instances.guesser.roles.lane_lists import lane_ends, split_by_filled_ends, take_lane_list
from formats.instances.guesser.roles.matrices import take_matrix
from formats.instances.guesser.roles.parts import LEG_ENDS, Roles, SiteTable, captioned_leg
from formats.instances.guesser.roles.typed import split_by_type, type_column
from formats.instances.guesser.roles.wide import as_wide, with_lone_figure_named
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, LABELS, SETTINGS, SITE_FIELDS, VALUES, parse_header
from formats.instances.guesser.words.vocabulary import take, words


def sort_tables(tables: list[SheetTable], log: Log) -> Roles:
    roles = Roles()
    plain = {"instance": roles.instance_rows, "settings": roles.settings}
    plain |= {"product": roles.products, "service": roles.service}
    pieces: list[tuple[str | None, SheetTable]] = []
    for table in tables:
        roles.has_empty_plant_table |= not len(table) and bool(table.having("supply"))
        if pass_over(table, tables, roles, log):
            continue
        if _is_settings(table):
            roles.settings.append(table)
        elif not set_aside(table, len(tables) == 1, roles, log):
            pieces += _pieces(table, log)
    for kind, piece in pieces:
        if kind in plain:
            plain[kind].append(piece)
    pieces = [(kind, piece) for kind, piece in pieces if kind not in plain]
    roles.shared = shared = SharedNames([table for _, table in pieces])
    roles.products = [without_totals(table, log) for table in roles.products]
    products = product_labels(roles.products, shared.tables)
    for kind, table in pieces:
        if kind is None:
            table, asides = without_asides(table, shared, log)
            roles.remarks += [(table.place, text) for text in asides]
        if kind in SITE_TYPES:
            roles.sites.append(SiteTable(table, kind))
        elif sizes := _as_sizes(table, kind):
            roles.sites.append(SiteTable(sizes, "warehouse"))
        elif kind is None and len(table) and (wide := as_wide(table, shared, products)):
            roles.sites.append(SiteTable(wide))
        elif len(table):
            _sort(table, kind, roles, log)
    return roles


def product_labels(lists: list[SheetTable], others: list[SheetTable]) -> set[str]:
    """The products that their own `lists` name, and those in the columns of `others`."""
    columns = [(table, column) for table in lists for column in table.having("product", "name")]
    columns += [(table, column) for table in others for column in table.having("product")]
    return {label for table, column in columns for label in table.labels(column)}


def _is_settings(table: SheetTable) -> bool:
    """Names of settings down the first column, or along the header of a table that has nothing else."""
    labels = table.only_rows(slice(30)).texts(0)
    keys = (*SETTINGS, "single_source")
    is_lone_pair = len(table.columns) == 2 and table.headers[0].holds(*keys) and not table.having(*LABELS)
    if is_lone_pair or _is_names_and_values(table, labels):
        return True
    names_sites = any(table.headers[column].tiers for column in table.having("name"))
    if names_sites or table.having(*SITE_FIELDS, "from", "to", "type"):
        return False
    if table.having(*keys) or parse_header(table.headers[0].text).holds("setting"):
        return True
    has_key = any(parse_header(label).holds(*keys) for label in labels)
    return has_key and len(table.columns) < 6 and not table.having(*COSTS)


def _is_names_and_values(table: SheetTable, labels: list[str]) -> bool:
    """Labels that could change the answer, beside a column that is headed `Value` or not headed at all."""
    first = table.headers[0]
    if len(table.columns) < 2 or first.tiers or first.holds("place", "from", "to", "type"):
        return False
    weighty = sum(map(_may_be_setting, [first.text, *labels]))
    is_valued = len(table.columns) < 5 and "".join(words(table.headers[1].text)) in known.VALUE_WORDS
    if is_valued and (weighty > (1 if first.sure else 0) or weighty == len(table) > 0):
        return True
    is_headless = len(table.columns) == 2 and table.only_columns([1]).has_no_header
    return is_headless and 2 * weighty > len(labels) + 1


def _may_be_setting(label: str) -> bool:
    header = parse_header(label)
    counts_sites = header.tiers == ("warehouse",) and {"many", "number", "open"} & set(words(label))
    return bool(header_bearing(header) or counts_sites)


def _pieces(table: SheetTable, log: Log) -> list[tuple[str | None, SheetTable]]:
    """The table itself, or a piece for each type of row."""
    if table.grid.hidden:
        log.warn(f"{table.grid.place}: read although it is hidden")
    if table.title:
        log.note(f"{table.place}: took {shown(table.title)} for a title", routine=True)
    require_aligned(table, log)
    kept = [column for column, header in enumerate(table.headers) if not header.holds("ignore")]
    if not kept:
        return []
    table = with_cell_evidence(table.only_columns(kept))
    if (column := type_column(table)) is None:
        return [(_kind_without_sites(table), table)]
    return [
        (kind, replace(piece, identity=object())) for kind, piece in split_by_type(table, column, log).items()
    ]


def _kind_without_sites(table: SheetTable) -> str | None:
    if {"within", "share"} <= {word for header in table.headers[:9] for word in words(header.text)[:1]}:
        return "service"
    is_titled = any(found in (["product"], ["sku"], ["item"]) for found in table.captions)
    names = table.having("product") or [
        c for c in table.having("name") if is_titled and not table.headers[c].tiers
    ]
    sites = [c for c in table.having(*LABELS) if table.headers[c].tiers or not table.headers[c].holds("name")]
    if not names or sites or table.having(*SITE_FIELDS) or len(table.labels(names[0])) < len(table):
        return None
    spare = [header for header in table.headers if not header.sure and not header.irrelevant]
    return "product" if is_titled or len(spare) < 2 else None


def _as_sizes(table: SheetTable, kind: str | None) -> SheetTable | None:
    """A table of sizes has the warehouse in one column of names, and the size in the other."""
    if kind != "size" and (kind or ["size"] not in table.captions):
        return None
    owners = [column for column in table.having("name") if table.headers[column].tiers == ("warehouse",)]
    sizes = table.having("size") or [column for column in table.having("name") if column not in owners]
    if not owners or not sizes:
        return None
    return table.with_headers({sizes[0]: replace(table.headers[sizes[0]], field="size", named=True)})


def _sort(table: SheetTable, kind: str | None, roles: Roles, log: Log) -> None:
    shared, directed = roles.shared, table.having("from") and table.having("to")
    if kind is None and not directed and take_matrix(table, roles, log):
        return
    table = _with_first_row(table, shared)
    if legs := split_by_filled_ends(table):
        for piece, pair in legs:
            take_lane_list(piece, (*pair, True), None, roles)
    elif ends := lane_ends(table, shared):
        take_lane_list(table, ends, kind if kind in LEG_ENDS else None, roles)
    elif kind is not None:
        needs = "'warehouse' and 'name'" if kind == "size" else "'from' and 'to'"
        log.fault(f"{table.place}: {kind} rows need the columns {needs}; give them these headers")
    elif _lists_sites(table, shared):
        roles.sites.append(SiteTable(with_lone_figure_named(table)))
    else:
        roles.unknown.append(table)


def _with_first_row(table: SheetTable, shared: SharedNames) -> SheetTable:
    """A first row with a site's name and a number is data: the table has no header."""
    kinds = table.grid.kinds[table.grid.codes[table.top, table.columns]]
    names = [shared.listed_elsewhere(table, header.text) for header in table.headers[:2]]
    if (
        any(parse_header(h.text).sure for h in table.headers)
        or not names[0]
        or not (NUMBER in kinds or all(names))
    ):
        return table
    headers = [replace(h if h.named else parse_header(""), text="", factor=h.factor) for h in table.headers]
    return replace(table, headers=headers, rows=np.concatenate([[table.top], table.rows]))


def _lists_sites(table: SheetTable, shared: SharedNames) -> bool:
    if not label_columns(table):
        return bool(table.having(*SITE_FIELDS)) and not table.having("mode", "product", "size")
    tiered = any(table.headers[column].tiers for column in table.having("name", "place"))
    tiered = tiered or any(len(set(take(found, known.TIERS)[0])) == 1 for found in table.captions)
    if table.having(*SITE_FIELDS) or (tiered and not captioned_leg(table)):
        return True
    is_titled = parse_header(table.grid.name).holds(*SITE_FIELDS)
    return (is_titled or any(h.field in VALUES for h in table.headers)) and shared.known_share(table) > 0.5
