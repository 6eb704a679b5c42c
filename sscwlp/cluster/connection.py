"""Start Dask workers here, or join a running scheduler."""

import logging
import math
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from sscwlp.cluster.errors import going_on_here, lost_as_error
from sscwlp.cluster.session import ClusterSession
from sscwlp.data.errors import InputError
from sscwlp.search.options import available_cores

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 15
"""How long work that can also be done here waits for a worker."""
QUIET: dict[str, Any] = {
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}
"""No dashboard and no log. Without an address, the scheduler's web server would listen on every interface."""
_PARTING_SECONDS = 0.1
_CLOSING_SECONDS = 2


@contextmanager
def join(cluster: str, workers: int | None = None, patience: float = math.inf) -> Iterator[ClusterSession]:
    """A checked session on `local` (worker processes on loopback only) or on a scheduler's address.

    An address at which no scheduler answers is an InputError; any later failure is a `ClusterLost`.
    """
    with connect(cluster, workers) as client:
        session = ClusterSession(client, patience)
        session.require_same_build()
        yield session


@contextmanager
def join_if_fit(cluster: str, workers: int | None = None) -> Iterator[ClusterSession | None]:
    """For work that can also be done here: as `join`, but a cluster that fails gives a warning and `None`."""
    with ExitStack() as stack:
        session = None
        with going_on_here():
            session = stack.enter_context(join(cluster, workers, PATIENCE_SECONDS))
        yield session


@contextmanager
def connect(cluster: str, workers: int | None = None) -> Iterator[Any]:
    """A bare Dask client."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs Dask: install the extra, with pip install ".[cluster]"') from None
    warnings.filterwarnings("ignore", "Sending large graph")  # an instance is meant to travel with its task
    with _without_logs(), ExitStack() as stack:
        with lost_as_error():
            target = (
                stack.enter_context(_local(workers or available_cores())) if cluster == "local" else cluster
            )
        try:
            client = Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # something else at that address fails in ways of its own
            raise InputError(
                f"cannot join a scheduler at {cluster!r}: {error}; give 'local' or an address such as tcp://host:8786"
            ) from None
        stack.callback(_close, client)
        yield client


def _close(client: Any) -> None:
    """A cluster that has failed must not take the finished work with it."""
    with suppress(Exception):
        client.close(timeout=_CLOSING_SECONDS)


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask logs each failure with its traceback, which a `ClusterLost` then says in a line."""
    loggers = [
        logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado.application")
    ]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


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
