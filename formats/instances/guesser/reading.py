"""An instance from tables: one CSV file, a workbook, or a folder of either."""

from pathlib import Path

from formats.base.files import STREAM, label
from formats.base.notes import Log
from formats.instances.cells.grid import Grid
from formats.instances.cells.reading import read_grids
from formats.instances.guesser.figures.reader import FigureReader
from formats.instances.guesser.findings import GuesserFindings
from formats.instances.guesser.lanes.reading import lane_sources, unfinished_sources
from formats.instances.guesser.layout.blocks import find_tables
from formats.instances.guesser.roles.sorting import sort_tables
from formats.instances.guesser.roles.unknown import (
    no_markets,
    passed_over,
    report_unknown,
    require_no_lost_leg,
    require_no_lost_warehouses,
)
from formats.instances.guesser.settings import service_source, setting_sources
from formats.instances.guesser.sites.products import report_lost_products
from formats.instances.guesser.sites.reading import SiteTables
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
    findings = guess(grids, place, name, options, log)
    try:
        log.stop_if_faulty()
        return build_instance(findings.tables, place, name, log)
    except InputError as error:
        aside = "" if log.faults else findings.passed_over
        way_out = ""
        if findings.found and place != label(STREAM):
            way_out = f"\nOr say what you mean in a recipe: sscwlp recipe {quoted(place)} -o plan.toml"
        raise InputError(f"{error}{aside}{way_out}") from None


def guess(grids: list[Grid], place: str, name: str, options: ReadOptions, log: Log) -> GuesserFindings:
    """The standard tables, as far as they can be told. Faults go to `log`, and are the `questions`."""
    findings = GuesserFindings()
    try:
        _fill(findings, grids, place, options, log)
    except InputError as error:
        if not log.faults:
            log.faults.append(str(error))
    findings.questions = list(log.faults)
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
    figures = FigureReader(grids, tables, options.decimal, log)

    roles, shared = sort_tables(tables, log)
    figures.heed(roles.remarks)
    of_layout = len(log.faults)
    sites = SiteTables(roles, shared, options, figures, log)
    settings = list(setting_sources(roles, set(map(len, sites.rosters.values())), figures, log))
    settings += [service_source(table, figures, log) for table in roles.service]
    findings.sources = sites.sources + unfinished_sources(roles.lanes) + settings
    findings.passed_over = passed_over(roles)
    try:
        named.require_all_used(place)
    except InputError:
        log.faults.clear()  # they may all come of the misspelling
        raise

    # Lanes are not read before the sites are known, or each would be a fault of its own.
    if not sites.rosters["market"]:
        log.faults[of_layout:] = [f"{place}: {no_markets(roles, len(grids) == 1)}"]
        return
    faults = len(log.faults)
    for table in roles.unknown:
        if not report_lost_products(table, sites.products, log):
            report_unknown(table, shared, {"capacity", "fixed_cost"} - sites.given("warehouse"), log)
    if len(log.faults) > faults or sites.is_in_doubt:
        return

    keys = {
        str(each.standard.values("setting")[0])
        for each in settings
        if each.name == "settings" and each.standard
    }
    lanes = lane_sources(roles.lanes, sites, {key.removesuffix("_rate") for key in keys}, figures, log)
    sites.finish(place)
    findings.sources = sites.sources + lanes + settings
    if sites.rosters["warehouse"] and not sites.tiers["warehouse"].listings:
        require_no_lost_warehouses(tables, log)
    if not sites.rosters["plant"]:
        require_no_lost_leg(roles, log)
    if not sites.rosters["warehouse"] and not sites.rosters["plant"] and not log.faults:
        log.fault(
            f"{place}: found no warehouses. They need a table with headers such as 'warehouse', 'capacity' "
            "and 'fixed_cost'; to make every market a candidate pass --candidates "
            f"markets{findings.passed_over}"
        )
    figures.finish(has_degrees="lat" in sites.given())
