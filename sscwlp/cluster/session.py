"""A Dask client that checks whom it works with, and never waits in silence."""

import math
import pkgutil
import time
import warnings
from collections.abc import Callable
from typing import Any

from sscwlp.cluster.build import BUILD
from sscwlp.cluster.errors import ClusterLost, ClusterWarning, lost_as_error

ANSWER_SECONDS = 30
"""A machine that takes longer over a simple question has failed."""
_FETCH_SECONDS = 300
_ROLL_CALL_SECONDS = 0.5
_POLL_SECONDS = 0.002
# The question is a function of the standard library, so that a machine without sscwlp can take it.
_WHICH_BUILD = (pkgutil.resolve_name, "sscwlp.cluster.build:BUILD")


class ClusterSession:
    """Every failure of the cluster is a `ClusterLost`, as is having no worker for `patience` seconds."""

    def __init__(self, client: Any, patience: float = math.inf) -> None:
        self.client = client
        self._address = client.scheduler.address
        self._patience = patience
        self._checked: set[str] = set()
        self._alone_since: float | None = None
        self._last_roll_call = -math.inf

    def require_same_build(self) -> None:
        """Check the scheduler, which unpickles every task, and the workers that have joined so far."""
        answer: object
        with lost_as_error():
            try:
                answer = self.client.run_on_scheduler(*_WHICH_BUILD, callback_timeout=ANSWER_SECONDS)
            except ImportError as error:
                answer = error
        _require_same(f"the scheduler at {self._address}", answer)
        self.cores()

    def cores(self) -> int:
        """How many tasks can run at once; 1 while there is no worker. New workers are checked here."""
        with lost_as_error():
            threads = self.client.nthreads(callback_timeout=ANSWER_SECONDS)
            if new := sorted(threads.keys() - self._checked):
                self._check_workers(new)
        self._last_roll_call = time.monotonic()
        if threads:
            self._alone_since = None
        else:
            self._wait_for_workers()
        return max(sum(threads.values()), 1)

    def watch(self) -> None:
        """Call this while waiting, to notice a silent scheduler, or workers that have come or gone."""
        if time.monotonic() - self._last_roll_call >= _ROLL_CALL_SECONDS:
            self.cores()

    def submit(self, function: Callable[..., Any], *inputs: "RemoteCall") -> "RemoteCall":
        """Have a worker call `function` with the values of earlier calls.

        Give other arguments in a `partial`, which Dask takes as it is and does not search for futures.
        """
        with lost_as_error():
            future = self.client.submit(function, *(call.future for call in inputs), pure=False)
        return RemoteCall(future, self.watch, self.cores)

    def _check_workers(self, workers: list[str]) -> None:
        answers = self.client.run(
            *_WHICH_BUILD, workers=workers, on_error="return", callback_timeout=ANSWER_SECONDS
        )
        for worker, answer in answers.items():
            if not isinstance(answer, OSError):  # one that cannot be reached has just left
                _require_same(f"the worker at {worker}", answer)
                self._checked.add(worker)

    def _wait_for_workers(self) -> None:
        if self._alone_since is None:
            self._alone_since = time.monotonic()
            message = (
                f"waiting for workers: the scheduler has none; start some with `dask worker {self._address}`"
            )
            warnings.warn(message, ClusterWarning, stacklevel=1)
        elif time.monotonic() - self._alone_since > self._patience:
            raise ClusterLost(f"the scheduler at {self._address} has had no workers for {self._patience:g} s")


class RemoteCall:
    """A call on a worker. Dask makes it again if that worker dies."""

    def __init__(self, future: Any, watch: Callable[[], object], check: Callable[[], object]) -> None:
        self.future = future
        self._watch, self._check = watch, check

    def done(self) -> bool:
        """Whether `result` would return, or raise, without waiting for the worker."""
        self._watch()
        return bool(self.future.done())

    def result(self, timeout: float) -> Any:
        """The value, or a TimeoutError. Dask's own timeout would also cut short the fetching of it."""
        deadline = time.monotonic() + timeout
        while not self.done():
            if time.monotonic() > deadline:
                raise TimeoutError
            time.sleep(_POLL_SECONDS)
        self._check()  # the value may come from a worker that has only just joined
        with lost_as_error():
            return self.future.result(_FETCH_SECONDS)


def _require_same(machine: str, answer: object) -> None:
    """`answer` is the machine's `BUILD`, or the error that asking for it raised there."""
    if isinstance(answer, tuple | list):
        (version, digest), (our_version, our_digest) = answer, BUILD
        if digest == our_digest and (version == our_version or None in (version, our_version)):
            return
        fault = f"has {_named(version, digest)}"
    elif isinstance(answer, ModuleNotFoundError) and answer.name == "sscwlp":
        fault = "does not have sscwlp"
    elif isinstance(answer, ModuleNotFoundError) and str(answer.name).startswith("sscwlp."):
        fault = "has an earlier version of sscwlp"
    else:
        fault = f"cannot import sscwlp ({answer})"
    raise ClusterLost(f"{machine} {fault}; install this version there, {_named(*BUILD)}")


def _named(version: str | None, digest: str) -> str:
    return f"sscwlp {version} (source {digest})" if version else f"sscwlp from source {digest}"
