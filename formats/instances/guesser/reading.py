"""An instance from tables: one CSV file, a workbook, or a folder of either."""

from pathlib import Path
from typing import Any

from formats.base import limits
from formats.base.decoding import decode
from formats.base.files import read_bytes, table_files
from formats.base.keys import SITE_TYPES
from formats.base.notes import Log, listed, located
from formats.instances.cells.delimited import delimited_grid
from formats.instances.cells.grid import Codes, Grid
from formats.instances.cells.numbers import Numbers
from formats.instances.guesser.context import Context
from formats.instances.guesser.network.costs import leg_costs
from formats.instances.guesser.network.settings import read_settings
from formats.instances.guesser.network.sites import Tier
from formats.instances.guesser.network.tiers import listings
from formats.instances.guesser.shapes.blocks import find_tables
from formats.instances.guesser.shapes.headers import LABELS
from formats.instances.guesser.shapes.named import NamedColumns, option
from formats.instances.guesser.shapes.parts import captioned_leg
from formats.instances.guesser.shapes.sorting import sort_tables
from formats.instances.guesser.shapes.table import Table
from formats.instances.guesser.units import Units
from formats.instances.options import ReadOptions
from formats.instances.standard.building import build_instance
from formats.instances.standard.recognition import as_standard
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance

_NEEDS = {"warehouse": "'warehouse', 'capacity' and 'fixed_cost'", "market": "'market' and 'demand'"}


def read_tables(
    content: Path | bytes | str, place: str, name: str, options: ReadOptions, log: Log
) -> Instance:
    """`content` is the path of a folder, the bytes of a workbook, or the text of a CSV file."""
    named = NamedColumns(options.columns)
    grids = _folder_grids(content, options, log) if isinstance(content, Path) else _grids(content, place, "")
    if (standard := as_standard(grids, options, log)) is not None:
        return build_instance(standard, place, name, log)
    tables = [table for grid in grids for table in find_tables(grid, named)]
    if not tables:
        raise InputError(f"{place}: it is empty")
    numbers = Numbers({grid: _name_cells(grid, tables) for grid in grids}, options.decimal, log)
    context = Context(place, options, log, named, numbers, Units(log))
    parts, mentions = sort_tables(tables, context)
    named.require_all_used(place)
    settings: dict[str, Any] = {"name": name}
    settings |= read_settings(parts, context)
    found = listings(parts.sites, mentions, context)
    tiers = {kind: Tier(kind, found, context) for kind in SITE_TYPES}
    _require_sites(tiers, isinstance(content, str), context)
    tiers["plant"].is_listed |= parts.has_empty_plant_table or any(site.tier for site in parts.sites)
    costs = leg_costs(parts.lanes, tiers, settings, context)
    sites = {f"{kind}s": tier.sites() for kind, tier in tiers.items()}
    _require_no_lost_leg(bool(sites["plants"]), context)
    log.stop_if_faulty()
    context.units.compare(place)
    keys: dict[str, Any] = {**settings, **sites, **costs}
    try:
        return Instance(**keys)
    except InputError as error:
        raise InputError(f"{place}: {error}{_passed_over(context)}") from None


def _name_cells(grid: Grid, tables: list[Table]) -> list[Codes]:
    """The columns of names, and the settings, among which is the name of the instance."""
    return [
        grid.codes[table.top : table.rows[-1] + 1, table.columns[column]]
        for table in tables
        if table.grid is grid and len(table)
        for column in (range(len(table.columns)) if table.having("setting") else table.having(*LABELS))
    ]


def _grids(content: bytes | str, place: str, name: str) -> list[Grid]:
    with located(place):
        if isinstance(content, str):
            return [delimited_grid(content, place, name)]
        from formats.instances.cells.workbook import workbook_grids

        return workbook_grids(content, place)


def _folder_grids(folder: Path, options: ReadOptions, log: Log) -> list[Grid]:
    with located(str(folder)):
        files = table_files(folder)
        if not files:
            raise InputError("the folder has no .csv, .tsv, .txt or .xlsx tables")
        limits.require_bytes(sum(file.stat().st_size for file in files))
    for other in sorted(set(folder.iterdir()) - set(files)):
        log.note(f"{other}: ignored", routine=other.suffix.lower() not in (".xls", ".xlsb", ".ods", ".json"))
    grids = []
    for file in files:
        with located(str(file)):
            data = read_bytes(file)
            is_workbook = file.suffix.lower().startswith(".xls")
            content = data if is_workbook else decode(data, str(file), log, options.encoding)
        grids += _grids(content, str(file), file.stem)
    return grids


def _passed_over(context: Context) -> str:
    tables = [table for table in context.unread if len(table.columns) > 1][:3]
    heads = (
        f"{listed((header.text for header in table.headers if header.text), 4)} in {table.place}"
        for table in tables
    )
    return f". Passed over: {'; '.join(heads)}" if tables else ""


def _require_sites(tiers: dict[str, Tier], one_file: bool, context: Context) -> None:
    missing = [kind for kind in _NEEDS if not tiers[kind].roster]
    if missing:
        elsewhere = "; if they are in other files, give the folder" if one_file else ""
        context.log.fault(
            f"{context.place}: found no {' and no '.join(f'{kind}s' for kind in missing)}. They need a table "
            "with "
            f"headers such as {', or '.join(_NEEDS[kind] for kind in missing)}, or rows of their own in a "
            "table with "
            f"a 'type' column{elsewhere}{_passed_over(context)}"
        )
        context.log.stop_if_faulty()
    with located(context.place):
        limits.require_lanes(*(len(tier.roster) for tier in tiers.values()))


def _require_no_lost_leg(has_plants: bool, context: Context) -> None:
    """An instance without plants is valid, so nothing else would show that its first leg was passed over."""
    for table in [] if has_plants else context.unread:
        if captioned_leg(table) == "inbound":
            context.log.fault(
                f"{table.place}: cannot tell whether this gives the inbound costs; say so with "
                f"{option('unit_cost', table.name)}, or leave it out with {option('ignore', table.name)}"
            )
