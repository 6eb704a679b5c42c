"""Sites that have several rows in one table."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from formats.base.notes import Log, shown
from formats.instances.guesser.layout.table import SheetTable, unpunctuated
from formats.instances.guesser.sites.tiers import Listing
from formats.instances.guesser.words import vocabulary as known
from sscwlp.data.arrays import Floats


def telling_apart(table: SheetTable, rows: tuple[int, int], spare: Sequence[int]) -> int | None:
    """The column, such as a month or a product, in which two rows for one site or lane differ."""
    pair = table.only_rows(list(rows))
    differing = [column for column in spare if len(set(pair.codes(column).tolist())) > 1]
    # An order number differs too, but has no value twice.
    recurring = [column for column in differing if 2 * len(table.labels(column)) <= len(table)]
    return min(
        recurring, key=lambda column: (not is_time(table, column), table.is_numeric(column)), default=None
    )


def is_time(table: SheetTable, column: int) -> bool:
    return table.headers[column].says(known.TIME_WORDS)


def require_one_row_each(listing: Listing, keys: Sequence[tuple[str, str, str]], log: Log) -> None:
    """`keys` has the name, product and size of each row. However many repeat, it is one fault."""
    table, counts = listing.table, Counter[Hashable](key for key in keys if key[0].strip())
    repeated = [key for key, count in counts.items() if count > 1]
    if not repeated or listing.repeating:
        return
    first, second = [row for row, key in enumerate(keys) if key == repeated[0]][:2]
    earlier = table.at(first).removeprefix(table.grid.place + ", ")
    text = (
        f"{table.at(second, listing.key)}: duplicate name {shown(keys[first][0])}; {earlier} has this "
        f"{listing.tier} already"
    )
    if len(repeated) > 1:
        text += f", and {len(repeated) - 1:,} more repeat likewise"
    column = telling_apart(table, (first, second), listing.spare)
    if column is not None:
        text += f". The rows differ in {table.heading(column)}"
    if column is not None and not is_time(table, column) and listing.product is None:
        kind = "size" if listing.tier == "warehouse" and "fixed_cost" in listing.columns else "product"
        text += f"; if that is the {kind} pass {table.option(kind, column)}"
    elif len(repeated) > 1 and "demand" in listing.columns:
        text += "; if they are order lines, a recipe adds them up, and can pick some with `where`"
    elif len(repeated) > 1:
        text += "; a recipe can add them up, or pick some"
    log.fault(text)


def require_one_spelling(listing: Listing, names: list[str], log: Log) -> None:
    """In a list of lanes, a slip in a name would make a second site, with the figures of the first."""
    table, counts = listing.table, Counter(names)
    first_rows = {name: row for row, name in reversed(list(enumerate(names)))}
    figures = table.block(column for columns in listing.columns.values() for column in columns)
    usual: dict[Hashable, str] = {}
    for name, count in counts.most_common():
        other = usual.setdefault((unpunctuated(name), *figures[first_rows[name]].tolist()), name)
        if count < counts[other]:
            log.fault(
                f"{table.at(first_rows[name], listing.key)}: {shown(name)} seems to be the {listing.tier} "
                f"{shown(other)}, but is written otherwise; spell them alike"
            )


def settle_shared_limits(listing: Listing, names: list[str], values: dict[str, Any], log: Log) -> list[str]:
    """The limits that are for all products together, though they stand on the row of each."""
    if not isinstance(listing.product, int):
        return []
    table, shared = listing.table, []
    for key in values.keys() & {"supply", "capacity"}:
        column = listing.columns[key][0]
        if table.headers[column].shared:
            shared.append(key)
        elif not table.headers[column].named and _are_alike(names, table.texts(listing.product), values[key]):
            log.fault(
                f"{table.at(None, column)}: each {listing.tier} has the same {table.heading(column)} for "
                f"every product; if it is for all together pass {table.option('shared', column)}, and if "
                f"for each {table.option(key, column)}"
            )
    return shared


def _are_alike(names: list[str], products: list[str], limits: Floats) -> bool:
    """Whether some sites have several products, and each of those has one limit for all of them."""
    by_site: dict[str, dict[str, float]] = defaultdict(dict)
    for name, product, limit in zip(names, products, limits.tolist(), strict=True):
        if product and not math.isnan(limit):
            by_site[name][product] = limit
    several = [own for own in by_site.values() if len(own) > 1]
    return bool(several) and all(len(set(own.values())) == 1 for own in several)
