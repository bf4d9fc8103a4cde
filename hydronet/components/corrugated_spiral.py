"""The law of a corrugated spiral. Its totals and two critical numbers are measured; their spread is a model."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydronet.arrays import Array, Mask, Values
from hydronet.components.corrugated_pipe import hose_factor
from hydronet.components.joining import Use, as_laminar, within_range
from hydronet.components.spiral_path import SpiralPath
from hydronet.components.tube import gauss_cells
from hydronet.correlations import Correlation, corrugated
from hydronet.correlations.helical import ito_laminar, ito_turbulent
from hydronet.correlations.quantities import Quantities

# A smooth coil's friction is so regular in the log of the radius that a few places give its mean.
_PLACES = 8
_FED_OUTSIDE = corrugated.djordjevic_outer_laminar, corrugated.djordjevic_outer_turbulent
_FED_INSIDE = corrugated.djordjevic_inner_laminar, corrugated.djordjevic_inner_turbulent
_D_TYPE = corrugated.djordjevic_outer_critical.held["depth_to_pitch"]


@dataclass(frozen=True)
class CorrugatedSpiral:
    path: SpiralPath
    diameter: Values
    is_marched: bool

    def friction_factor(self, known: Quantities, fed_outside: Mask) -> Array:
        """The larger of the laminar and the turbulent line, and never less than the same hose laid straight."""
        known = known.at(depth_to_pitch=np.clip(known["depth_to_pitch"], *_D_TYPE))
        if np.all(fed_outside) or not np.any(fed_outside):
            factor = self._larger_line(*(_FED_OUTSIDE if np.all(fed_outside) else _FED_INSIDE), known)
        else:
            factor = np.where(fed_outside, *(self._larger_line(*lines, known) for lines in (_FED_OUTSIDE, _FED_INSIDE)))
        return np.maximum(factor, hose_factor(known["reynolds"]))

    def _larger_line(self, laminar: Correlation, turbulent: Correlation, known: Quantities) -> Array:
        # Beyond the tested flows f keeps its ratio to the straight hose: 64 / Re below them, a constant above.
        tested = within_range(turbulent, within_range(laminar, known))
        slow, fast = laminar.of(tested), turbulent.of(tested)
        if self.is_marched:
            slow = slow * self._spread(lambda place: as_laminar(ito_laminar, place), tested)
            fast = fast * self._spread(ito_turbulent.of, tested)
        return np.maximum(slow, fast) * np.maximum(tested["reynolds"] / known["reynolds"], 1.0)

    @cached_property
    def _places(self) -> tuple[Array, Array]:
        """Curvature ratios, and the shares of the length that they stand for."""
        path, (centres, widths) = self.path, gauss_cells(_PLACES)
        radius = path.inner_radius * (path.outer_radius / path.inner_radius) ** centres
        lengths = widths * radius * path.stretch(radius)
        return self.diameter / 2 * path.curvature(radius), lengths / lengths.sum(axis=0)

    def _spread(self, smooth: Callable[[Quantities], Array], known: Quantities) -> Array:
        """A smooth coil's local f over its mean at the same Reynolds number."""
        curvatures, shares = self._places
        everywhere = Quantities(reynolds=np.atleast_1d(known["reynolds"])[..., None, :], curvature_ratio=curvatures)
        return smooth(known) / (smooth(everywhere) * shares).sum(axis=-2)

    def critical(self, known: Quantities, fed_outside: Mask) -> Array:
        """From the first critical number at the outer end to the second at the inner, linear in log curvature."""
        first, path = corrugated.FIRST_CRITICAL_REYNOLDS, self.path
        outside, inside = (
            second.of(within_range(second, known))
            for second in (corrugated.djordjevic_outer_critical, corrugated.djordjevic_inner_critical)
        )
        mildest, tightest = (self.diameter / 2 * path.curvature(end) for end in (path.outer_radius, path.inner_radius))
        share = np.log(known["curvature_ratio"] / mildest) / np.maximum(np.log(tightest / mildest), 1e-12)
        return first + np.clip(share, 0.0, 1.0) * np.maximum(np.where(fed_outside, outside, inside) - first, 0.0)

    @staticmethod
    def uses(reynolds: Array, fed_outside: Mask) -> Iterator[Use]:
        for (laminar, turbulent), fed in ((_FED_OUTSIDE, fed_outside), (_FED_INSIDE, np.logical_not(fed_outside))):
            slow = reynolds <= laminar.valid["reynolds"][1]
            yield Use(laminar, fed & slow, reynolds)
            yield Use(turbulent, fed & ~slow, reynolds)
