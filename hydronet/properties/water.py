"""Water and steam by IAPWS-IF97."""

import numpy as np
import seuif97

from hydronet.arrays import ZERO_CELSIUS, Array, Mask, Values
from hydronet.properties.fluid import Fluid, Saturation, State
from hydronet.properties.validity import Validity

_P, _T, _V, _H, _MU, _SIGMA = 0, 1, 3, 4, 24, 29
_VALID = Validity("water", 273.15, 1073.15, 1e8, True)


def _each(function: Values, first: Values, second: Values, output: int) -> Array:
    a, b = np.broadcast_arrays(np.nan_to_num(first, nan=1.0), np.nan_to_num(second, nan=1.0))
    pairs = zip(a.ravel().tolist(), b.ravel().tolist(), strict=True)
    return np.array([function(x, y, output) for x, y in pairs], dtype=float).reshape(a.shape)


def _mpa(pressure: Array) -> Array:
    return np.clip(pressure, 700.0, 1e8) / 1e6


class Water(Fluid):
    name, source, has_vapour = "water", "IAPWS-IF97", True

    def state(self, pressure: Array, enthalpy: Array) -> State:
        p = _mpa(pressure)
        h = np.clip(enthalpy / 1e3, _each(seuif97.pt, p, 0.05, _H), _each(seuif97.pt, p, 799.9, _H))
        both = self.saturation(pressure)
        x = np.clip((enthalpy - both[0]) / np.maximum(both[1] - both[0], 1e-6), 0, 1)
        viscosity = _each(seuif97.ph, p, h, _MU)
        mixed = 1 / (x / both.vapour_viscosity + (1 - x) / both.liquid_viscosity)
        wet = (viscosity <= 0) | ((x > 0) & (x < 1))
        return State(1 / np.abs(_each(seuif97.ph, p, h, _V)), np.where(wet, mixed, viscosity))

    def temperature(self, pressure: Array, enthalpy: Array) -> Array:
        p = _mpa(pressure)
        h = np.clip(enthalpy / 1e3, _each(seuif97.pt, p, 0.05, _H), _each(seuif97.pt, p, 799.9, _H))
        return _each(seuif97.ph, p, h, _T) + ZERO_CELSIUS + (enthalpy / 1e3 - h) / 4

    def enthalpy(self, pressure: Array, temperature: Array) -> Array:
        t = np.clip(temperature - ZERO_CELSIUS, 0.05, 799.9)
        return 1e3 * (_each(seuif97.pt, _mpa(pressure), t, _H) + 4 * (temperature - ZERO_CELSIUS - t))

    def liquid(self, pressure: Array, temperature: Array) -> State:
        t = np.clip(temperature - ZERO_CELSIUS, 0.0, 373.9)
        p = np.maximum(_mpa(pressure), _each(seuif97.tx, t, 0.0, _P) * 1.00001)
        return State(1 / _each(seuif97.pt, p, t, _V), _each(seuif97.pt, p, t, _MU))

    def vapour_pressure(self, temperature: Array) -> Array:
        t = temperature - ZERO_CELSIUS
        return np.where(t > 373.946, np.inf, 1e6 * _each(seuif97.tx, np.clip(t, 0.0, 373.946), 0.0, _P))

    def saturation(self, pressure: Array) -> Saturation:
        p = np.minimum(_mpa(pressure), 22.064)
        h, v, mu = ([_each(seuif97.px, p, x, output) for x in (0.0, 1.0)] for output in (_H, _V, _MU))
        tension = np.maximum(_each(seuif97.px, p, 0.0, _SIGMA), 0.0)
        return Saturation(1e3 * h[0], 1e3 * h[1], 1 / v[0], 1 / v[1], mu[0], mu[1], tension)

    def outside(self, pressure: Array, temperature: Array) -> Mask:
        return _VALID.outside(pressure, temperature)

    def why_outside(self, pressure: float, temperature: float) -> str:
        return _VALID.why_outside(pressure, temperature)
