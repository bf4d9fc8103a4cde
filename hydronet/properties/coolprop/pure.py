"""Pure and pseudo-pure fluids, such as carbon dioxide and air."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from CoolProp import CoolProp

from hydronet.arrays import Array, Mask
from hydronet.errors import SolveError
from hydronet.properties.boiling import BoilingFluid
from hydronet.properties.coolprop.equation import Equation
from hydronet.properties.table import Isobar
from hydronet.properties.validity import Validity
from hydronet.units import PRESSURE, TEMPERATURE, show

_HIGHEST_PRESSURE = 1e8
# Some viscosity models diverge in cold, compressed liquid. The data end before pressure thickens it this much.
_MOST_THICKENING = 30
# The table runs a little past the data, so that each phase has a span at every pressure.
_PAST_COLDEST = 0.998

# A density and a temperature.
Point = tuple[float, float]


class PureFluid(BoilingFluid):
    """Below the triple point's pressure the table's liquid is that of the triple point, and is `outside`."""

    lowest_pressure = 100.0

    def __init__(self, name: str) -> None:
        self.name, self.source = name, f"CoolProp {CoolProp.get_global_param_string('version')}"
        with self._equation() as equation:
            state = equation.state
            self.critical_pressure, self.critical_temperature = state.p_critical(), state.T_critical()
            coldest = _coldest_temperature(equation)
            liquid = equation.saturated(0, temperature=coldest)
            self.triple_pressure, self._coldest_density = max(liquid.p(), self.lowest_pressure), liquid.rhomass()
            self._triple_dew_point = equation.saturated(1, pressure=self.triple_pressure).T()
            highest = self._highest_pressure(equation, coldest)
            self.validity = Validity(name, coldest, state.Tmax(), highest, freezes=False)
            pressures = np.geomspace(self.triple_pressure, highest, 400)
            melting = [max(equation.melting_point(pressure), coldest) for pressure in pressures]
            self._melting_line = pressures, np.maximum.accumulate(melting)

    @contextmanager
    def _equation(self) -> Iterator[Equation]:
        """A new one each time: it holds a state, which threads must not share."""
        try:
            yield Equation(self.name)
        except ValueError as error:
            raise SolveError(f"CoolProp cannot give the properties of {self.name}: {error}.") from None

    def _highest_pressure(self, equation: Equation, coldest: float) -> float:
        def cold_viscosity(pressure: float) -> float:
            equation.go_to(self._coldest_density, _PAST_COLDEST * max(equation.melting_point(pressure), coldest))
            equation.reach_pressure(pressure)
            return equation.viscosity()

        limit, thickest = min(equation.state.pmax(), _HIGHEST_PRESSURE), cold_viscosity(self.triple_pressure)
        highest = 1.1 * self.critical_pressure
        while highest < limit and cold_viscosity(min(1.2 * highest, limit)) < _MOST_THICKENING * thickest:
            highest *= 1.2
        return min(highest, limit)

    def sample_isobar(self, pressure: float, liquid_shares: Array, vapour_shares: Array) -> Isobar:
        boiling = max(pressure, self.triple_pressure)
        with self._equation() as equation:
            liquid, vapour = self._starts(equation, pressure, boiling)
            coldest = _PAST_COLDEST * float(np.interp(pressure, *self._melting_line))
            hottest = max(self.validity.hottest, 1.3 * self.critical_temperature, 1.1 * vapour[1])
            return Isobar(
                _phase(equation, boiling, liquid, (self._coldest_density, coldest), liquid_shares),
                _phase(equation, pressure, vapour, (vapour[0] * vapour[1] / hottest, hottest), vapour_shares),
                self._surface_tension(equation, boiling),
            )

    def _starts(self, equation: Equation, pressure: float, boiling: float) -> list[Point]:
        state = equation.state
        if pressure >= self.critical_pressure:
            equation.go_to(state.rhomass_critical(), self.critical_temperature)
            # This line stays clear of the solid, which a constant enthalpy would meet.
            equation.reach(pressure, state.hmass() + 0.5 * (pressure - self.critical_pressure) / state.rhomass())
            return [(state.rhomass(), state.T())] * 2
        starts = []
        for quality, own in ((0, boiling), (1, pressure)):
            saturated = equation.saturated(quality, pressure=boiling)
            equation.go_to(saturated.rhomass() * own / boiling, saturated.T())
            equation.reach_pressure(own)
            starts.append((state.rhomass(), state.T()))
        return starts

    def _surface_tension(self, equation: Equation, pressure: float) -> float:
        if pressure >= self.critical_pressure:
            return 0.0
        liquid = equation.saturated(0, pressure=pressure)
        try:
            return max(liquid.surface_tension(), 0.0)
        except ValueError:
            # Without data, Pitzer's corresponding states, in bar and mN/m.
            omega, coolness = liquid.acentric_factor(), max(1 - liquid.T() / self.critical_temperature, 0.0)
            scale = (self.critical_pressure / 1e5 * (3.75 + 0.91 * omega) / (0.291 - 0.08 * omega)) ** (2 / 3)
            scale *= self.critical_temperature ** (1 / 3) * (1.86 + 1.18 * omega) / 19.05
            return 1e-3 * scale * coolness ** (11 / 9)

    def sample_liquid(self, temperature: Array, overpressure: Array) -> Array:
        found = []
        with self._equation() as equation:
            for kelvin, more in zip(temperature, overpressure, strict=True):
                freezing = float(np.interp(kelvin, *self._melting_line[::-1]))
                saturated = equation.saturated(0, temperature=kelvin)
                equation.go_to(saturated.rhomass(), kelvin)
                equation.reach_pressure(max(min(saturated.p() + more, freezing), saturated.p()))
                found.append((equation.state.rhomass(), equation.viscosity()))
            return _complete(np.reshape(found, (-1, 2)).T)

    def sample_vapour_pressure(self, temperature: Array) -> Array:
        with self._equation() as equation:
            return np.array([equation.saturated(0, temperature=kelvin).p() for kelvin in temperature])

    def _coldest_at(self, pressure: Array) -> Array:
        melting = np.interp(pressure, *self._melting_line)
        return np.where(pressure < self.triple_pressure, self._triple_dew_point + 0.1, melting - 0.05)

    def outside(self, pressure: Array, temperature: Array) -> Mask:
        return super().outside(pressure, temperature) | (temperature < self._coldest_at(pressure))

    def why_outside(self, pressure: float, temperature: float) -> str:
        if self.validity.outside(np.array(pressure), np.array(temperature)):
            return super().why_outside(pressure, temperature)
        coldest = show(float(self._coldest_at(np.array(pressure))), TEMPERATURE)
        return f"{self.name} would be too cold (at {show(pressure, PRESSURE)} its data start at {coldest})"


def _coldest_temperature(equation: Equation) -> float:
    """The triple point's, unless the viscosity model diverges there."""

    def viscosity(temperature: float) -> float:
        equation.go_to(equation.saturated(0, temperature=temperature).rhomass(), temperature)
        return equation.viscosity()

    coldest = equation.state.Tmin()
    while not viscosity(coldest) < 2 * viscosity(1.02 * coldest):
        coldest *= 1.02
    return coldest


def _phase(equation: Equation, pressure: float, start: Point, near_end: Point, shares: Array) -> Array:
    equation.go_to(*near_end)
    equation.reach_pressure(pressure)
    last = equation.properties()
    equation.go_to(*start)
    states = [equation.properties()]
    for enthalpy in states[0][0] + (last[0] - states[0][0]) * shares[1:-1]:
        equation.reach(pressure, enthalpy)
        states.append(equation.properties())
    return _complete(np.array([*states, last]).T)


def _complete(properties: Array) -> Array:
    if not np.isfinite(properties).all():
        raise ValueError("its viscosity model fails")
    return properties
