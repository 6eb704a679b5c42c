"""Matrices of costs, which may carry the sites' own figures in further rows and columns."""

from dataclasses import replace

import numpy as np

from formats.base.cell_text import TOTAL
from formats.instances.guesser.context import Context
from formats.instances.guesser.shapes.headers import QUANTITIES, SITE_FIELDS, VALUES, Header
from formats.instances.guesser.shapes.mentions import Mentions, bare_label, label_columns
from formats.instances.guesser.shapes.parts import (
    Matrix,
    Parts,
    SiteTable,
    captioned_leg,
    leg_between,
    measure,
)
from formats.instances.guesser.shapes.table import Table


def take_matrix(table: Table, mentions: Mentions, parts: Parts, context: Context) -> bool:
    """If the header lists sites, add what the table holds to `parts`."""
    labels = _label_column(table, mentions)
    if labels is None:
        return False
    across = [
        column
        for column in range(len(table.columns))
        if column != labels
        and _may_be_site(table, column, mentions)
        and (
            column > labels
            or (table.is_numeric(column) and mentions.listed_elsewhere(table, table.headers[column].text))
        )
    ]
    if table.having(*QUANTITIES) and all(table.headers[column].sure for column in across):
        return False
    field_rows = _field_rows(table, labels, mentions, context)
    if not across or not (field_rows or _lists_sites(table, labels, across, mentions)):
        return False
    if field_rows:
        parts.sites.append(SiteTable(_turned(table, labels, across, field_rows)))
    body = table.only_rows(np.delete(np.arange(len(table)), list(field_rows)))
    if not len(body):
        return True
    others = sorted(set(range(len(table.columns))) - {labels, *across})
    if any(body.headers[column].field in (*SITE_FIELDS, "unit_cost") for column in others):
        parts.sites.append(SiteTable(body.only_columns([labels, *others])))
    else:
        context.ignore_columns(body, others)
    parts.lanes.append(_matrix(body, labels, across, context))
    return True


def _matrix(table: Table, labels: int, across: list[int], context: Context) -> Matrix:
    corner = table.headers[labels]
    caption = measure(table, corner.text) or Header("")
    taken_as_costs = any(context.named.field(text) == "unit_cost" for text in (table.grid.name, table.title))
    distances = caption.field in ("distance", "distance_rate") and not taken_as_costs
    return Matrix(
        table, labels, across, leg_between(corner.tiers) or captioned_leg(table), caption, distances
    )


def _label_column(table: Table, mentions: Mentions) -> int | None:
    """The best known of the columns of names; of equals, the one nearest the numbers."""
    columns = label_columns(table)
    if (
        len(columns) > 1
        and table.is_numeric(columns[0])
        and mentions.listed_elsewhere(table, table.headers[columns[0]].text)
    ):
        return max(columns[1:], key=lambda column: mentions.share(table, table.labels(column)))
    after = range(min(columns, default=0) + 1, len(table.columns))
    first_figure = next((column for column in after if table.is_numeric(column) and column not in columns), 2)

    def merit(column: int) -> tuple[bool, float, bool]:
        labels = table.labels(column)
        unique = len(labels) == table.filled(column).sum()
        return unique, mentions.share(table, labels), table.headers[column].sure

    return max((column for column in reversed(columns) if column < first_figure), key=merit, default=None)


def _is_known(table: Table, column: int, mentions: Mentions) -> bool:
    text = table.headers[column].text
    names = (text, bare_label(text)) if text else ()
    if table.having(*VALUES):  # tables of sites share their spare headers, too
        return any(mentions.listed_elsewhere(table, name) for name in names)
    return any(mentions.elsewhere(table, name) for name in names)


def _may_be_site(table: Table, column: int, mentions: Mentions) -> bool:
    header = table.headers[column]
    if header.named or (header.holds(*SITE_FIELDS) and not header.holds("x", "y")):
        return False
    if TOTAL.fullmatch(header.text):
        return not table.having(*QUANTITIES) and mentions.listed_elsewhere(table, header.text)
    if not header.sure and _is_known(table, column, mentions):
        return True
    if header.sure or header.field in VALUES:
        # A market may be called X, or Hub; it is one if another table lists it as a site.
        return mentions.listed_elsewhere(table, header.text)
    if not header.text:
        return table.is_numeric(column) and any(other.text for other in table.headers[column:])
    return table.is_numeric(column) and (bool(header.tiers) or not header.irrelevant)


def _lists_sites(table: Table, labels: int, across: list[int], mentions: Mentions) -> bool:
    known = sum(_is_known(table, column, mentions) for column in across)
    if 2 * known >= len(across):
        return True
    if len(across) == 1 and len(table.labels(labels)) < table.filled(labels).sum():
        return False  # names that repeat beside a single column of figures are a list of lanes
    # Plants need no table of their own, so a matrix of inbound costs may be their only mention.
    corner = table.headers[labels]
    has_fields = any(header.field in VALUES for header in table.headers[labels + 1 :])
    plants = all(table.headers[column].tiers == ("plant",) for column in across)
    captioned = (
        captioned_leg(table) or leg_between(corner.tiers) or (measure(table, corner.text) and len(across) > 1)
    )
    return (
        not has_fields
        and mentions.share(table, table.labels(labels)) > 0.5
        and bool(plants or captioned or known)
    )


def _field_rows(table: Table, labels: int, mentions: Mentions, context: Context) -> dict[int, Header]:
    """Rows such as `Demand` under a matrix, or all the rows of a table that lies on its side."""
    rows = range(len(table))
    edges = sorted({*rows[:12], *rows[-6:]})
    texts = table.only_rows(edges).texts(labels)
    headers = {
        row: context.named.header(text, table.grid.name) for row, text in zip(edges, texts, strict=True)
    }
    found = {
        row: header for row, header in headers.items() if header.holds(*SITE_FIELDS, "unit_cost", "status")
    }
    found = {
        row: header
        for row, header in found.items()
        if not (
            table.having(*VALUES) and mentions.elsewhere(table, header.text) and not header.holds("demand")
        )
    }
    return {} if all(header.holds("x", "y", "status") for header in found.values()) else found


def _turned(table: Table, labels: int, across: list[int], field_rows: dict[int, Header]) -> Table:
    """The header and the field rows, as a table of the sites that run across."""
    corner = table.headers[labels]
    alone = len(field_rows) == len(table)
    tiers = corner.tiers if alone else corner.tiers[1:]
    name = Header("", "name", sure=True, tiers=tiers)
    columns = [table.top, *table.rows[list(field_rows)].tolist()]
    turned = replace(table, headers=[name, *field_rows.values()], columns=columns, flipped=True)
    turned = replace(turned, rows=np.array([table.columns[c] for c in across]), top=table.columns[labels])
    if not alone and not turned.having("demand"):
        turned = turned.only_rows(turned.counts(range(1, len(columns))) > 0)
    return replace(turned, title=table.title if alone else "")
