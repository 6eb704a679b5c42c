"""Run one function over many items, here or on a cluster."""

import math
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from sscwlp.cluster.connection import join
from sscwlp.cluster.session import ClusterSession, RemoteCall
from sscwlp.data.errors import InputError, SolverError

Item = TypeVar("Item")
Value = TypeVar("Value")

_POLL_SECONDS = 0.02


class Pool:
    """Maps in this process, or on the workers of a cluster."""

    def __init__(self, session: ClusterSession | None = None) -> None:
        self._session = session

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[tuple[int, Value]]:
        """Yield each item's index and value as it is finished. For a cluster, all three must pickle.

        Items are drawn only a little ahead of the work, so they need not all fit in memory.
        """
        if self._session is None:
            yield from enumerate(map(function, items))
            return
        waiting = enumerate(items)
        running: dict[int, RemoteCall] = {}
        while True:
            for index, item in islice(waiting, max(2 * self._session.cores() - len(running), 0)):
                running[index] = self._session.submit(
                    partial(pickle.loads, pickle.dumps(_Sealed(function, item)))
                )
            if not running:
                return
            while not (finished := [index for index, call in running.items() if call.done()]):
                time.sleep(_POLL_SECONDS)
            for index in finished:
                value, error = pickle.loads(running.pop(index).result(math.inf))
                if error is not None:
                    raise error
                yield index, value


class _Sealed:
    """A call that is made by unpickling it.

    A worker that cannot import a task's function shuts down, and no one hears why. This way the task fails.
    """

    def __init__(self, *call: Any) -> None:
        self._call = call

    def __reduce__(self) -> tuple[Any, ...]:
        return _pickled, self._call


def _pickled(function: Callable[[Item], Value], item: Item) -> bytes:
    """The value, or an error that is the item's fault and not the cluster's.

    Dask's own packing would turn named tuples into plain ones.
    """
    try:
        return pickle.dumps((function(item), None))
    except (InputError, SolverError) as error:
        return pickle.dumps((None, error))


@contextmanager
def open_pool(cluster: str | None) -> Iterator[Pool]:
    """A pool on `cluster`, which is `local` or a scheduler's address. `None` needs no Dask."""
    if cluster is None:
        yield Pool()
    else:
        with join(cluster) as session:
            yield Pool(session)
