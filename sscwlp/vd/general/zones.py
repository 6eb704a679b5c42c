"""Group the markets into zones of similar lane costs."""

import heapq

import numpy as np

from sscwlp.data.arrays import Floats, Ints

_FEATURES = 24


def market_zones(lane_cost: Floats, volume: Floats, count: int) -> list[Ints]:
    """At most `count` zones, made by halving the most scattered one again and again.

    `lane_cost` has a row for each site. Large markets count for more, so they get small zones.
    """
    costs = lane_cost[np.isfinite(lane_cost).any(axis=1)]
    costs = costs[:: max(len(costs) // _FEATURES, 1)]
    far = 1.5 * np.quantile(np.abs(costs[np.isfinite(costs)]), 0.9) if costs.size else 0.0
    features, weight = costs.clip(-far, far).T, np.sqrt(volume + 1e-3 * (volume.mean() or 1.0))

    def entry(zone: Ints) -> tuple[float, int, Ints, Ints]:
        offset = features[zone] - weight[zone] @ features[zone] / weight[zone].sum()
        scatter = weight[zone] @ offset**2
        side = offset[:, scatter.argmax()] > 0 if scatter.any() else np.zeros(len(zone), np.bool_)
        return -float(scatter.sum()) * (side.any() and not side.all()), int(zone[0]), zone[side], zone[~side]

    zones = [entry(np.arange(len(volume)))]
    while len(zones) < count and zones[0][0] < 0:
        for half in heapq.heappop(zones)[2:]:
            heapq.heappush(zones, entry(half))
    return [np.concatenate(zone[2:]) for zone in zones]
