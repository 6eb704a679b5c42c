"""The three layouts that start with `J K`, for J warehouses and K markets. They hold equally many numbers.

cap (Beasley)             J × (capacity, fixed cost); K × (demand, J costs for the whole demand)
holmberg (and Yang)       J × (capacity, fixed cost); K demands; J × K costs for the whole demand
avella (and Boccia)       K demands; J capacities; J fixed costs; J × K unit costs
"""

import math
from typing import Any, NamedTuple

import numpy as np

from formats.base.notes import Log
from formats.instances.text.numbered import numbered_markets, numbered_warehouses, split
from formats.instances.text.tokens import Tokens, per_unit
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError

ONE_STAGE = ("cap", "avella", "holmberg")


class _Parts(NamedTuple):
    capacity: Floats
    fixed_cost: Floats
    demand: Floats
    costs: Floats


def one_stage(tokens: Tokens, layout: str, capacity: float | None, log: Log) -> dict[str, Any]:
    """The keys of the instance. `capacity` stands for the word in OR-Library's largest files."""
    if layout != "avella":
        _fill_capacities(tokens, capacity)
    tokens.require_numbers()
    parts = _parts(tokens, layout)
    limits = parts.capacity
    if layout == "cap" and capacity is None and not limits.any():
        log.note("every capacity is 0, which in UflLib's files means no limit, and is read so")
        limits = np.full(len(limits), math.inf)
    return {
        "warehouses": numbered_warehouses(limits.tolist(), parts.fixed_cost.tolist()),
        "markets": numbered_markets(parts.demand.tolist()),
        "outbound": parts.costs if layout == "avella" else per_unit(parts.costs, parts.demand),
    }


def _parts(tokens: Tokens, layout: str) -> _Parts:
    (warehouses, markets), body = _counts(tokens), tokens.values[2:]
    if layout == "avella":
        demand, capacity, fixed_cost, costs = split(body, markets, warehouses, warehouses)
        return _Parts(capacity, fixed_cost, demand, costs.reshape(warehouses, markets))
    pairs, rest = split(body, 2 * warehouses)
    if layout == "holmberg":
        return _Parts(pairs[0::2], pairs[1::2], rest[:markets], rest[markets:].reshape(warehouses, markets))
    rows = rest.reshape(markets, -1)
    return _Parts(pairs[0::2], pairs[1::2], rows[:, 0], rows[:, 1:].T)


def _counts(tokens: Tokens) -> tuple[int, int]:
    return int(tokens.values[0]), int(tokens.values[1])


def _fill_capacities(tokens: Tokens, capacity: float | None) -> None:
    words = tokens.words(2 + 2 * _counts(tokens)[0])
    blanks = [index for index in range(2, len(words), 2) if words[index].lower() == "capacity"]
    if blanks and capacity is None:
        raise InputError(
            f"line {tokens.line(blanks[0])}: the word 'capacity' stands in place of a number; "
            "give one with --capacity"
        )
    tokens.values[blanks] = capacity


def one_stage_layout(tokens: Tokens, log: Log) -> str:
    """Which of the three it is. The line breaks decide; where they cannot, the figures may rule some out."""
    fitting = _fitting_line_breaks(tokens)
    if len(fitting) == 1:
        layout = fitting[0]
        # A cap file that was wrapped anew can have just Holmberg's line breaks.
        if layout != "holmberg" or not _has_room(tokens, "cap") or _is_likelier_holmberg(tokens):
            aside = ", whose published optima are for --single-source" if layout == "holmberg" else ""
            log.note(f"read in the {layout} layout{aside}", routine=layout == "cap")
            return layout
        fitting = ["cap", "holmberg"]
    elif _starts_with_pairs(tokens):
        fitting = fitting or ["cap", "holmberg"]
        roomy = [layout for layout in fitting if _has_room(tokens, layout)]
        if len(roomy) == 1 and roomy != ["holmberg"]:
            log.warn(
                f"read in the {roomy[0]} layout: the line breaks do not tell which it is, but in no other "
                "does the capacity cover the demand; --from says which"
            )
            return roomy[0]
        if roomy == ["cap", "holmberg"] and _contrast(tokens, "cap") > max(
            3, 2 * _contrast(tokens, "holmberg")
        ):
            log.warn(
                "read in the cap layout: the line breaks do not tell which it is, but in no other do the "
                "demands stand out from the costs; --from says which"
            )
            return "cap"
    choices = " or ".join(f"--from {layout}" for layout in fitting or ONE_STAGE)
    raise InputError(
        "the layouts of Beasley (cap), Avella and Boccia, and Holmberg and Yang hold equally many numbers, "
        f"and the line breaks do not tell which this is; say so with {choices}"
    )


def _starts_with_pairs(tokens: Tokens) -> bool:
    sites = _counts(tokens)[0]
    has_word = "capacity" in map(str.lower, tokens.words(3))
    return has_word or tokens.line_lengths[: sites + 1].tolist() == [2] * (sites + 1)


def _fitting_line_breaks(tokens: Tokens) -> list[str]:
    """A layout fits if each of its parts and rows starts on a new line."""
    warehouses, markets = _counts(tokens)
    starts_line = np.zeros(len(tokens.values) + 1, np.bool_)
    starts_line[np.cumsum(tokens.line_lengths)] = True
    after_sites = starts_line[2 + 2 * warehouses : -1]
    avella = bool(starts_line[2 + markets + warehouses * np.arange(3)].all()) and not starts_line[2:].all()
    if not _starts_with_pairs(tokens):
        return ["avella"] if avella else []
    by_market, by_warehouse = after_sites.reshape(markets, -1), after_sites.reshape(-1, markets)
    cap, holmberg = bool(by_market[:, 0].all()), bool(by_warehouse[:, 0].all()) and markets > 1
    wraps_like_demands = (by_warehouse[1:] == starts_line[2 : 2 + markets]).all()
    avella = avella and bool(wraps_like_demands) and tokens.line_lengths.max() <= 2
    if cap and not avella and by_market[0, 1] and (warehouses == 1 or not by_market.all()):
        return ["cap"]  # no one would wrap a row of demands after its first
    if cap and (holmberg or avella):
        # By chance, or with tiny counts. Then the rows of the true layout all wrap alike.
        cap = bool((by_market == by_market[0]).all())
        holmberg = holmberg and bool((by_warehouse == by_warehouse[0]).all())
    return [layout for layout, fits in zip(ONE_STAGE, (cap, avella, holmberg), strict=True) if fits]


def _is_likelier_holmberg(tokens: Tokens) -> bool:
    return _has_room(tokens, "holmberg") and _contrast(tokens, "cap") <= max(1, _contrast(tokens, "holmberg"))


def _contrast(tokens: Tokens, layout: str) -> float:
    """By how many standard errors the demands differ from the costs. A wrong layout mixes them."""
    parts = _parts(tokens, layout)
    demands, costs = (np.log1p(np.abs(figures)).ravel() for figures in (parts.demand, parts.costs))
    spread = np.concatenate([demands, costs]).std()
    return float(abs(demands.mean() - costs.mean()) * math.sqrt(len(demands)) / spread) if spread else 0.0


def _has_room(tokens: Tokens, layout: str) -> bool:
    """Whether the capacity covers the demand, or is not stated."""
    parts = _parts(tokens, layout)
    with np.errstate(over="ignore", invalid="ignore"):
        return not 0 < parts.capacity.sum() < parts.demand.sum()
