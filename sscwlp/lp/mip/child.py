"""A child process that runs jobs for this one, and can be paused or ended at any moment.

It is a fresh interpreter that runs this module, so the caller's `__main__` is not imported again.
Pickles go both ways over its standard streams, which nothing outside the two processes can reach.
"""

import ctypes
import importlib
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

_START = "import sys; sys.path[:] = sys.argv[1:]; from sscwlp.lp.mip.child import serve; serve()"
_PR_SET_PDEATHSIG = 1
_CAN_FREEZE = sys.platform == "linux"
"""Only there does the system end a child with its parent; a frozen child could not end itself."""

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
                # The terminal's signals are for the parent to act on. Windows needs the second line for that.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            raise SolverError(f"cannot start a process for the search: {error}") from None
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

    def start(self, module: str, *arguments: object) -> None:
        """Have the child import `module` and call its `job(send, *arguments)`."""
        self._outbox.put(pickle.dumps((module, arguments)))

    def receive(self, timeout: float) -> Any:
        """The next thing that the job sent, or `None` if nothing comes in time."""
        try:
            message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return None
        if isinstance(message, EOFError):
            raise SolverError(
                f"the search's process ended early, with status {self._process.wait()}; was memory short?"
            )
        if isinstance(message, SolverError):
            raise message
        return message

    def unread(self) -> list[Any]:
        """All that the job has sent and that has not been received yet."""
        return [self._inbox.get() for _ in range(self._inbox.qsize())]

    def hold(self, paused: bool) -> None:
        """Pause the child, or let it go on. Where it cannot be frozen, it waits at its next message."""
        if _CAN_FREEZE:
            self._process.send_signal(signal.SIGSTOP if paused else signal.SIGCONT)
        else:
            self._outbox.put(pickle.dumps(paused))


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
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        # A scheduler signals every process of a job, and the parent still has a plan to report.
        signal.signal(getattr(signal, name, signal.SIGINT), signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    requests, answers = _private_streams()
    jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
    running = threading.Event()
    running.set()
    listener = threading.Thread(target=_listen, args=(requests, jobs, running), daemon=True)

    def send(message: object) -> None:
        running.wait()
        answers.write(pickle.dumps(message))
        answers.flush()

    # On Windows, loading a library such as NumPy can hang while another thread waits on a pipe.
    # So the listener starts only once the first job and its imports are in.
    jobs.put(pickle.load(requests))
    while True:
        module, arguments = jobs.get()
        try:
            try:
                job = importlib.import_module(module).job
            finally:
                if not listener.is_alive():
                    listener.start()
            job(send, *arguments)
        except SolverError as error:
            send(error)
        except Exception as error:
            send(SolverError(f"the search's process failed: {error!r}"))
        del arguments


def _private_streams() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off the standard streams, so that no library can read, write or wait on them."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    return requests, answers


def _listen(requests: IO[bytes], jobs: "queue.SimpleQueue[Any]", running: threading.Event) -> None:
    """Take in jobs and pauses, and end the process when the parent's end of the pipe closes."""
    try:
        while True:
            request = pickle.load(requests)
            if request is True:
                running.clear()
            elif request is False:
                running.set()
            else:
                jobs.put(request)
    finally:
        os._exit(0)
