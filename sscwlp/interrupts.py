"""Let Ctrl-C stop a solve where that is safe: an exception raised as a kernel is entered can crash Numba."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from sscwlp.data.progress import Control


class _Interruptible(Control):
    """Follows the caller's control, and is also cancelled by Ctrl-C. That leaves the caller's as it was."""

    def __init__(self, callers: Control) -> None:
        self._callers, self.pressed = callers, False

    def __getattr__(self, name: str) -> bool:
        return (name == "cancelled" and self.pressed) or getattr(self._callers, name)

    def press(self, *_: object) -> None:
        if self.pressed:
            raise KeyboardInterrupt
        self.pressed = True


@contextmanager
def deferred_ctrl_c(control: Control | None) -> Iterator[Control]:
    """Ctrl-C cancels the control, and raises `KeyboardInterrupt` as the block ends; a second one, at once.

    A program that has its own handler keeps it.
    """
    own = _Interruptible(control or Control())
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield control or Control()
        return
    signal.signal(signal.SIGINT, own.press)
    try:
        yield own
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if own.pressed:
        raise KeyboardInterrupt
