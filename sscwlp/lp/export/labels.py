"""A name for each variable and row that is unique, readable and safe in any solver's file."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from sscwlp.lp.arcs import WHOLE
from sscwlp.lp.model import Model
from sscwlp.problem.general import GeneralProblem

_NAME_LENGTH = 24

_Part = tuple[int, str]
"""The position of a site, size or product in its own list, counted from 1, and its name."""


def plain(name: str) -> str:
    """The letters and digits of a name."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "_".join(re.findall("[A-Za-z0-9]+", letters))[:_NAME_LENGTH]


class ModelLabels:
    """A label has a kind, the positions of what it is about, which keep it unique, and then their names."""

    def __init__(self, problem: GeneralProblem) -> None:
        self._problem = problem
        self._sites = _parts(problem.warehouse_names) + _parts(problem.plant_names)
        self._nodes = _parts(problem.warehouse_names) + _parts(problem.market_names)
        self._products, self._sizes = _parts(problem.product_names), _parts(problem.size_names)

    def of(self, model: Model) -> dict[int, str]:
        """The label of each part of the model, by its `id`."""
        arcs = [
            self._arc(*arc)
            for arc in zip(*(column.tolist() for column in model.variables.arcs[:3]), strict=True)
        ]
        markets = self._nodes[self._problem.warehouses :]
        label_of: dict[str, Callable[[int], str]] = {
            "flow": arcs.__getitem__,
            "open": lambda decision: self._decision("open", "open_plant", decision),
            "handled": lambda key: self._level("handled", "", *self._by_product(key)),
            "capacity": lambda level: self._level("capacity", "supply", level, []),
            "product_capacity": lambda key: self._level("capacity_for", "supply_of", *self._by_product(key)),
            "min_throughput": lambda level: self._level("min_throughput", "", level, []),
            "balance": lambda key: self._keyed("balance", self._sites, key),
            "demand": lambda key: self._keyed("demand", markets, key),
            "service": lambda level: f"service_{level + 1}",
            "single_source": lambda market: _label("single_source", [markets[market]]),
            "one_size": lambda site: _label("one_size", [self._sites[site]]),
            "sizing": lambda key: self._keyed("sizing", self._sites, key),
            "count": ("min_open", "max_open").__getitem__,
            "source_link": lambda arc: f"link_{arcs[arc]}",
            "target_link": lambda arc: f"link_into_{arcs[arc]}",
            "cover": ("cover", "cover_plants").__getitem__,
        }
        keys = {
            "flow": range(len(arcs)),
            "open": range(len(model.variables.open)),
            "handled": list(model.variables.handled),
        }
        return {
            id(part): label_of[family](key)
            for family, each in (keys | model.keys).items()
            for part, key in zip(getattr(model.variables.block, family), each, strict=True)
        }

    def _arc(self, product: int, source: int, target: int) -> str:
        problem, cargo = self._problem, [] if product == WHOLE else self._by_product(product)[1]
        whole = "_all" if product == WHOLE else ""
        if source == problem.sites:
            return _label(f"unserved{whole}", [self._nodes[target], *cargo])
        legs = ("transfer", "outbound") if source < problem.warehouses else ("inbound", "direct")
        return _label(
            legs[target >= problem.warehouses] + whole, [self._sites[source], self._nodes[target], *cargo]
        )

    def _by_product(self, key: int) -> tuple[int, list[_Part]]:
        owner, product = divmod(key, len(self._products))
        return owner, [self._products[product]] if len(self._products) > 1 else []

    def _keyed(self, kind: str, owners: list[_Part], key: int) -> str:
        owner, product = self._by_product(key)
        return _label(kind, [owners[owner], *product])

    def _level(self, kind: str, plant_kind: str, level: int, more: list[_Part]) -> str:
        return self._decision(kind, plant_kind, self._problem.level_decision.item(level), more)

    def _decision(self, kind: str, plant_kind: str, decision: int, more: Sequence[_Part] = ()) -> str:
        problem, site = self._problem, self._problem.site_of.item(decision)
        if decision >= problem.sites:
            return _label(f"{kind}_size", [self._sites[site], self._sizes[decision - problem.sites], *more])
        return _label(kind if site < problem.warehouses else plant_kind, [self._sites[site], *more])


def _parts(names: Sequence[str]) -> list[_Part]:
    return [(position, plain(name)) for position, name in enumerate(names, 1)]


def _label(kind: str, parts: list[_Part]) -> str:
    return "_".join([kind, *(str(position) for position, _ in parts), *(name for _, name in parts)])
