"""Tables that are no input: prose, results, what-ifs and pivot tables."""

import re

import numpy as np

from formats.base.notes import Log, listed
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser.bearing import header_bearing
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.roles.parts import Roles
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.headers import COSTS, LABELS, SITE_FIELDS, VALUES, parse_header
from formats.instances.guesser.words.vocabulary import take, words

_PIVOTED = re.compile(r"(?:Sum|Average|Count|Min|Max) of (.+)")


def pass_over(table: SheetTable, tables: list[SheetTable], roles: Roles, log: Log) -> bool:
    """If the table cannot even be one of settings, say why, and keep any text as remarks."""
    if "ignore" in table.said:
        log.note(f"{table.place}: ignored, as --column asks", routine=True)
    elif len(tables) > 1 and _is_prose(table):
        log.note(f"{table.grid.place}: ignored, as it is text", routine=True)
        lines = table.grid.codes[np.ix_([table.top, *table.rows[:200]], table.columns[:9])]
        texts = (" ".join(filter(None, map(table.grid.text, line))) for line in lines)
        roles.remarks += [(table.grid.place, text) for text in (table.title, *texts)]
    elif source := _pivoted(table, tables):
        log.note(f"{table.place}: ignored, as it sums up the costs in {source.place}")
    else:
        return False
    return True


def _pivoted(table: SheetTable, tables: list[SheetTable]) -> SheetTable | None:
    """The list of lanes whose `Unit cost` this pivot table gives as `Sum of Unit cost` or the like."""
    summed = {match[1] for header in table.headers[1:9] if (match := _PIVOTED.fullmatch(header.text))}
    if not summed or table.said or len(table.having(*LABELS)) > 1:
        return None
    lists = (other for other in tables if len(other.having(*LABELS)) > 1)
    return next((other for other in lists if summed & set(other.header_texts(other.having(*COSTS)))), None)


def _is_prose(table: SheetTable) -> bool:
    return "".join(words(table.grid.name)) in known.PROSE and NUMBER not in table.grid.kinds


def set_aside(table: SheetTable, is_alone: bool, roles: Roles, log: Log) -> bool:
    """If the table is empty, a lone column, or named as no input is, say so."""
    if not len(table) or (len(table.columns) == 1 and not table.having("name", "place", "product")):
        _take_as_remarks(table, is_alone, roles, log)
        return True
    if is_alone or table.said:
        return False
    if _lists_scenarios(table):
        reason = "it seems to list what-ifs"
    elif _is_not_data(table):
        reason = "its name suggests that it is not input"
    else:
        return False
    roles.set_aside.append(table)
    log.note(f"{table.place}: ignored, as {reason}", warning=bool(table.having(*SITE_FIELDS, *COSTS)))
    return True


def _take_as_remarks(table: SheetTable, is_alone: bool, roles: Roles, log: Log) -> None:
    texts = [header.text for header in table.headers if header.text]
    captions = (table.headers[0], parse_header(table.grid.name))
    may_matter = any(caption.field in VALUES or header_bearing(caption) for caption in captions)
    if may_matter and table.figure_columns() and not is_alone:
        log.fault(
            f"{table.place}: the figures under {table.heading(0)} have no names beside them; add a "
            f"column of names, or to do without them pass {table.option('ignore')}"
        )
    log.note(f"{table.place}: ignored {listed(texts, 3)}", routine=not (len(table) and table.having(*VALUES)))
    roles.remarks += [(table.place, text) for text in texts + table.only_rows(slice(50)).texts(0)]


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
