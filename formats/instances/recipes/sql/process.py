"""The engine in a process of its own, which is ended if it passes a limit.

DuckDB's own limit on memory does not count what functions such as `repeat` and `range` build, and it looks
for an interrupt only between them.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

_PAUSE = 0.02


class EngineProcess:
    """Has the `call` of an `Engine`. After a limit is passed, every call is answered with that limit."""

    def __init__(self, megabytes: int, seconds: float) -> None:
        self._bytes, self._seconds_left = megabytes * 10**6, seconds
        self._ending = ""
        engine = Path(__file__).with_name("engine.py")
        self._child = subprocess.Popen(
            # DuckDB gets less than the whole, as Python and the answers need room too.
            [sys.executable, "-P", str(engine), str(megabytes * 3 // 4), str(seconds)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ
            | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
        )

    def call(self, *request: Any) -> tuple[str, Any]:
        if self._ending:
            return self._ending, ""
        assert self._child.stdin and self._child.stdout
        answered, started = threading.Event(), time.monotonic()
        watcher = threading.Thread(
            target=self._watch, args=(answered, started + self._seconds_left), daemon=True
        )
        watcher.start()
        try:
            pickle.dump(request, self._child.stdin, pickle.HIGHEST_PROTOCOL)
            self._child.stdin.flush()
            return pickle.load(self._child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._ending = self._ending or "Crash"
            return self._ending, ""
        finally:
            answered.set()
            watcher.join()
            self._seconds_left -= time.monotonic() - started

    def close(self) -> None:
        self._kill()
        for stream in filter(None, (self._child.stdin, self._child.stdout)):
            with suppress(OSError):
                stream.close()
        self._child.wait()

    def _watch(self, answered: threading.Event, deadline: float) -> None:
        while not answered.wait(_PAUSE):
            if time.monotonic() > deadline:
                self._ending = "Timeout"
            with suppress(psutil.Error):
                if sum(process.memory_info().rss for process in self._family()) > self._bytes:
                    self._ending = "MemoryError"
            if self._ending:
                self._kill()
                return

    def _family(self) -> list[psutil.Process]:
        """On Windows, the Python of a virtual environment is a launcher, with the real one as its child."""
        process = psutil.Process(self._child.pid)
        return [*(process.children() if sys.platform == "win32" else ()), process]

    def _kill(self) -> None:
        if self._child.poll() is None:
            with suppress(psutil.Error):
                for process in self._family():
                    process.kill()
