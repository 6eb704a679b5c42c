"""Tables that were not understood, and what to say when the sites cannot be found."""

from formats.base.notes import Log, listed
from formats.instances.cells.grid import NUMBER
from formats.instances.guesser.bearing import bearing
from formats.instances.guesser.layout.shared_names import SharedNames, label_columns
from formats.instances.guesser.layout.table import SheetTable
from formats.instances.guesser.questions.products import lost_products
from formats.instances.guesser.roles.parts import CostMatrix, Roles, captioned_leg, measure
from formats.instances.guesser.sites.reading import SiteTables
from formats.instances.guesser.words.headers import LABELS


def question_unknown_tables(roles: Roles, sites: SiteTables, log: Log) -> None:
    for table in roles.unknown:
        if fault := lost_products(table, sites.products):
            log.fault(fault)
        else:
            _question_table(table, roles.shared, {"capacity", "fixed_cost"} - sites.given("warehouse"), log)


def _question_table(table: SheetTable, shared: SharedNames, lacking: set[str], log: Log) -> None:
    """A table that may bear on our sites or costs is not dropped without the user's word.

    `lacking` are the fields that no table gives, such as the capacity of the warehouses.
    """
    columns = range(len(table.columns))
    has_numbers = bool((table.grid.kinds[table.only_rows(slice(200)).block(columns)] == NUMBER).any())
    weighty = [column for column in columns[:60] if bearing(table, column)]
    is_ours = shared.known_share(table) > 0.5
    looks_like_costs = captioned_leg(table) or (measure(table).field and len(columns) > 2)
    ignore = f"to do without it pass {table.option('ignore')}"
    if has_numbers and (is_ours or looks_like_costs):
        is_headed = all(any(map(str.isalpha, header.text)) for header in table.headers[1:])
        naming = "give its columns their fields with --column" if is_headed else "give it a header row"
        log.fault(
            f"{table.place}: cannot tell what the table with the header {table.summary} holds; {ignore}. To "
            f"use it, {naming}, and a matrix the names of its sites along both edges"
        )
    elif weighty and (is_ours or _is_looked_up(table, shared) or _fills_a_gap(table, lacking)):
        log.fault(
            f"{table.place}: {listed(table.header_texts(weighty))} could change the "
            f"answer, but the table lists no sites or lanes; {ignore}"
        )
    else:
        ignored = f"{table.place}: ignored the table with the header {table.summary}"
        log.note(ignored, routine=not has_numbers, warning=bool(weighty))


def _is_looked_up(table: SheetTable, shared: SharedNames) -> bool:
    """Whether a column of another table, such as the region of each site, refers to the rows of this one."""
    keys = table.labels(0)
    return any(
        keys & other.only_rows(slice(200)).labels(column)
        for other in shared.tables
        if other.identity is not table.identity
        for column in range(min(len(other.columns), 40))
        if not other.is_numeric(column)
    )


def _fills_a_gap(table: SheetTable, lacking: set[str]) -> bool:
    """Sizes without sites, say, or what a truck costs for each trip or kilometre."""
    return any(
        header.field in (*lacking, "distance_rate") or (header.unit == "load" and header.field != "capacity")
        for header in table.headers
    )


def no_markets(roles: Roles, is_one_file: bool) -> str:
    for table in (site.table for site in roles.sites if site.tier == "market"):
        if (demands := table.having("demand")) and not any(map(table.labels, table.having("name", "place"))):
            return f"{table.heading(demands[0])} has no names beside it; give them in a column 'name'"
    text = "found no markets, as no table gives a demand"
    if bare := [table.grid.place for table in roles.shared.tables if table.has_no_header]:
        return f"{bare[0]} has no headers and no names; add them, or say header = false in a recipe"
    for table in roles.shared.tables:
        if (
            table.headers[0].holds("product")
            and not table.having(*LABELS)
            and len(table.figure_columns()) > 1
        ):
            across = listed(table.header_texts(table.figure_columns()), 3)
            return f"{text}. If {table.place} has that of {across} pass {table.option('demand')}"
    for part in roles.lanes:
        if isinstance(part, CostMatrix):
            table, names, where = part.table, part.table.header_texts(part.columns), "row 'Demand' under"
            if table.headers[part.labels].tiers[:1] == ("market",):
                names, where = table.texts(part.labels), "column 'Demand' beside"
            return (
                f"{text}. If {listed(names, 3)} in {table.place} are the markets, add a {where} them, "
                "or a table with the headers 'market' and 'demand'"
            )
    for table in [*roles.unknown, *(site.table for site in roles.sites if site.tier is None)]:
        if table.having("fixed_cost", "capacity", "supply"):
            continue
        labels = sorted(label_columns(table), key=lambda column: table.headers[column].tiers != ("market",))
        figures = filter(table.is_numeric, table.other_than(labels))
        unknown = [c for c in figures if not table.headers[c].sure and not table.is_index(c)]
        likely = table.having("quantity") or unknown
        if labels and len(likely) == 1:
            return (
                f"{text}. If {table.place} has it under {table.heading(likely[0])}, pass "
                f"{table.option('market', labels[0])} {table.option('demand', likely[0])}"
            )
    elsewhere = "; if they are in other files, give the folder" if is_one_file else ""
    return (
        f"{text}. They need a table with headers such as 'market' and 'demand'{elsewhere}{passed_over(roles)}"
    )


def passed_over(roles: Roles) -> str:
    tables = [table for table in (*roles.unknown, *roles.set_aside) if len(table.columns) > 1][:3]
    return f". Passed over: {'; '.join(f'{t.summary} in {t.place}' for t in tables)}" if tables else ""


def question_missing_tiers(
    tables: list[SheetTable], roles: Roles, sites: SiteTables, place: str, log: Log
) -> None:
    has_plants, has_warehouses = bool(sites.rosters["plant"]), bool(sites.rosters["warehouse"])
    if has_warehouses and not sites.tiers["warehouse"].listings:
        _require_no_lost_warehouses(tables, log)
    if not has_plants:
        _require_no_lost_leg(roles, log)
    if not (has_plants or has_warehouses or log.faults):
        log.fault(
            f"{place}: found no warehouses. They need a table with headers such as 'warehouse', 'capacity' "
            "and 'fixed_cost'; to make every market a candidate pass --candidates markets"
            + passed_over(roles)
        )


def _require_no_lost_warehouses(tables: list[SheetTable], log: Log) -> None:
    """Warehouses that only the lanes name are free and unlimited, which a failed export does not mean."""
    for table in tables:
        is_ours = all(header.tiers in ((), ("warehouse",)) for header in table.headers)
        is_emptied = not len(table) and table.having("capacity", "fixed_cost")
        if is_emptied and is_ours and "ignore" not in table.said:
            log.fault(
                f"{table.place}: it has the header {table.summary} but no rows; fill it in, or to have "
                f"warehouses without limits or costs pass {table.option('ignore')}"
            )


def _require_no_lost_leg(roles: Roles, log: Log) -> None:
    """An instance without plants is valid, so nothing else would show that its first leg was passed over."""
    for table in (*roles.unknown, *roles.set_aside):
        if captioned_leg(table) == "inbound":
            log.fault(
                f"{table.place}: cannot tell whether this gives the inbound costs; say so with "
                f"{table.option('unit_cost')}, or leave it out with {table.option('ignore')}"
            )
