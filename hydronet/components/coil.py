"""What helices and spirals share: a law of the local curvature, and a critical Reynolds number that follows it."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

import numpy as np

from hydronet.arrays import Array, Mask, Values
from hydronet.components.catalogued import CataloguedTube
from hydronet.components.joining import HALF_BAND, Span, Use, across, pipe_factor
from hydronet.components.tube import Local
from hydronet.correlations.catalogue import CRITICAL_REYNOLDS, Pieces
from hydronet.correlations.quantities import Quantities
from hydronet.correlations.straight import LAMINAR_END
from hydronet.fields import Choice

# Beyond this multiple of a critical number, the flow is turbulent however doubtful that number is.
_SURELY_TURBULENT = 1.5


class Coil(CataloguedTube):
    """A subclass gives the curvature."""

    critical_reynolds: Annotated[str, Choice(tuple(CRITICAL_REYNOLDS))] | None = None

    def curvature_ratio(self, position: Values) -> Values:
        """The bore over twice the radius of curvature that the law takes."""
        raise NotImplementedError

    def known(self, local: Local) -> Quantities:
        return super().known(local).at(curvature_ratio=self.curvature_ratio(local.position))

    @property
    def _critical_pieces(self) -> Pieces:
        return CRITICAL_REYNOLDS[self.critical_reynolds or "ito"]

    def _critical(self, curvature_ratio: Values) -> Array:
        """Where a source's ranges leave a gap, the number passes smoothly from one formula to the next."""
        critical = self._critical_pieces[0](curvature_ratio)
        for milder, stronger in pairwise(self._critical_pieces):
            start, end = milder.valid["curvature_ratio"][1], stronger.valid["curvature_ratio"][0]
            share = np.clip(np.log(curvature_ratio / start) / np.log(end / start), 0.0, 1.0)
            critical = critical + share * (stronger(curvature_ratio) - critical)
        return np.maximum(critical, LAMINAR_END)

    def spans(self, known: Quantities) -> list[Span]:
        limits = [self._critical(known["curvature_ratio"])]
        for piece in self.pieces[2:]:
            clear_of_the_last = limits[-1] * (1 + HALF_BAND) / (1 - HALF_BAND)
            limits.append(np.maximum(piece.valid["reynolds"][0], clear_of_the_last))
        return across(self.pieces, *limits)

    def friction_factor(self, local: Local) -> Array:
        return np.maximum(super().friction_factor(local), pipe_factor(local.reynolds))

    def transition(self, position: Values, forward: Mask) -> tuple[Values, Values]:
        critical = self._critical(self.curvature_ratio(position))
        return critical, critical

    def checked_uses(self, local: Local, known: Quantities) -> Iterator[Use]:
        for use in self.uses(local, known):
            # Below its least Dean number a laminar law is 64 / Re, which needs no warning.
            least_dean = use.correlation.valid.get("dean", (0, 0))[0] if use.correlation is self.pieces[0] else 0
            yield use._replace(where=use.where & (known.at(reynolds=use.reynolds)["dean"] >= least_dean))
        yield from self.critical_uses(known)

    def critical_uses(self, known: Quantities) -> Iterator[Use]:
        """The critical number's range counts only where the regime hangs on it."""
        reynolds, curvature = known["reynolds"], known["curvature_ratio"]
        in_doubt = (reynolds > LAMINAR_END) & (reynolds < _SURELY_TURBULENT * self._critical(curvature))
        ranges = [piece.valid["curvature_ratio"] for piece in self._critical_pieces]
        limits = [0.0, *(np.sqrt(mild[1] * strong[0]) for mild, strong in pairwise(ranges)), np.inf]
        for piece, (low, high) in zip(self._critical_pieces, pairwise(limits), strict=True):
            yield Use(piece, in_doubt & (curvature >= low) & (curvature < high), reynolds)
