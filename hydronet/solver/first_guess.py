"""Unknowns for an isothermal network, from nothing.

The first step replaces each law by a straight line through its typical flow. Plain Newton steps follow for as long
as they shrink, which usually leaves the careful solver only the checking to do.
"""

import numpy as np

from hydronet.arrays import Array, Index, Mask, some
from hydronet.solver.isothermal import Isothermal

_MOST_STEPS = 8
# So many steps need not shrink.
_FREE_STEPS = 3
# After a step of this share of the largest flow, the error is about its square.
_CLOSE = 3e-5


def first_guess(cold: Isothermal) -> tuple[Array, Index]:
    """The unknowns, with the equations' scales set to suit them, and the steps taken."""
    packed = cold.packed
    flow, loss, slope = _straight_lines(cold)
    pressure, least_slope = cold.targets * packed.held, 1e-6 / cold.typical_flow.max(axis=1, keepdims=True)
    going: Mask = np.ones(packed.cases, dtype=bool)
    last, taken = np.inf, []
    for step in range(1, _MOST_STEPS + 1):
        excess = packed.across(pressure) - cold.gravity - loss
        change, shift = cold.nodal_step(flow, excess, np.fmax(slope, least_slope))
        moved = abs(change).max(axis=1)
        # Slopes that lie too far apart give NaN, which fails this too.
        going = going & (moved < (last if step > _FREE_STEPS else np.inf))
        if some(stopped := ~going):
            change[stopped], shift[stopped] = 0.0, 0.0
        flow, pressure, last = flow + change, pressure + shift, moved
        taken.append(going)
        going = going & (moved > _CLOSE * abs(flow).max(axis=1))
        if not some(going):
            break
        loss, slope = cold.laws(flow)
        if some(falls := ~(slope >= 0.0)):
            going = going & ~falls.any(axis=1)
    x = np.concatenate([flow, pressure], axis=1)
    cold.rescale(x, packed.across(pressure))
    return x, np.add.reduce(taken)


def _straight_lines(cold: Isothermal) -> tuple[Array, Array, Array]:
    """Flows, losses and slopes to start from: a pump on the falling part of its curve, anything else at rest."""
    typical = cold.typical_flow
    loss, slope = cold.laws(typical)
    chord = loss / typical
    if not some(driving := loss < 0.0):
        return np.zeros(loss.shape), np.zeros(loss.shape), chord
    slope = np.where(driving, np.maximum(slope, -0.2 * chord), chord)
    return typical * (driving & ~cold.packed.shut), loss * driving, slope
