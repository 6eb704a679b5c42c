"""What a draft tells its reader: how to go on, what is still to decide, and what the data holds."""

import textwrap
from collections.abc import Iterator

import numpy as np

from formats.base.notes import Log, Note
from formats.instances.cells.grid import BLANK, NUMBER
from formats.instances.recipes.document import QUESTION, Comments, Recipe, toml_value
from formats.instances.recipes.drafting.survey import Area, Survey
from formats.instances.recipes.sections import Cut
from formats.instances.recipes.sources import POSITION, SourceTable, cut_table
from formats.instances.standard.columns import COLUMNS, meaning
from sscwlp.data.errors import InputError

_INTRODUCTION = """A recipe: how these tables become a network. What it does not name is not used.
A key takes a header as it stands, a number, or an SQL expression with headers in double quotes:
    fixed_cost = '"Build cost" / 10 + "Rent"'        demand = "sum(pallets)"
`sscwlp check` on this file shows what it gives, and `sscwlp solve` solves it."""
_ASKING = """Still to decide. Say it in the sections below, and then delete the question: none may be left.
The options that a question names are for `sscwlp recipe`, if you would rather draft again."""
_NEEDED = {
    "warehouses": ("name", "capacity", "fixed_cost"),
    "markets": ("name", "demand"),
    "outbound": ("from", "to", "unit_cost"),
}
_WIDTH = 108


def draft_comments(recipe: Recipe, found: Survey, questions: list[str], notes: list[Note]) -> Comments:
    top = [_INTRODUCTION]
    if questions:
        top += ["", _ASKING]
        top += [QUESTION + " ".join(question.split()) for question in questions]
    if notes:
        top += ["", "Worth checking:", *(_wrapped(note, "- ") for note in notes)]
    comments = {"top": [*top, ""], "end": [*_templates(recipe, bool(questions)), *_inventory(found)]}
    for name, cut in recipe.get("tables", {}).items():
        if "rows" in cut:
            comments[f"tables.{name}"] = [
                "Worked out from the data, and copied here: it will not follow a change to the data."
            ]
    for name in COLUMNS:
        parts = recipe[name] if isinstance(recipe.get(name), list) else [recipe.get(name, {})]
        if any(POSITION in part.get("where", "") or " IN (" in part.get("where", "") for part in parts):
            comments[name] = [
                "`where` picks these rows as they are now: look at it again if the data changes."
            ]
    if len(recipe.get("settings", ())) > 1:
        comments["settings"] = ["These were copied from the data."]
    if not questions and (legs := _unpriced_legs(recipe)):
        comments.setdefault("settings", []).extend(
            f"No {leg} lane has a cost. Say what a unit costs per unit of distance: {leg}_rate = 0.1"
            for leg in legs
        )
    return comments


def _unpriced_legs(recipe: Recipe) -> list[str]:
    def is_priced(leg: str) -> bool:
        parts = recipe[leg] if isinstance(recipe.get(leg), list) else [recipe.get(leg, {})]
        has_costs = any("unit_cost" in part or "total_cost" in part for part in parts)
        return has_costs or f"{leg}_rate" in recipe.get("settings", {})

    needed = ["inbound", "outbound"] if "plants" in recipe else ["outbound"]
    return [leg for leg in (needed if "warehouses" in recipe else ["direct"]) if not is_priced(leg)]


def _templates(recipe: Recipe, is_unfinished: bool) -> Iterator[str]:
    for name, keys in _NEEDED.items():
        if is_unfinished and name not in recipe:
            yield f"No {name} were found. To say where they are, fill this in and take away the # signs:"
            yield from (f"[{name}]", 'table = ""')
            yield from ((f'{key} = ""').ljust(20) + f"# {meaning(name, key)}" for key in keys)
            yield ""


def _inventory(found: Survey) -> Iterator[str]:
    yield "The tables in the data, with the first values of each column:"
    for area in found.areas:
        reference = area.range()
        try:
            table = cut_table(area.source, area.grid, Cut(range=reference, turned=area.turned), [], Log())
        except InputError as error:
            yield from ("", f"table = {toml_value(area.source)}: {error}")
            continue
        how = f"table = {toml_value(area.source)}"
        if reference:
            how = f"[tables.NAME] with source = {toml_value(area.source)} and range = {toml_value(reference)}"
        title = f", titled {area.title!r}" if area.title else ""
        yield from ("", f"{how}: {table.size:,} row{'s' * (table.size != 1)}{title}")
        if (area.grid.kinds[area.grid.codes[area.top, area.places]] == NUMBER).all() and not area.turned:
            yield "    Its first row is all numbers. If that is data, say header = false under [tables.NAME]."
        yield from _columns(area, table, found)


def _columns(area: Area, table: SourceTable, found: Survey) -> Iterator[str]:
    roles: dict[int, dict[str, None]] = {}
    for use in found.uses:
        if (
            use.area.grid is area.grid
            and use.area.turned == area.turned
            and np.isin(use.lines[:1], area.lines).any()
        ):
            for key, place in [*use.places.items(), *(("matrix", place) for place in use.matrix_places)]:
                roles.setdefault(place, {})[f"{use.name} {key}"] = None
    in_matrix = []
    for header, cell in table.cells.items():
        role = ", ".join(roles.get(int(cell[not area.turned]), ()))
        if role.endswith(" matrix"):
            in_matrix.append(toml_value(header))
            continue
        codes = table.codes(header)[:5000]
        firsts = list(dict.fromkeys(codes[table.grid.kinds[codes] != BLANK].tolist()))[:3]
        values = ", ".join(table.grid.text(code)[:16] for code in firsts)
        yield f"    {toml_value(header):<28} {values:<42} {role and '-> '}{role}"
    if in_matrix:
        yield _wrapped(f"{', '.join(in_matrix)} -> the columns of a matrix", "    ")


def _wrapped(text: str, start: str) -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=start, subsequent_indent=" " * len(start), break_long_words=False
    )
