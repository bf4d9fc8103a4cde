"""The ways in which a model states a fluid that needs more than a name."""

from itertools import pairwise
from typing import Annotated

from hydronet import units
from hydronet.element import Element
from hydronet.errors import ModelError
from hydronet.fields import Choice, Measure, Series

GLYCOLS = ("ethylene_glycol", "propylene_glycol")

_DENSITY = Measure(units.DENSITY, at_least=1e-6, at_most=1e5)
_VISCOSITY = Measure(units.VISCOSITY, at_least=1e-9, at_most=1e9)
_HEAT_CAPACITY = Measure(units.HEAT_CAPACITY, at_least=20, at_most=1e6)
_VAPOUR_PRESSURE = Measure(units.PRESSURE, at_least=0)


class Constants(Element):
    """A liquid that is the same at every temperature."""

    density: Annotated[float, _DENSITY]
    viscosity: Annotated[float, _VISCOSITY]
    heat_capacity: Annotated[float, _HEAT_CAPACITY] | None = None
    vapour_pressure: Annotated[float, _VAPOUR_PRESSURE] | None = None


class PropertyTable(Element):
    """A liquid's properties against temperature, a list for each."""

    temperature: Annotated[tuple[float, ...], Series(Measure(units.TEMPERATURE, above=0, at_most=1e4), shortest=2)]
    density: Annotated[tuple[float, ...], Series(_DENSITY)]
    viscosity: Annotated[tuple[float, ...], Series(_VISCOSITY)]
    heat_capacity: Annotated[tuple[float, ...], Series(_HEAT_CAPACITY)] | None = None
    vapour_pressure: Annotated[tuple[float, ...], Series(_VAPOUR_PRESSURE)] | None = None

    def check(self) -> None:
        rows = len(self.temperature)
        faults = [
            f"{name} needs one entry for each of the {rows} temperatures, but has {len(column)}."
            for name, column in self.given().items()
            if len(column) != rows
        ]
        for before, after in pairwise(self.temperature):
            if after < before + 1e-6:
                this, last = (units.show(value, units.TEMPERATURE) for value in (after, before))
                faults.append(f"temperature must rise from entry to entry, but {this} follows {last}.")
                break
        if faults:
            raise ModelError(*faults)


class Glycol(Element):
    """Glycol in water. `fraction` is the glycol's share of the mass."""

    name: Annotated[str, Choice(GLYCOLS)]
    fraction: Annotated[float, Measure(units.NUMBER, at_least=0, at_most=0.6)]


FluidSpec = str | Element
