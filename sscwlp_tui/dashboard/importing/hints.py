"""What the import screen says: what the roles mean, how far the recipe has come, and what to do next."""

from collections import Counter
from collections.abc import Sequence

from rich.text import Text

from formats.instances.recipes.sections import DROPPED, REPEATED, RESTATED
from formats.instances.standard.columns import COLUMNS, LEG_TIERS, kind_of, meaning
from sscwlp_tui.dashboard.importing.editor import SETTINGS, TableUse
from sscwlp_tui.dashboard.importing.expressions import mentions
from sscwlp_tui.dashboard.importing.session import ImportSession
from sscwlp_tui.dashboard.look import palette
from sscwlp_tui.render import counted, plain, safe

ROLES = {
    "markets": "places of demand, or their order lines",
    "warehouses": "candidate sites: capacity, fixed cost",
    "plants": "where goods start: supply, cost of making",
    **{leg: f"lanes from {source} to {target}" for leg, (source, target) in LEG_TIERS.items()},
    "sizes": "the sizes that a warehouse can be built in",
    "products": "products, and the volume of a unit",
    "service": "the share of demand to deliver within a distance",
}
_NOUNS = {
    "plants": "plant",
    "warehouses": "warehouse",
    "markets": "market",
    **dict.fromkeys(LEG_TIERS, "lane"),
    "products": "product",
    "sizes": "size",
}
_OWN_KEYS = {
    "where": "Keeps only the rows for which this SQL condition holds.",
    "table": "The table's name, or an SQL FROM clause that joins several.",
    "allow": "What is no fault here: a join that drops or repeats rows, or a name that comes twice.",
}
ALLOWED = [DROPPED, REPEATED, f"{DROPPED}, {REPEATED}", RESTATED]
_EXAMPLES = {
    "where": "as in: year = 2027 and kind = 'DC'",
    "table": "as in: orders join items using (sku)",
    "allow": "nothing; or press down",
}


def column_roles(role: str) -> dict[str, str]:
    """The keys that a column can fill, each with the first sentence of its meaning."""
    return {key: meaning(role, key).partition(". ")[0].rstrip(".") for key in COLUMNS[role]}


def example(role: str | None, key: str) -> str:
    """What could be typed for a key."""
    if key in _EXAMPLES or role == SETTINGS:
        return _EXAMPLES.get(key, "")
    if kind_of(key) == "number":
        return 'a column, a number, or SQL: sum(pallets), km * "Rate/km" / 22'
    return "a column, or SQL: city || ' ' || state, 'some text'"


def heading(session: ImportSession, width: int) -> Text:
    """The data on the left, and on the right the rows that the recipe makes of it."""
    counts: Counter[str] = Counter()
    for section in session.trial.sections if session.trial else []:
        counts[_NOUNS.get(section.section, "")] += section.row_count
    parts = [counted(counts[noun], noun) for noun in dict.fromkeys(_NOUNS.values()) if counts[noun]]
    if session.trial is None or not session.settled:
        state = ("✗", palette.RED) if session.failure else ("…", palette.MUTED)
    elif session.trial.faults:
        state = ("✗", palette.RED)
    else:
        state = ("?", palette.YELLOW) if session.questions() else ("✓", palette.GREEN)
    right = Text.assemble(" ", " · ".join(parts), " ", state)
    name = plain(session.source.path.resolve().name)
    left = Text.assemble(("sscwlp  ", f"bold {palette.ORANGE}"), "import ", (name, "bold"))
    left.truncate(max(width - right.cell_len, 1), overflow="ellipsis", pad=True)
    return left + right


def advice(session: ImportSession, use: TableUse, key: str | None, *, on_columns: bool) -> Text:
    """What is wrong with the key in hand, or what it means; without one, the next step."""
    faults = session.trial.faults if session.trial else []
    if key is not None:
        for remarks, colour in ((faults, palette.RED), (session.questions(), palette.YELLOW)):
            for remark in remarks:
                if (remark.section, remark.key) == (use.role, key):
                    return safe(session.shortened(remark.message), colour)
        return safe(_OWN_KEYS.get(key) or meaning(use.role or "", key), palette.MUTED)
    if session.failure:
        return safe(" ".join(session.failure.split()), palette.RED)
    if session.trial is None:
        return Text("Trying the recipe…" if session.opened else "Reading the data…", palette.MUTED)
    if on_columns:
        return Text(
            "Choose a column with left and right, and press enter to say what it holds.", palette.MUTED
        )
    if faults:
        return Text(
            "Give each table that matters its role. Then tab goes to its keys, or to its columns.",
            palette.MUTED,
        )
    if session.questions():
        return Text(
            "A question is open, and s goes to it. Change its key, or press x on it if the recipe is right.",
            palette.YELLOW,
        )
    return Text("The recipe gives a whole network. Press s to save it and solve.", palette.GREEN)


def first_rows(
    session: ImportSession, use: TableUse
) -> tuple[str, Sequence[str], Sequence[Sequence[str]], dict[str, str], str]:
    """The arguments of `FirstRows.show`. For a join they are the rows that it gives."""
    table, result = session.tables.get(use.table), session.rows_of(use)
    if table is None:
        headers, rows = (result.headers, result.rows) if result else ([], [])
        return (
            "First rows" + " of the result" * bool(headers),
            headers,
            rows,
            {key: key for key in headers},
            "",
        )
    entries = {key: value for key, value in session.editor.entries(use).items() if key != "table"}
    roles = {}
    for header in table.headers:
        keys = [key for key, value in entries.items() if value == header]
        keys += [
            f"in {key}"
            for key, value in entries.items()
            if value not in table.headers and mentions(value, header)
        ]
        roles[header] = ", ".join(keys)
    return (
        f"First rows of {plain(table.name)}",
        table.headers,
        table.rows,
        roles,
        table.fault or "It is empty.",
    )
