"""Deciding what each table holds, from its headers, its labels and its name."""

import re
from dataclasses import replace

import numpy as np

from formats.base.keys import SITE_TYPES
from formats.base.notes import Log, listed, shown
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser.bearing import header_bearing
from formats.instances.guesser.layout.cell_evidence import with_cell_evidence
from formats.instances.guesser.layout.shared_names import SharedNames, label_columns
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.layout.tidying import require_aligned, without_asides, without_totals
from formats.instances.guesser.roles.lane_lists import lane_ends, split_by_filled_ends, take_lane_list
from formats.instances.guesser.roles.matrices import take_matrix
from formats.instances.guesser.roles.parts import LEG_ENDS, Roles, SiteTable, captioned_leg
from formats.instances.guesser.roles.typed import split_by_type, type_column
from formats.instances.guesser.roles.wide import as_wide, with_lone_figure_named
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, LABELS, SETTINGS, SITE_FIELDS, VALUES, parse_header
from formats.instances.guesser.words.vocabulary import take, words

_PIVOTED = re.compile(r"(?:Sum|Average|Count|Min|Max) of (.+)")


def sort_tables(tables: list[SheetTable], log: Log) -> Roles:
    roles = Roles()
    plain = {"instance": roles.instance_rows, "settings": roles.settings}
    plain |= {"product": roles.products, "service": roles.service}
    pieces: list[tuple[str | None, SheetTable]] = []
    for table in tables:
        roles.has_empty_plant_table |= not len(table) and bool(table.having("supply"))
        if "ignore" in table.said:
            log.note(f"{table.place}: ignored, as --column asks", routine=True)
        elif len(tables) > 1 and _is_prose(table):
            log.note(f"{table.grid.place}: ignored, as it is text", routine=True)
            lines = table.grid.codes[np.ix_([table.top, *table.rows[:200]], table.columns[:9])]
            texts = (" ".join(filter(None, map(table.grid.text, line))) for line in lines)
            roles.remarks += [(table.grid.place, text) for text in (table.title, *texts)]
        elif source := _pivoted(table, tables):
            log.note(f"{table.place}: ignored, as it sums up the costs in {source.place}")
        elif _is_settings(table):
            roles.settings.append(table)
        elif not _is_set_aside(table, len(tables) == 1, roles, log):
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


def _pivoted(table: SheetTable, tables: list[SheetTable]) -> SheetTable | None:
    """The list of lanes whose `Unit cost` this pivot table gives as `Sum of Unit cost` or the like."""
    summed = {match[1] for header in table.headers[1:9] if (match := _PIVOTED.fullmatch(header.text))}
    if not summed or table.said or len(table.having(*LABELS)) > 1:
        return None
    lists = (other for other in tables if len(other.having(*LABELS)) > 1)
    return next((other for other in lists if summed & set(other.header_texts(other.having(*COSTS)))), None)


def _is_prose(table: SheetTable) -> bool:
    return "".join(words(table.grid.name)) in known.PROSE and NUMBER not in table.grid.kinds


def _is_settings(table: SheetTable) -> bool:
    """Names of settings down the first column, or along the header of a table that has nothing else."""
    first = table.headers[0]
    if len(table.columns) > 1 and not first.tiers and not first.holds("place", "from", "to", "type"):
        second = table.headers[1].text
        labels = [first.text, *table.only_rows(slice(30)).texts(0)]
        weighty = sum(map(_may_be_setting, labels))
        is_valued = len(table.columns) < 5 and "".join(words(second)) in known.VALUE_WORDS
        if is_valued and (weighty > first.sure or weighty == len(table) > 0):
            return True
        is_headless = table.grid.kinds[table.grid.codes[table.top, table.columns[1]]] == NUMBER
        if len(table.columns) == 2 and is_headless and 2 * weighty > len(labels):
            return True
    if table.having(*SITE_FIELDS, "from", "to", "type") or any(
        table.headers[c].tiers for c in table.having("name")
    ):
        return False
    keys = (*SETTINGS, "single_source")
    if table.having(*keys) or parse_header(first.text).holds("setting"):
        return True
    labels = table.only_rows(slice(30)).texts(0)
    return (
        len(table.columns) < 6
        and not table.having(*COSTS)
        and any(parse_header(t).holds(*keys) for t in labels)
    )


def _may_be_setting(label: str) -> bool:
    header = parse_header(label)
    counts_sites = header.tiers == ("warehouse",) and {"many", "number", "open"} & set(words(label))
    return bool(header_bearing(header) or counts_sites)


def _is_set_aside(table: SheetTable, is_alone: bool, roles: Roles, log: Log) -> bool:
    if not len(table) or (len(table.columns) == 1 and not table.having("name", "place", "product")):
        texts = [header.text for header in table.headers if header.text]
        captions = (table.headers[0], parse_header(table.grid.name))
        if (
            not is_alone
            and table.figure_columns()
            and any(c.field in VALUES or header_bearing(c) for c in captions)
        ):
            log.fault(
                f"{table.place}: the figures under {table.heading(0)} have no names beside them; add a "
                f"column of names, or to do without them pass {table.option('ignore')}"
            )
        log.note(
            f"{table.place}: ignored {listed(texts, 3)}", routine=not (len(table) and table.having(*VALUES))
        )
        roles.remarks += [(table.place, text) for text in texts + table.only_rows(slice(50)).texts(0)]
        return True
    if is_alone or table.said or not (_is_not_data(table) or _lists_scenarios(table)):
        return False
    roles.set_aside.append(table)
    what = (
        "it seems to list what-ifs" if _lists_scenarios(table) else "its name suggests that it is not input"
    )
    log.note(f"{table.place}: ignored, as {what}", warning=bool(table.having(*SITE_FIELDS, *COSTS)))
    return True


def _is_not_data(table: SheetTable) -> bool:
    """Results, transit times and the like look just like costs; only their names give them away."""
    corner = "" if table.headers[0].sure else table.headers[0].text
    captions = [text for text in (table.title, table.grid.name, corner) if len(words(text)) <= 5]
    found = {word for text in captions for word in words(text)}
    if found & known.STALE or set(words(table.grid.name)) & known.RESULTS:
        return True
    is_input = table.having(*SITE_FIELDS, *COSTS) or any(
        parse_header(text).field in (*SITE_FIELDS, *COSTS) for text in captions
    )
    return bool(found & (known.RESULTS | known.OTHER_MATTERS)) and not is_input


def _lists_scenarios(table: SheetTable) -> bool:
    """A row for each scenario, or several scenarios in a table that is named for them."""

    def says_scenario(found: list[str]) -> bool:
        return bool(take(found, dict.fromkeys(known.SCENARIO_WORDS, "scenario"))[0])

    is_titled = any(map(says_scenario, table.captions))
    first = words(table.headers[0].text)
    if not (
        says_scenario(first) or (is_titled and first and set(first) <= {"case", "name", "run", "test", "id"})
    ):
        return False
    count = len(table.labels(0))
    if not says_scenario(first):
        return not table.having(*SITE_FIELDS)
    return count > 1 and (is_titled or count == len(table))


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
