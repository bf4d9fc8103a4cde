"""Single states of a pure or pseudo-pure fluid."""

from collections.abc import Callable
from math import exp, isfinite, nan
from typing import Any

from CoolProp import CoolProp

_MOST_ITERATIONS = 100
_LARGEST_STEP = 0.2
_DILUTE_DENSITIES = [10.0**power for power in range(-12, -3)]


class Equation:
    """An equation of state, solved for density and temperature from the state before.

    That is several times quicker than CoolProp's own flashes, and does not fail beside the critical point.
    """

    def __init__(self, name: str) -> None:
        self.state = CoolProp.AbstractState("HEOS", name)
        self._saturated = CoolProp.AbstractState("HEOS", name)
        # With any one phase named, CoolProp evaluates the equation without asking whether the fluid boils.
        self.state.specify_phase(CoolProp.iphase_gas)

    def go_to(self, density: float, temperature: float) -> None:
        self.state.update(CoolProp.DmassT_INPUTS, density, temperature)

    def saturated(self, quality: float, *, pressure: float = nan, temperature: float = nan) -> Any:
        if isfinite(pressure):
            self._saturated.update(CoolProp.PQ_INPUTS, pressure, quality)
        else:
            self._saturated.update(CoolProp.QT_INPUTS, quality, temperature)
        return self._saturated

    def reach_pressure(self, pressure: float) -> None:
        """At the present temperature."""
        self._iterate(lambda: ((pressure - self.state.p()) / abs(self._slopes(CoolProp.iP)[0]), 0.0))

    def reach(self, pressure: float, enthalpy: float) -> None:
        def step() -> tuple[float, float]:
            (a, b), (c, d) = self._slopes(CoolProp.iP), self._slopes(CoolProp.iHmass)
            push, heat = pressure - self.state.p(), enthalpy - self.state.hmass()
            return (push * d - heat * b) / (a * d - b * c), (heat * a - push * c) / (a * d - b * c)

        self._iterate(step)

    def _slopes(self, output: Any) -> tuple[float, float]:
        """Against the logarithms of density and temperature."""
        state, density, temperature = self.state, CoolProp.iDmass, CoolProp.iT
        return (
            state.rhomass() * state.first_partial_deriv(output, density, temperature),
            state.T() * state.first_partial_deriv(output, temperature, density),
        )

    def _iterate(self, newton_step: Callable[[], tuple[float, float]]) -> None:
        for _ in range(_MOST_ITERATIONS):
            denser, warmer = newton_step()
            size = max(abs(denser), abs(warmer))
            share = _LARGEST_STEP / max(size, _LARGEST_STEP)
            self.go_to(self.state.rhomass() * exp(share * denser), self.state.T() * exp(share * warmer))
            if size < 1e-7:
                return
        raise ValueError("the equation of state has no solution here")

    def viscosity(self) -> float:
        """NaN where CoolProp has none."""
        viscosity, density = _viscosity(self.state), self.state.rhomass()
        if isfinite(viscosity) or density > 0.5 * self.state.rhomass_critical():
            return viscosity
        # For some refrigerants the model has holes in the thin vapour, where density hardly matters to it.
        for dilute in _DILUTE_DENSITIES:
            self.go_to(dilute, self.state.T())
            if isfinite(viscosity := _viscosity(self.state)):
                break
        self.go_to(density, self.state.T())
        return viscosity

    def properties(self) -> list[float]:
        return [self.state.hmass(), self.state.T(), 1 / self.state.rhomass(), self.viscosity()]

    def melting_point(self, pressure: float) -> float:
        """Zero where CoolProp has none."""
        try:
            return self.state.melting_line(CoolProp.iT, CoolProp.iP, pressure)
        except ValueError:
            return 0.0


def _viscosity(state: Any) -> float:
    try:
        viscosity = state.viscosity()
    except ValueError:
        return nan
    return viscosity if isfinite(viscosity) and viscosity > 0 else nan
