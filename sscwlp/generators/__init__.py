"""Seeded random instances: the test classes of Verma and Sharma (2011), and networks on a map."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from sscwlp.data.errors import InputError, suggestion
from sscwlp.data.instance import Instance
from sscwlp.generators.general import general_network
from sscwlp.generators.geography import geography
from sscwlp.generators.network import network
from sscwlp.generators.paper import paper_class
from sscwlp.generators.rule_mix import RULES, with_rules
from sscwlp.generators.shape import Shape

__all__ = ["KINDS", "RULES", "generate"]

_dear_sites = partial(paper_class, fixed_costs=(1500, 2000))
_KINDS: dict[str, tuple[Callable[[str, Shape, np.random.Generator], Instance], Shape]] = {
    "A": (paper_class, Shape(50, 50, 50, 1)),
    "B": (paper_class, Shape(50, 50, 50, 5)),
    "P1": (paper_class, Shape(50, 50, 50, 2.5)),
    "P2": (paper_class, Shape(50, 50, 50, 10)),
    "P3": (_dear_sites, Shape(100, 100, 100, 2.5)),
    "P4": (_dear_sites, Shape(100, 100, 100, 10)),
    "network": (network, Shape(10, 50, 100, 3)),
    "general": (general_network, Shape(5, 20, 60, 5)),
    "geography": (geography, Shape(6, 150, 1000, 8)),
}
KINDS = tuple(_KINDS)


def generate(
    kind: str,
    *,
    seed: int = 1,
    plants: int | None = None,
    warehouses: int | None = None,
    markets: int | None = None,
    ratio: float | None = None,
    rules: str | Iterable[str] | None = None,
    products: int | None = None,
    hubs: int | None = None,
) -> Instance:
    """Make an instance of one of the `KINDS`. The same arguments always give the same instance.

    The sizes and `ratio`, which is total capacity over total demand, replace those of the kind.

    The rest is for the kind `general`. `rules` names some of `RULES`, as a list or with commas between;
    without it, all are used that the sizes allow. A number of `products` brings in that rule, and a number
    of `hubs`, which are among the warehouses, brings in transfers.
    """
    kind = known_kind(kind)
    if seed < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    make, usual = _KINDS[kind]
    shape = Shape(
        usual.plants if plants is None else plants,
        usual.warehouses if warehouses is None else warehouses,
        usual.markets if markets is None else markets,
        usual.ratio if ratio is None else ratio,
    )
    if kind == "general":
        shape = with_rules(shape, rules, products, hubs)
    elif (rules, products, hubs) != (None, None, None):
        raise InputError(f"rules, products and hubs are for the class general, not {kind}")
    shape.check(least_warehouses=0 if kind == "general" and shape.plants else 1)
    sizes = f"-{shape.plants}x{shape.warehouses}x{shape.markets}-r{shape.ratio:g}"
    name = f"{kind}{sizes if kind.islower() or shape != usual else ''}-seed{seed}"
    # The kind is part of the seed, or classes of one size would share their lane costs.
    return make(name, shape, np.random.default_rng([seed, *kind.encode()]))


def known_kind(kind: str) -> str:
    """The spelling that `KINDS` has for a name in any case."""
    for known in KINDS:
        if known.casefold() == kind.casefold():
            return known
    raise InputError(f"unknown class {kind!r}{suggestion(kind, KINDS)}; choose from {', '.join(KINDS)}")
