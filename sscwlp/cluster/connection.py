"""Start Dask workers here, or join a running scheduler."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from sscwlp.data.errors import InputError
from sscwlp.search.options import available_cores

CONNECT_SECONDS = 10


@contextmanager
def connect(cluster: str, workers: int | None = None) -> Iterator[Any]:
    """A Dask client for `local` (worker processes on loopback only) or for a scheduler's address."""
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise InputError('a cluster needs Dask: install the extra, with pip install ".[cluster]"') from None
    with ExitStack() as stack:
        target: Any = cluster
        if cluster == "local":
            target = LocalCluster(
                n_workers=workers or available_cores(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(target)
        try:
            client = Client(target, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot join the scheduler at {cluster!r}: {error}") from None
        stack.callback(client.close)
        yield client
