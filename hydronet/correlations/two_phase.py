"""Friction of liquid and vapour flowing together.

Each model takes the friction that the whole flow would have as liquid and as vapour, in any one unit, and gives the
mixture's in that unit. Powers of x and 1 - x are rounded off over the last 0.1 % of quality, where their slopes are
infinite.
"""

import numpy as np

from hydronet.arrays import GRAVITY, Array, smoothstep
from hydronet.correlations.record import correlation
from hydronet.correlations.sources import FLUIDS

ROUNDED_QUALITY = 1e-3
# Below this, in kg/m²s, a multiplier stays as it is, so that friction is linear through zero flow.
LEAST_MASS_FLUX = 0.1
_NEARLY_ONE_PHASE = 0.2
_TINY = 1e-300


def _rounding(x: Array, power: float) -> Array | float:
    """The factor that turns max(x, ROUNDED_QUALITY) ** power into a parabola through zero with the same slope."""
    if np.all(x >= ROUNDED_QUALITY):
        return 1.0
    share = np.minimum(x / ROUNDED_QUALITY, 1.0)
    return share * (1 + (1 - power) * (1 - share))


def _rounded_power(x: Array, power: float) -> Array:
    return np.maximum(x, ROUNDED_QUALITY) ** power * _rounding(x, power)


@correlation(f"Friedel (1979), in {FLUIDS}")
def friedel(
    quality: Array,
    liquid_friction: Array,
    vapour_friction: Array,
    mass_flux: Array,
    diameter: Array,
    liquid_density: Array,
    vapour_density: Array,
    liquid_viscosity: Array,
    vapour_viscosity: Array,
    surface_tension: Array,
) -> Array:
    """Two-phase friction from the Froude and Weber numbers of the homogeneous mixture."""
    wetness = 1 - quality
    density_ratio, viscosity_ratio = liquid_density / vapour_density, vapour_viscosity / liquid_viscosity
    volume = (wetness + quality * density_ratio) / liquid_density
    flux_squared = np.maximum(mass_flux, LEAST_MASS_FLUX) ** 2
    froude = flux_squared / (GRAVITY * diameter) * volume * volume
    inverse_weber = surface_tension / (flux_squared * diameter * volume)
    # One exponential of summed logarithms is about twice as fast as seven powers.
    interaction = np.exp(
        0.78 * np.log(np.maximum(quality, ROUNDED_QUALITY))
        + 0.224 * np.log(np.maximum(wetness, ROUNDED_QUALITY))
        + 0.91 * np.log(density_ratio)
        + 0.19 * np.log(viscosity_ratio)
        + 0.7 * np.log(np.maximum(1 - viscosity_ratio, _TINY))
        - 0.0454 * np.log(froude)
        + 0.035 * np.log(np.maximum(inverse_weber, _TINY))
    ) * (3.24 * _rounding(quality, 0.78) * _rounding(wetness, 0.224))
    mixed = (wetness * wetness + interaction) * liquid_friction + quality * quality * vapour_friction
    # At the critical point the formula would give as little as half of either phase's friction.
    return np.maximum(mixed, np.minimum(liquid_friction, vapour_friction))


@correlation(f"Müller-Steinhagen and Heck (1986), in {FLUIDS}")
def muller_steinhagen_heck(quality: Array, liquid_friction: Array, vapour_friction: Array) -> Array:
    """Two-phase friction interpolated between that of the two phases.

    >>> float(muller_steinhagen_heck(1.0, 2.0, 30.0))
    30.0
    """
    straight = liquid_friction + 2 * quality * (vapour_friction - liquid_friction)
    mixed = straight * _rounded_power(1 - quality, 1 / 3) + vapour_friction * (quality * quality * quality)
    # The formula is up to 23 % off where the phases become one, so it fades out as their frictions meet.
    gap, reach = np.abs(vapour_friction - liquid_friction), _NEARLY_ONE_PHASE * liquid_friction
    if np.any(gap < reach):
        between = (1 - quality) * liquid_friction + quality * vapour_friction
        mixed = between + (mixed - between) * smoothstep(np.minimum(gap, reach) / (reach + _TINY))
    return np.maximum(mixed, 0.5 * np.minimum(liquid_friction, vapour_friction))


@correlation(f"Chisholm (1973), in {FLUIDS}")
def chisholm(quality: Array, liquid_friction: Array, vapour_friction: Array, mass_flux: Array) -> Array:
    """Two-phase friction by the B method, with the jumps in B bridged."""
    gamma = np.sqrt((vapour_friction + _TINY) / (liquid_friction + _TINY))
    root_flux = np.sqrt(np.maximum(mass_flux, LEAST_MASS_FLUX))
    # In mass flux the published pieces cross within 3 % of their limits, so the crossings serve as the limits.
    b = np.minimum(4.8, np.maximum(2400 / root_flux**2, 55 / root_flux))
    if np.any(gamma > 0.9 * 9.5):
        middle, high = np.maximum(520 / root_flux, 21) / gamma, 15000 / (gamma**2 * root_flux)
        for limit, beyond in ((9.5, middle), (28, high)):
            b = b + (beyond - b) * smoothstep((gamma / limit - 0.9) / 0.2)
    dryness = _rounded_power(quality, 0.875)
    share = dryness * (b * _rounded_power(1 - quality, 0.875) + dryness)
    mixed = (1 - share) * liquid_friction + share * vapour_friction
    # The formula turns negative where the liquid alone would lose far more than the vapour.
    return np.maximum(mixed, 0.5 * np.minimum(liquid_friction, vapour_friction))


@correlation(f"McAdams et al. (1942), in {FLUIDS}")
def mcadams_viscosity(quality: Array, liquid_viscosity: Array, vapour_viscosity: Array) -> Array:
    """The viscosity of a homogeneous mixture."""
    return 1 / (quality / vapour_viscosity + (1 - quality) / liquid_viscosity)
