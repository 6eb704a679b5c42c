"""Run the tasks of one tree on a cluster. Dask runs a task again if its worker dies."""

import threading
from collections.abc import Callable
from functools import partial

from sscwlp.cluster.session import ClusterSession
from sscwlp.search.parallel import Task, TaskFuture, TaskResult, run_task
from sscwlp.vd.decomposition import Problem, decomposition_for

_worker = threading.local()


def submitter(session: ClusterSession, problem: Problem) -> Callable[[Task], TaskFuture]:
    """A way to submit tasks. The problem travels once, as a task too, so that it survives a lost worker."""
    shared = session.submit(partial(_itself, problem))
    return lambda task: session.submit(partial(_run, shared.future.key, task), shared)


def _itself(problem: Problem) -> Problem:
    return problem


def _run(key: str, task: Task, problem: Problem) -> TaskResult:
    if getattr(_worker, "key", None) != key:
        _worker.explorer, _worker.key = decomposition_for(problem)(problem).explorer(lambda: None), key
    return run_task(_worker.explorer, task)
