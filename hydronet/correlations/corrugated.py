"""Corrugated hose, straight and wound into a flat spiral. Velocity and Reynolds number are on the smallest bore."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import about, correlation
from hydronet.correlations.sources import DJORDJEVIC
from hydronet.correlations.spiral import factor_from_line

FIRST_CRITICAL_REYNOLDS = 1300.0

_LEAST, _MOST = 150.0, 15_000.0
_HOSE = {"depth_ratio": about(1.2 / 9.3), "depth_to_pitch": about(1.2 / 4.2)}
_COIL = _HOSE | {"inner_ratio": about(25 / 9.3), "outer_ratio": about(202 / 9.3), "cone_degrees": (180, 180)}
_ANY_SHAPE = tuple(_COIL)
_STILL_RISING = {"reynolds": "The measured friction factor was still rising there, so the real drop may be higher."}


@correlation(f"{DJORDJEVIC}, eq. 10", {"reynolds": (_LEAST, 1300)} | _HOSE, 0.07, extrapolates=True)
def djordjevic_laminar(reynolds: Array) -> Array:
    """Laminar flow in a straight hose."""
    return 64 / reynolds


@correlation(f"{DJORDJEVIC}, eq. 11", {"reynolds": (1300, 1600)} | _HOSE, 0.04, _ANY_SHAPE)
def djordjevic_onset(reynolds: Array) -> Array:
    """The steep rise where laminar flow breaks down in a straight hose."""
    return 0.0045 * np.exp(0.002 * reynolds)


@correlation(f"{DJORDJEVIC}, eq. 12", {"reynolds": (1600, 4000)} | _HOSE, 0.05, _ANY_SHAPE)
def djordjevic_transition(reynolds: Array) -> Array:
    """The dip before fully rough flow in a straight hose."""
    return 0.0942 * (6e-9 * reynolds**2 - 6e-5 * reynolds + 1.081)


@correlation(f"{DJORDJEVIC}, eq. 13", {"reynolds": (4000, _MOST)} | _HOSE, 0.03, extrapolates=True)
def djordjevic_rough(reynolds: Array) -> Array:
    """Fully rough flow in a straight hose."""
    return np.full(np.shape(reynolds), 0.0942)


@correlation(f"{DJORDJEVIC}, eq. 19", {"reynolds": (_LEAST, 2100)} | _COIL, 0.07, (*_ANY_SHAPE, "high reynolds"))
def djordjevic_outer_laminar(
    reynolds: Array,
    inner_ratio: Array,
    outer_ratio: Array,
    pitch_ratio: Array,
    length_ratio: Array,
    depth_to_pitch: Array,
) -> Array:
    """Mean factor of laminar flow in a corrugated spiral fed at its outer turn."""
    line = 34.83 * reynolds**-0.63 / depth_to_pitch**0.25
    return factor_from_line(line, inner_ratio, outer_ratio, pitch_ratio, length_ratio)


@correlation(
    f"{DJORDJEVIC}, eq. 20", {"reynolds": (2100, _MOST)} | _COIL, 0.05, (*_ANY_SHAPE, "low reynolds"), _STILL_RISING
)
def djordjevic_outer_turbulent(
    reynolds: Array,
    inner_ratio: Array,
    outer_ratio: Array,
    pitch_ratio: Array,
    length_ratio: Array,
    depth_to_pitch: Array,
) -> Array:
    """Mean factor of turbulent flow in a corrugated spiral fed at its outer turn."""
    line = 0.042 * reynolds**0.241 / depth_to_pitch**0.25
    return factor_from_line(line, inner_ratio, outer_ratio, pitch_ratio, length_ratio)


@correlation(f"{DJORDJEVIC}, eq. 21", {"reynolds": (_LEAST, 3500)} | _COIL, 0.07, (*_ANY_SHAPE, "high reynolds"))
def djordjevic_inner_laminar(
    reynolds: Array,
    inner_ratio: Array,
    outer_ratio: Array,
    pitch_ratio: Array,
    length_ratio: Array,
    depth_to_pitch: Array,
) -> Array:
    """Mean factor of laminar flow in a corrugated spiral fed at its inner turn."""
    line = 38.74 * reynolds**-0.6 / depth_to_pitch**0.25
    return factor_from_line(line, inner_ratio, outer_ratio, pitch_ratio, length_ratio)


@correlation(
    f"{DJORDJEVIC}, eq. 22", {"reynolds": (3500, _MOST)} | _COIL, 0.05, (*_ANY_SHAPE, "low reynolds"), _STILL_RISING
)
def djordjevic_inner_turbulent(
    reynolds: Array,
    inner_ratio: Array,
    outer_ratio: Array,
    pitch_ratio: Array,
    length_ratio: Array,
    depth_to_pitch: Array,
) -> Array:
    """Mean factor of turbulent flow in a corrugated spiral fed at its inner turn."""
    line = 0.032 * reynolds**0.261 / depth_to_pitch**0.25
    return factor_from_line(line, inner_ratio, outer_ratio, pitch_ratio, length_ratio)


def _smooth_second_critical(inner_ratio: Array, pitch_ratio: Array) -> Array:
    return FIRST_CRITICAL_REYNOLDS * (1 + 6.25 * inner_ratio**-0.17 * (pitch_ratio / inner_ratio) ** 0.1)


@correlation(f"{DJORDJEVIC}, eq. 24", {"depth_to_pitch": (0.2, np.inf)})
def djordjevic_outer_critical(inner_ratio: Array, pitch_ratio: Array, depth_to_pitch: Array) -> Array:
    """The Reynolds number at which a corrugated spiral fed at its outer turn is turbulent throughout.

    >>> round(float(djordjevic_outer_critical(25 / 9.3, 13.6 / 9.3, 1.2 / 4.2)))
    2218
    """
    return _smooth_second_critical(inner_ratio, pitch_ratio) * depth_to_pitch


@correlation(f"{DJORDJEVIC}, eq. 26", {"depth_to_pitch": (0.2, np.inf)})
def djordjevic_inner_critical(inner_ratio: Array, pitch_ratio: Array, depth_to_pitch: Array) -> Array:
    """The Reynolds number at which a corrugated spiral fed at its inner turn is turbulent throughout."""
    return _smooth_second_critical(inner_ratio, pitch_ratio) * depth_to_pitch**0.6


@correlation(f"{DJORDJEVIC}, eq. 1")
def djordjevic_water_density(celsius: Array) -> Array:
    """Density of water in kg/m³, only to reproduce the paper."""
    return 1001.1 - 0.0867 * celsius - 0.0035 * celsius**2


@correlation(f"{DJORDJEVIC}, eq. 2")
def djordjevic_water_viscosity(celsius: Array) -> Array:
    """Viscosity of water in Pa s, only to reproduce the paper."""
    return 1.684e-3 - 4.264e-5 * celsius + 5.062e-7 * celsius**2 - 2.244e-9 * celsius**3
