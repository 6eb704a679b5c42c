"""From a recipe and its data to the standard tables, and on to an instance."""

import re
from contextlib import closing
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from formats.base.cell_text import TOTAL
from formats.base.keys import number_text
from formats.base.notes import Log, Note, listed, shown
from formats.instances.guesser.layout.table import unpunctuated
from formats.instances.recipes.data import Catalogue, Data
from formats.instances.recipes.document import Recipe
from formats.instances.recipes.sections import Section, sections_of
from formats.instances.recipes.sql.database import Database, LimitError
from formats.instances.recipes.sql.query import SectionQuery
from formats.instances.recipes.sql.running import run_section
from formats.instances.standard.building import build_instance
from formats.instances.standard.columns import TIERS
from formats.instances.standard.tables import StandardTable
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance

_PREVIEW_ROWS = 10
_LABEL = re.compile(r"\[+(\w+)[^\]]*\]+(?: #\d+)?(?: (\w+))?")
_DEFAULTS = {"supply": "no limit", "capacity": "no limit", "fixed_cost": "0", "unit_cost": "0"}


class Fault(NamedTuple):
    """A whole message, with the section and the key that it is about, if it is about one."""

    section: str | None
    key: str | None
    message: str

    @classmethod
    def of(cls, message: str) -> "Fault":
        label = _LABEL.match(message)
        return cls(label[1], label[2], message) if label else cls(None, None, message)


@dataclass
class SectionRows:
    """The first rows that a section gives. `part` is its position in a stack, from 0."""

    section: str
    part: int
    row_count: int
    headers: list[str]
    rows: list[list[str]]


@dataclass
class Evaluation:
    """All that can be said of a recipe. There is an `instance` only if there are no `faults`."""

    instance: Instance | None = None
    sections: list[SectionRows] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def evaluate(recipe: Recipe, data: Data, name: str = "") -> Evaluation:
    """Try a recipe that may be half made. Nothing is raised."""
    evaluation = Evaluation()
    log = Log(evaluation.notes.append)
    try:
        tables = recipe_tables(recipe, data, log)
        evaluation.sections = [_preview(section, table) for section, table in tables]
        log.stop_if_faulty()
        evaluation.instance = build_instance([table for _, table in tables], "the recipe", name, log)
    except InputError as error:
        evaluation.faults = list(map(Fault.of, log.faults or [str(error)]))
    return evaluation


def recipe_tables(recipe: Recipe, data: Data, log: Log) -> list[tuple[Section, StandardTable]]:
    """The table of each section that works. The others leave their faults in `log`."""
    decimal = data.options.decimal or recipe.get("decimal")
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {shown(decimal)}")
    catalogue = Catalogue(data, recipe, log)
    sections = sections_of(recipe, log)
    tables = []
    with closing(Database()) as database:
        for section in sections:
            try:
                table = run_section(SectionQuery(section, catalogue, database, decimal, log), log)
            except RecursionError:
                log.fault(f"{section.label()}: its SQL is nested too deeply")
            except InputError as error:
                log.fault(str(error))
                if isinstance(error, LimitError):
                    break
            else:
                tables.append((section, table))
                _note_rows(section, table, log)
    for name in [] if log.faults else catalogue.unused_cuts():
        log.note(f"[tables.{name}] is not used")
    return tables


def _note_rows(section: Section, table: StandardTable, log: Log) -> None:
    if section.table:
        rows = f"{len(table):,} row{'s' * (len(table) != 1)}"
        log.note(f"{section.label()}: {rows} from {shown(section.table)}", routine=True)
    if section.name not in (*TIERS, "sizes"):
        return
    names = table.names("name")
    if totals := [name for name in names.distinct if TOTAL.fullmatch(name)]:
        log.warn(
            f"{section.label('name')}: took {listed(totals)} for a site; leave a row of totals out with where"
        )
    if section.name in TIERS and (twins := _spelt_twice(names.distinct)):
        log.warn(
            f"{section.label('name')}: took {listed(twins)} for different sites; if they are one, spell them "
            "alike, or write upper(...) round the name here and in the lanes"
        )
    for key, default in _DEFAULTS.items():
        if (
            not table.may_repeat
            and key in table.columns
            and (blank := np.flatnonzero(np.isnan(table.figures(key))).tolist())
        ):
            sites = listed(dict.fromkeys(names[row] for row in blank))
            log.warn(f"{section.label(key)}: blank for {sites}, which is {default}")


def _spelt_twice(names: list[str]) -> list[str]:
    """The first two names that differ only as a typist's would."""
    first: dict[str, str] = {}
    for name in filter(None, names):
        if (other := first.setdefault(unpunctuated(name), name)) != name:
            return [other, name]
    return []


def _preview(section: Section, table: StandardTable) -> SectionRows:
    def text(cell: object) -> str:
        return "" if cell is None else number_text(cell) if isinstance(cell, float) else str(cell)

    rows = [[text(record.get(key)) for key in table.columns] for record in table.records(_PREVIEW_ROWS)]
    return SectionRows(section.name, max(section.part - 1, 0), len(table), list(table.columns), rows)
