"""Deciding what each table holds, from its headers, its labels and its name."""

from dataclasses import replace

import numpy as np

from formats.base.keys import LEG_ENDS, SETTINGS, SITE_TYPES
from formats.base.notes import listed, shown
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser import vocabulary as known
from formats.instances.guesser.context import Context
from formats.instances.guesser.shapes.headers import COSTS, SITE_FIELDS, VALUES, Header, parse_header
from formats.instances.guesser.shapes.lane_lists import lane_ends, split_by_filled_ends, take_lane_list
from formats.instances.guesser.shapes.matrices import take_matrix
from formats.instances.guesser.shapes.mentions import Mentions, label_columns
from formats.instances.guesser.shapes.parts import Parts, SiteTable, captioned_leg, measure
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.shapes.tidying import require_aligned, without_asides
from formats.instances.guesser.shapes.typed import split_by_type, type_column
from formats.instances.guesser.units import note_unapplied_scale
from formats.instances.guesser.vocabulary import take, words


def sort_tables(tables: list[Table], context: Context) -> tuple[Parts, Mentions]:
    parts, pieces = Parts(), []
    for table in tables:
        parts.has_empty_plant_table |= not len(table) and bool(table.having("supply"))
        if _is_settings(table):
            parts.settings.append(table)
        elif not _is_set_aside(table, len(tables), context):
            pieces += _pieces(table, context)
    mentions = Mentions([table for kind, table in pieces if kind not in ("instance", "settings")])
    for kind, table in pieces:
        if kind in ("instance", "settings"):
            (parts.settings if kind == "settings" else parts.instance_rows).append(table)
        elif kind in SITE_TYPES:
            parts.sites.append(SiteTable(table, kind))
        else:
            _sort(table if kind else without_asides(table, mentions, context), kind, mentions, parts, context)
    return parts, mentions


def _is_settings(table: Table) -> bool:
    """Names of settings down the first column, or along the header of a table that has nothing else."""
    if table.having(*SITE_FIELDS, "from", "to", "type"):
        return False
    if table.having(*SETTINGS) or parse_header(table.headers[0].text).holds("setting"):
        return True
    return (
        len(table.columns) < 6
        and not table.having(*COSTS)
        and any(parse_header(text).holds(*SETTINGS) for text in table.only_rows(slice(30)).texts(0))
    )


def _is_set_aside(table: Table, tables: int, context: Context) -> bool:
    sheet = table.grid.name
    if any(context.named.field(text) == "ignore" for text in (sheet, table.title) if text):
        context.log.note(f"{table.place}: ignored, as --column asks", routine=True)
    elif not len(table) or (len(table.columns) == 1 and not table.having("name", "place")):
        texts = [header.text for header in table.headers if header.text]
        context.log.note(f"{table.place}: ignored {listed(texts, 3)}", routine=not table.having(*VALUES))
        for text in texts + table.only_rows(slice(50)).texts(0):
            note_unapplied_scale(table.place, text, context.log)
    elif tables > 1 and context.named.field(table.name) != "unit_cost" and _is_not_data(table):
        context.unread.append(table)
        context.log.note(f"{table.place}: ignored, as its name suggests that it is not input")
    else:
        return False
    return True


def _is_not_data(table: Table) -> bool:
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


def _pieces(table: Table, context: Context) -> list[tuple[str | None, Table]]:
    """The table itself, or a piece for each type of row."""
    if table.grid.hidden:
        context.log.note(f"{table.grid.place}: read although it is hidden")
    if table.title:
        context.log.note(f"{table.place}: took {shown(table.title)} for a title", routine=True)
    require_aligned(table, context)
    kept = [column for column, header in enumerate(table.headers) if not header.holds("ignore")]
    if not kept:
        return []
    table = table.only_columns(kept)
    column = type_column(table)
    if column is None:
        return [(None, table)]
    return [
        (kind, replace(piece, identity=object()))
        for kind, piece in split_by_type(table, column, context).items()
    ]


def _sort(table: Table, kind: str | None, mentions: Mentions, parts: Parts, context: Context) -> None:
    if not len(table):
        return
    directed = table.having("from") and table.having("to")
    if kind is None and not directed and take_matrix(table, mentions, parts, context):
        return
    table = _with_first_row(table, mentions)
    if legs := split_by_filled_ends(table):
        for piece, pair in legs:
            take_lane_list(piece, (*pair, True), None, parts, context)
    elif ends := lane_ends(table, mentions):
        take_lane_list(table, ends, kind if kind in LEG_ENDS else None, parts, context)
    elif kind is not None:
        context.log.fault(
            f"{table.place}: {kind} rows need the columns 'from' and 'to'; name them with --column "
            "from=HEADER --column to=HEADER"
        )
    elif _lists_sites(table, mentions):
        parts.sites.append(SiteTable(table))
    else:
        _report_unknown(table, mentions, context)


def _with_first_row(table: Table, mentions: Mentions) -> Table:
    """A first row with a site's name and a number is data: the table has no header."""
    kinds = table.grid.kinds[table.grid.codes[table.top, table.columns]]
    names = [mentions.listed_elsewhere(table, header.text) for header in table.headers[:2]]
    if any(header.sure for header in table.headers) or not names[0] or not (NUMBER in kinds or all(names)):
        return table
    return replace(table, headers=[Header("")] * len(kinds), rows=np.concatenate([[table.top], table.rows]))


def _lists_sites(table: Table, mentions: Mentions) -> bool:
    if not label_columns(table) and not table.having(*SITE_FIELDS):
        return False
    tiered = any(table.headers[column].tiers for column in table.having("name", "place"))
    tiered = tiered or any(len(set(take(found, known.TIERS)[0])) == 1 for found in table.captions)
    if table.having(*SITE_FIELDS) or (tiered and not captioned_leg(table)):
        return True
    valued = any(header.field in VALUES for header in table.headers) or parse_header(table.grid.name).holds(
        *SITE_FIELDS
    )
    return valued and _known_share(table, mentions) > 0.5


def _known_share(table: Table, mentions: Mentions) -> float:
    columns = [column for column in label_columns(table) if not table.is_index(column)]
    return max((mentions.share(table, table.labels(column)) for column in columns), default=0.0)


def _report_unknown(table: Table, mentions: Mentions, context: Context) -> None:
    """A table with figures for our sites, or named for costs, is not dropped without the user's word."""
    headers = listed((header.text for header in table.headers if header.text), 5)
    has_numbers = bool(
        (table.grid.kinds[table.only_rows(slice(200)).block(range(len(table.columns)))] == NUMBER).any()
    )
    if has_numbers and (
        _known_share(table, mentions) > 0.5
        or captioned_leg(table)
        or (measure(table) and len(table.columns) > 2)
    ):
        context.log.fault(
            f"{table.place}: cannot tell what the table with the header {headers} holds. Give it a header "
            "row, and a matrix the names of its sites along both edges; or name its columns with "
            "--column FIELD=HEADER; or leave it out with --column "
            f"{shown('ignore=' + table.name)}"
        )
    else:
        context.log.note(
            f"{table.place}: ignored the table with the header {headers}", routine=not has_numbers
        )
        context.unread.append(table)
