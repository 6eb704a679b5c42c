"""The vertical decomposition: two single-stage problems, each with half of every fixed cost."""

from dataclasses import replace

import numpy as np

from sscwlp.problem.two_stage import TwoStageProblem


def sides_of(problem: TwoStageProblem) -> dict[str, TwoStageProblem]:
    """CPLP_L and CPLP_R at λ = 0, as `left` and `right`. Each is a plain problem again.

    On the left, one market takes the whole demand at no cost, which is (2). On the right, goods start at
    the warehouses. Without plants there is nothing to split: the right side is the whole problem.
    """
    if not len(problem.supply):
        return {"right": problem}
    warehouses = len(problem.capacity)
    half = replace(problem, fixed_cost=problem.fixed_cost / 2, capacity=problem.usable_capacity())
    total = np.array([problem.demand.sum()])
    return {
        "left": replace(half, market_names=("all",), demand=total, outbound=np.zeros((warehouses, 1))),
        "right": replace(half, plant_names=(), supply=np.zeros(0), inbound=np.zeros((0, warehouses))),
    }
