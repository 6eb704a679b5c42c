"""A part of the search, and how it is split."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import FREE, Fixing


class Branch(NamedTuple):
    """The decision that made a node: how far it moved the warehouse's fractional use, and from what bound."""

    warehouse: int
    side: int
    distance: float
    parent_bound: float


class ClusterCount(NamedTuple):
    """The least and most that open in one of the search's clusters."""

    cluster: int
    least: int
    most: int


@dataclass(frozen=True, slots=True, eq=False)
class Node:
    """All plans that agree with `fixing` and open a number within `counts`, and within each of `clusters`.

    None costs less than `bound`. `start` is where the method resumes its work on the bound. It affects only
    the speed.
    """

    bound: float
    fixing: Fixing
    start: NDArray[np.float32] | None = None
    branch: Branch | None = None
    counts: tuple[int, int] | None = None
    clusters: tuple[ClusterCount, ...] = ()

    @property
    def size(self) -> int:
        """Roughly the bytes that keeping the node takes."""
        return 500 + self.fixing.nbytes + (0 if self.start is None else self.start.nbytes)


def undecided(fixing: Fixing) -> bool:
    """Whether any decision is still free."""
    return bool((fixing == FREE).any())


def decided(fixing: Fixing, warehouse: int, side: int) -> Fixing:
    """A copy of `fixing` with one more decision."""
    fixing = fixing.copy()
    fixing[warehouse] = side
    return fixing
