"""The solver process: pickled jobs and commands on standard input, events on standard output.

Each job ends with exactly one `Result` or `Failure`.
"""

import os
import pickle
import signal
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO, NoReturn

import sscwlp
from sscwlp_tui.dashboard.runs.messages import Command, Event, Failure, Job

_Jobs = SimpleQueue[tuple[Job, sscwlp.Control]]


def main() -> NoReturn:
    """Solve one job after another, until the dashboard goes away."""
    orders, events = _private_pipes()

    def send(event: Event) -> None:
        try:
            pickle.dump(event, events, pickle.HIGHEST_PROTOCOL)
            events.flush()
        except OSError:
            _die()

    jobs: _Jobs = SimpleQueue()
    Thread(target=_listen, args=(orders, jobs), daemon=True).start()
    while True:
        job, control = jobs.get()
        try:
            send(sscwlp.solve(job.variant(), **job.keywords, on_progress=send, control=control))
        except (sscwlp.InputError, sscwlp.SolverError) as error:
            send(Failure(str(error)))
        except Exception as error:
            send(Failure(f"{type(error).__name__}: {error}"))


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the pipes off the standard streams, where a library's chatter or a child would spoil them."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(orders: BinaryIO, jobs: _Jobs) -> NoReturn:
    control = sscwlp.Control()
    try:
        while True:
            match pickle.load(orders):
                case Job() as job:
                    control = sscwlp.Control()
                    jobs.put((job, control))
                case Command.PAUSE:
                    control.pause()
                case Command.RESUME:
                    control.resume()
                case Command.CANCEL:
                    control.cancel()
    finally:
        _die()


def _die() -> NoReturn:
    """End this process and those it started. The dashboard made it the leader of their group."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


if __name__ == "__main__":
    main()
