"""The layouts that are nothing but numbers, for I plants, J warehouses and K markets.

cap (Beasley)          J K; J × (capacity, fixed cost); K × (demand, J costs for the whole demand)
avella (and Boccia)    J K; K demands; J capacities; J fixed costs; J × K unit costs
two-stage (Fernandes)  I J K; K demands; I × (supply, fixed cost); I × J unit costs;
                       J × (capacity, fixed cost); J × K unit costs

The first two hold equally many numbers, so only the line breaks tell them apart.
"""

import re
from itertools import accumulate, islice
from typing import Any

import numpy as np

from formats.base import limits
from formats.base.notes import Log
from formats.instances.options import ReadOptions
from formats.instances.plant_costs import drop_plant_costs
from formats.instances.text.tokens import Tokens, per_unit
from sscwlp.data.arrays import Floats
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.data.sites import Market, Plant, Warehouse

_COUNT = re.compile(r"\d{1,18}(\.0*)?")


def parse_layout(text: str, layout: str, name: str, options: ReadOptions, log: Log) -> Instance:
    """`layout` is cap, avella or two-stage, or orlib to find out which."""
    if "#" in text:
        text = re.sub(r"(?m)^[ \t]*#.*", "", text)
    counts = _header(text, layout)
    tokens = Tokens(text)
    if len(counts) == 2 and layout == "orlib" and _fits_two_stage(tokens):
        counts = _header(text, "two-stage")
    _require_length(tokens, counts)
    if layout == "orlib":
        layout = "two-stage" if len(counts) == 3 else _one_stage_layout(text, *counts)
        log.note(f"read in the {layout} layout", routine=layout != "avella")
    if layout == "cap":
        _fill_capacities(tokens, counts[0], options.capacity)
    tokens.require_numbers()
    body = tokens.values[len(counts) :]
    if layout == "two-stage":
        return Instance(name=name, **_two_stage(body, counts, options, log))
    return Instance(name=name, **(_cap if layout == "cap" else _avella)(body, *counts))


def _header(text: str, layout: str) -> list[int]:
    first_line = text[:4096].lstrip().partition("\n")[0].split()
    size = 3 if layout == "two-stage" or (layout == "orlib" and len(first_line) == 3) else 2
    words = text[:4096].split()[:size]
    if len(words) < size or not all(map(_COUNT.fullmatch, words)):
        tiers = "plants, warehouses and markets" if size == 3 else "warehouses and markets"
        raise InputError(f"line 1: expected the numbers of {tiers}, not {' '.join(words)[:60]!r}")
    counts = [int(word.partition(".")[0]) for word in words]
    if 0 in counts:
        raise InputError(f"line 1: the counts {' '.join(words)} must all be above 0")
    limits.require_lanes(*[0, *counts][-3:])
    return counts


def _length(counts: list[Any]) -> int:
    plants, warehouses, markets = [0, *counts][-3:]
    return len(counts) + 2 * (plants + warehouses) + markets + warehouses * (plants + markets)


def _fits_two_stage(tokens: Tokens) -> bool:
    """For a file whose first line does not hold just the counts."""
    start = tokens.values[:3].tolist()
    return len(start) == 3 and _length(start) == len(tokens.values) != _length(start[:2])


def _require_length(tokens: Tokens, counts: list[int]) -> None:
    found, needed = len(tokens.values), _length(counts)
    sizes = f"the counts {' '.join(map(str, counts))} call for {needed:,} numbers"
    if found < needed:
        line = tokens.line(found - 1)
        raise InputError(f"line {line}: the file ends after {found:,}, but {sizes}; is it truncated?")
    if found > needed:
        raise InputError(f"line {tokens.line(needed)}: {sizes}, but there are {found:,}")


def _one_stage_layout(text: str, warehouses: int, markets: int) -> str:
    """A layout fits if each of its parts starts on a new line."""
    lines = (match[0] for match in re.finditer(r"\S.*", text))
    lengths = [len(line.split()) for line in islice(lines, 2 * warehouses + markets + 4)]
    breaks = set(accumulate(lengths))
    pairs = lengths[: warehouses + 1] == [2] * (warehouses + 1)
    avella = all(2 + markets + part * warehouses in breaks for part in range(3))
    if pairs and avella:
        # By chance, or with tiny counts. Then the costs decide: in cap, every market's wrap alike.
        breaks = set(accumulate(len(line.split()) for line in text.split("\n")))
        starts = range(2 + 2 * warehouses, _length([warehouses, markets]), warehouses + 1)
        pairs = (
            len({tuple(start + step in breaks for step in range(warehouses + 1)) for start in starts}) == 1
        )
        avella = all(2 + markets + 2 * warehouses + row * markets in breaks for row in range(warehouses))
    if pairs or re.search("capacity", text[:4096], re.IGNORECASE):
        return "cap"
    if avella and max(lengths) > 1:
        return "avella"
    raise InputError(
        "the numbers fit both Beasley's cap layout and that of Avella and Boccia, and the line breaks "
        "fit neither; say which with --from cap or --from avella"
    )


def _fill_capacities(tokens: Tokens, warehouses: int, capacity: float | None) -> None:
    words = tokens.words(2 + 2 * warehouses)
    blanks = [index for index in range(2, len(words), 2) if words[index].lower() == "capacity"]
    if blanks and capacity is None:
        raise InputError(
            f"line {tokens.line(blanks[0])}: the word 'capacity' stands in place of a number; "
            "give one with --capacity"
        )
    tokens.values[blanks] = capacity


def _cap(body: Floats, warehouses: int, markets: int) -> dict[str, Any]:
    capacity, fixed_cost = body[: 2 * warehouses].reshape(-1, 2).T
    rows = body[2 * warehouses :].reshape(markets, -1)
    demand = rows[:, 0]
    return _sites(capacity, fixed_cost, demand) | {"outbound": per_unit(rows[:, 1:].T, demand)}


def _avella(body: Floats, warehouses: int, markets: int) -> dict[str, Any]:
    demand, capacity, fixed_cost, costs = np.split(body, np.cumsum([markets, warehouses, warehouses]))
    return _sites(capacity, fixed_cost, demand) | {"outbound": costs.reshape(warehouses, markets)}


def _two_stage(body: Floats, counts: list[int], options: ReadOptions, log: Log) -> dict[str, Any]:
    plants, warehouses, markets = counts
    ends = np.cumsum([markets, 2 * plants, plants * warehouses, 2 * warehouses])
    demand, sources, inbound, depots, outbound = np.split(body, ends)
    drop_plant_costs(sources[1::2].tolist(), options, log)
    return _sites(depots[0::2], depots[1::2], demand) | {
        "plants": [Plant(f"P{i}", supply) for i, supply in enumerate(sources[0::2].tolist(), 1)],
        "inbound": inbound.reshape(plants, warehouses),
        "outbound": outbound.reshape(warehouses, markets),
    }


def _sites(capacity: Floats, fixed_cost: Floats, demand: Floats) -> dict[str, Any]:
    pairs = zip(capacity.tolist(), fixed_cost.tolist(), strict=True)
    return {
        "warehouses": [Warehouse(f"W{j}", *pair) for j, pair in enumerate(pairs, 1)],
        "markets": [Market(f"M{k}", amount) for k, amount in enumerate(demand.tolist(), 1)],
    }
