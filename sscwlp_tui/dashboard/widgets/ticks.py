"""Round values to mark along an axis."""

import math


def round_values(low: float, high: float, most: int) -> list[float]:
    """Those from `low` to `high`, with at most `most` steps between the two."""
    least = (high - low) / most
    steps = (factor * 10.0 ** math.floor(math.log10(least)) for factor in (1, 2, 5, 10))
    step = next(step for step in steps if step >= least * 0.999)
    return [step * index for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
