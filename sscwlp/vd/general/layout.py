"""All that the threads of one search share."""

import numpy as np

from sscwlp.data.arrays import FREE, Fixing
from sscwlp.problem.general import GeneralProblem
from sscwlp.vd.general.covers import Covers
from sscwlp.vd.general.multipliers import row_scales
from sscwlp.vd.general.network import dearest_plan, general_network
from sscwlp.vd.general.orders import Orders
from sscwlp.vd.kernels.general.fixing import propagate


class Layout:
    """A problem with its network, cover rows and orders. `scale` is a typical total cost."""

    def __init__(self, problem: GeneralProblem) -> None:
        self.problem = problem
        self.net = net = general_network(problem)
        self.covers = Covers(problem, net)
        self.orders = Orders.of(problem)
        self.linked = problem.forced[net.feeders.site] == FREE
        self.scales = row_scales(problem, net, self.covers, int(np.count_nonzero(self.linked)))
        self.dearest = dearest_plan(problem)
        self.scale = net.unit_price * float(problem.demand.sum()) or 1e-3 * self.dearest

    def narrow(self, fixing: Fixing) -> bool:
        """Make the decisions that follow from those made. Return whether there may be a plan."""
        propagate(self.net.sites, fixing)
        possible = self.covers.narrow(fixing)
        propagate(self.net.sites, fixing)
        return possible
