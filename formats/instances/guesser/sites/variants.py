"""Products and sizes, which give one site several rows or several columns."""

import re
from dataclasses import replace

from formats.base.notes import Log, listed
from formats.instances.guesser.layout.table import SheetTable, loose
from formats.instances.guesser.roles.wide import names_product
from formats.instances.guesser.sites.columns import offers
from formats.instances.guesser.sites.tiers import Listing
from formats.instances.guesser.words import vocabulary as known
from formats.instances.guesser.words.vocabulary import words

BY_PRODUCT = ("supply", "capacity", "unit_cost", "demand", "penalty")
BY_SIZE = ("capacity", "fixed_cost", "unit_cost", "min_throughput")
_TOKEN = re.compile(r"[^\W_]+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")


def variant_labels(table: SheetTable, columns: list[int]) -> dict[str, int]:
    """`tea` and `rice` for `Demand (tea)` and `Demand (rice)`. Empty unless each column has its own."""
    texts = [_CAMEL.sub(" ", table.headers[column].text) for column in columns]
    common = set.intersection(*({token.lower() for token in _TOKEN.findall(text)} for text in texts))
    dropped = {token for token in common if known.PRODUCT_WORDS.isdisjoint(words(token)) and token != "size"}
    if len(dropped) and all(table.headers[column].field for column in columns):
        texts = [" ".join(t for t in _TOKEN.findall(text) if t.lower() not in dropped) for text in texts]
    else:
        texts = [table.headers[column].text for column in columns]
    return dict(zip(texts, columns, strict=True)) if all(texts) and len(set(texts)) == len(texts) else {}


def split_variants(listings: list[Listing], products: set[str], log: Log) -> list[Listing]:
    """Settle each listing's product and size. One with columns for several becomes a listing for each."""
    wide = {listing: _wide_columns(listing) for listing in listings}
    products = products | {
        loose(label)
        for listing in listings
        for labels in wide[listing].values()
        for label in labels
        if "by_product" in listing.table.said
    }
    sizes = {
        loose(label)
        for listing in listings
        for key, labels in wide[listing].items()
        if "by_size" in listing.table.said or (key == "fixed_cost" and all(map(_names_size, labels)))
        for label in labels
    }
    found = [part for each in listings for part in _split(each, wide[each], products, sizes, log)]
    has_products = _has_products(found)
    for listing in found:
        if has_products:
            _take_product(listing)
        _take_size(listing)
    return found


def _wide_columns(listing: Listing) -> dict[str, dict[str, int]]:
    """For each key that has several columns, the label of each."""
    table = listing.table
    is_said = "by_size" in table.said or "by_product" in table.said
    several = {
        key: columns
        for key, columns in offers(listing).items()
        if len(columns) > 1 and (is_said or not any(table.headers[column].named for column in columns))
    }
    wide = {key: labels for key, columns in several.items() if (labels := variant_labels(table, columns))}
    # In `Fixed cost, Low capacity, Fixed cost, High capacity`, each cost goes with its neighbour.
    labels, costs = wide.get("capacity", {}), several.get("fixed_cost", [])
    steps = {cost - column for cost, column in zip(costs, labels.values(), strict=False)}
    if "fixed_cost" not in wide and len(costs) == len(labels) and steps in ({1}, {-1}):
        wide["fixed_cost"] = dict(zip(labels, costs, strict=True))
    return wide


def _names_size(label: str) -> bool:
    return not known.SIZE_WORDS.isdisjoint(words(label))


def _split(
    listing: Listing, wide: dict[str, dict[str, int]], products: set[str], sizes: set[str], log: Log
) -> list[Listing]:
    variants: dict[tuple[str, str], dict[int, str]] = {}
    spelling: dict[str, str] = {}
    table = listing.table
    for key, labels in wide.items():
        if listing.tier == "warehouse" and key in BY_SIZE and all(loose(label) in sizes for label in labels):
            kind = "size"
        elif key in BY_PRODUCT and all(names_product(label, products) for label in labels):
            kind = "product"
        else:
            continue
        is_assumed = any(table.headers[column].field == "quantity" for column in labels.values())
        log.note(
            f"{table.place}: took {listed(labels)} for {kind}s, each with its {key}",
            warning=is_assumed and key != "demand",
        )
        for label, column in labels.items():
            variants.setdefault((kind, spelling.setdefault(loose(label), label)), {})[column] = key
    if not variants:
        return [listing]
    parts = []
    for (kind, label), columns in variants.items():
        # The M of `Capacity M` is then known to be no million.
        named = {
            column: replace(table.headers[column], field=key, sure=True, named=len(label) == 1)
            for column, key in columns.items()
        }
        part = replace(
            listing.only_columns([listing.key, *columns], table.with_headers(named)), is_variant=True
        )
        if listing.tier != "market":  # a blank is a size that is not offered, or a product that is not made
            part.table = part.table.only_rows(part.table.counts(range(1, len(columns) + 1)) > 0)
        parts.append(replace(part, size=label) if kind == "size" else replace(part, product=label))
    taken = [column for columns in variants.values() for column in columns]
    return [listing.without(taken), *parts]


def _has_products(listings: list[Listing]) -> bool:
    """A column of products only describes, unless a market needs several, or other sites go by them too."""
    markets = [listing for listing in listings if listing.tier == "market"]
    if any(listing.product is not None for listing in markets):
        return True
    marked = [listing for listing in listings if listing.table.having("product") or listing.product]
    for listing in (listing for listing in markets if listing in marked):
        column = listing.table.having("product")[0]
        several = len(listing.table.labels(column)) > 1
        is_standard = listing.table.header_texts([column, listing.key]) == ["product", "name"]
        is_needed = several and (listing.has_repeats or len(marked) > 1)
        if is_standard or is_needed or listing.table.headers[column].named:
            return True
    return False


def _take_product(listing: Listing) -> None:
    for column in listing.table.having("product"):
        if listing.tier != "market" and _lists_products(listing.table, column):
            listing.columns["products"] = [column]
        elif listing.product is None:
            listing.product = column
        listing.settled.add(column)


def _take_size(listing: Listing) -> None:
    sizes = listing.table.having("size")
    if (
        listing.tier == "warehouse"
        and sizes
        and (listing.has_repeats or listing.table.headers[sizes[0]].named)
    ):
        listing.size = sizes[0]
        listing.settled.add(sizes[0])


def _lists_products(table: SheetTable, column: int) -> bool:
    """`tea; rice` says which products a site handles."""
    is_plural = table.headers[column].text.lower().endswith("s")
    return (is_plural and not table.headers[column].named) or any(
        ";" in text for text in table.labels(column)
    )
