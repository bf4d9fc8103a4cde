"""Darcy's factor in the bends of a train of 180° returns, over their own length."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import DAS, FLUIDS

# Bends act alone beyond these, as multiples of the bore.
INTERACTING = {"bend_ratio": (4.0, 20.0), "spacer_ratio": (0.0, 30.0)}


@correlation(
    f"{DAS}, eq. 7",
    {
        "reynolds": (3500, 30_000),
        "dean": (700, 5000),
        "bend_ratio": (6.43, 13.03),
        "spacer_ratio": (3.16, 6.41),
        "bends": (9, 15),
    },
    error=0.04,
    extrapolates=("dean",),
)
def das(reynolds: Array, bend_ratio: Array, spacer_ratio: Array, bends: Array) -> Array:
    """Turbulent flow through close-set bends."""
    dean = reynolds / np.sqrt(bend_ratio)
    return 4 * 10 ** (1.3e-3 * bends**1.7 - 0.54) * spacer_ratio**-1.1 * dean**-0.252


@correlation(
    f"Popiel and Wojtkowiak (2000), in {DAS}, eq. 2",
    {"reynolds": (200, 18_000), "bend_dean": (1, np.inf)},
    extrapolates=("low reynolds",),
)
def popiel_wojtkowiak(reynolds: Array, bend_ratio: Array) -> Array:
    """Laminar flow through a wavy tube. Their Dean number has no square root."""
    return 64 / reynolds * np.exp(0.021796 + 0.0413356 * np.log(reynolds / bend_ratio) ** 2)


@correlation(f"Wojtkowiak, in {DAS}, eq. 3", {"reynolds": (200, 18_000)} | INTERACTING)
def wojtkowiak(reynolds: Array, bend_ratio: Array, spacer_ratio: Array) -> Array:
    """Laminar flow through bends with spacers. No second source confirms it."""
    dean = reynolds / bend_ratio
    level, slope = 0.121433 - 0.00182313 * spacer_ratio, -0.010311 + 0.0001936 * spacer_ratio
    return level + slope * np.log(dean) + (16.68855 - 0.16757 * spacer_ratio) / dean


@correlation(f"Rennels and Hudson (2012), in {FLUIDS}", {"reynolds": (4000, np.inf)}, extrapolates=True)
def lone_bends(straight_factor: Array, bend_ratio: Array) -> Array:
    """Bends so far apart that each acts alone, on the straight tube's factor."""
    radius = bend_ratio / 2
    return straight_factor + (0.10 + straight_factor * (2.4 + 13.2 / radius**4)) / (np.pi * radius)
