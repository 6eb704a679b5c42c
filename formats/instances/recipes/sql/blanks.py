"""Where SQL passes over an empty cell without a word: in a sum, and in a filter."""

from collections.abc import Callable

from formats.base.notes import Log
from formats.instances.recipes.sql.scopes import Scope, counted_rows
from formats.instances.recipes.sql.syntax import Node, arguments, column_references, means_blanks, walk

SUMS = frozenset(
    [
        "sum",
        "fsum",
        "kahan_sum",
        "sumkahan",
        "avg",
        "favg",
        "mean",
        "median",
        "product",
        "geomean",
        "weighted_avg",
        "wavg",
    ]
)
"""The aggregates that a missing or a repeated row changes. To `min`, a missing price is just no offer."""


def sums_in(expression: Node) -> list[Node]:
    """The calls of SUMS, over groups or over windows."""
    nodes = walk(expression, subqueries=False)
    return [node for node in nodes if node.get("function_name", "").lower() in SUMS and node["arguments"]]


def check_sums(scope: Scope, label: Callable[[str], str], log: Log) -> None:
    text = scope.database.text
    for key, expression in scope.expressions:
        for call in sums_in(expression):
            own_filter = call.get("filter") or call.get("filter_expr")
            if own_filter and scope.binds(own_filter):
                _warn_of_undecided(scope, own_filter, scope.filters(), label(key), log)
            for term in (term for argument in arguments(call) for term in _outcomes(argument)):
                conditions, value = term
                if means_blanks(value) or sums_in(value) or not scope.binds(value):
                    continue
                tests = [f"({text(node)}) IS {'' if holds else 'NOT '}TRUE" for node, holds in conditions]
                tests += [
                    f"({text(value)}) IS NULL",
                    *([text(own_filter)] if own_filter else []),
                    *scope.filters(),
                ]
                count, places = scope.find([*tests, *_has_a_row(scope, value)])
                if count:
                    log.fault(
                        f"{label(key)}: {call['function_name']} would skip {counted_rows(count)} where "
                        f"{text(value)} is blank: {places}. If a blank is 0, write coalesce({text(value)}, 0)"
                    )


def check_filter(scope: Scope, label: Callable[[str], str], log: Log) -> None:
    """`status <> 'closed'` also leaves out the rows that have no status."""
    if scope.where is not None and scope.binds(scope.where):
        _warn_of_undecided(scope, scope.where, [], label("where" if scope.key == "table" else scope.key), log)


def _warn_of_undecided(scope: Scope, condition: Node, filters: list[str], place: str, log: Log) -> None:
    count, places = scope.find([f"({scope.database.text(condition)}) IS NULL", *filters])
    if count:
        log.warn(
            f"{place}: left out {counted_rows(count)} of which a blank cell makes the filter neither true "
            f"nor false: {places}. Decide with coalesce or IS NULL"
        )


def _outcomes(expression: Node) -> list[tuple[list[tuple[Node, bool]], Node]]:
    """The branches of a CASE, each with the tests that lead to it and how they must come out."""
    if expression["class"] != "CASE":
        return [([], expression)]
    outcomes, failed = [], list[tuple[Node, bool]]()
    for check in expression["case_checks"]:
        outcomes.append(([*failed, (check["when_expr"], True)], check["then_expr"]))
        failed.append((check["when_expr"], False))
    return [*outcomes, (failed, expression["else_expr"])]


def _has_a_row(scope: Scope, value: Node) -> list[str]:
    """A customer that a left join finds no order for has no blank cell: it has nothing to add up."""
    ids = scope.row_ids()
    names = {node["column_names"][-1].lower() for node in column_references(value)}
    owners = [row_id for row_id, table in ids.items() if not names.isdisjoint(map(str.lower, table.headers))]
    return [" OR ".join(f"{row_id} IS NOT NULL" for row_id in owners)] if owners and len(ids) > 1 else []
