"""The figures of Verma and Sharma (2011) that the study is set beside.

The t-values are those printed in its Tables 2, 3 and 6. The means are ours, taken over its Appendices.
"""

from typing import NamedTuple

INSTANCES = {"A": 25, "B": 25, "P1": 20, "P2": 20, "P3": 20, "P4": 20}
"""The classes of the study, and how many instances the paper has of each."""

BOUND_CLASSES = ("A", "B")
"""These compare bounds; the others compare searches."""


class Bounds(NamedTuple):
    """Means for R1 to R4; then the mean gain and t of R1-R2, R1-R3, R1-R4, R2-R3, R2-R4 and R3-R4."""

    values: tuple[float, ...]
    iterations: tuple[int, ...]
    gains: tuple[float, ...]
    t: tuple[float, ...]


class PublishedEffort(NamedTuple):
    """Means for BB, R1, R2 and R3; then the mean change and t from each to the next."""

    means: tuple[float, ...]
    changes: tuple[float, ...]
    t: tuple[float, ...]


class Searches(NamedTuple):
    """The mean optimum, and what it took to prove."""

    optimum: float
    nodes: PublishedEffort
    seconds: PublishedEffort


BOUNDS = {
    ("A", "left"): Bounds(
        (13519.43, 13517.87, 13517.87, 13519.43),
        (2359, 36, 36, 71),
        (-0.00012, -0.00012, 0.0, 0.0, 0.00012, 0.00012),
        (-23.1, -23.1, -0.16, 1.0, 23.35, 23.35),
    ),
    ("A", "right"): Bounds(
        (13519.44, 13517.75, 13517.75, 13519.44),
        (1060, 43, 43, 67),
        (-0.00013, -0.00013, 0.0, 0.0, 0.00013, 0.00013),
        (-24.3, -24.7, 1.44, 2.2, 24.3, 24.71),
    ),
    ("B", "left"): Bounds(
        (770.92, 770.92, 800.82, 801.06),
        (111, 49, 53, 214),
        (0.0, 0.04131, 0.04156, 0.04131, 0.04156, 0.00024),
        (1.01, 6.29, 6.35, 6.29, 6.35, 1.63),
    ),
    ("B", "right"): Bounds(
        (782.73, 782.72, 812.54, 812.57),
        (2532, 77, 67, 1186),
        (-0.00002, 0.04032, 0.04036, 0.04034, 0.04038, 0.00004),
        (-0.61, 6.29, 6.29, 6.29, 6.29, 3.18),
    ),
}

SEARCHES = {
    "P1": Searches(
        4524.89,
        PublishedEffort((211.25, 187.9, 170.0, 162.1), (-0.098, -0.076, -0.057), (-5.02, -3.12, -2.75)),
        PublishedEffort((2753, 2405, 2157, 2112), (-0.130, -0.092, -0.025), (-5.24, -3.53, -1.76)),
    ),
    "P2": Searches(
        617.49,
        PublishedEffort((41.4, 39.8, 39.5, 39.5), (-0.061, -0.013, 0.0), (-2.67, -1.32, 1.0)),
        PublishedEffort((937, 887, 871, 864), (-0.092, -0.038, -0.020), (-2.92, -1.8, -1.96)),
    ),
    "P3": Searches(
        39915.15,
        PublishedEffort((978.15, 885.0, 817.45, 764.8), (-0.077, -0.082, -0.063), (-5.07, -5.56, -3.82)),
        PublishedEffort((229173, 205703, 189532, 178017), (-0.078, -0.084, -0.061), (-5.1, -5.72, -3.83)),
    ),
    "P4": Searches(
        9101.09,
        PublishedEffort((666.05, 644.05, 590.7, 572.8), (-0.028, -0.114, -0.026), (-2.22, -3.83, -3.1)),
        PublishedEffort((142302, 137442, 126516, 122652), (-0.031, -0.114, -0.027), (-2.47, -3.82, -3.28)),
    ),
}
