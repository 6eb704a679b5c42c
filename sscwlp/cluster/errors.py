"""How a cluster fails, and how a search outlives that."""

import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

from sscwlp.data.errors import SolverError


class ClusterLost(SolverError):
    """The cluster cannot do the work: its scheduler is gone, say, or a worker lacks this sscwlp."""


class ClusterWarning(RuntimeWarning):
    """The work is waiting for the cluster, or goes on without it."""


@contextmanager
def lost_as_error() -> Iterator[None]:
    """Turn whatever a call to Dask raises into one error. It passes on the errors of other machines too."""
    try:
        yield
    except ClusterLost:
        raise
    except TimeoutError:
        raise ClusterLost("the cluster failed: it does not answer") from None
    except CancelledError:
        raise ClusterLost("the cluster failed: the scheduler is gone, or has dropped the work") from None
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        raise ClusterLost(f"the cluster failed: {type(error).__name__}: {cause}") from None


@contextmanager
def going_on_here() -> Iterator[None]:
    """If the cluster fails within the block, say so and go on after it."""
    try:
        yield
    except ClusterLost as error:
        warnings.warn(f"{error}; the search goes on here", ClusterWarning, stacklevel=1)
