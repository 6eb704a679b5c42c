"""Joins that drop rows or repeat them. Where that changes a sum it is a fault, and elsewhere a warning."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from formats.base.notes import Log
from formats.instances.recipes.sections import DROPPED, REPEATED
from formats.instances.recipes.sql.blanks import sums_in
from formats.instances.recipes.sql.scopes import EXAMPLES, Scope, counted_rows, examples, row_place
from formats.instances.recipes.sql.syntax import (
    Node,
    arguments,
    calls,
    column_references,
    conjuncts,
    leaves,
    quoted,
    walk,
)

_KEEPS = {
    "INNER": (),
    "LEFT": ("left",),
    "RIGHT": ("right",),
    "FULL": ("left", "right"),
    "OUTER": ("left", "right"),
}


@dataclass
class _Side:
    """What a join does to the rows of one of its sides, and what the sums take from it."""

    name: str
    dropped: int
    dropped_rows: str
    repeated_rows: str
    has_whole_term: bool
    has_part_of_term: bool
    summing_key: str | None


def check_joins(scope: Scope, allow: Collection[str], label: Callable[[str], str], log: Log) -> None:
    for join in walk(scope.source, subqueries=False):
        if join.get("type") != "JOIN" or join["join_type"] not in _KEEPS:
            continue
        matched = _with_condition(scope, join)
        if matched is None or not scope.database.binds(scope.query("1", source=matched)):
            continue
        left, right = (_side(scope, matched, end, join) for end in ("left", "right"))
        for side, other in ((left, right), (right, left)):
            for what, sentence, changes_sum, is_expected in _findings(side, other, side is left):
                key = side.summing_key or other.summing_key if changes_sum else None
                if what in allow or (is_expected and not changes_sum):
                    log.note(f"{label(scope.key)}: {sentence}", routine=True)
                else:
                    way_out = f'. If that is meant, add allow = ["{what}"]'
                    (log.fault if changes_sum else log.warn)(
                        f"{label(key or scope.key)}: {sentence}{way_out}"
                    )


def _findings(side: _Side, other: _Side, is_left: bool) -> list[tuple[str, str, bool, bool]]:
    """What happened, in a word and in a sentence; whether it changes a sum; and whether it is usual.

    It is usual for a table that is looked up to have rows that are used often and rows that are not used.
    """
    is_looked_up = not other.repeated_rows and (
        (other.has_whole_term and not side.has_whole_term)
        or (not is_left and (bool(side.repeated_rows) or other.has_part_of_term))
    )
    findings = []
    if side.dropped:
        sentence = (
            f"the join drops {counted_rows(side.dropped)} of {side.name} with no match in "
            f"{other.name}: {side.dropped_rows}"
        )
        changes_sum = side.has_whole_term or (side.has_part_of_term and not is_looked_up)
        findings.append((DROPPED, sentence, changes_sum, is_looked_up and not is_left))
    if side.repeated_rows:
        sentence = (
            f"the join repeats rows of {side.name} that have several matches in {other.name}: "
            f"{side.repeated_rows}"
        )
        changes_sum = side.has_whole_term or (side.has_part_of_term and is_left and bool(other.repeated_rows))
        findings.append((REPEATED, sentence, changes_sum, is_looked_up or not is_left))
    return findings


def _with_condition(scope: Scope, join: Node) -> Node | None:
    """The join as an inner one. A cross join counts only if the filter ties its two sides together."""
    if join["ref_type"] == "POSITIONAL":
        return None
    if join["ref_type"] != "CROSS":
        return join | {"join_type": "INNER"}
    ties = [
        part
        for part in conjuncts(scope.where)
        if part["type"] == "COMPARE_EQUAL"
        and scope.binds(part, join)
        and not (scope.binds(part, join["left"]) or scope.binds(part, join["right"]))
    ]
    if not ties:
        return None
    condition = scope.database.parse_expression(" AND ".join(map(scope.database.text, ties)))
    return join | {"ref_type": "REGULAR", "is_implicit": False, "condition": condition}


def _side(scope: Scope, matched: Node, end: str, join: Node) -> _Side:
    source, other = matched[end], matched["right" if end == "left" else "left"]
    facing = matched | {"left": source, "right": other}
    can_face = scope.database.binds(scope.query("1", source=facing | {"join_type": "ANTI"}))
    filters = scope.filters(source)
    if (
        join["condition"] is not None
    ):  # ON a.key = b.key AND b.year = 2027 leaves out the other years on purpose
        filters += [
            scope.database.text(part) for part in conjuncts(join["condition"]) if scope.binds(part, source)
        ]
    keys = _key_texts(scope, matched, source)
    dropped, dropped_rows, repeated_rows = 0, "", ""
    if can_face and (end == "left" or matched["ref_type"] != "ASOF"):
        if end not in _KEEPS[join["join_type"]]:
            dropped, dropped_rows = _dropped(scope, facing | {"join_type": "ANTI"}, filters, keys)
        repeated_rows = _repeated(scope, facing, keys)
    terms = [
        (key, term)
        for key, expression in scope.expressions
        for call in sums_in(expression)
        for term in arguments(call)
        if column_references(term)
    ]
    counts = [
        key for key, expression in scope.expressions if calls(expression, ("count_star",)) and end == "left"
    ]
    whole = [key for key, term in terms if scope.binds(term, source)]
    part = [
        key for key, term in terms if any(scope.binds(column, source) for column in column_references(term))
    ]
    name = " with ".join(
        repr(leaf.get("table_name") or leaf["alias"] or "a subquery") for leaf in leaves(source)
    )
    summing_key = next(iter([*whole, *part, *counts]), None)
    return _Side(name, dropped, dropped_rows, repeated_rows, bool(whole), bool(part or counts), summing_key)


def _key_texts(scope: Scope, join: Node, source: Node) -> list[str]:
    """The columns of one side by which it is matched."""
    columns = [
        scope.database.text(node)
        for node in column_references(join["condition"])
        if scope.binds(node, source)
    ]
    return [
        f"CAST({column} AS VARCHAR)"
        for column in dict.fromkeys([*map(quoted, join["using_columns"]), *columns])
    ]


def _dropped(scope: Scope, unmatched: Node, filters: list[str], keys: list[str]) -> tuple[int, str]:
    count = scope.database.rows(scope.query("count(*)", filters, unmatched))[0][0]
    if not count:
        return 0, ""
    ids = scope.row_ids(unmatched["left"])
    query = scope.query(", ".join([*ids, *keys]) or "NULL", filters, unmatched)
    return count, examples(_places(scope, unmatched["left"], f"{query} LIMIT {EXAMPLES}"), count)


def _repeated(scope: Scope, facing: Node, keys: list[str]) -> str:
    source = facing["left"]
    numbered, numbers = _numbered(scope, source)
    selection = [*scope.row_ids(source), *keys, *numbers, "count(*)"]
    query = scope.query(", ".join(selection), scope.filters(facing), facing | {"left": numbered})
    query += f" GROUP BY ALL HAVING count(*) > 1 ORDER BY ALL LIMIT {EXAMPLES}"
    places = _places(scope, source, query, spare=len(numbers) + 1)
    return examples(places, 0) if places else ""


def _numbered(scope: Scope, source: Node) -> tuple[Node, list[str]]:
    """A subquery's rows have no positions to tell them apart, so each gets a column that counts them."""
    if source["type"] == "JOIN":
        (left, first), (right, second) = (_numbered(scope, source[end]) for end in ("left", "right"))
        return source | {"left": left, "right": right}, first + second
    if scope.row_ids(source):
        return source, []
    column = quoted(f"#{id(source)}")
    counted = f"(SELECT *, row_number() OVER () AS {column}{scope.database.source_text(source)})"
    alias = source["alias"] or source.get("table_name", "")
    return scope.database.parse_source(counted) | {"alias": alias}, [column]


def _places(scope: Scope, source: Node, query: str, spare: int = 0) -> list[str]:
    """Rows that hold positions in the tables of `source`, then keys, and then some `spare` columns."""
    tables = list(scope.row_ids(source).values())
    places = []
    for row in scope.database.rows(query):
        keys = row[len(tables) : len(row) - spare]
        parts = [row_place(tables, row) if tables else "", row_place([], keys) if keys else ""]
        places.append(" ".join(filter(None, parts)) or "a row")
    return places
