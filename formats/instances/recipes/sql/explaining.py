"""DuckDB's errors in the terms of the recipe: the nearest real column, and why a column is text."""

import re
from collections.abc import Collection, Mapping

from formats.base.notes import listed, shown
from formats.instances.recipes.sources import SourceTable
from formats.instances.recipes.sql.database import SqlError
from formats.instances.recipes.sql.scopes import EXAMPLES, Scope, counted_rows, examples, row_place
from formats.instances.recipes.sql.syntax import DIVISIONS, arguments, calls, column_names, quoted
from sscwlp.data.errors import suggestion

_UNKNOWN_COLUMN = re.compile(
    r'Referenced column "?(.+?)"? (?:was )?not found|does not have a column named "(.+)"|'
    r'Column "(.+)" does not exist on (?:left|right) side'
)
_ABOUT_TEXT = ("VARCHAR", "convert string")


def explained(error: SqlError, text: str, tables: Collection[SourceTable], reasons: Mapping[str, str]) -> str:
    """`text` is what the recipe says, and `reasons` why some columns with numbers in them are text."""
    message = re.sub(r"^[\w ]+ Error: ", "", str(error).split("\n\nLINE ")[0].strip())
    first_line = message.partition("\n")[0][:300]
    headers = [header for table in tables for header in table.headers]
    unknown = _UNKNOWN_COLUMN.search(first_line)
    if unknown or error.kind == "ParserException":
        name = next(filter(None, unknown.groups())) if unknown else text
        if spaced := _unquoted_header(text, headers):
            return f"in an expression, the header {shown(spaced)} needs double quotes: {quoted(spaced)}"
        if unknown or (re.fullmatch(r"[^'\";,]*", text) and suggestion(text, headers)):
            return unknown_column(text if _is_nearer(text, name, headers) else name, tables, text == name)
        if first_line.startswith("it must be"):
            return first_line
        return f"{shown(text)} is neither a name as it stands nor sound SQL: {first_line}"
    if date := re.match(r'invalid (?:date|timestamp) field format: "(.*?)", expected', first_line):
        return (
            f"{shown(date[1])} is not a date like 2027-01-31; say how it is written, as in "
            "year(strptime(date, '%d/%m/%Y'))"
        )
    if any(sign in first_line for sign in _ABOUT_TEXT):
        lowered = text.lower()
        causes = [reason for header, reason in reasons.items() if header in lowered] or list(reasons.values())
        first_line = first_line.partition(". You might need")[0].partition(" - an explicit cast")[0]
        if "convert string" in first_line:
            causes.append(
                'To compare a column of numbers as text, list it under [tables.NAME] as text = ["id"]'
            )
        return ". ".join([f"text and numbers do not mix here ({first_line})", *causes[:2]])
    if "must appear in the GROUP BY" in first_line:
        return (
            f"{first_line.partition(' must appear')[0]} differs within a group; put it inside the aggregate"
        )
    guess = re.search(r'Did you mean "[^"]+"\?', message)
    return first_line + (f" {guess[0]}" if guess and guess[0] not in first_line else "")


def unknown_column(name: str, tables: Collection[SourceTable], may_be_text: bool) -> str:
    headers = list(dict.fromkeys(header for table in tables for header in table.headers))
    where = (
        f" in {' or '.join(shown(table.name) for table in tables)}"
        if tables
        else ", as the section has no table"
    )
    message = f"there is no column {shown(name)}{where}"
    if hint := suggestion(name, headers):
        return message + hint
    for table in tables:
        for row, cells in enumerate(table.row_texts(20)):
            if name in cells and not table.counted and sum(h.startswith("column_") for h in headers):
                return (
                    f"{message}; if the header is {table.at(row)}, cut the table with a range under "
                    "[tables.NAME]"
                )
    message += f"; there are {listed(headers, 12)}" if headers else ""
    return message + (f". For the text itself, write \"'{name[:40]}'\"" if may_be_text else "")


def zero_divisors(top: Scope, key: str) -> str | None:
    """Say which rows have a divisor of 0, in what `key` holds."""
    database = top.database
    for scope in top.with_subqueries():
        trees: list[object] = [node for holder, node in scope.expressions if holder == key]
        trees += [scope.where, scope.source] if key in ("where", "table") else []
        for call in calls(trees, DIVISIONS):
            divisor = arguments(call)[-1]
            test, ids = f"({database.text(divisor)}) = 0", scope.row_ids()
            filters = [] if key == "where" else scope.filters()
            try:
                if not calls(divisor, database.aggregates):
                    count, places = scope.find([test, *filters])
                    if count:
                        return f"{database.text(divisor)} is 0 in {counted_rows(count)}: {places}"
                    continue
                groups = [
                    f"CAST({database.text(node)} AS VARCHAR)"
                    for _, node in scope.expressions
                    if column_names(node) and not calls(node, database.aggregates)
                ]
                query = scope.query(", ".join([*(f"min({row_id})" for row_id in ids), *groups]), filters)
                if rows := database.rows(f"{query} GROUP BY ALL HAVING {test}"):
                    named = [row_place(list(ids.values()), row) for row in rows[:EXAMPLES]]
                    return f"{database.text(divisor)} is 0 for the groups of {examples(named, len(rows))}"
            except SqlError:
                continue
    return None


def _unquoted_header(text: str, headers: list[str]) -> str | None:
    outside_quotes = re.sub(r"\"[^\"]*\"|'[^']*'", " ", text)
    awkward = (
        header for header in headers if not header.isidentifier() and len(header) > 2 and header != text
    )
    return max((header for header in awkward if header in outside_quotes), key=len, default=None)


def _is_nearer(text: str, name: str, headers: list[str]) -> bool:
    """Whether the whole text is a misspelt header, and not an expression with an unknown `name` in it."""
    return '"' not in text and not suggestion(name, headers) and bool(suggestion(text, headers))
