"""Run one function over many items, here or on a cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from sscwlp.cluster.connection import connect

Item = TypeVar("Item")
Value = TypeVar("Value")


class Pool:
    """Maps in this process, or on the workers of a Dask client."""

    def __init__(self, client: Any = None) -> None:
        self._client = client

    def map(self, function: Callable[[Item], Value], items: Iterable[Item]) -> Iterator[tuple[int, Value]]:
        """Yield each item's index and value as it is finished. For a cluster, all three must pickle."""
        if self._client is None:
            yield from enumerate(map(function, items))
            return
        from distributed import as_completed

        index = {self._client.submit(function, item, pure=False): at for at, item in enumerate(items)}
        for future in as_completed(list(index)):
            yield index.pop(future), future.result()


@contextmanager
def open_pool(cluster: str | None) -> Iterator[Pool]:
    """A pool on `cluster`, which is `local` or a scheduler's address. `None` needs no Dask."""
    if cluster is None:
        yield Pool()
    else:
        with connect(cluster) as client:
            yield Pool(client)
