"""A heated tube's drop by plain small steps, on seuif97 and the `fluids` package, to check the solver's march."""

import fluids
import numpy as np
import seuif97

GRAVITY = 9.80665
CRITICAL_PRESSURE = 22.064e6
_VOLUME, _ENTHALPY, _VISCOSITY, _SURFACE_TENSION = 3, 4, 24, 29


def darcy(reynolds, relative_roughness):
    return fluids.friction_factor(reynolds, eD=relative_roughness)


def local(flux, diameter, roughness, pressure, enthalpy):
    """The friction gradient, the density held, and the momentum flux over the mass flux squared."""
    mpa, kj = pressure / 1e6, enthalpy / 1e3
    viscosity = seuif97.ph(mpa, kj, _VISCOSITY)
    if pressure < CRITICAL_PRESSURE:
        liquid, vapour = ([seuif97.px(mpa, x, what) for what in (_ENTHALPY, _VOLUME, _VISCOSITY)] for x in (0, 1))
        quality = (kj - liquid[0]) / (vapour[0] - liquid[0])
        if 0 < quality < 1:
            flow, densities = flux * np.pi / 4 * diameter**2, (1 / liquid[1], 1 / vapour[1])
            tension = seuif97.px(mpa, 0, _SURFACE_TENSION)
            gradient = fluids.Friedel(flow, quality, *densities, liquid[2], vapour[2], tension, diameter, roughness)
            void = fluids.Rouhani_1(quality, *densities, tension, flow, diameter)
            held = void * densities[1], (1 - void) * densities[0]
            return gradient, sum(held), quality**2 / held[0] + (1 - quality) ** 2 / held[1]
        viscosity = viscosity if viscosity > 0 else (liquid if quality <= 0 else vapour)[2]
    volume = seuif97.ph(mpa, kj, _VOLUME)
    return (
        darcy(flux * diameter / abs(viscosity), roughness / diameter) / diameter * flux**2 * volume / 2,
        1 / volume,
        volume,
    )


def drop(tube, heat, mass_flow, lift, pressure, enthalpy, steps=300):
    """From the real inlet, where the state is given, to the outlet of a pipe with even heat."""
    flux, start = mass_flow / (np.pi / 4 * tube.diameter**2), pressure
    geometry = flux, tube.diameter, tube.roughness
    gain = (heat / mass_flow - GRAVITY * lift) / steps
    momentum = local(*geometry, pressure, enthalpy)[2]
    pressure -= tube.loss_coefficient * flux**2 * seuif97.ph(pressure / 1e6, enthalpy / 1e3, _VOLUME) / 2
    fall = 0.0
    for step in range(steps):
        gradient, density, volume = local(*geometry, pressure - fall / 2, enthalpy + gain * (step + 0.5))
        fall = (gradient * tube.length + density * GRAVITY * lift) / steps + flux**2 * (volume - momentum)
        pressure, momentum = pressure - fall, volume
    return start - pressure + flux**2 * (local(*geometry, pressure, enthalpy + gain * steps)[2] - momentum)
