"""A solve runs in its own thread, so that this one is always free to draw progress and answer a signal."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import fields, replace
from queue import Empty, SimpleQueue
from typing import NoReturn

import typer

from sscwlp import Control, Instance, Phase, Progress, Result, Status
from sscwlp.search.options import DEFAULT_METHOD
from sscwlp_tui.cli.terminal.progress import Display

_THREAD = "watched solve"
POLL_SECONDS = 0.05
STARTING_GRACE = 0.4
"""Imports and the compiler cannot be cancelled. After this long they are left behind."""
REPEAT_GRACE = 1.0
"""One event often sends two signals at once; only a later one means "do not wait"."""


def unsolved(instance: Instance, method: str | None) -> Result:
    """The result of a solve that was stopped before it had anything to tell."""
    return Result(instance=instance.name, method=method or DEFAULT_METHOD, status=Status.INTERRUPTED)


class Watcher:
    """Runs one solve. `stop` is for a signal handler."""

    def __init__(self, so_far: Result) -> None:
        self._so_far = so_far
        self._control = Control()
        self._started = False
        self._first_stop = self._last_stop = math.inf

    def stop(self) -> None:
        """Ask the solve to end with the best plan so far."""
        self._control.cancel()
        self._last_stop = time.monotonic()
        self._first_stop = min(self._first_stop, self._last_stop)

    def run(self, solve: Callable[..., Result], display: Display) -> Result:
        """Call `solve(on_progress=, control=)`. If it is abandoned, its events give the result."""
        messages: SimpleQueue[Progress | Result | BaseException] = SimpleQueue()

        def work() -> None:
            try:
                messages.put(solve(on_progress=messages.put, control=self._control))
            except BaseException as error:
                messages.put(error)

        thread = threading.Thread(target=work, name=_THREAD, daemon=True)
        thread.start()
        while not self._out_of_patience():
            try:
                message = messages.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if isinstance(message, BaseException):
                raise message
            if isinstance(message, Result):
                thread.join()
                return message
            self._remember(message)
            display(message)
        return self._so_far

    def _out_of_patience(self) -> bool:
        if not self._started:
            return time.monotonic() - self._first_stop > STARTING_GRACE
        return self._last_stop - self._first_stop > REPEAT_GRACE

    def _remember(self, event: Progress) -> None:
        self._started = event.phase != Phase.COMPILING
        result = replace(
            self._so_far,
            objective=event.objective,
            lower_bound=event.lower_bound,
            gap=event.gap,
            nodes=event.nodes,
            seconds=event.seconds,
        )
        if (plan := event.plan) is not None:
            parts = {key.name: getattr(plan, key.name) for key in fields(plan)}
            result = replace(result, **parts, costs=event.costs or {})
        self._so_far = result


def finish(code: int) -> NoReturn:
    """End the command. An orderly exit would tear the compiler down under an abandoned solve."""
    if any(thread.name == _THREAD for thread in threading.enumerate()):
        sys.stdout.flush()
        os._exit(code)
    raise typer.Exit(code)
