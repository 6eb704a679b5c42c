"""The dashboard's end of a child process."""

import os
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from tempfile import TemporaryFile
from threading import Thread
from typing import IO, Any


@dataclass(frozen=True)
class Failure:
    """The answer to an order that could not be carried out."""

    message: str


class WorkerProcess:
    """Runs `module`, which talks through a `ParentLink`. A message calls it the process of `owner`.

    No method blocks on the pipes: a thread serves each, since an instance can be tens of megabytes.
    """

    def __init__(self, module: str, owner: str) -> None:
        self._owner = owner
        self._orders: SimpleQueue[object] = SimpleQueue()
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._errors = TemporaryFile()  # noqa: SIM115 (the reading thread closes it)
        self._child = subprocess.Popen(
            # -P keeps the user's folder off the path, where a `formats.py` of theirs would hide ours.
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "PYTHONIOENCODING": "utf-8"},
            # A group of its own, on POSIX and on Windows, which the terminal's Ctrl-C does not reach.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.alive = True
        self._reader = Thread(target=self._read, args=(self._child.stdout,), daemon=True)
        self._reader.start()
        Thread(target=self._write, args=(self._child.stdin,), daemon=True).start()

    def send(self, order: object) -> None:
        """Queue an order."""
        self._orders.put(order)

    def receive(self, timeout: float = 0.0) -> Any:
        """The next answer, or `None` if none comes in time. The death of the child is a `Failure`."""
        try:
            return self._answers.get(timeout=timeout)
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
                self._answers.put(pickle.load(pipe))
        self._kill_group()
        self.alive = False
        self._orders.put(None)
        self._answers.put(Failure(self._cause_of_death(self._child.wait())))

    def _cause_of_death(self, code: int) -> str:
        with self._errors as errors:
            errors.seek(0)
            last_words = errors.read().decode("utf-8", errors="replace").strip().splitlines()[-1:]
        how = f"was ended by signal {-code}" if code < 0 else f"ended with exit code {code}"
        return ": ".join([f"{self._owner}'s process {how}", *last_words])
