"""One component's pressure drop, without a network."""

from typing import Any

import numpy as np

from hydronet import units
from hydronet.arrays import Array
from hydronet.components.base import Component, Flow
from hydronet.components.stacking import take
from hydronet.errors import ModelError, SolveError, located
from hydronet.fields import ANY_FLOW
from hydronet.properties import fluid_for, read_fluid


def pressure_drop_alone(component: Component, flow: Any, fluid: Any, temperature: Any, pressure: Any) -> Array:
    """The drop at each flow, with the fluid's properties held at one state. No flow passes where it is infinite."""
    if type(component).loss is Component.loss:
        raise ModelError(f"a {component.type} has no law of its own. Put it in a network and use hydronet.drop_curve.")
    with located("fluid"):
        medium = fluid_for(read_fluid(fluid))
    with located("temperature"):
        kelvin = np.array([units.parse(temperature, units.TEMPERATURE)])
    with located("pressure"):
        pascal = np.array([units.parse(pressure, units.PRESSURE)])
    if medium.outside(pascal, kelvin).any():
        raise SolveError(f"{medium.why_outside(pascal[0], kelvin[0])}. Give another temperature.")
    is_vapour = medium.has_vapour and pascal < medium.vapour_pressure(kelvin)
    density, viscosity = (
        medium.state(pascal, medium.enthalpy(pascal, kelvin)) if is_vapour else medium.liquid(pascal, kelvin)
    )

    given = np.asarray(flow, dtype=object)
    with located("flow"):
        values = [ANY_FLOW.read(value) for value in given.ravel()]
    by_volume = [getattr(value, "kind", None) is units.VOLUME_FLOW for value in values]
    mass_flow = np.array(values, dtype=float) * np.where(by_volume, density, 1.0)
    copies = np.zeros(len(values), dtype=int)
    stacked = take(component.stacked(), copies)
    drop = stacked.loss(Flow(mass_flow / component.count, density[copies], viscosity[copies]))
    blocked = (stacked.is_shut & (mass_flow != 0)) | (component.allowed_direction * mass_flow < 0)
    return np.where(blocked, np.copysign(np.inf, mass_flow), drop).reshape(given.shape)
