"""Darcy's factor of turbulent flow in a tube with helical ribs.

Unless it says otherwise, a formula's velocity, Reynolds number and f L / d are on the bore without ribs.
"""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import about, correlation
from hydronet.correlations.sources import GRADZIEL

_ANY_RIBS = ("diameter", "ribs", "height_ratio", "helix_degrees")
_ZDANIUK = {"reynolds": (12_000, 60_000), "ribs": (10, 45), "height_ratio": (0.0199, 0.0327), "helix_degrees": (25, 48)}


@correlation(
    f"{GRADZIEL}, eq. 20",
    {"reynolds": (20_000, 95_000), "ribs": (6, 6), "height_ratio": about(1 / 34.9), "helix_degrees": about(30)},
    error=0.05,
)
def gradziel(reynolds: Array) -> Array:
    """One boiler tube, on a circle of its hydraulic diameter.

    >>> round(float(gradziel(50_523)), 4)
    0.0238
    """
    return 0.377 * reynolds**-0.255


@correlation(
    f"Carnavos (1979), in {GRADZIEL}, eq. 9",
    {"reynolds": (10_000, 120_000), "diameter": (0.00318, 0.0238), "ribs": (5, 40), "helix_degrees": (0, 20)},
    extrapolates=_ANY_RIBS,
)
def carnavos(reynolds: Array, area_ratio: Array, helix_degrees: Array) -> Array:
    """High, nearly straight fins, on the hydraulic diameter and the true area."""
    return 4 * 0.046 * np.sqrt(area_ratio) * np.cos(np.radians(helix_degrees)) ** -0.75 * reynolds**-0.2


@correlation(f"Zdaniuk, Chamra and Mago (2008), in {GRADZIEL}, eq. 11", _ZDANIUK, extrapolates=_ANY_RIBS)
def zdaniuk(reynolds: Array, ribs: Array, height_ratio: Array, helix_degrees: Array) -> Array:
    """Many low ribs, fitted by least squares."""
    return 4 * 0.128 * ribs**0.235 * height_ratio**0.319 * helix_degrees**0.397 * reynolds**-0.305


@correlation(f"Zdaniuk, Luck and Chamra (2008), in {GRADZIEL}, eq. 12", _ZDANIUK)
def zdaniuk_groups(reynolds: Array, ribs: Array, height_ratio: Array, helix_degrees: Array) -> Array:
    """Many low ribs, fitted on five simple groups."""
    shape = height_ratio * (17.893 + (17.799 * helix_degrees - 692.383) / ribs) - 5.283e-5 * ribs * helix_degrees
    return 4 * np.exp(shape - 1.027) * reynolds**-0.33


@correlation(f"Zdaniuk, Chamra and Walters (2008), in {GRADZIEL}, eq. 13", _ZDANIUK, extrapolates=_ANY_RIBS)
def zdaniuk_network(reynolds: Array, ribs: Array, height_ratio: Array, helix_degrees: Array) -> Array:
    """Many low ribs, fitted by a neural network to several authors' data."""
    return 4 * 0.120 * ribs**0.267 * height_ratio**0.385 * helix_degrees**0.276 * reynolds**-0.260


@correlation(
    f"Webb, Narayanamurthy and Thors (2000), in {GRADZIEL}, eq. 14",
    {"reynolds": (15_000, 50_000), "ribs": (18, 45), "height_ratio": (0.0212, 0.0354), "helix_degrees": (25, 45)},
    extrapolates=_ANY_RIBS,
)
def webb(reynolds: Array, ribs: Array, height_ratio: Array, helix_degrees: Array) -> Array:
    """Many low ribs."""
    return 4 * 0.108 * ribs**0.221 * height_ratio**0.785 * helix_degrees**0.78 * reynolds**-0.283


@correlation(
    f"Ravigururajan and Bergles (1996), in {GRADZIEL}, eq. 8",
    {"reynolds": (5000, 250_000), "height_ratio": (0.01, 0.2), "pitch_ratio": (0.1, 7), "helix_degrees": (27, 90)},
)
def ravigururajan_bergles(reynolds: Array, height_ratio: Array, pitch_ratio: Array, helix_degrees: Array) -> Array:
    """Ribs of any kind, here with two sharp corners and upright flanks."""
    angle = helix_degrees / 90
    ribbing = (
        29.1
        * reynolds ** (0.67 - 0.06 * pitch_ratio - 0.49 * angle)
        * height_ratio ** (1.37 - 0.157 * pitch_ratio)
        * pitch_ratio ** (-1.66e-6 * reynolds - 0.33 * angle)
        * angle ** (4.59 + 4.11e-6 * reynolds - 0.15 * pitch_ratio)
        * (1 + 2.94 / 2)
    )
    return 4 * (1.58 * np.log(reynolds) - 3.28) ** -2 * (1 + ribbing ** (15 / 16)) ** (16 / 15)
