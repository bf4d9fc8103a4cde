"""A straight pipe or duct."""

from typing import ClassVar

import numpy as np

from hydronet.arrays import Array, Mask, Values
from hydronet.components.tube import Local, Tube
from hydronet.correlations.straight import LAMINAR_END, TURBULENT_START, colebrook
from hydronet.fields import Area, Length


class Pipe(Tube):
    """With `area`, a duct that is not round, whose `diameter` is the hydraulic one."""

    type: ClassVar[str] = "pipe"
    length: Length
    diameter: Length
    area: Area | None = None

    @property
    def path_length(self) -> Values:
        return self.length

    @property
    def friction_diameter(self) -> Values:
        return self.diameter

    @property
    def flow_area(self) -> Values:
        return np.pi / 4 * self.diameter**2 if self.area is None else self.area

    @property
    def law_name(self) -> str:
        return "colebrook"

    def friction_factor(self, local: Local) -> Array:
        reynolds = local.reynolds
        laminar = 64 / np.minimum(reynolds, LAMINAR_END)
        turbulent = colebrook(np.maximum(reynolds, TURBULENT_START), self.roughness / self.diameter)
        share = np.clip(np.log(reynolds / LAMINAR_END) / np.log(TURBULENT_START / LAMINAR_END), 0, 1)
        return laminar * (turbulent / laminar) ** share

    def transition(self, position: Values, forward: Mask) -> tuple[Values, Values]:
        return LAMINAR_END, TURBULENT_START

    def scatter(self, local: Local) -> Values:
        return 0.1
