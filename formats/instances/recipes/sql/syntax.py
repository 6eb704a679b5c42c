"""SQL as the tree that DuckDB's parser gives for it, and names and texts written safely as SQL."""

from collections.abc import Iterator
from typing import Any

from formats.base.notes import shown
from sscwlp.data.errors import InputError

Node = dict[str, Any]

DIVISIONS = ("/", "//", "%", "mod", "divide")
_ROW_MAKERS = ("range", "generate_series", "unnest")
_FORBIDDEN = frozenset(
    [
        "current_setting",
        "getenv",
        "getvariable",
        "json_serialize_plan",
        "nextval",
        "currval",
        "setval",
        "setseed",
        "sleep_ms",
        "write_log",
        "random",
        "uuid",
        "uuidv4",
        "uuidv7",
        "gen_random_uuid",
    ]
)
"""These look beyond the data, or would give another instance at each reading."""


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def walk(tree: Any, *, subqueries: bool = True) -> Iterator[Node]:
    """Every node of a tree, each before those within it."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, list):
            waiting += reversed(node)
        elif isinstance(node, dict):
            yield node
            waiting += reversed([part for key, part in node.items() if subqueries or key != "subquery"])


def calls(tree: Any, names: Any, *, subqueries: bool = False) -> list[Node]:
    """The calls of these functions or operators. A call over a window is not one."""
    nodes = walk(tree, subqueries=subqueries)
    return [
        node for node in nodes if node.get("class") == "FUNCTION" and node["function_name"].lower() in names
    ]


def arguments(call: Node) -> list[Node]:
    return [argument["expression"] for argument in call["arguments"]]


def column_references(tree: Any, *, subqueries: bool = False) -> list[Node]:
    return [node for node in walk(tree, subqueries=subqueries) if node.get("class") == "COLUMN_REF"]


def column_names(tree: Any) -> set[str]:
    """The columns that a tree mentions anywhere, in lower case."""
    names = [node["column_names"][-1] for node in column_references(tree, subqueries=True)]
    names += [name for node in walk(tree) for name in node.get("using_columns", ())]
    return {name.lower() for name in names}


def takes_any_column(tree: Any) -> bool:
    """Whether a tree may use columns that it does not name. The name of a table stands for its whole row."""
    tables = (node for node in walk(tree) if node.get("type") == "BASE_TABLE")
    is_row_named = not column_names(tree).isdisjoint(
        (node["alias"] or node["table_name"]).lower() for node in tables
    )
    return is_row_named or any(
        node.get("class") in ("STAR", "POSITIONAL_REFERENCE")
        or node.get("ref_type") == "NATURAL"
        or node.get("type") == "PIVOT"
        or (node.get("type") == "BASE_TABLE" and node["column_name_alias"])
        for node in walk(tree)
    )


def table_names(tree: Any) -> list[str]:
    """The tables that a tree reads, but for those that it defines itself with WITH."""
    own = {entry["key"].lower() for node in walk(tree) for entry in node.get("cte_map", {}).get("map", ())}
    paths = [node["qualified_name"]["path"] for node in walk(tree) if node.get("type") == "BASE_TABLE"]
    return list(dict.fromkeys(name for name in map(".".join, paths) if name.lower() not in own))


def leaves(source: Node) -> list[Node]:
    """The tables and subqueries that a FROM clause joins, from left to right."""
    if source["type"] == "JOIN":
        return [*leaves(source["left"]), *leaves(source["right"])]
    return [] if source["type"] == "EMPTY" else [source]


def conjuncts(condition: Node | None) -> list[Node]:
    if condition is not None and condition["type"] == "CONJUNCTION_AND":
        return [part for child in condition["children"] for part in conjuncts(child)]
    return [] if condition is None else [condition]


def means_blanks(expression: Node) -> bool:
    """Whether an expression asks for NULL itself, as `nullif` and a `CASE` with no `ELSE` do."""
    return bool(calls(expression, ("nullif",))) or any(
        node.get("kind") == "NULL_LITERAL" or node.get("type") == "OPERATOR_TRY"
        for node in walk(expression, subqueries=False)
    )


def require_harmless(tree: Any) -> None:
    """The engine is locked anyway. This refuses sooner, and says why."""
    for node in walk(tree):
        name = node["function"].get("function_name", "") if node.get("type") == "TABLE_FUNCTION" else None
        if name is not None and name.lower() not in _ROW_MAKERS:
            raise InputError(f"{shown(name)} is not allowed: a recipe reads only the tables of its data")
        if node.get("type") == "SHOW_REF" or node.get("sample"):
            raise InputError("DESCRIBE, SHOW, SUMMARIZE and samples are not allowed in a recipe")
    for call in calls(tree, _FORBIDDEN, subqueries=True):
        raise InputError(f"{shown(call['function_name'])} is not allowed: a recipe depends on its data alone")
