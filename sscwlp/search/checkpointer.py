"""Save a tree as checkpoints, and take one up again."""

import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sscwlp.data.arrays import OPEN, Ints
from sscwlp.data.checkpoint import Checkpoint, SavedClusters, fingerprint
from sscwlp.data.errors import InputError
from sscwlp.data.instance import Instance
from sscwlp.problem.general import Start
from sscwlp.problem.general_reduction import GeneralReduction
from sscwlp.problem.reduction import TwoStageReduction
from sscwlp.search.node import ClusterCount, Node
from sscwlp.search.options import Options
from sscwlp.search.state import ClusterTree, Incumbent, SearchState
from sscwlp.search.tree import Tree

LEAST_INTERVAL = 1.0
SAVING_SHARE = 0.02
"""A large tree is saved less often, so that saving takes at most this share of the time."""


def require_match(checkpoint: Checkpoint, instance: Instance, gap: float, alternatives: int | None) -> None:
    """Refuse a checkpoint of another search: what it has cut off could hold the answer to this one."""
    if checkpoint.fingerprint != fingerprint(instance):
        raise InputError("this checkpoint belongs to a different instance, or to other modelling options")
    for what, saved, asked in (
        ("gap", checkpoint.gap, gap),
        ("alternatives", checkpoint.alternatives, alternatives),
    ):
        if saved != asked:
            raise InputError(
                f"this checkpoint belongs to different options: its {what} is {saved}, not {asked}"
            )


class Checkpointer:
    """Checkpoints hold only the user's decisions. A reduction's own warehouses come last, and are open."""

    def __init__(
        self,
        reduction: TwoStageReduction | GeneralReduction,
        options: Options,
        resume: Checkpoint | None,
        on_checkpoint: Callable[[Checkpoint], object] | None,
    ) -> None:
        if resume is not None:
            require_match(resume, reduction.instance, options.gap, options.alternatives)
        self._problem, self._options = reduction.problem, options
        self._resume, self._on_checkpoint = resume, on_checkpoint
        self._fingerprint = fingerprint(reduction.instance)
        self._general = isinstance(reduction, GeneralReduction)
        self._own = len(reduction.problem.forced if self._general else reduction.instance.warehouses)
        self._added = len(reduction.problem.forced) - self._own
        self._assigns = isinstance(reduction, GeneralReduction) and bool(reduction.problem.single.any())
        self._markets = len(reduction.instance.markets)
        self._due = time.perf_counter() + LEAST_INTERVAL

    @property
    def nodes_done(self) -> int:
        """The nodes of earlier runs. With none, there is no tree to take up."""
        return 0 if self._resume is None else self._resume.nodes

    def plans(self) -> list[Start]:
        """The plans that earlier runs kept."""
        if (saved := self._resume) is None:
            return []
        return [
            Start(opened.astype(np.int8), None if saved.assignments is None else saved.assignments[rank])
            for rank, opened in enumerate(self._widened(saved.plans, True))
        ]

    def restore(self, tree: Tree) -> list[Node]:
        """Put what earlier runs learnt in the tree's state, and return the nodes that they left open."""
        saved, state = self._resume, tree.state
        assert saved is not None
        state.nodes = saved.nodes
        state.cut_off(saved.floor)
        state.gains, state.trials = self._widened(saved.gains, 0), self._widened(saved.trials, 0)
        rows = zip(
            saved.bounds.tolist(),
            self._widened(saved.fixings, OPEN),
            (saved.counts + self._added).tolist(),
            strict=True,
        )
        limits: list[list[ClusterCount]] = [[] for _ in saved.bounds]
        if saved.clusters is not None:
            self._restore_clusters(saved.clusters, state)
            for number, *limit in saved.clusters.limits.tolist():
                limits[number].append(ClusterCount(*limit))
        return [
            Node(bound, fixing, counts=(least, most), clusters=tuple(limits[number]))
            for number, (bound, fixing, (least, most)) in enumerate(rows)
        ]

    def save_if_due(self, tree: Tree) -> None:
        """Save, unless that was done just now."""
        if time.perf_counter() >= self._due:
            self.save(tree)

    def save(self, tree: Tree) -> None:
        """Hand the caller a checkpoint."""
        if self._on_checkpoint is None:
            return
        started, state, own = time.perf_counter(), tree.state, self._own
        nodes, floor = [], state.floor
        for node in tree.open_nodes():
            if node.bound < state.cutoff:
                nodes.append(node)
            else:
                floor = min(floor, node.bound)
        whole = (self._problem.min_open, self._problem.max_open)
        self._on_checkpoint(
            Checkpoint(
                fingerprint=self._fingerprint,
                gap=self._options.gap,
                alternatives=self._options.alternatives,
                nodes=state.nodes,
                floor=floor,
                plans=np.array([plan.routing.open[:own] for plan in state.plans], np.bool_).reshape(-1, own),
                bounds=np.array([node.bound for node in nodes], np.float64),
                fixings=np.array([node.fixing[:own] for node in nodes], np.int8).reshape(-1, own),
                counts=np.array([node.counts or whole for node in nodes], np.int64).reshape(-1, 2)
                - self._added,
                gains=state.gains[:, :own].copy(),
                trials=state.trials[:, :own].copy(),
                general=self._general,
                assignments=self._assignments(state.plans),
                clusters=self._saved_clusters(state, nodes),
            )
        )
        now = time.perf_counter()
        self._due = now + max(LEAST_INTERVAL, (now - started) / SAVING_SHARE)

    def _saved_clusters(self, state: SearchState, nodes: list[Node]) -> SavedClusters | None:
        if state.clusters is None or not nodes:
            return None
        order, spans = state.clusters
        limits = [(number, *limit) for number, node in enumerate(nodes) for limit in node.clusters]
        return SavedClusters(
            order=order[: self._own],  # a reduction's own warehouses are in no cluster, so they come last
            spans=spans,
            limits=np.array(limits, np.int64).reshape(-1, 4),
            gains=state.gains[:, len(order) :].copy(),
            trials=state.trials[:, len(order) :].copy(),
        )

    def _restore_clusters(self, saved: SavedClusters, state: SearchState) -> None:
        order = np.concatenate([saved.order, self._own + np.arange(self._added)])
        state.add_clusters(ClusterTree(order, saved.spans))
        state.gains[:, len(order) :], state.trials[:, len(order) :] = saved.gains, saved.trials

    def _assignments(self, plans: list[Incumbent]) -> Ints | None:
        if not self._assigns:
            return None
        return np.array([plan.routing.assignment() for plan in plans], np.int64).reshape(-1, self._markets)

    def _widened(self, table: NDArray, filler: int) -> NDArray:
        return np.pad(table, ((0, 0), (0, self._added)), constant_values=filler)
