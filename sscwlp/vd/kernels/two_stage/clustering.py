"""Build nested clusters of warehouses, and see how a fractional solution lies in them.

A cluster is a span: the start and stop of a slice of the warehouses, once they are in the clusters' order.
"""

import numpy as np

from sscwlp.data.arrays import Floats, Ints
from sscwlp.vd.kernels.jit import kernel

_WHOLE = 1e-3


@kernel
def link_by_average(distances: Floats, sizes: Floats, chain: Ints, merges: Ints) -> None:
    """Average linkage, by a chain of nearest neighbours. `sizes` start at 1; `distances` are used up.

    A cluster goes by one of its members. Each row of `merges` is one that stays and one that joins it.
    SciPy has this too, but importing it takes longer than most solves.
    """
    for a in range(len(sizes)):
        distances[a, a] = np.inf
    length = merged = 0
    while merged < len(merges):
        if length == 0:
            chain[0], length = merges[merged - 1, 0] if merged else 0, 1
        a = chain[length - 1]
        b = chain[length - 2] if length > 1 else a
        for other in range(len(sizes)):
            b = other if distances[a, other] < distances[a, b] else b
        if length == 1 or b != chain[length - 2]:
            chain[length], length = b, length + 1
            continue
        share = sizes[a] / (sizes[a] + sizes[b])
        for other in range(len(sizes)):
            mean = share * distances[a, other] + (1 - share) * distances[b, other]
            mean = max(
                mean, min(distances[a, other], distances[b, other])
            )  # or rounding could loop the chain
            distances[a, other] = distances[other, a] = mean
            distances[other, b] = np.inf
        sizes[a] += sizes[b]
        merges[merged, 0], merges[merged, 1] = a, b
        length, merged = length - 2, merged + 1


@kernel
def separate(distances: Floats, spans: Ints, separations: Floats) -> None:
    """The least distance from inside each span to outside it; `inf` if either is empty."""
    for row in range(len(spans)):
        start, stop, least = spans[row, 0], spans[row, 1], np.inf
        for inside in range(start, stop):
            for distance in distances[inside, :start]:
                least = min(least, distance)
            for distance in distances[inside, stop:]:
                least = min(least, distance)
        separations[row] = least


@kernel
def concentrate(usage: Floats, spans: Ints) -> None:
    """Within each cluster, smallest first, move fractions to the most used warehouse, until one is left.

    Every cluster keeps its count to within 1, whereas rounding each warehouse can empty a whole region.
    """
    for row in range(len(spans)):
        carrier = -1
        for at in range(spans[row, 0], spans[row, 1]):
            if not _WHOLE < usage[at] < 1 - _WHOLE:
                continue
            if carrier < 0:
                carrier = at
                continue
            more, less = (at, carrier) if usage[at] > usage[carrier] else (carrier, at)
            total = usage[more] + usage[less]
            usage[more], usage[less] = min(total, 1.0), max(total - 1, 0.0)
            carrier = more if total < 1 else less
