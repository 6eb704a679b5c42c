"""Get the kernels ready before the clock runs.

Compiling cannot be interrupted, so the first run leaves it to a child process, which fills the cache
and can be killed.
"""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from sscwlp.data.progress import Phase
from sscwlp.search.monitor import Monitor
from sscwlp.vd.kernels import cache

_CHILD = """
import importlib, os, sys, threading
import numba, scipy.linalg
warm_up = getattr(importlib.import_module(sys.argv[1]), sys.argv[2])
lifeline = os.dup(0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
threading.Thread(target=lambda: (os.read(lifeline, 1), os._exit(1)), daemon=True).start()
warm_up()
"""
"""The thread ends the child with its parent. On Windows, loading a library hangs while a thread reads
standard input, so the libraries go first and the thread reads a copy."""
_ready: set[Callable[[], None]] = set()


def prepare(monitor: Monitor, *warm_ups: Callable[[], None]) -> bool:
    """Load or compile what the given top-level functions call, off the clock. Return False if cancelled."""
    waiting = [warm_up for warm_up in warm_ups if warm_up not in _ready]
    with monitor.off_the_clock():
        missing = [warm_up for warm_up in waiting if not cache.is_whole(_name(warm_up))]
        if missing:
            monitor.enter(Phase.COMPILING)
            if cache.HOME is not None:
                _compile_apart(monitor, missing)
        for warm_up in waiting:
            if monitor.control.cancelled:
                return False
            warm_up()
            _ready.add(warm_up)
        for warm_up in missing:
            cache.mark_whole(_name(warm_up))
    return True


def _name(warm_up: Callable[[], None]) -> str:
    return f"{warm_up.__module__}.{warm_up.__name__}"


def _compile_apart(monitor: Monitor, warm_ups: list[Callable[[], None]]) -> None:
    """If a child fails, the work falls to this process, which then shows the error."""
    children = []
    try:
        with suppress(OSError):
            for warm_up in warm_ups:
                children.append(
                    subprocess.Popen(
                        [sys.executable, "-P", "-c", _CHILD, warm_up.__module__, warm_up.__name__],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL,
                        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                        env=os.environ
                        | {"PYTHONPATH": os.pathsep.join(path or os.curdir for path in sys.path)},
                    )
                )
        while not monitor.control.cancelled and any(child.poll() is None for child in children):
            time.sleep(0.05)
            monitor.tick()
    finally:
        for child in children:
            child.kill()
            child.communicate()
