"""Start Dask workers here, or join a running scheduler."""

import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from sscwlp.data.errors import InputError, SolverError
from sscwlp.search.options import available_cores

CONNECT_SECONDS = 10
QUIET: dict[str, Any] = {
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}
"""No dashboard and no log. Without an address, the scheduler's web server would listen on every interface."""
_PARTING_SECONDS = 0.1


class ClusterLost(SolverError):
    """The scheduler is gone, or one task keeps killing its worker."""


@contextmanager
def connect(cluster: str, workers: int | None = None) -> Iterator[Any]:
    """A Dask client for `local` (worker processes on loopback only) or for a scheduler's address."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install the extra, with pip install ".[cluster]"') from None
    warnings.filterwarnings("ignore", "Sending large graph")  # an instance is meant to travel with its task
    with ExitStack() as stack:
        target = stack.enter_context(_local(workers or available_cores())) if cluster == "local" else cluster
        try:
            client = Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f"cannot join a scheduler at {cluster!r}: {error}; give 'local' or an address such as tcp://host:8786"
            ) from None
        stack.callback(client.close)
        yield client


def cores_of(client: Any) -> int:
    """How many tasks the cluster can run at once; 1 while it waits for its first worker."""
    with lost_as_error():
        return max(sum(client.nthreads().values()), 1)


@contextmanager
def lost_as_error() -> Iterator[None]:
    """Turn the ways in which a cluster fails into one error."""
    from distributed import KilledWorker

    try:
        yield
    except (CancelledError, KilledWorker, OSError) as error:
        raise ClusterLost(f"the cluster failed: {error}") from None


@contextmanager
def _local(workers: int) -> Iterator[Any]:
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        memory_limit=None,
        host="127.0.0.1",
        **QUIET,
    ) as cluster:
        try:
            yield cluster
        finally:
            # Left to itself, Dask waits seconds for tasks that nobody wants any more.
            for nanny in cluster.workers.values():
                with suppress(TimeoutError):
                    cluster.sync(nanny.close, timeout=_PARTING_SECONDS)
