"""A tube whose law is put together from the catalogue of correlations."""

from collections.abc import Iterator
from functools import cached_property, reduce

import numpy as np

from hydronet.arrays import Array, Mask, Values
from hydronet.components.base import Notice
from hydronet.components.joining import Span, Use, joined, uses_of
from hydronet.components.ranges import out_of_range
from hydronet.components.tube import Local, Tube
from hydronet.correlations.catalogue import LAWS, Pieces, is_built_in
from hydronet.correlations.quantities import Quantities
from hydronet.correlations.straight import LAMINAR_END, TURBULENT_START
from hydronet.errors import ModelError, listed, nearest, quoted
from hydronet.units import figures

# Taken as the relative error of a correlation whose source states none.
ASSUMED_ERROR = 0.1


class CataloguedTube(Tube):
    """A subclass gives its `shape` and says over which `spans` the pieces of its law hold."""

    @property
    def family(self) -> str:
        """The section of the catalogue that holds this tube's laws."""
        return self.type

    @property
    def shape(self) -> dict[str, Values]:
        """The geometry, by the names in the glossary."""
        return {}

    def spans(self, known: Quantities) -> list[Span]:
        raise NotImplementedError

    def check(self) -> None:
        super().check()
        self.check_geometry()
        if self.correlation is None:
            return
        if self.correlation not in (fitting := self.alternatives()):
            raise ModelError(self._why_unfit(fitting))
        if not is_built_in(self.family, self.correlation):
            self._check_own_law()

    def check_geometry(self) -> None:
        """Raise `ModelError` for a tube that cannot be built."""

    def _why_unfit(self, fitting: list[str]) -> str:
        is_known = any(self.correlation in laws for laws in LAWS.values())
        fault = f"does not fit this {self.type}" if is_known else "is not known"
        guess = None if is_known else nearest(self.correlation, fitting)
        hint = f" Did you mean {quoted(guess)}?" if guess else ""
        return f"correlation {quoted(self.correlation)} {fault}.{hint} Those that fit are {listed(fitting, 100)}."

    def _check_own_law(self) -> None:
        """A user's formula has not been through the tests that the published ones have."""
        name, tube = quoted(self.correlation), self.stacked()
        reynolds = np.geomspace(1e-3, 1e9, 1201)[:, None]
        for position in (0.0, 1.0):
            local = Local(reynolds, position, np.array(True), np.array(1e-6))
            try:
                with np.errstate(all="ignore"):
                    drop = (tube.friction_factor(local) * reynolds**2).ravel()
                    list(tube.range_notices(local))
            except KeyError as error:
                offered = listed(list(tube.known(local)), 100)
                raise ModelError(f"correlation {name} needs {error}, but a {self.type} has only {offered}.") from None
            except (TypeError, ValueError, ArithmeticError) as error:
                raise ModelError(f"correlation {name} must work on NumPy arrays, but it raised: {error}") from None
            _check_curve(name, reynolds.ravel(), drop)

    def alternatives(self) -> list[str]:
        return list(LAWS[self.family])

    @property
    def law_name(self) -> str:
        return self.correlation or next(iter(LAWS[self.family]))

    @property
    def pieces(self) -> Pieces:
        laws = LAWS[self.family]
        if self.correlation is not None and self.correlation not in laws:
            raise ModelError(f"correlation {quoted(self.correlation)} is not registered in this process. Register it.")
        return laws[self.correlation] if self.correlation else next(iter(laws.values()))

    @cached_property
    def _geometry(self) -> dict[str, Values]:
        return {"diameter": self.diameter, "relative_roughness": self.roughness / self.friction_diameter, **self.shape}

    def known(self, local: Local) -> Quantities:
        """All that a correlation may ask for."""
        return Quantities(self._geometry, reynolds=local.reynolds, kinematic_viscosity=local.kinematic_viscosity)

    def friction_factor(self, local: Local) -> Array:
        known = self.known(local)
        return joined(self.spans(known), known)

    def transition(self, position: Values, forward: Mask) -> tuple[Values, Values]:
        return LAMINAR_END, TURBULENT_START

    def uses(self, local: Local, known: Quantities) -> Iterator[Use]:
        """The friction correlations that the law draws on at this flow."""
        return uses_of(self.spans(known), local.reynolds)

    def checked_uses(self, local: Local, known: Quantities) -> Iterator[Use]:
        """The correlations whose ranges count at this flow."""
        return self.uses(local, known)

    def range_notices(self, local: Local) -> Iterator[Notice]:
        known = self.known(local)
        return out_of_range(self.checked_uses(local, known), known)

    def scatter(self, local: Local) -> Values:
        errors = (
            np.where(use.where, ASSUMED_ERROR if use.correlation.error is None else use.correlation.error, 0.0)
            for use in self.uses(local, self.known(local))
        )
        return reduce(np.maximum, errors, np.zeros_like(local.reynolds))


def _check_curve(name: str, reynolds: Array, drop: Array) -> None:
    with np.errstate(all="ignore"):
        exponent = np.diff(np.log(drop)) / np.diff(np.log(reynolds))
        # A bend in the curve lies between its neighbours in steepness; a jump stands above both.
        jumps = exponent[1:-1] > np.maximum(exponent[:-2], exponent[2:]) + 1
    for fault, where in (("does not rise with the flow", ~(exponent[1:-1] > 0)), ("jumps", jumps)):
        if where.any():
            raise ModelError(
                f"with correlation {name} the drop {fault} near a Reynolds number of "
                f"{figures(reynolds[where.argmax() + 2], 2)}. Check its formula, or narrow its range."
            )
