"""A published formula together with what is known about it."""

from collections.abc import Callable, Mapping
from functools import update_wrapper

import numpy as np

from hydronet.arrays import Array, Values
from hydronet.correlations.quantities import Quantities

Ranges = Mapping[str, tuple[float, float]]


class Correlation:
    """A function of arrays that carries its source, its ranges and its stated relative error.

    Called directly it is the bare formula. A tube's law enforces the ranges: beyond them it goes on with a formula
    that `extrapolates`, and holds any other at its ratio to a straight tube. `caution` is added to the warning.
    """

    def __init__(
        self,
        formula: Callable[..., Values],
        source: str,
        valid: Ranges | None = None,
        error: float | None = None,
        extrapolates: bool = False,
        caution: str = "",
    ) -> None:
        update_wrapper(self, formula)
        self.formula, self.name = formula, formula.__name__
        self.source, self.valid, self.error = source, dict(valid or {}), error
        self.extrapolates, self.caution = extrapolates, caution
        self.arguments = formula.__code__.co_varnames[: formula.__code__.co_argcount]

    def __call__(self, *values: Values, **named: Values) -> Array:
        arrays = {name: np.asarray(value, dtype=float) for name, value in named.items()}
        return self.formula(*(np.asarray(value, dtype=float) for value in values), **arrays)

    def of(self, known: Quantities) -> Array:
        """The formula, with each argument looked up by its name."""
        return self.formula(*(known[name] for name in self.arguments))

    @property
    def summary(self) -> str:
        return (self.formula.__doc__ or "").strip().partition("\n")[0]

    def __repr__(self) -> str:
        return f"<correlation {self.name}({', '.join(self.arguments)}): {self.source}>"

    def __reduce__(self) -> str:
        return self.name


def correlation(
    source: str,
    valid: Ranges | None = None,
    error: float | None = None,
    extrapolates: bool = False,
    caution: str = "",
) -> Callable[[Callable[..., Values]], Correlation]:
    """Make the function below a `Correlation`."""
    return lambda formula: Correlation(formula, source, valid, error, extrapolates, caution)
