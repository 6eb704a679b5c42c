"""The dashboard's end of the solver process.

The solve runs in a child so that neither GLPK nor the compiler can hold the interface's GIL. The child
outlives a job, so that the next one pays for no imports.
"""

import os
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from tempfile import TemporaryFile
from threading import Thread
from typing import IO

from sscwlp_tui.dashboard.runs.messages import Command, Event, Failure, Job


class SolverProcess:
    """No method blocks on the pipes: a thread serves each, since an instance can be tens of megabytes."""

    def __init__(self) -> None:
        self._orders: SimpleQueue[Job | Command | None] = SimpleQueue()
        self._events: SimpleQueue[Event] = SimpleQueue()
        self._errors = TemporaryFile()  # noqa: SIM115 (the reading thread closes it)
        self._child = subprocess.Popen(
            # -P keeps the user's folder off the path, where a `formats.py` of theirs would hide ours.
            [sys.executable, "-P", "-m", "sscwlp_tui.dashboard.runs.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,
        )
        self.alive = True
        self._reader = Thread(target=self._read, args=(self._child.stdout,), daemon=True)
        self._reader.start()
        Thread(target=self._write, args=(self._child.stdin,), daemon=True).start()

    def send(self, order: Job | Command) -> None:
        """Queue a job, or a command for the last job."""
        self._orders.put(order)

    def receive(self, timeout: float = 0.0) -> Event | None:
        """The next event, if one comes in time. The death of the child is a `Failure`."""
        try:
            return self._events.get(timeout=timeout)
        except Empty:
            return None

    def kill(self) -> None:
        """End the child and all that it started. What it has already sent can still be received."""
        if self.alive:
            self._kill_group()
        self._reader.join(timeout=1)

    def _kill_group(self) -> None:
        with suppress(OSError):
            if sys.platform == "win32":
                self._child.kill()
            else:
                os.killpg(self._child.pid, signal.SIGKILL)

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while (order := self._orders.get()) is not None:
                pickle.dump(order, pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
            while True:
                self._events.put(pickle.load(pipe))
        self._kill_group()
        self.alive = False
        self._orders.put(None)
        self._events.put(Failure(self._cause_of_death(self._child.wait())))

    def _cause_of_death(self, code: int) -> str:
        with self._errors as errors:
            errors.seek(0)
            last_words = errors.read().decode(errors="replace").strip().splitlines()[-1:]
        how = f"was ended by signal {-code}" if code < 0 else f"ended with exit code {code}"
        return ": ".join([f"the solver's process {how}", *last_words])
