"""Run the tasks of one tree on a cluster. Dask runs a task again if its worker dies."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from sscwlp.cluster.connection import lost_as_error
from sscwlp.search.parallel import Task, TaskFuture, TaskResult, run_task
from sscwlp.vd.decomposition import Problem, decomposition_for

_POLL_SECONDS = 0.002
_worker = threading.local()


def submitter(client: Any, problem: Problem) -> Callable[[Task], TaskFuture]:
    """A way to submit tasks. The problem travels once, as a task too, so that it survives a lost worker."""
    shared = client.submit(partial(_itself, problem), pure=False)

    def submit(task: Task) -> TaskFuture:
        with lost_as_error():
            return _DaskFuture(client.submit(partial(_run, shared.key, task), shared, pure=False))

    return submit


class _DaskFuture:
    """Dask's own timeout would also cut short the fetching of a result that is ready."""

    def __init__(self, future: Any) -> None:
        self._future = future

    def result(self, timeout: float) -> TaskResult:
        deadline = time.monotonic() + timeout
        while not self._future.done():
            if time.monotonic() > deadline:
                raise TimeoutError
            time.sleep(_POLL_SECONDS)
        with lost_as_error():
            return self._future.result()


def _itself(problem: Problem) -> Problem:
    return problem


def _run(key: str, task: Task, problem: Problem) -> TaskResult:
    if getattr(_worker, "key", None) != key:
        _worker.explorer, _worker.key = decomposition_for(problem)(problem).explorer(lambda: None), key
    return run_task(_worker.explorer, task)
