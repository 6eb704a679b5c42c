"""Rows that are fields, such as `Demand` under a matrix, and tables that lie on their side."""

from dataclasses import replace

import numpy as np

from formats.instances.cells.grid import TEXT
from formats.instances.guesser.bearing import header_bearing
from formats.instances.guesser.layout.shared_names import SharedNames
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import captioned_leg, measure
from formats.instances.guesser.words.headers import QUANTITIES, SITE_FIELDS, VALUES, Header


def find_field_rows(table: SheetTable, labels: int, shared: SharedNames) -> dict[int, Header]:
    """Rows such as `Demand` under a matrix, or all the rows of a table that lies on its side."""
    rows = range(len(table))
    edges = sorted({*rows[:12], *rows[-6:]})
    headers = {row: table.row_header(row, labels) for row in edges}
    margins = table.counts(table.having(*QUANTITIES))

    def is_field(row: int, header: Header) -> bool:
        is_site = (
            table.having(*VALUES) and shared.elsewhere(table, header.text) and not header.holds("demand")
        )
        is_site = is_site or (header.holds("x", "y") and margins[row])
        return header.holds(*SITE_FIELDS, "unit_cost", "status") and not is_site

    found = {row: header for row, header in headers.items() if is_field(row, header)}
    if all(header.holds("x", "y", "status") for header in found.values()):
        return {}
    # A row such as `Price`, with nothing in the margins, is no site either, but a field that we lack.
    strangers = {
        row: header
        for row, header in headers.items()
        if row not in found and not margins[row] and not shared.elsewhere(table, header.text)
    }
    if len(found) + len(strangers) == len(table) and _is_on_its_side(table, labels, found, strangers):
        return headers
    return {
        row: header
        for row, header in headers.items()
        if row in found or (row in strangers and (header_bearing(header) or _is_wordy(table, row, labels)))
    }


def _is_wordy(table: SheetTable, row: int, labels: int) -> bool:
    """Whether a row, such as `Region`, has only words that cannot stand for a cost."""
    codes = table.only_rows([row]).block(table.other_than([labels]))[0].tolist()
    filled = [code for code in codes if code]
    return len(filled) > 1 and all(
        table.grid.kinds[code] == TEXT and not table.grid.marker(code) for code in filled
    )


def _is_on_its_side(
    table: SheetTable, labels: int, fields: dict[int, Header], others: dict[int, Header]
) -> bool:
    """Whether the `others` are more figures of the sites across, and not plants that only it names."""
    corner = table.headers[labels]
    if measure(table, corner).field or captioned_leg(table) or any(each.tiers for each in others.values()):
        return False
    names_those_across = corner.holds("name", "place") and "plant" not in corner.tiers
    is_described = any(header.irrelevant for header in others.values())
    return (
        0 in fields
        and (is_described or names_those_across)
        and not any(each.holds("demand") for each in fields.values())
    )


def turned(table: SheetTable, labels: int, across: list[int], field_rows: dict[int, Header]) -> SheetTable:
    """The header and the field rows, as a table of the sites that run across."""
    corner = table.headers[labels]
    alone = len(field_rows) == len(table)
    tiers = corner.tiers if alone else corner.tiers[1:]
    name = Header("", "name", sure=True, tiers=tiers)
    fields = [header.counted_as(corner) for header in field_rows.values()]
    # In a header of two lines, the names may stand under a caption that spans them.
    is_below = table.top + 1 < table.rows[0] and not table.grid.codes[table.top, table.columns[across[-1]]]
    columns = [table.top + bool(is_below), *table.rows[list(field_rows)].tolist()]
    rows = np.array([table.columns[column] for column in across])
    sites = replace(table, headers=[name, *fields], columns=columns, flipped=True)
    sites = replace(sites, rows=rows, top=table.columns[labels], title=table.title if alone else "")
    if alone or sites.having("demand"):
        return sites
    return sites.only_rows(sites.counts(range(1, len(columns))) > 0)
