"""The axes of a property table, laid out so that the saturation lines and the critical pressure fall on grid lines."""

from math import ceil, copysign, exp, log, sqrt

import numpy as np

from hydronet.arrays import Array, Index

ROWS_IN_BAND = 32
_BAND_WIDTH = 0.9
_CROWDING = 5.0
_LIQUID_CELLS, _VAPOUR_CELLS = 256, 320
# Columns stand at whole steps, so that a list can tell each step's cell.
_LIQUID_STEPS, _VAPOUR_STEPS = 4096, 65536


def _stretched(log_ratio: float) -> float:
    return abs(log_ratio) + _CROWDING * sqrt(abs(log_ratio))


class PressureAxis:
    """Rows even in z + 5 sqrt(z), where z = |ln(p / critical)|, since the phases close in on each other as sqrt(z).

    Bands of rows end at the triple, the critical and the highest pressure, so that none holds a kink.
    """

    def __init__(self, lowest: float, triple: float, critical: float, highest: float) -> None:
        self._lowest, self._critical, self._highest = lowest, critical, highest
        to_lowest, to_triple, to_highest = (_stretched(log(limit / critical)) for limit in (lowest, triple, highest))
        boiling_bands, upper_bands = ceil(to_triple / _BAND_WIDTH), ceil(to_highest / _BAND_WIDTH)
        lower_bands = ceil(boiling_bands * to_lowest / to_triple - 1e-9)
        self._scale_below = -boiling_bands * ROWS_IN_BAND / to_triple
        self._scale_above = upper_bands * ROWS_IN_BAND / to_highest
        self._critical_row = lower_bands * ROWS_IN_BAND
        self.bands = lower_bands + upper_bands
        self.rows = self.bands * ROWS_IN_BAND + 1

    def pressure(self, row: int) -> float:
        offset = row - self._critical_row
        stretched = offset / (self._scale_below if offset < 0 else self._scale_above)
        return min(
            self._critical * exp(copysign((sqrt(_CROWDING**2 / 4 + stretched) - _CROWDING / 2) ** 2, offset)),
            self._highest,
        )

    def locate(self, pressure: Array) -> tuple[Index, Array]:
        """The row below each pressure, and the share of the way to the next."""
        log_ratio = np.log(pressure.clip(self._lowest, self._highest) / self._critical)
        distance = np.abs(log_ratio)
        place = np.sqrt(distance)
        place *= _CROWDING
        place += distance
        place *= np.where(log_ratio < 0, self._scale_below, self._scale_above)
        place += self._critical_row
        row = np.fmin(place, self.rows - 2).astype(np.intp)
        place -= row
        return row, place


class EnthalpyAxis:
    """Columns from the coldest liquid to the hottest vapour. One cell holds all boiling, and one lies past each end.

    A place on the axis is 0 for saturated liquid and 1 for saturated vapour, and in each phase linear in enthalpy.
    """

    def __init__(self, vapour_growth: float) -> None:
        """The vapour's last cell is `vapour_growth` times as wide as its first."""
        even = np.linspace(0, 1, _LIQUID_CELLS + 1)
        liquid = np.round(_LIQUID_STEPS * (even - np.sin(2 * np.pi * even) / (4 * np.pi)))
        growing = np.geomspace(1, vapour_growth, _VAPOUR_CELLS + 1) - 1
        vapour = np.round(growing * ((_VAPOUR_STEPS - _VAPOUR_CELLS) / growing[-1])) + np.arange(_VAPOUR_CELLS + 1)
        # Shares of the way from saturation to each end.
        self.liquid_shares, self.vapour_shares = liquid / _LIQUID_STEPS, vapour / _VAPOUR_STEPS
        inner = np.append(-liquid[::-1], 1 + vapour)
        self._places = np.concatenate([[2 * inner[0] - inner[1]], inner, [2 * inner[-1] - inner[-2]]])
        self._widths = np.diff(self._places)
        self._cell_of_step = np.repeat(np.arange(len(self._widths)), self._widths.astype(int))
        self.columns = len(self._places)
        self.saturated_liquid, self.saturated_vapour = len(liquid), len(liquid) + 1

    def locate(self, enthalpy: Array, cold: Array, liquid: Array, vapour: Array, hot: Array) -> tuple[Index, Array]:
        """The column before each enthalpy, and the share of the way to the next, which has no bound past the ends."""
        enthalpy = enthalpy.clip(-1e30, 1e30)
        boiled = np.minimum(np.maximum(enthalpy, liquid), vapour)
        beyond = enthalpy - boiled
        place = np.where(beyond < 0, _LIQUID_STEPS / (liquid - cold), _VAPOUR_STEPS / (hot - vapour))
        place *= beyond
        # Above the critical pressure, where the quality would be 0 / 0, the step across the empty cell must remain.
        place += np.maximum((boiled - liquid) / (vapour - liquid + 1e-200), beyond > 0)
        step = np.fmin(np.fmax(place - self._places[0], 0.0), len(self._cell_of_step) - 1)
        column = self._cell_of_step.take(step.astype(np.intp))
        place -= self._places.take(column)
        place /= self._widths.take(column)
        return column, place

    def enthalpy(self, column: Index, share: Array, cold: Array, liquid: Array, vapour: Array, hot: Array) -> Array:
        """The inverse of `locate`."""
        place = self._places.take(column) + share * self._widths.take(column)
        subcooling = np.maximum(-place, 0.0) * (liquid - cold) / _LIQUID_STEPS
        superheat = np.maximum(place - 1, 0.0) * (hot - vapour) / _VAPOUR_STEPS
        return liquid - subcooling + np.clip(place, 0.0, 1.0) * (vapour - liquid) + superheat
