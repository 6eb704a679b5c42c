"""The shape of the code: imports go one way, and a name means one class."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
SOURCES = {
    file.relative_to(ROOT).with_suffix("").parts: ast.parse(file.read_text(encoding="utf-8"))
    for package in ("sscwlp", "formats", "sscwlp_tui")
    for file in (ROOT / package).rglob("*.py")
}


def imported_by(tree):
    """Our own modules that a module imports anywhere, in functions too."""
    for node in ast.walk(tree):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        for name in names:
            path = tuple(
                f"{node.module}.{name}".split(".") if isinstance(node, ast.ImportFrom) else name.split(".")
            )
            candidates = (path, (*path, "__init__"), path[:-1], (*path[:-1], "__init__"))
            yield from [module for module in candidates if module in SOURCES][:1]


def test_no_modules_or_folders_import_each_other():
    needs = defaultdict(set)
    for module, tree in SOURCES.items():
        for other in set(imported_by(tree)) - {module}:
            depth = next(at for at, part in enumerate(module) if part != other[at]) + 1
            needs[".".join(module[:depth])].add(".".join(other[:depth]))
    order = list(TopologicalSorter(needs).static_order())
    assert order.index("sscwlp") < order.index("formats") < order.index("sscwlp_tui")


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for module, tree in SOURCES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(".".join(module))
    assert {name: modules for name, modules in homes.items() if len(modules) > 1} == {}


def test_the_guesser_reads_without_its_questions():
    askers = {
        module[3]
        for module, tree in SOURCES.items()
        for other in imported_by(tree)
        if other[2:4] == ("guesser", "questions")
    }
    assert askers == {"questions", "reading"}


def test_the_checker_imports_nothing_but_the_data():
    used = {
        other[1] for module, tree in SOURCES.items() if module[1] == "checker" for other in imported_by(tree)
    }
    assert used == {"checker", "data"}
