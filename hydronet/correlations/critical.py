"""The Reynolds number at which flow in a curved tube turns turbulent."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import SMUSZ

_CIONCOLINI = f"Cioncolini and Santini (2006), in {SMUSZ}"


@correlation(f"Ito (1959), in {SMUSZ}, eq. 15", {"curvature_ratio": (1 / 860, 1 / 15)}, extrapolates=True)
def ito_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a curved tube.

    >>> round(float(ito_critical(0.05)))
    7668
    """
    return 20_000 * curvature_ratio**0.32


@correlation(f"Srinivasan et al. (1970), in {SMUSZ}, eq. 16", {"curvature_ratio": (1 / 200, np.inf)}, extrapolates=True)
def srinivasan_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a helix or of a place on a spiral."""
    return 2100 * (1 + 12 * np.sqrt(curvature_ratio))


@correlation(f"Schmidt (1967), in {SMUSZ}, eq. 17", {"curvature_ratio": (1 / 200, np.inf)}, extrapolates=True)
def schmidt_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a helix."""
    return 2300 * (1 + 8.6 * curvature_ratio**0.45)


@correlation(
    f"Kubair and Varrier (1961), in {SMUSZ}, eq. 18", {"curvature_ratio": (1 / 2000, 1 / 9.7)}, extrapolates=True
)
def kubair_varrier_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a helix."""
    return 12_730 * curvature_ratio**0.2


@correlation(
    f"Wojtkowiak and Oleśkowicz-Popiel (1995), in {SMUSZ}, eq. 19",
    {"curvature_ratio": (1 / 205, np.inf)},
    extrapolates=True,
)
def wojtkowiak_popiel_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a helix."""
    return 2300 * (1 + 12 * curvature_ratio**0.58)


@correlation(f"Mishra and Gupta (1979), in {SMUSZ}, eq. 20", {"curvature_ratio": (0, 1 / 10)}, extrapolates=True)
def mishra_gupta_critical(curvature_ratio: Array) -> Array:
    """Ito's number, confirmed for steep helices on the curvature that includes their pitch."""
    return ito_critical(curvature_ratio)


@correlation(f"{_CIONCOLINI}, eq. 21", {"curvature_ratio": (1 / 24, np.inf)}, extrapolates=True)
def cioncolini_strong_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a strongly curved helix."""
    return 30_000 * curvature_ratio**0.47


@correlation(f"{_CIONCOLINI}, eq. 22", {"curvature_ratio": (1 / 110, 1 / 30)}, extrapolates=True)
def cioncolini_lower_critical(curvature_ratio: Array) -> Array:
    """The first of two breaks in the friction of a moderately curved helix."""
    return 12_500 * curvature_ratio**0.31


@correlation(f"{_CIONCOLINI}, eq. 23", {"curvature_ratio": (1 / 110, 1 / 30)}, extrapolates=True)
def cioncolini_upper_critical(curvature_ratio: Array) -> Array:
    """The second of two breaks in the friction of a moderately curved helix."""
    return 120_000 * curvature_ratio**0.57


@correlation(f"{_CIONCOLINI}, eq. 24", {"curvature_ratio": (0, 1 / 150)}, extrapolates=True)
def cioncolini_mild_critical(curvature_ratio: Array) -> Array:
    """Critical Reynolds number of a mildly curved helix."""
    return 2300 * (1 + 210 * curvature_ratio**1.12)
