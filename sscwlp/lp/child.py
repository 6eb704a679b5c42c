"""A child process that runs jobs for this one, and can be paused or ended at any moment.

It is a fresh interpreter that runs this module, so the caller's `__main__` is not imported again.
Pickles go both ways over its standard streams, which nothing outside the two processes can reach.
"""

import ctypes
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

from sscwlp.data.errors import SolverError

Send = Callable[[object], None]

_START = "import sys; sys.path[:] = sys.argv[1:]; from sscwlp.lp.child import serve; serve()"
_PR_SET_PDEATHSIG = 1
_idle = threading.local()


class Child:
    """The parent's end. Get one from `Child.take`, and then either `keep` it or `kill` it."""

    def __init__(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # the terminal's signals are for the parent to act on
            )
        except OSError as error:
            raise SolverError(f"cannot start a process for GLPK: {error}") from None
        self._owner = os.getpid()
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.kill = weakref.finalize(self, _end, self._process, self._outbox, self._owner)
        threading.Thread(target=_relay, args=(self._process.stdout, self._inbox), daemon=True).start()
        threading.Thread(target=_feed, args=(self._process.stdin, self._outbox), daemon=True).start()

    @classmethod
    def take(cls) -> "Child":
        """The child that this thread kept, or a new one: starting it takes longer than a small job."""
        child: Child | None = _idle.__dict__.pop("child", None)
        return child if child and child._owner == os.getpid() and child._process.poll() is None else cls()

    def keep(self) -> None:
        """Leave the child, which has finished its job, for this thread's next one."""
        _idle.child = self

    def start(self, job: Callable[..., None], *arguments: object) -> None:
        """Have the child call `job(send, *arguments)`."""
        self._outbox.put(pickle.dumps((job, arguments)))

    def receive(self, timeout: float) -> Any:
        """The next thing that the job sent, or `None` if nothing comes in time."""
        try:
            message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(message, EOFError):
            raise SolverError(
                f"GLPK's process ended early, with status {self._process.wait()}; was memory short?"
            )
        if isinstance(message, SolverError):
            raise message
        return message

    def hold(self, paused: bool) -> None:
        """Take the processor from the child, or give it back."""
        if hasattr(signal, "SIGSTOP"):
            self._process.send_signal(signal.SIGSTOP if paused else signal.SIGCONT)


def _end(process: "subprocess.Popen[bytes]", outbox: "queue.SimpleQueue[bytes | None]", owner: int) -> None:
    if os.getpid() == owner:
        process.kill()
        process.wait()
        outbox.put(None)


def _feed(stream: IO[bytes], outbox: "queue.SimpleQueue[bytes | None]") -> None:
    with suppress(OSError), stream:
        while (data := outbox.get()) is not None:
            stream.write(data)
            stream.flush()


def _relay(stream: IO[bytes], inbox: "queue.SimpleQueue[Any]") -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), stream:
        while True:
            inbox.put(pickle.load(stream))
    inbox.put(EOFError())


def serve() -> None:
    """The child's end: run jobs until the parent is gone."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        # A scheduler signals every process of a job, and the parent still has a plan to report.
        signal.signal(getattr(signal, name, signal.SIGINT), signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            _relay(sys.stdin.buffer, jobs)
        finally:
            os._exit(0)

    def send(message: object) -> None:
        answers.write(pickle.dumps(message))
        answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        job, arguments = jobs.get()
        try:
            job(send, *arguments)
        except Exception as error:
            send(
                error if isinstance(error, SolverError) else SolverError(f"GLPK's process failed: {error!r}")
            )
        del arguments
