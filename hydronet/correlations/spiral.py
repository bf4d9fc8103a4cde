"""The mean Darcy factor of a whole smooth spiral. Radii, pitch and length are in bores."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import DJORDJEVIC, MURAKAMI

_FLAT = {"cone_degrees": (180, 180)}


def factor_from_line(
    line: Array, inner_ratio: Array, outer_ratio: Array, pitch_ratio: Array, length_ratio: Array
) -> Array:
    """Darcy's f from Δp / (2 ρ V²) times Ali and Seshadri's geometric group."""
    return line * (4 * (outer_ratio * (outer_ratio - inner_ratio)) ** 0.75 / (pitch_ratio * length_ratio))


@correlation(f"{MURAKAMI}, eq. 8", {"dean": (13.5, 2000)}, extrapolates=("high dean",))
def murakami_laminar(reynolds: Array, curvature_ratio: Array) -> Array:
    """Laminar flow, measured on spirals and helices. A spiral's curvature is that of length / (π turns)."""
    root = np.sqrt(curvature_ratio)
    return 1376 * root / (1.56 + np.log10(reynolds * root)) ** 5.76


@correlation(f"{MURAKAMI}, eq. 10", {"ito_number": (15, np.inf)})
def murakami_turbulent(reynolds: Array, curvature_ratio: Array) -> Array:
    """Turbulent flow, measured on spirals and helices."""
    return 0.273 * curvature_ratio**0.1 * reynolds**-0.2


@correlation(f"Ito (1959), in {MURAKAMI}, eq. 9", {"ito_number": (6, np.inf)}, extrapolates=True)
def ito_power_law(reynolds: Array, curvature_ratio: Array) -> Array:
    """Ito's shorter formula for turbulent flow in a strongly curved tube."""
    return 0.316 * curvature_ratio**0.1 * reynolds**-0.2


@correlation(f"Ali and Seshadri (1971), in {DJORDJEVIC}, eq. 17", {"reynolds": (0, 6000)} | _FLAT, extrapolates=True)
def ali_seshadri_laminar(
    reynolds: Array, inner_ratio: Array, outer_ratio: Array, pitch_ratio: Array, length_ratio: Array
) -> Array:
    """Laminar flow through a flat spiral."""
    return factor_from_line(49 * reynolds**-0.67, inner_ratio, outer_ratio, pitch_ratio, length_ratio)


@correlation(
    f"Ali and Seshadri (1971), in {DJORDJEVIC}, eq. 18", {"reynolds": (10_000, np.inf)} | _FLAT, extrapolates=True
)
def ali_seshadri_turbulent(
    reynolds: Array, inner_ratio: Array, outer_ratio: Array, pitch_ratio: Array, length_ratio: Array
) -> Array:
    """Turbulent flow through a flat spiral."""
    return factor_from_line(0.65 * reynolds**-0.18, inner_ratio, outer_ratio, pitch_ratio, length_ratio)


@correlation(f"Kubair and Kuloor (1966), in {DJORDJEVIC}, eq. 14", {"reynolds": (300, 7000)} | _FLAT)
def kubair_kuloor_laminar(reynolds: Array, inner_ratio: Array, outer_ratio: Array, length_ratio: Array) -> Array:
    """Laminar flow through a flat spiral."""
    return 50.96 * (length_ratio * (inner_ratio + outer_ratio)) ** -0.3 / np.sqrt(reynolds)


@correlation(f"Kubair and Kuloor (1966), in {DJORDJEVIC}, eq. 15", {"reynolds": (7000, np.inf)} | _FLAT)
def kubair_kuloor_turbulent(reynolds: Array, inner_ratio: Array, outer_ratio: Array) -> Array:
    """Turbulent flow through a flat spiral; 1.5 to 2 times Murakami's."""
    return 0.316 * reynolds**-0.25 + 0.41 * (inner_ratio + outer_ratio) ** -0.9


@correlation(
    f"Rennels and Hudson (2012), in {DJORDJEVIC}, eq. 16", {"reynolds": (4000, np.inf)} | _FLAT, extrapolates=True
)
def rennels_hudson(
    straight_factor: Array, inner_ratio: Array, outer_ratio: Array, pitch_ratio: Array, length_ratio: Array
) -> Array:
    """A flat spiral as a row of bends, on the straight tube's factor."""
    each_turn = straight_factor * (np.pi * (outer_ratio + inner_ratio) + 4.8) + 0.20
    turns = (outer_ratio - inner_ratio) / pitch_ratio
    return (turns * each_turn + 13.2 * straight_factor / inner_ratio**2) / length_ratio
