"""A first recipe for some data, from what the guesser makes of it.

Each section is run, and compared with what the guesser read. One that differs is written out row by row, so
that the draft gives the guesser's answer whatever shape the data has.
"""

import re
from dataclasses import dataclass, replace
from typing import Any

from formats.base.notes import Log
from formats.instances.recipes.data import Data
from formats.instances.recipes.document import Recipe, recipe_text
from formats.instances.recipes.drafting.comments import draft_comments
from formats.instances.recipes.drafting.expressions import cell_texts
from formats.instances.recipes.drafting.proposals import Proposal, propose, written_out
from formats.instances.recipes.drafting.survey import Survey, Use, survey
from formats.instances.recipes.evaluation import Fault, recipe_tables
from formats.instances.recipes.sections import RESTATED
from formats.instances.recipes.sql.syntax import quoted
from formats.instances.standard.cell_values import flag
from formats.instances.standard.columns import COLUMNS, SETTING_NAMES, kind_of
from formats.instances.standard.tables import StandardTable
from sscwlp.data.errors import InputError

_NAMING = ("warehouse", "name", "from", "to", "product")


@dataclass
class Draft:
    """`text` is the recipe with its comments. With no `questions`, it gives what the data alone would."""

    recipe: Recipe
    questions: list[Fault]
    text: str


class _QuietLog(Log):
    """Never stops: a section that fails is written out, however many do."""

    def stop_if_faulty(self) -> None:
        pass


def draft(data: Data, data_entry: str, name: str = "") -> Draft:
    """`data_entry` is how the recipe is to name the data, and `name` what the instance is to be called."""
    found, options = survey(data), data.options
    head: Recipe = {"data": data_entry} | {
        key: value for key in ("decimal", "encoding") if (value := getattr(options, key))
    }
    uses = [
        use for use in found.uses if use.name != "settings" and (use.standard is None or len(use.standard))
    ]
    uses.sort(key=lambda use: list(COLUMNS).index(use.name))
    proposals = [each for use in uses if (each := propose(use) or _fallback(use, found))]
    failed, faults = _failures(head, proposals, data)
    if "decimal" not in head and not found.questions and any("--decimal" in fault for fault in faults):
        trials = {mark: _failures(head | {"decimal": mark}, proposals, data)[0] for mark in ",."}
        head["decimal"], failed = min(trials.items(), key=lambda trial: len(trial[1]))
    for at in failed:
        proposals[at] = _fallback(proposals[at].use, found) or proposals[at]
    if found.questions:
        proposals = [_summed(each) if _has_order_lines(each, uses) else each for each in proposals]
    recipe = _recipe(head, proposals)
    if settings := _settings(found, name):
        recipe["settings"] = settings
    _apply_options(recipe, data)
    notes = [note for note in found.notes if not note.routine]
    text = recipe_text(recipe, draft_comments(recipe, found, found.questions, notes))
    return Draft(recipe, list(map(Fault.of, found.questions)), text)


def _fallback(use: Use, found: Survey) -> Proposal | None:
    """While there are questions, what the guesser read is in doubt: then only the headers are proposed."""
    if use.standard is not None and not (found.questions and use.places):
        return written_out(use, use.standard)
    return propose(replace(use, standard=None))


def _has_order_lines(proposal: Proposal, uses: list[Use]) -> bool:
    """Whether a market has several rows of demand. In a list of lanes they only say the same again."""
    use, wanted = proposal.use, proposal.wanted
    is_alone = sum(other.area is use.area for other in uses) == 1
    is_demand = use.name == "markets" and isinstance(proposal.keys.get("demand"), str)
    return is_alone and is_demand and wanted is not None and _restates(wanted, set())


def _summed(proposal: Proposal) -> Proposal:
    demand = proposal.keys["demand"]
    term = demand if '"' in demand else quoted(demand)
    return replace(proposal, keys=proposal.keys | {"demand": f"sum({term})"}, wanted=None)


def _failures(head: Recipe, proposals: list[Proposal], data: Data) -> tuple[list[int], list[str]]:
    """Which proposals do not give the rows that they should, and the faults that they raise."""
    log = _QuietLog()
    made = recipe_tables(_recipe(head, proposals), data, log)
    tables = {(section.name, max(section.part, 1)): table for section, table in made}
    names = [proposal.use.name for proposal in proposals]
    failed = [
        at
        for at, proposal in enumerate(proposals)
        if not proposal.is_met_by(tables.get((names[at], names[: at + 1].count(names[at]))))
    ]
    return failed, log.faults


def _recipe(head: Recipe, proposals: list[Proposal]) -> Recipe:
    cuts: dict[str, dict[str, Any]] = {}
    stacks: dict[str, list[dict[str, Any]]] = {}
    named: dict[str, set[tuple[str, ...]]] = {}
    sources = {proposal.use.area.source.lower() for proposal in proposals}
    for proposal in proposals:
        name = proposal.use.name
        section = {"table": _table_name(proposal, cuts, sources)} | proposal.keys
        if proposal.wanted is not None and _restates(proposal.wanted, named.setdefault(name, set())):
            section["allow"] = [RESTATED]
        stacks.setdefault(name, []).append(section)
    sections = {name: stack[0] if len(stack) == 1 else stack for name, stack in stacks.items()}
    return head | sections | ({"tables": cuts} if cuts else {})


def _table_name(proposal: Proposal, cuts: dict[str, dict[str, Any]], sources: set[str]) -> str:
    """The name of the proposal's table, which is added to `cuts` unless it is a whole sheet as it stands."""
    cut = proposal.cut
    if list(cut) == ["source"]:
        return cut["source"]
    if known := [name for name, other in cuts.items() if other == cut]:
        return known[0]
    stem = re.sub(r"\W+", "_", cut.get("source", proposal.use.name)).strip("_").lower()
    stem += "_copy" if "rows" in cut else "_matrix" if "matrix" in cut else "_table"
    name = next(
        name
        for number in range(len(cuts) + len(sources) + 1)
        if (name := f"{stem}{number + 1 if number else ''}") not in {*cuts, *sources}
    )
    cuts[name] = cut
    return name


def _restates(table: StandardTable, named: set[tuple[str, ...]]) -> bool:
    """Whether a table gives a site or a lane again, or leaves the demand to another. Its own join `named`."""
    texts = [cell_texts(table, key) if key in table.columns else table.names(key) for key in _NAMING]
    rows = zip(*([names.distinct[code] for code in names.of_row.tolist()] for names in texts), strict=True)
    kind = (
        "distance"
        if table.columns.keys().isdisjoint(("unit_cost", "total_cost")) and "to" in table.columns
        else ""
    )
    before = len(named)
    named.update((kind, *row) for row in rows)
    is_repeating = table.name != "service" and len(named) < before + len(table)
    return is_repeating or (table.name == "markets" and "demand" not in table.columns)


def _settings(found: Survey, name: str) -> dict[str, Any]:
    settings: dict[str, Any] = {"name": name} if name else {}
    for table in [use.standard for use in found.uses if use.name == "settings" and use.standard is not None]:
        for key, value in zip(table.values("setting"), table.values("value"), strict=True):
            if key == "name":
                settings[key] = value or ""
            elif key in SETTING_NAMES and value is not None:
                try:
                    settings[key] = flag(value, key) if kind_of(key) == "flag" else value
                except InputError:
                    continue
    return settings


def _apply_options(recipe: Recipe, data: Data) -> None:
    def parts(name: str) -> list[dict[str, Any]]:
        return recipe[name] if isinstance(recipe.get(name), list) else [recipe.get(name, {})]

    for section in parts("warehouses") if data.options.capacity is not None else ():
        section["capacity"] = data.options.capacity
    for section in parts("plants") if data.options.ignore_plant_costs else ():
        section.pop("fixed_cost", None)
