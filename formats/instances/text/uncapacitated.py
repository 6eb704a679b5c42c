"""The layouts with no capacities, in which every demand is 1.

ufllib    a line `FILE: name`; J K 0; J × (the warehouse's number, its fixed cost, K costs)
p-median  vertices, edges, p; (end, end, length) for each edge
"""

import math
from typing import Any

import numpy as np

from formats.base.notes import shown
from formats.instances.text.numbered import numbered_markets, numbered_warehouses
from formats.instances.text.tokens import Tokens
from sscwlp.data.arrays import Mask
from sscwlp.data.errors import InputError
from sscwlp.data.numbers import LARGEST


def ufllib(tokens: Tokens, warehouses: int, markets: int) -> dict[str, Any]:
    rows = tokens.values[3:].reshape(warehouses, markets + 2)
    first = 0 if rows[0, 0] == 0 else 1
    wrong = np.zeros(rows.shape, np.bool_)
    wrong[:, 0] = rows[:, 0] != first + np.arange(warehouses)
    _refuse_first(wrong, tokens, "the number of the next warehouse")
    return {
        "warehouses": numbered_warehouses([math.inf] * warehouses, rows[:, 1].tolist()),
        "markets": numbered_markets([1.0] * markets),
        "outbound": rows[:, 2:],
    }


def p_median(tokens: Tokens, vertices: int, most_open: int) -> dict[str, Any]:
    """Every vertex is a market and a candidate, and costs are shortest paths."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    edges = tokens.values[3:].reshape(-1, 3)
    is_length = np.arange(3) == 2
    not_vertex = (edges < 1) | (edges > vertices) | (edges != np.floor(edges))
    _refuse_first(not_vertex & ~is_length, tokens, f"a vertex from 1 to {vertices}")
    _refuse_first(((edges < 0) | (edges > LARGEST)) & is_length, tokens, f"a length from 0 to {LARGEST:g}")
    # Of an edge that is listed twice, the last listing counts.
    edges = edges[::-1]
    ends, listing = np.unique(np.sort(edges[:, :2]).astype(np.int32) - 1, axis=0, return_index=True)
    graph = csr_array((edges[listing, 2], (ends[:, 0], ends[:, 1])), shape=(vertices, vertices))
    return {
        "warehouses": numbered_warehouses([math.inf] * vertices, [0.0] * vertices),
        "markets": numbered_markets([1.0] * vertices),
        "outbound": dijkstra(graph, directed=False),
        "max_open": most_open,
    }


def _refuse_first(wrong: Mask, tokens: Tokens, expected: str) -> None:
    """`wrong` has an entry for each number after the three counts."""
    if wrong.any():
        index = 3 + int(wrong.argmax())
        raise InputError(f"line {tokens.line(index)}: expected {expected}, not {shown(tokens.word(index))}")
