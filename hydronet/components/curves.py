"""Makers' curves: reading their points, and interpolating a whole stack of them at once."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from hydronet import units
from hydronet.arrays import GRAVITY, Array, Index, Values
from hydronet.errors import ModelError
from hydronet.fields import FORWARD_FLOW, Measure, Reader, Row, Series
from hydronet.units import Kind, Quantity

Points = tuple[tuple[float, ...], ...]
PRESSURE_OR_HEAD = Measure(units.PRESSURE_DIFFERENCE, units.HEAD, at_least=0)


@dataclass(frozen=True)
class Curve(Reader):
    """Points [x, y] with x rising, and one kind of quantity in each column."""

    y: Measure
    x: Measure = FORWARD_FLOW

    def read(self, given: Any) -> Points:
        points = Series(Row((self.x, self.y))).read(given)
        for place, (before, after) in enumerate(pairwise(points), 2):
            if after[0] <= before[0]:
                shown = units.show(after[0]), units.show(before[0])
                raise ModelError(
                    f"entry {place} ({shown[0]}) does not lie beyond {shown[1]}. List them in rising order."
                )
        for measure, column in zip((self.x, self.y), zip(*points, strict=True), strict=True):
            kinds = {getattr(value, "kind", measure.kind) for value in column if value}
            if len(kinds) > 1:
                names = " and ".join(sorted(kind.name for kind in kinds))
                raise ModelError(f"mixes {names}. Give every point a unit of the same kind.")
        return points

    def json_schema(self) -> dict[str, Any]:
        return Series(Row((self.x, self.y))).json_schema()


def column_kind(points: Points, column: int) -> Kind | None:
    """The kind of a curve's column, or None for bare numbers. A zero may be of any kind, so it is passed over."""
    return next((point[column].kind for point in points if isinstance(point[column], Quantity) and point[column]), None)  # type: ignore[attr-defined]


def kilograms_per_unit(kind: Kind | None, density: Array) -> Values:
    """What turns a flow of this kind into a mass flow."""
    return density if kind is units.VOLUME_FLOW else 1.0


def pascals_per_unit(kind: Kind | None, density: Array) -> Values:
    """What turns a head or a pressure into a pressure."""
    return density * GRAVITY if kind is units.HEAD else 1.0


def segment(xs: Array, x: Array) -> tuple[Index, Index]:
    """For each curve of a stack, its row and the segment that holds `x`; the end segments reach outward."""
    return np.arange(len(xs)), (xs[:, 1:-1] < x[:, None]).sum(axis=1)


def linear(xs: Array, ys: Array, x: Array) -> Array:
    """Straight lines between the points of each row, carried on beyond its ends."""
    if xs.shape[1] == 1:
        return ys[:, 0]
    row, at = segment(xs, x)
    return ys[row, at] + (ys[row, at + 1] - ys[row, at]) * (x - xs[row, at]) / (xs[row, at + 1] - xs[row, at])


def held_at_ends(points: Array, x: Array) -> Array:
    """Like `linear` on a stack of [x, y] points, but level beyond the ends."""
    xs, ys = points[..., 0], points[..., 1]
    return linear(xs, ys, np.clip(x, xs[:, 0], xs[:, -1]))


def shape_keeping_slopes(xs: Array, ys: Array) -> Array:
    """Slopes at the points for a cubic that never overshoots (Fritsch and Butland 1984)."""
    widths = np.diff(xs)
    chords = np.diff(ys) / widths
    if xs.shape[1] == 2:
        return np.repeat(chords, 2, axis=1)
    left, right = chords[:, :-1], chords[:, 1:]
    left_weight, right_weight = 2 * widths[:, 1:] + widths[:, :-1], widths[:, 1:] + 2 * widths[:, :-1]
    monotone = left * right > 0
    divisor = np.where(monotone, left_weight * right + right_weight * left, 1.0)
    inner = np.where(monotone, (left_weight + right_weight) * left * right / divisor, 0.0)

    def end(near: int, far: int) -> Array:
        chord = chords[:, near]
        parabola = chord + (chord - chords[:, far]) * widths[:, near] / (widths[:, near] + widths[:, far])
        return np.clip(parabola, np.minimum(0, 3 * chord), np.maximum(0, 3 * chord))

    return np.column_stack([end(0, 1), inner, end(-1, -2)])


def cubic(xs: Array, ys: Array, slopes: Array, x: Array) -> Array:
    """Hermite's cubic through the points of each row, for `x` between its ends."""
    row, at = segment(xs, x)
    width = xs[row, at + 1] - xs[row, at]
    t = (x - xs[row, at]) / width
    rise = ys[row, at + 1] - ys[row, at]
    bow = (1 - t) * (slopes[row, at] * width - rise) - t * (slopes[row, at + 1] * width - rise)
    return ys[row, at] + t * rise + t * (1 - t) * bow


def odd_power(x: Array, exponent: Values, linear_below: Values) -> Array:
    """x to a power, with the sign of x, and turning linear near zero so that its slope is finite and positive."""
    return x * np.hypot(x, linear_below) ** (exponent - 1)
