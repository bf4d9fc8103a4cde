"""The centre line of an Archimedean spiral, flat or wound on a cone."""

from typing import NamedTuple

import numpy as np

from hydronet.arrays import Array, Values


class SpiralPath(NamedTuple):
    """For each radian that it turns, the radius grows by `spread` and the line moves along the axis by `climb`."""

    inner_radius: Values
    outer_radius: Values
    spread: Values
    climb: Values

    @property
    def turns(self) -> Values:
        return (self.outer_radius - self.inner_radius) / (2 * np.pi * self.spread)

    @property
    def length(self) -> Values:
        return self._length_to(self.outer_radius) - self._length_to(self.inner_radius)

    def stretch(self, radius: Values) -> Array:
        """Length along the line for each step in radius."""
        return np.sqrt(radius**2 + self.spread**2 + self.climb**2) / self.spread

    def _length_to(self, radius: Values) -> Array:
        slant = np.hypot(self.spread, self.climb)
        return (radius * self.stretch(radius) + slant**2 / self.spread * np.arcsinh(radius / slant)) / 2

    def radius_at(self, share: Values) -> Array:
        """The radius at this share of the length from the inner end."""
        target = self._length_to(self.inner_radius) + share * self.length
        # The guess is exact for close turns, and the length is nearly linear in the radius for wide ones.
        radius = np.sqrt(self.inner_radius**2 + share * (self.outer_radius**2 - self.inner_radius**2))
        for _ in range(4):
            radius = radius - (self._length_to(radius) - target) / self.stretch(radius)
        return radius

    def curvature(self, radius: Values) -> Array:
        square, spread, climb = radius**2, self.spread**2, self.climb**2
        speed = square + spread + climb
        return np.sqrt(((square + 2 * spread) ** 2 + climb * (square + 4 * spread)) / speed) / speed

    def point(self, radius: Values) -> tuple[Array, Array, Array]:
        """x, y and z, with the inner end on the x axis and z along the cone's axis."""
        angle = (radius - self.inner_radius) / self.spread
        return radius * np.cos(angle), radius * np.sin(angle), self.climb * angle
