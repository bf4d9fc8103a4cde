"""Darcy's factor in a tube of constant curvature. The curvature ratio is the bore over twice its radius."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import FLUIDS, MURAKAMI, SMUSZ
from hydronet.correlations.straight import colebrook


@correlation(f"{MURAKAMI}, eq. 2")
def curvature_diameter(coil_diameter: Array, pitch: Array) -> Array:
    """Twice the radius of curvature of a helix.

    >>> round(float(curvature_diameter(130.2, 436)), 1)
    278.1
    """
    return coil_diameter + (pitch / np.pi) ** 2 / coil_diameter


@correlation(f"{SMUSZ}, eqs. 1 to 3")
def turn_diameter(coil_diameter: Array, pitch: Array) -> Array:
    """The diameter of a circle as long as one turn of a helix."""
    return np.hypot(coil_diameter, pitch / np.pi)


@correlation(f"Ito (1959), in {MURAKAMI}, eq. 7", {"dean": (13.5, 2000)}, extrapolates=("high dean",))
def ito_laminar(reynolds: Array, curvature_ratio: Array) -> Array:
    """Laminar flow in a curved tube.

    >>> round(float(ito_laminar(2000, 0.05)), 4)
    0.0814
    """
    root = np.sqrt(curvature_ratio)
    return 64 * 21.5 * root / (1.56 + np.log10(reynolds * root)) ** 5.73


@correlation("Ito (1959)", {"ito_number": (0.034, 300)}, extrapolates=True)
def ito_turbulent(reynolds: Array, curvature_ratio: Array) -> Array:
    """Turbulent flow in a curved tube."""
    return 0.304 * reynolds**-0.25 + 0.029 * np.sqrt(curvature_ratio)


@correlation(
    f"White (1929), in {FLUIDS}",
    {"dean": (11.6, 2000), "curvature_ratio": (3.878e-4, 0.066)},
    extrapolates=("curvature_ratio",),
)
def white_laminar(reynolds: Array, curvature_ratio: Array) -> Array:
    """Laminar flow in a curved tube."""
    onset = np.minimum(11.6 / (reynolds * np.sqrt(curvature_ratio)), 1.0)
    return 64 / reynolds / (1 - (1 - onset**0.45) ** (1 / 0.45))


@correlation(f"Schmidt (1967), in {FLUIDS}", {"reynolds": (100, np.inf)})
def schmidt_laminar(reynolds: Array, curvature_ratio: Array) -> Array:
    """Laminar flow in a helix."""
    return 64 / reynolds * (1 + 0.14 * curvature_ratio**0.97 * reynolds ** (1 - 0.644 * curvature_ratio**0.312))


@correlation(f"Schmidt (1967), in {FLUIDS}", {"reynolds": (0, 22_000)})
def schmidt_transition(reynolds: Array, curvature_ratio: Array) -> Array:
    """Turbulent flow in a helix, just above its critical Reynolds number."""
    return colebrook(reynolds, 0.0) * (1 + 2.88e4 / reynolds * curvature_ratio**0.62)


@correlation(f"Schmidt (1967), in {FLUIDS}", {"reynolds": (22_000, 150_000)})
def schmidt_turbulent(reynolds: Array, curvature_ratio: Array) -> Array:
    """Turbulent flow in a helix."""
    return colebrook(reynolds, 0.0) * (1 + 0.0823 * (1 + curvature_ratio) * curvature_ratio**0.53 * reynolds**0.25)


@correlation("Mishra and Gupta (1979)", {"dean": (1, 3000)})
def mishra_gupta_laminar(reynolds: Array, curvature_ratio: Array) -> Array:
    """Laminar flow in a helix."""
    return 64 / reynolds * (1 + 0.033 * np.log10(reynolds * np.sqrt(curvature_ratio)) ** 4)


@correlation("Mishra and Gupta (1979)", {"reynolds": (0, 1e5)})
def mishra_gupta_turbulent(reynolds: Array, curvature_ratio: Array) -> Array:
    """Turbulent flow in a helix."""
    return 0.3164 * reynolds**-0.25 + 0.03 * np.sqrt(curvature_ratio)
