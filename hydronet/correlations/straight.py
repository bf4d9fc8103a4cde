"""Darcy's friction factor of a straight pipe."""

import numpy as np

from hydronet.arrays import Array
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import FLUIDS

LAMINAR_END, TURBULENT_START = 2300.0, 4000.0
_HALF_LN_10 = float(np.log(10)) / 2


@correlation("Hagen and Poiseuille", {"reynolds": (0, LAMINAR_END)}, error=0.0, extrapolates=True)
def poiseuille(reynolds: Array) -> Array:
    """Laminar flow, exactly."""
    return 64 / reynolds


def colebrook_and_exponent(reynolds: Array, relative_roughness: Array, steps: int = 1) -> tuple[Array, Array]:
    """Colebrook's f and d ln f / d ln Re. One step reaches round-off from Re 4000 up.

    In Clamond's (2009) variables the equation is y + ln y = total, with y = rough + ln 10 / (2 √f). The asymptotic
    solution starts his iteration of fourth order.
    """
    scaled = reynolds * (_HALF_LN_10 / 2.51)
    smooth, rough = np.log(scaled), scaled * (relative_roughness / 3.7)
    total = smooth + rough
    log_total = np.log(total)
    root = smooth - log_total + log_total / total
    for _ in range(steps):
        y = rough + root
        stiffness = y + 1
        miss = (np.log(y) + root - smooth) / stiffness
        root = root - (stiffness + 0.5 * miss) * miss * y / (stiffness + miss * (1 + miss / 3))
    return (_HALF_LN_10 / root) ** 2, -2 / (rough + root + 1)


@correlation(
    f"Colebrook (1939), in {FLUIDS}",
    {"reynolds": (TURBULENT_START, 1e8), "relative_roughness": (0, 0.05)},
    extrapolates=True,
)
def colebrook(reynolds: Array, relative_roughness: Array) -> Array:
    """Turbulent flow in commercial pipe, solved to round-off.

    >>> round(float(colebrook(1e5, 1e-4)), 6)
    0.018514
    """
    steps = 1 if np.min(reynolds, initial=np.inf) >= TURBULENT_START else 3
    return colebrook_and_exponent(reynolds, relative_roughness, steps)[0]
