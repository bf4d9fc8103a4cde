"""The range of a fluid's data, and the words for a state beyond it."""

from typing import NamedTuple

import numpy as np

from hydronet.arrays import Array, Mask
from hydronet.units import PRESSURE, TEMPERATURE, show

# Fluid that enters right at a limit must not be refused for the little that throttling or a lift does to it.
_SLACK = 0.05


class Validity(NamedTuple):
    name: str
    coldest: float
    hottest: float
    highest_pressure: float
    freezes: bool  # whether the data end because the fluid turns solid

    def outside(self, pressure: Array, temperature: Array) -> Mask:
        beyond = np.less(temperature, self.coldest - _SLACK) | np.greater(temperature, self.hottest + _SLACK)
        return beyond | np.greater(pressure, self.highest_pressure)

    def why_outside(self, pressure: float, temperature: float) -> str:
        span = f"its data run from {show(self.coldest, TEMPERATURE)} to {show(self.hottest, TEMPERATURE)}"
        if temperature < self.coldest - _SLACK:
            return f"{self.name} would {'freeze' if self.freezes else 'be too cold'} ({span})"
        if temperature > self.hottest + _SLACK:
            return f"{self.name} would be too hot ({span})"
        highest = show(self.highest_pressure, PRESSURE)
        return f"{self.name} would be at {show(pressure, PRESSURE)} (its data hold up to {highest})"
