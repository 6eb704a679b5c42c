"""Run tasks on threads. The kernels release the GIL, so they truly run side by side."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from sscwlp.search.parallel import Task, TaskFuture, TaskResult, run_task
from sscwlp.search.tree import Halt
from sscwlp.vd.decomposition import Decomposition


@contextmanager
def thread_pool(decomposition: Decomposition, threads: int) -> Iterator[Callable[[Task], TaskFuture]]:
    """A way to submit tasks. On leaving, the tasks still running are abandoned."""
    own, dismissed = threading.local(), threading.Event()

    def heartbeat() -> None:
        if dismissed.is_set():
            raise Halt

    def work(task: Task) -> TaskResult:
        if not hasattr(own, "explorer"):
            own.explorer = decomposition.explorer(heartbeat)
        return run_task(own.explorer, task)

    executor = ThreadPoolExecutor(threads, thread_name_prefix="sscwlp")
    try:
        yield lambda task: executor.submit(work, task)
    finally:
        dismissed.set()
        executor.shutdown(cancel_futures=True)
