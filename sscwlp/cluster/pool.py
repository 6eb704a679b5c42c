"""Run one function over many items, here or on a cluster."""

import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from sscwlp.cluster.connection import connect, cores_of, lost_as_error

Item = TypeVar("Item")
Value = TypeVar("Value")

_POLL_SECONDS = 0.02


class Pool:
    """Maps in this process, or on the workers of a Dask client."""

    def __init__(self, client: Any = None) -> None:
        self._client = client

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[tuple[int, Value]]:
        """Yield each item's index and value as it is finished. For a cluster, all three must pickle.

        Items are drawn only a little ahead of the work, so they need not all fit in memory.
        """
        if self._client is None:
            yield from enumerate(map(function, items))
            return
        waiting = enumerate(items)
        running: dict[int, Any] = {}
        while True:
            for index, item in islice(waiting, max(2 * cores_of(self._client) - len(running), 0)):
                # Inside a partial, Dask takes the item as it is and does not search it for futures.
                running[index] = self._client.submit(partial(_pickled, function, item), pure=False)
            if not running:
                return
            while not (finished := [index for index, future in running.items() if future.done()]):
                time.sleep(_POLL_SECONDS)
            for index in finished:
                with lost_as_error():
                    value = pickle.loads(running.pop(index).result())
                yield index, value


def _pickled(function: Callable[[Item], Value], item: Item) -> bytes:
    """Dask's own packing would turn named tuples into plain ones."""
    return pickle.dumps(function(item))


@contextmanager
def open_pool(cluster: str | None) -> Iterator[Pool]:
    """A pool on `cluster`, which is `local` or a scheduler's address. `None` needs no Dask."""
    if cluster is None:
        yield Pool()
    else:
        with connect(cluster) as client:
            yield Pool(client)
