"""Running a section's query, with every check, to get its standard table."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from formats.base.notes import Log
from formats.instances.recipes.sql import syntax
from formats.instances.recipes.sql.answers import SectionAnswer
from formats.instances.recipes.sql.blanks import check_filter, check_sums
from formats.instances.recipes.sql.counting import limited, require_rows, require_within_limit
from formats.instances.recipes.sql.database import LimitError, SqlError
from formats.instances.recipes.sql.joins import check_joins
from formats.instances.recipes.sql.query import SectionQuery
from formats.instances.standard.columns import kind_of
from formats.instances.standard.tables import StandardTable
from sscwlp.data.errors import InputError

_NUMERIC = re.compile(r'U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|DOUBLE|FLOAT|DECIMAL\(\d+,\d+\)|BIGNUM|"NULL"')


def run_section(query: SectionQuery, log: Log) -> StandardTable:
    require_rows(query)
    selected = {}
    for key in query.computed:
        with query.blaming(key):
            selected[key] = _as_numbers_or_text(query, key)
    columns = _answer(query, selected)
    with query.blaming(None):
        require_within_limit(len(columns[-1][1]))
    _audit(query, log)
    return SectionAnswer(query, columns).table()


def _as_numbers_or_text(query: SectionQuery, key: str) -> str:
    """The SQL that gives a key's values in the form that it needs."""
    node, kind = query.computed[key], kind_of(key)
    text = query.scope.database.text(node)
    held = _type_of(query, key, text)
    if kind in ("number", "any") and _NUMERIC.fullmatch(held):
        return f"CAST({text} AS DOUBLE)"
    if kind == "number":
        reasons = filter(None, map(query.loader.reasons.get, sorted(syntax.column_names(node))))
        what = "text" if held == "VARCHAR" else held.lower()
        raise InputError(". ".join([f"it gives {what}, where a number is needed", *reasons]))
    if kind == "list" and held.endswith("[]"):
        return f"CAST(to_json(CAST({text} AS VARCHAR[])) AS VARCHAR)"
    if held.endswith("]") or held.startswith(("STRUCT", "MAP", "TUPLE")):
        raise InputError("it gives several values in each row, where one is needed")
    as_text = f"CAST({text} AS VARCHAR)"
    return rf"regexp_replace({as_text}, '\.0+$', '')" if _NUMERIC.fullmatch(held) else as_text


def _type_of(query: SectionQuery, key: str, text: str) -> str:
    """A key is tried alone first, so that it is not blamed for a mistake in those that it is grouped by."""
    alone = f"DESCRIBE {query.scope.query(text)}"
    try:
        return query.scope.database.rows(alone)[0][1]
    except SqlError as error:
        if key not in query.aggregated or "GROUP BY" not in str(error) or not query.groups:
            raise
    return query.scope.database.rows(f"{alone} GROUP BY {query.groups}")[0][1]


def _answer(query: SectionQuery, selected: dict[str, str]) -> list[Any]:
    """If the query fails, each key is run alone to find the one to blame."""
    try:
        return _fetch(query, list(selected.values()))
    except (SqlError, LimitError) as error:
        for key, text in selected.items() if isinstance(error, SqlError) else ():
            # A column that a subquery computes fails only when a key asks for it.
            divides = syntax.calls(query.computed[key], syntax.DIVISIONS, subqueries=True)
            with query.blaming("table" if "Division by zero" in str(error) and not divides else key):
                _fetch(query, [text])
        with query.blaming(next(iter(selected)) if len(selected) == 1 else None):
            raise


def _fetch(query: SectionQuery, texts: list[str]) -> list[Any]:
    """The columns `texts`, and then each row's position in each table. Rows keep the order of the tables."""
    positions = [f"min({row_id})" if query.aggregated else row_id for row_id in query.scope.row_ids()]
    selection = ", ".join(f'{text} AS "#{at}"' for at, text in enumerate([*texts, *(positions or ["0"])]))
    sql = query.scope.query(selection, query.filters)
    if query.groups:
        sql += f" GROUP BY {query.groups} ORDER BY {', '.join(positions) or query.groups}"
    elif len(positions) > 1:
        sql += f" ORDER BY {', '.join(positions)}"
    return query.scope.database.columns(limited(sql))


def _audit(query: SectionQuery, log: Log) -> None:
    """A check looks at rows that the query itself passes over, so it can fail where the query did not."""
    label = query.section.label
    checks: dict[str, Callable[..., None]] = {
        "joins": partial(check_joins, allow=query.section.allow),
        "sums": check_sums,
        "filter": check_filter,
    }
    for scope in query.scope.with_subqueries():
        for what, check in checks.items():
            with query.blaming(scope.key):
                try:
                    check(scope, label=label, log=log)
                except SqlError as error:
                    cause = str(error).partition("\n")[0][:200]
                    log.warn(f"{label(scope.key)}: its {what} could not be checked for lost rows ({cause})")
