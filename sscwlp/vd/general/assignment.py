"""Give each single-sourced market of an open network one server, with HiGHS's branch and cut."""

from collections.abc import Callable
from typing import Any, NamedTuple

import highspy
import numpy as np

from sscwlp.data.arrays import Floats, Mask
from sscwlp.data.errors import SolverError
from sscwlp.vd.general.open_network import OpenNetwork
from sscwlp.vd.general.program import CoreProgram
from sscwlp.vd.kernels.general.network import NONE

_RUN_WORK = 3e6
OPTIONS: dict[str, object] = {
    "mip_feasibility_tolerance": 1e-9,
    # These programs are small and many, so what HiGHS does to prepare for a long search does not pay.
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 100,
    "mip_pscost_minreliable": 1,
}


class Limits(NamedTuple):
    """When to stop: at a bound of `cutoff`, within `gap` of the best assignment, or after so many nodes."""

    cutoff: float
    gap: float
    nodes: int


class Assigned(NamedTuple):
    """A bound on the assignments searched, of at most the cutoff, and whether the search ran to its end."""

    bound: float
    finished: bool
    work: float


def assign(
    network: OpenNetwork,
    pairs: Mask,
    typical_cost: float,
    limits: Limits,
    on_found: Callable[[Floats, Floats], None],
    heartbeat: Callable[[], None],
) -> Assigned:
    """Search among these pairs of a server and an order.

    Costs here leave out the fixed ones. `on_found` gets the shares and flows of each better assignment.
    """
    program = CoreProgram(network, typical_cost, np.where(pairs.sum(axis=0) == 1, pairs.argmax(axis=0), NONE))
    overflow = program.add_overflow(0.0).astype(np.int32)  # so that there is always a column
    highs, status = program.highs, highspy.HighsModelStatus
    highs.changeColsBounds(len(overflow), overflow, np.zeros(len(overflow)), np.zeros(len(overflow)))
    program.include(pairs)
    whole = (
        len(program.costs) - len(program.order) + np.flatnonzero(network.orders.whole[program.order])
    ).astype(np.int32)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    cutoff = (limits.cutoff - program.constant_cost) / program.money
    program.set(mip_rel_gap=0.0, mip_abs_gap=limits.gap / program.money, mip_max_nodes=limits.nodes)
    program.set(objective_bound=cutoff if len(whole) else np.inf)
    program.set(**OPTIONS)
    raised: list[BaseException] = []

    def guarded(act: Callable[[Any], None]) -> Callable[[Any], None]:
        """An exception cannot pass through HiGHS, so it waits until HiGHS has stopped."""

        def callback(event: Any) -> None:
            try:
                if not raised:
                    act(event)
            except BaseException as error:
                raised.append(error)

        return callback

    highs.cbMipImprovingSolution.subscribe(
        guarded(lambda e: on_found(*program.flows(np.array(e.data_out.mip_solution))))
    )
    highs.cbMipInterrupt.subscribe(guarded(lambda _: heartbeat()))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(raised)))
    ended = program.run()
    if raised:
        raise raised[0]
    info, solution = highs.getInfo(), highs.getSolution()
    work = _RUN_WORK + max(info.simplex_iteration_count, 0) * (10_000 + 20 * highs.getNumRow())
    if ended == status.kModelEmpty:
        on_found(*program.flows(np.zeros(0)))
        return Assigned(program.constant_cost, True, work)
    if ended in (status.kInfeasible, status.kUnboundedOrInfeasible, status.kObjectiveBound):
        return Assigned(limits.cutoff, True, work)
    if ended not in (status.kOptimal, status.kSolutionLimit):
        raise SolverError(f"HiGHS cannot assign the markets ({highs.modelStatusToString(ended)})")
    if solution.value_valid:
        on_found(*program.flows(np.array(solution.col_value)))
    bound = info.mip_dual_bound if len(whole) else info.objective_function_value
    bound = min(bound * program.money + program.constant_cost, limits.cutoff)
    return Assigned(bound, ended == status.kOptimal, work)
