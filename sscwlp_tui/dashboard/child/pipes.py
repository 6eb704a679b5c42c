"""The child's end of the pipes: pickled orders come in on standard input, and answers go out."""

import os
import pickle
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from threading import Lock, Thread
from typing import Any, NoReturn

from sscwlp import InputError, SolverError
from sscwlp_tui.dashboard.child.process import Failure


class ParentLink:
    """The child ends as soon as the dashboard has gone, whatever it is busy with."""

    def __init__(self) -> None:
        # The pipes move off the standard streams, where a library's chatter or a child would spoil them.
        self._orders, self._answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._sending = Lock()

    def listen(self, on_order: Callable[[Any], None]) -> None:
        """Pass each order to `on_order`, on a thread of its own."""
        import_module("numpy")  # On Windows its import can hang while another thread waits on a pipe.
        Thread(target=self._listen, args=(on_order,), daemon=True).start()

    def send(self, answer: object) -> None:
        """Write one answer to the dashboard, from any thread."""
        try:
            with self._sending:
                pickle.dump(answer, self._answers, pickle.HIGHEST_PROTOCOL)
                self._answers.flush()
        except OSError:
            _die()

    @contextmanager
    def reporting_failure(self) -> Iterator[None]:
        """An error in the block is sent as a `Failure`."""
        try:
            yield
        except (InputError, SolverError) as error:
            self.send(Failure(str(error)))
        except Exception as error:
            self.send(Failure(f"{type(error).__name__}: {error}"))

    def _listen(self, on_order: Callable[[Any], None]) -> NoReturn:
        try:
            while True:
                on_order(pickle.load(self._orders))
        finally:
            _die()


def _die() -> NoReturn:
    """End this process and those it started. The dashboard made it the leader of their group.

    Windows cannot kill a group; there they end when their own pipes close.
    """
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)
