"""A tube wound on a cylinder."""

from collections.abc import Callable
from functools import cached_property
from typing import Annotated, ClassVar

import numpy as np

from hydronet import limits, units
from hydronet.arrays import Values
from hydronet.components.coil import Coil
from hydronet.correlations.helical import curvature_diameter, turn_diameter
from hydronet.errors import ModelError
from hydronet.fields import Choice, Length, LengthOrZero, Measure

PITCH_CORRECTIONS: dict[str, Callable[[Values, Values], Values]] = {
    "curvature": curvature_diameter,
    "turn_length": turn_diameter,
    "none": lambda coil_diameter, pitch: coil_diameter,
}


class HelicalCoil(Coil):
    """`coil_diameter` is that of the centre line. `pitch_correction` says how the pitch lessens its curvature."""

    type: ClassVar[str] = "helical_coil"
    coil_diameter: Length
    pitch: LengthOrZero
    turns: Annotated[float, Measure(units.NUMBER, at_least=1e-3, at_most=limits.TURNS)] | None = None
    length: Length | None = None
    pitch_correction: Annotated[str, Choice(tuple(PITCH_CORRECTIONS))] = "curvature"

    def check_geometry(self) -> None:
        self.exactly_one("turns", "length")
        self.require_smaller("diameter", "coil_diameter")
        turns = self.turns or self.length / self._turn_length
        if turns > limits.TURNS:
            raise ModelError(f"length makes {turns:,.0f} turns; the limit is {limits.TURNS:,}. Check its unit.")
        if turns > 1 and self.pitch < self.diameter:
            shown = [units.show(size, units.LENGTH) for size in (self.pitch, self.diameter)]
            raise ModelError(f"pitch ({shown[0]}) must be at least diameter ({shown[1]}), or the turns overlap.")

    @property
    def _turn_length(self) -> Values:
        return np.pi * turn_diameter(self.coil_diameter, self.pitch)

    @cached_property
    def path_length(self) -> Values:
        return self.length if self.turns is None else self.turns * self._turn_length

    @cached_property
    def _curvature_ratio(self) -> Values:
        return self.diameter / PITCH_CORRECTIONS[self.pitch_correction](self.coil_diameter, self.pitch)

    def curvature_ratio(self, position: Values) -> Values:
        return self._curvature_ratio
