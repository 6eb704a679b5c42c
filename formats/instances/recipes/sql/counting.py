"""That a section has some rows to work on, and not too many."""

from formats.base.notes import Log, listed, shown
from formats.instances.recipes.sections import DROPPED, REPEATED
from formats.instances.recipes.sql import database as limits
from formats.instances.recipes.sql.database import LimitError
from formats.instances.recipes.sql.joins import check_joins
from formats.instances.recipes.sql.query import SectionQuery
from formats.instances.recipes.sql.scopes import Scope, counted_rows
from formats.instances.recipes.sql.syntax import column_references
from sscwlp.data.errors import InputError


def require_rows(query: SectionQuery) -> None:
    scope, section = query.scope, query.section
    with query.blaming("table"):
        scope.database.rows(f"DESCRIBE {scope.query('1')}")
    with query.blaming("where" if scope.where else "table"):
        count = _count(scope, query.filters)
    with query.blaming("table"):
        require_within_limit(count)
        if count:
            return
        if not (total := _count(scope, [])):
            raise InputError(f"{shown(section.table)} gives no rows{_unmatched(scope)}")
    with query.blaming("where"):
        raise InputError(f"{shown(section.where)} leaves none of the {counted_rows(total)}{_held(scope)}")


def require_within_limit(rows: int) -> None:
    if rows > limits.ROWS:
        raise LimitError(f"it gives more than the limit of {limits.ROWS:,} rows")


def limited(query: str) -> str:
    """A query that stops as soon as it has passed the limit."""
    return f"{query} LIMIT {limits.ROWS + 1}"


def _count(scope: Scope, filters: list[str]) -> int:
    return scope.database.rows(f"SELECT count(*) FROM ({limited(scope.query('1', filters))})")[0][0]


def _unmatched(scope: Scope) -> str:
    """The rows that the joins drop, which show how the keys of two tables differ."""
    said: list[str] = []
    log = Log(said.append)
    for each in scope.with_subqueries():
        check_joins(each, (DROPPED, REPEATED), lambda _: "", log)
    return "".join(f";{note.removeprefix(':')}" for note in said[:2])


def _held(scope: Scope) -> str:
    """What the columns of the filter do hold."""
    columns = dict.fromkeys(map(scope.database.text, column_references(scope.where)))
    held = ""
    for column in list(columns)[:3]:
        query = f"{scope.query(f'DISTINCT CAST({column} AS VARCHAR)')} ORDER BY 1 LIMIT 7"
        if scope.database.binds(query):
            values = [value or "" for (value,) in scope.database.rows(query)]
            held += f"; {column} holds {listed(values[:6])}{' and more' * (len(values) > 6)}"
    return held
