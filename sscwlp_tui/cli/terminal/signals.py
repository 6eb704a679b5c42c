"""SIGINT, SIGTERM and SIGHUP all mean the same: stop, and keep what there is."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

received: list[int] = []
"""The signals so far. The first decides the exit code."""


def interrupt() -> None:
    """React as Python does to Ctrl-C, so that files and child processes are cleaned up on the way out."""
    raise KeyboardInterrupt


@contextmanager
def handled(react: Callable[[], object]) -> Iterator[None]:
    """Within the block, each of the signals is recorded and calls `react`."""

    def handle(number: int, _frame: object) -> None:
        received.append(number)
        react()

    numbers = [signal.SIGINT, signal.SIGTERM]
    # `nohup` asks a run to outlive its terminal by ignoring SIGHUP.
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    if hasattr(signal, "SIGBREAK"):  # Ctrl-Break on Windows
        numbers.append(signal.SIGBREAK)
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def exit_code() -> int:
    """128 plus the signal that stopped the run."""
    return 128 + (received[0] if received else signal.SIGINT)
