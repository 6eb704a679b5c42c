"""An instance from tables: one CSV file, a workbook, or a folder of either."""

from pathlib import Path

from formats.base.files import STREAM, label
from formats.base.notes import Log
from formats.instances.cells.grid import Grid
from formats.instances.cells.reading import read_grids
from formats.instances.guesser.figures import FigureReader
from formats.instances.guesser.findings import GuesserFindings, Source
from formats.instances.guesser.lanes.columns import choose_lane_columns
from formats.instances.guesser.lanes.reading import join_lanes, read_costs, unfinished_sources
from formats.instances.guesser.lanes.switches import switch_lanes
from formats.instances.guesser.layout.blocks import find_tables
from formats.instances.guesser.questions.lane_columns import question_lane_columns
from formats.instances.guesser.questions.lane_costs import question_cost_per_unit, question_matrix
from formats.instances.guesser.questions.remarks import question_remarks
from formats.instances.guesser.questions.settings import question_service, question_setting
from formats.instances.guesser.questions.site_columns import question_rivals
from formats.instances.guesser.questions.sites import question_degrees, question_sites
from formats.instances.guesser.questions.tables import (
    no_markets,
    passed_over,
    question_missing_tiers,
    question_unknown_tables,
)
from formats.instances.guesser.questions.units import question_units
from formats.instances.guesser.questions.unused import question_unused
from formats.instances.guesser.roles.parts import LaneList, Roles
from formats.instances.guesser.roles.sorting import sort_tables
from formats.instances.guesser.settings import rated_legs, service_source, setting_cells, setting_source
from formats.instances.guesser.sites.reading import SiteTables, choose_sites
from formats.instances.guesser.words.named import NamedColumns, quoted
from formats.instances.options import ReadOptions
from formats.instances.standard.building import build_instance
from formats.instances.standard.recognition import as_standard
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance


def read_tables(
    content: Path | bytes | str, place: str, name: str, options: ReadOptions, log: Log
) -> Instance:
    """`content` is the path of a folder, the bytes of a workbook, or the text of a CSV file."""
    grids = read_grids(content, place, "", options.encoding, log)
    if (standard := as_standard(grids, options, log)) is not None:
        return build_instance(standard, place, name, log)
    findings = guess(grids, place, options, log)
    try:
        log.stop_if_faulty()
        return build_instance(findings.tables, place, name, log)
    except InputError as error:
        aside = "" if log.faults else findings.passed_over
        way_out = ""
        if findings.found and place != label(STREAM):
            way_out = f"\nOr say what you mean in a recipe: sscwlp recipe {quoted(place)} -o plan.toml"
        raise InputError(f"{error}{aside}{way_out}") from None


def guess(grids: list[Grid], place: str, options: ReadOptions, log: Log) -> GuesserFindings:
    """The standard tables, as far as they can be told. Faults go to `log`."""
    findings = GuesserFindings()
    try:
        _fill(findings, grids, place, options, log)
    except InputError as error:
        if not log.faults:
            log.faults.append(str(error))
    return findings


def _fill(findings: GuesserFindings, grids: list[Grid], place: str, options: ReadOptions, log: Log) -> None:
    if options.candidates not in (None, "markets"):
        raise InputError(f"--candidates takes 'markets', not {options.candidates!r}")
    named = NamedColumns(options.columns)
    findings.found = tables = [table for grid in grids for table in find_tables(grid, named)]
    if not tables:
        raise InputError(f"{place}: it is empty")
    for table in tables:
        named.count([table.name, *(header.text for header in table.headers)], table.grid.name)

    roles = sort_tables(tables, log)
    for table, columns in roles.margins:
        question_unused(table, columns, log)
    layout_faults = len(log.faults)
    figures = FigureReader(grids, tables, roles.remarks, options.decimal, log)
    sites, are_tiers_sure = _sites(roles, options, figures, log)
    settings = _settings(roles, sites, figures, log)
    findings.sources = sites.sources + unfinished_sources(roles.lanes) + settings
    findings.passed_over = passed_over(roles)

    # Each of these is the one cause of whatever else went wrong, or would go wrong in the lanes.
    if misspelt := named.first_unused(place):
        log.faults[:] = [misspelt]
        return
    if not sites.rosters["market"]:
        findings.withheld = log.faults[layout_faults:]
        log.faults[layout_faults:] = [f"{place}: {no_markets(roles, len(grids) == 1)}"]
        return
    faults = len(log.faults)
    question_unknown_tables(roles, sites, log)
    if len(log.faults) > faults or not are_tiers_sure:
        return

    lanes = _lanes(roles, sites, rated_legs(settings), figures, log)
    sites.finish(place)
    findings.sources = sites.sources + lanes + settings
    question_degrees(sites, log)
    question_missing_tiers(tables, roles, sites, place, log)
    question_remarks(figures, log)
    question_units(figures, tables, "lat" in sites.given(), log)


def _sites(roles: Roles, options: ReadOptions, figures: FigureReader, log: Log) -> tuple[SiteTables, bool]:
    """The sites, and whether the tier of each of their tables could be told."""
    faults = len(log.faults)
    listings = choose_sites(roles, options, log)
    are_tiers_sure = len(log.faults) == faults
    for listing in listings:
        question_rivals(listing, log)
    sites = SiteTables(listings, roles, options, figures, log)
    question_sites(sites, log)
    return sites, are_tiers_sure


def _settings(roles: Roles, sites: SiteTables, figures: FigureReader, log: Log) -> list[Source]:
    known, unknown = setting_cells(roles, bool(sites.rosters["plant"]), log)
    settings = [source for cell in known if (source := setting_source(cell, figures, log))]
    for cell in unknown:
        question_setting(cell, sites, log)
    service = [service_source(table, figures, log) for table in roles.service]
    for source in service:
        question_service(source, log)
    return settings + service


def _lanes(roles: Roles, sites: SiteTables, rated: set[str], figures: FigureReader, log: Log) -> list[Source]:
    lists = [choose_lane_columns(part, sites.products) for part in roles.lanes if isinstance(part, LaneList)]
    for chosen in lists:
        question_lane_columns(chosen, log)
    costs = read_costs(roles.lanes, lists, sites, figures, log)
    for rows in costs:
        question_matrix(rows, log)
    switch_lanes(roles.switches, [chosen for chosen in lists if chosen.only_switches], costs, log)
    legs = join_lanes(roles.lanes, lists, costs, sites, rated, figures, log)
    for leg, pieces in legs.priced.items():
        for piece in pieces:
            question_cost_per_unit(piece, leg, sites.demands(), log)
    return legs.sources
