"""How long jobs are cut short: they call a `Poll` often, and it raises `Stopped`."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import TypeVar

Poll = Callable[[], None]
Item = TypeVar("Item")

_BATCH = 2000


class Stopped(Exception):
    """A limit was reached, or the work was cancelled."""


def never() -> None:
    """The poll of a job that runs to its end."""


def poll_of(should_stop: Callable[[], object]) -> Poll:
    """A poll that raises once `should_stop` gives something true."""

    def poll() -> None:
        if should_stop():
            raise Stopped

    return poll


def polled(items: Iterable[Item], poll: Poll, batch: int = _BATCH) -> Iterator[Item]:
    """The same items, with a poll after each full batch."""

    def batches(rest: Iterator[Item]) -> Iterator[list[Item]]:
        while part := list(islice(rest, batch)):
            yield part
            if len(part) == batch:
                poll()

    return chain.from_iterable(batches(iter(items)))
