"""Matrices of costs, which may carry the sites' own figures in further rows and columns."""

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.notes import Log
from formats.instances.cells.grid import TEXT
from formats.instances.guesser.bearing import header_bearing
from formats.instances.guesser.layout.cell_evidence import answers, switch_named
from formats.instances.guesser.layout.shared_names import SharedNames, bare_label, label_columns, pairs_sites
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.field_rows import find_field_rows, turned
from formats.instances.guesser.roles.parts import (
    CostMatrix,
    Roles,
    SiteTable,
    captioned_leg,
    leg_between,
    measure,
)
from formats.instances.guesser.words.headers import (
    COSTS,
    DIMENSIONS,
    QUANTITIES,
    SITE_FIELDS,
    SWITCHES,
    VALUES,
    Header,
)


def take_matrix(table: SheetTable, roles: Roles, log: Log) -> bool:
    """If the header lists sites, add what the table holds to `roles`."""
    shared = roles.shared
    labels = _label_column(table, shared)
    if labels is None:
        return False
    across = [
        column
        for column in range(len(table.columns))
        if column != labels
        and _may_be_site(table, column, shared)
        and (
            column > labels
            or (table.is_numeric(column) and shared.listed_elsewhere(table, table.headers[column].text))
        )
    ]
    if table.having(*QUANTITIES) and all(table.headers[column].sure for column in across):
        return False
    field_rows = find_field_rows(table, labels, shared)
    if not across or not (field_rows or _lists_sites(table, labels, across, shared)):
        return False
    corner = table.headers[labels]
    if not field_rows and _take_switches(table, labels, across, roles, log):
        return True
    if field_rows:
        roles.sites.append(SiteTable(turned(table, labels, across, field_rows)))
    body = table.only_rows(np.delete(np.arange(len(table)), list(field_rows)))
    if not len(body):
        return True
    others = table.other_than([labels, *across, *table.having(*DIMENSIONS)])
    if any(body.headers[column].field in (*SITE_FIELDS, *SWITCHES, "unit_cost") for column in others):
        sites = body.only_columns([labels, *others, *body.having("product")])
        roles.sites.append(SiteTable(sites, repeating=bool(body.having(*DIMENSIONS))))
    else:
        roles.margins.append((body, others))
    leg = leg_between(corner.tiers) or captioned_leg(table)
    roles.lanes.append(CostMatrix(body, labels, across, leg, measure(table, corner)))
    return True


def _take_switches(table: SheetTable, labels: int, across: list[int], roles: Roles, log: Log) -> bool:
    """If the cells are yes and no, and the caption says of what, add the matrix to `roles`."""
    if not all(answers(table, column) for column in across[:50]):
        return False
    captions = (table.headers[labels].text, table.title, table.grid.name)
    meanings = [*table.said, *map(switch_named, captions)]
    if meaning := next((each for each in meanings if each in ("available", "unavailable", *COSTS)), None):
        if meaning not in COSTS:
            roles.switches.append(
                CostMatrix(table, labels, across, None, Header(table.name, meaning, sure=True))
            )
        return meaning not in COSTS
    if any(map(table.is_numeric, across[:50])):
        return False
    log.fault(
        f"{table.place}: it says yes or no of each lane, and is not used; if no rules a lane out pass "
        f"{table.option('available')}, or to do without it {table.option('ignore')}"
    )
    return True


def _label_column(table: SheetTable, shared: SharedNames) -> int | None:
    """The best known of the columns of names; of equals, the one nearest the numbers."""
    columns = label_columns(table)
    if (
        len(columns) > 1
        and table.is_numeric(columns[0])
        and shared.listed_elsewhere(table, table.headers[columns[0]].text)
    ):
        return max(columns[1:], key=lambda column: shared.share(table, table.labels(column)))
    after = range(min(columns, default=0) + 1, len(table.columns))
    first_figure = next((column for column in after if table.is_numeric(column) and column not in columns), 2)

    def merit(column: int) -> tuple[bool, float, bool]:
        labels = table.labels(column)
        unique = len(labels) == table.filled(column).sum()
        return unique, shared.share(table, labels), table.headers[column].sure

    return max((column for column in reversed(columns) if column < first_figure), key=merit, default=None)


def _is_known(table: SheetTable, column: int, shared: SharedNames) -> bool:
    text = table.headers[column].text
    names = (text, bare_label(text)) if text else ()
    if any(shared.listed_elsewhere(table, name) for name in names):
        return True
    # Tables of sites share their spare headers, too.
    is_wordy = not table.is_numeric(column) and TEXT in table.only_rows(slice(50)).kinds(column)
    is_spare = table.having(*VALUES) or is_wordy or header_bearing(table.headers[column])
    return not is_spare and any(shared.elsewhere(table, name) for name in names)


def _may_be_site(table: SheetTable, column: int, shared: SharedNames) -> bool:
    header = table.headers[column]
    if header.named or (header.holds(*SITE_FIELDS) and not header.holds("x", "y")):
        return False
    if TOTAL.fullmatch(header.text):
        return not table.having(*QUANTITIES) and shared.listed_elsewhere(table, header.text)
    if not header.sure and _is_known(table, column, shared):
        return True
    if header.sure or header.field in VALUES:
        # A market may be called X, or Hub; it is one if another table lists it as a site.
        return shared.listed_elsewhere(table, header.text)
    if header_bearing(header) and column > min(table.having(*QUANTITIES), default=column):
        return False  # such as `Tax`, among the margins of a matrix
    if not header.text:
        return table.is_numeric(column) and any(other.text for other in table.headers[column:])
    return table.is_numeric(column) and (bool(header.tiers) or "," in header.text or not header.irrelevant)


def _lists_sites(table: SheetTable, labels: int, across: list[int], shared: SharedNames) -> bool:
    known = sum(_is_known(table, column, shared) for column in across)
    if 2 * known >= len(across):
        return True
    if not table.having(*VALUES) and not {"unit_cost", "total_cost", "by_position"}.isdisjoint(table.said):
        return True
    if len(across) == 1 and len(table.labels(labels)) < table.filled(labels).sum():
        return False  # names that repeat beside a single column of figures are a list of lanes
    if not known and pairs_sites(table):
        return False
    # Plants need no table of their own, so a matrix of inbound costs may be their only mention.
    corner = table.headers[labels]
    has_fields = any(header.field in VALUES for header in table.headers[labels + 1 :])
    plants = all(table.headers[column].tiers == ("plant",) for column in across)
    measured = measure(table, corner).field is not None and len(across) > 1
    captioned = captioned_leg(table) or leg_between(corner.tiers) or measured or corner.holds("from", "to")
    if has_fields:
        return False
    if shared.share(table, table.labels(labels)) <= 0.5:
        are_numbered = len(across) > 1 and all(map(str.isdigit, table.header_texts(across)))
        return (measured or are_numbered or "\\" in corner.text) and len(shared.tables) == 1
    return bool(plants or captioned or known) or _has_column_for_each_site(across, shared)


def _has_column_for_each_site(across: list[int], shared: SharedNames) -> bool:
    """Whether as many sites have no place on the map, and no mention in another table."""
    return len(across) > 1 and any(
        len(other) == len(across)
        and not any(shared.share(other, other.labels(c)) for c in label_columns(other))
        for other in shared.tables
        if other.having(*QUANTITIES) and not other.having("lat", "x")
    )
