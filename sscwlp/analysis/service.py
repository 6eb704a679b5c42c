"""How far goods travel on their last lane."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sscwlp.analysis.shipments import Shipment, mean_and_longest
from sscwlp.data.instance import Instance
from sscwlp.data.lanes import LAST_LEGS, no_longer_than
from sscwlp.display.numbers import round_below


@dataclass(frozen=True)
class Service:
    """Delivery distances, weighted by volume.

    `curve` has each distance delivered over, rising, with the share of all demand that arrives within it.
    Unserved demand is within no distance, as for a service level, so the curve may end below 1.
    """

    mean_distance: float
    longest_distance: float
    curve: list[tuple[float, float]]

    @classmethod
    def of(cls, deliveries: Sequence[Shipment], demand: float) -> "Service | None":
        """`None` if nothing is delivered, or the length of some delivery is not known."""
        mean, longest = mean_and_longest(deliveries)
        if mean is None or longest is None or not demand:
            return None
        moved = [delivery for delivery in deliveries if delivery.volume > 0]
        distances, at = np.unique(np.array([delivery.distance for delivery in moved]), return_inverse=True)
        shares = np.bincount(at, [delivery.volume for delivery in moved]).cumsum() / demand
        return cls(mean, longest, list(zip(distances.tolist(), shares.clip(max=1).tolist(), strict=True)))

    def share_within(self, distance: float) -> float:
        """The share of all demand that arrives over a lane no longer than this."""
        distances, shares = np.array(self.curve).T
        return float(shares[no_longer_than(distances, distance)].max(initial=0.0))

    def distance_for(self, share: float) -> float | None:
        """The least distance within which this share of all demand arrives, if so much is served."""
        return next((distance for distance, reached in self.curve if reached >= share - 1e-9), None)

    def round_distances(self) -> list[float]:
        """Five to twelve round distances, of which the last takes in every delivery."""
        if self.longest_distance < 1e-30:
            return [self.longest_distance]
        step = round_below(self.longest_distance / 5)
        return [float(f"{n * step:.12g}") for n in range(1, int(np.ceil(self.longest_distance / step)) + 1)]


def distance_unit(instance: Instance) -> str:
    """`km` where distances come from latitudes. A table of them, or a plane, has units of its own."""
    stated = any(getattr(instance, f"{leg}_distance") is not None for leg in LAST_LEGS)
    return "km" if not stated and all(market.lat is not None for market in instance.markets) else ""
