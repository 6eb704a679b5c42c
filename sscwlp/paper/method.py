"""The methods `bb`, `r1`, `r2` and `r3`: the paper's depth-first search, with one bound each."""

import math
from contextlib import ExitStack, suppress

from sscwlp.data.progress import Phase
from sscwlp.data.result import Status
from sscwlp.lp.glpk import Program
from sscwlp.lp.matrix import formulate
from sscwlp.lp.model import Form
from sscwlp.lp.two_stage import as_general
from sscwlp.paper.explorer import PaperExplorer, linear, priced
from sscwlp.paper.lagrangian import Lagrangian, warm_up
from sscwlp.paper.sides import sides_of
from sscwlp.problem.two_stage import TwoStageProblem
from sscwlp.search.monitor import Monitor
from sscwlp.search.node import Node
from sscwlp.search.node_queue import NodeQueue
from sscwlp.search.options import Options, Outcome
from sscwlp.search.state import SearchState
from sscwlp.search.tree import Halt, Tree
from sscwlp.vd.compiling import prepare


def run(problem: TwoStageProblem, options: Options, monitor: Monitor) -> Outcome:
    """Solve the plain model."""
    lagrangian = options.method in ("r2", "r3") and problem.demand.any()
    if lagrangian and not prepare(monitor, warm_up):
        return Outcome(None, -math.inf, 0, Status.INTERRUPTED)
    monitor.enter(Phase.SEARCHING)
    tree = Tree(NodeQueue(budget=0), SearchState.blank(options, len(problem.capacity)), monitor)
    tree.queue.push([Node(-math.inf, problem.forced.copy())])
    with suppress(Halt), ExitStack() as loaded:

        def load(form: Form) -> Program:
            tree.heartbeat()
            return loaded.enter_context(
                Program(formulate(as_general(problem), form, tree.heartbeat), poll=tree.heartbeat)
            )

        flows, relaxation = load(Form.WEAK), None
        if lagrangian:
            relaxation = priced(
                Lagrangian(list(sides_of(problem).values()), str(options.method), tree.heartbeat)
            )
        elif options.method == "r1":
            relaxation = linear(lambda: load(Form.STRONG))
        tree.search(PaperExplorer(problem, tree, flows, relaxation))
    return tree.outcome()
