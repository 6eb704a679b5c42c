"""The paper's experiments as jobs that can run in any order, anywhere, and be taken up again."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sscwlp.data.errors import InputError
from sscwlp.generators import generate, known_kind
from sscwlp.paper.measure import PARTS, RELAXATIONS, SEARCHES, TUNED_ROOT, Measure
from sscwlp.paper.published import BOUND_CLASSES, INSTANCES
from sscwlp.solving import solve

MOST_INSTANCES = 10_000


class Case(NamedTuple):
    """One instance. `size` is the number of sites in each tier, where it is not the paper's."""

    kind: str
    size: int | None
    seed: int


# Dask would hand a named tuple back from a worker as a plain one.
@dataclass(frozen=True)
class RunKey:
    """One bound of a part, or one search of the whole."""

    case: Case
    part: str
    method: str


@dataclass(frozen=True)
class StudyRun:
    """What came of it, and the time limit that it had."""

    measure: Measure
    time_limit: float


Runs = dict[RunKey, StudyRun]


class StudyJob(NamedTuple):
    """All the bounds of one part, or one search."""

    case: Case
    part: str
    methods: tuple[str, ...]
    time_limit: float

    def runs(self) -> list[RunKey]:
        """The runs that this job makes."""
        return [RunKey(self.case, self.part, method) for method in self.methods]

    def is_done(self, runs: Runs) -> bool:
        """Whether running it could add nothing: it ended before, or had at least as much time."""
        found = [runs.get(key) for key in self.runs()]
        return all(
            run and (run.measure.value is not None or run.time_limit >= self.time_limit) for run in found
        )


def plan_jobs(
    kinds: Iterable[str],
    instances: int | None,
    first_seed: int,
    size: int | None,
    time_limit: float,
    searches: Sequence[str],
) -> list[StudyJob]:
    """The jobs for these classes. Without `instances`, each has as many as in the paper."""
    if instances is not None and not 1 <= instances <= MOST_INSTANCES:
        raise InputError(f"the number of instances must be from 1 to {MOST_INSTANCES:,}, not {instances}")
    for search in searches:
        if search not in SEARCHES:
            raise InputError(f"the study has no method {search!r}; choose from {', '.join(SEARCHES)}")
    jobs = []
    for kind in dict.fromkeys(map(known_kind, kinds)):
        if kind not in INSTANCES:
            raise InputError(f"the paper has no class {kind!r}; choose from {', '.join(INSTANCES)}")
        generate(
            kind, seed=first_seed, plants=size, warehouses=size, markets=size
        )  # refuses a bad seed or size
        for seed in range(first_seed, first_seed + (instances or INSTANCES[kind])):
            jobs += [StudyJob(Case(kind, size, seed), *task, time_limit) for task in _tasks(kind, searches)]
    return jobs


def run_job(job: StudyJob) -> Runs:
    """Do one job. A search is timed by the processor, as in the paper, so that other work does not count."""
    from sscwlp.paper.bounds import get_ready, measure_of, measure_part

    get_ready()
    kind, size, seed = job.case
    instance = generate(kind, seed=seed, plants=size, warehouses=size, markets=size)
    if kind in BOUND_CLASSES:
        measures = dict(measure_part(instance, job.part, job.time_limit))
    else:
        start = time.thread_time()
        result = solve(instance, method=job.methods[0], threads=1, time_limit=job.time_limit)
        measures = {job.methods[0]: measure_of(result)._replace(seconds=time.thread_time() - start)}
    return {key: StudyRun(measures[key.method], job.time_limit) for key in job.runs()}


def _tasks(kind: str, searches: Sequence[str]) -> Sequence[tuple[str, tuple[str, ...]]]:
    if kind in BOUND_CLASSES:
        return [(part, (*RELAXATIONS, TUNED_ROOT) if part == "whole" else RELAXATIONS) for part in PARTS]
    return [("whole", (method,)) for method in SEARCHES if method in searches]
