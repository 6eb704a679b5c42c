"""Which rules a general network is to have."""

from collections.abc import Iterable

from sscwlp.data import rules as model
from sscwlp.data.errors import InputError, suggestion
from sscwlp.generators.shape import Shape

_BY_WORD = {
    "plants": model.PLANTS_TO_OPEN,
    "transfers": model.TRANSFERS,
    "products": model.PRODUCTS,
    "sizes": model.SIZES,
    "min-throughput": model.MIN_THROUGHPUT,
    "single-source": model.SINGLE_SOURCING,
    "service": model.SERVICE_LEVELS,
    "distances": model.ROAD_DISTANCES,
}
RULES = tuple(_BY_WORD)
_KNOWN = _BY_WORD | {rule: rule for rule in _BY_WORD.values()} | {"tiers": model.TRANSFERS}
_LEAST_SITES = {
    model.PLANTS_TO_OPEN: {"plants": 1},
    model.TRANSFERS: {"plants": 1, "warehouses": 2},
    model.SIZES: {"warehouses": 1},
    model.MIN_THROUGHPUT: {"warehouses": 1},
}
_USUAL_PRODUCTS, _MOST_PRODUCTS = 4, 1000
_WAREHOUSES_PER_HUB = 7


def with_rules(
    shape: Shape, words: str | Iterable[str] | None, products: int | None, hubs: int | None
) -> Shape:
    """`shape` with its rules, and its numbers of products and hubs."""
    rules = {rule for rule in _BY_WORD.values() if not _lack(shape, rule)} if words is None else _named(words)
    for rule, count in ((model.PRODUCTS, products), (model.TRANSFERS, hubs)):
        if count is not None:
            rules = rules | {rule} if count else rules - {rule}
    for rule in sorted(rules):
        if lack := _lack(shape, rule):
            raise InputError(f"with {rule}, {lack}")
    if products is None:
        products = _USUAL_PRODUCTS if model.PRODUCTS in rules else 0
    if hubs is None:
        hubs = max(1, round(shape.warehouses / _WAREHOUSES_PER_HUB)) if model.TRANSFERS in rules else 0
    for what, count, most in (("products", products, _MOST_PRODUCTS), ("hubs", hubs, shape.warehouses - 1)):
        if count and not 0 < count <= most:
            raise InputError(f"the number of {what} must be from 0 to {most:,}, not {count}")
    return shape._replace(products=products, hubs=hubs, rules=frozenset(rules))


def _named(words: str | Iterable[str]) -> set[str]:
    texts = [words] if isinstance(words, str) else words
    found = {word.strip().lower().replace("_", "-") for text in texts for word in text.split(",")} - {
        "",
        "none",
    }
    for word in sorted(found - _KNOWN.keys()):
        raise InputError(f"unknown rule {word!r}{suggestion(word, RULES)}; choose from {', '.join(RULES)}")
    return {_KNOWN[word] for word in found}


def _lack(shape: Shape, rule: str) -> str | None:
    for tier, least in _LEAST_SITES.get(rule, {}).items():
        if getattr(shape, tier) < least:
            return f"the number of {tier} must be at least {least}"
    return None
