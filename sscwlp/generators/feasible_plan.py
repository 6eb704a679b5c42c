"""One way to serve every market from a single site. Limits that it keeps leave a random network feasible."""

import numpy as np

from sscwlp.data.arrays import Floats, Ints, Mask


def feasible_assignment(distance: Floats, volume: Floats, capacity: Floats, minimum: Floats) -> Ints:
    """The site of each market. It is near, and keeps to `capacity` and `minimum` where that is easy."""
    is_open = np.ones(len(capacity), np.bool_)
    while True:
        site_of = _nearest_with_room(distance, volume, capacity, is_open)
        load = np.bincount(site_of, volume, len(capacity))
        short = np.flatnonzero(is_open & (load < minimum))
        closing = short[np.argsort(load[short] / minimum[short], kind="stable")[: (len(short) + 2) // 3]]
        if not len(closing) or capacity[is_open].sum() - capacity[closing].sum() < 1.2 * volume.sum():
            return site_of
        is_open[closing] = False


def _nearest_with_room(distance: Floats, volume: Floats, capacity: Floats, is_open: Mask) -> Ints:
    """The largest markets choose first. One that fits nowhere goes where there is most room."""
    room = np.where(is_open, capacity, -np.inf)
    site_of = np.empty(len(volume), np.int64)
    for k in np.argsort(-volume, kind="stable").tolist():
        fits = room >= volume[k]
        site_of[k] = site = np.where(fits, distance[:, k], np.inf).argmin() if fits.any() else room.argmax()
        room[site] -= volume[k]
    return site_of
