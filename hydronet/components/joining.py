"""From published pieces to a curve that Newton can trust: bridges between them, and holds beyond their ranges."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hydronet.arrays import Array, Values, some
from hydronet.correlations import Correlation
from hydronet.correlations.quantities import REYNOLDS_FACTORS, Quantities
from hydronet.correlations.straight import LAMINAR_END, TURBULENT_START, colebrook_and_exponent

# Across a bridge f may fall no faster than this power of Re, so that the drop, f Re², still rises.
STEEPEST_FALL = 1.8
HALF_BAND = 0.15
_PIPE_BAND = float(np.log(TURBULENT_START / LAMINAR_END))

Evaluate = Callable[[Correlation, Quantities], Array]


class Span(NamedTuple):
    """The Reynolds numbers between which a law follows one correlation. The gap to the next span is bridged."""

    correlation: Correlation
    evaluate: Evaluate
    start: Values = 0.0
    end: Values = np.inf


class Use(NamedTuple):
    """Where a law draws on a correlation, and the Reynolds numbers at which it does."""

    correlation: Correlation
    where: Values
    reynolds: Values


def pipe_factor_and_exponent(reynolds: Array, relative_roughness: Values) -> tuple[Array, Array]:
    """The straight pipe's law, 64 / Re bridged to Colebrook, and d ln f / d ln Re. `reynolds` has the full shape."""
    if not some(is_slow := reynolds < TURBULENT_START):
        return colebrook_and_exponent(reynolds, relative_roughness)
    factor, exponent = colebrook_and_exponent(np.maximum(reynolds, TURBULENT_START), relative_roughness)
    beyond = reynolds[is_slow] / LAMINAR_END
    bridge = np.log(factor[is_slow] * (LAMINAR_END / 64)) / _PIPE_BAND
    bridge[beyond <= 1.0] = -1.0
    factor[is_slow], exponent[is_slow] = 64 / LAMINAR_END * beyond**bridge, bridge
    return factor, exponent


def pipe_factor(reynolds: Values, relative_roughness: Values = 0.0) -> Array:
    shape = np.broadcast(reynolds, relative_roughness).shape
    if not shape or np.shape(reynolds) != shape:
        reynolds = np.full(shape or 1, reynolds, dtype=float)
    return pipe_factor_and_exponent(reynolds, relative_roughness)[0].reshape(shape)


def joined(spans: Sequence[Span], known: Quantities) -> Array:
    """Darcy's f along spans that follow each other, with a power law across each gap."""
    reynolds, previous = known["reynolds"], spans[0]
    factor = previous.evaluate(previous.correlation, known.at(reynolds=np.minimum(reynolds, previous.end)))
    for span in spans[1:]:
        if np.all(reynolds <= previous.end):
            break
        reached = np.clip(reynolds, previous.end, span.end)
        beyond = span.evaluate(span.correlation, known.at(reynolds=np.maximum(reached, span.start)))
        way = np.log(reached / previous.end)
        share = np.minimum(way / np.log(span.start / previous.end), 1.0)
        # The second exponent widens a bridge that would otherwise be too steep.
        factor = factor * np.exp(np.maximum(share * np.log(beyond / factor), -STEEPEST_FALL * way))
        previous = span
    return factor


def uses_of(spans: Sequence[Span], reynolds: Array) -> Iterator[Use]:
    """On a bridge both neighbours are in use, each at its own end."""
    ends, starts = [0.0, *(span.end for span in spans)], [*(span.start for span in spans), np.inf]
    for span, before, after in zip(spans, ends, starts[1:], strict=False):
        yield Use(span.correlation, (reynolds > before) & (reynolds < after), np.clip(reynolds, span.start, span.end))


def across(pieces: Sequence[Correlation], *limits: Values) -> list[Span]:
    """A laminar piece and turbulent ones, with a narrow bridge about each limit between them."""
    starts = [0.0, *((1 + HALF_BAND) * limit for limit in limits)]
    ends = [*((1 - HALF_BAND) * limit for limit in limits), np.inf]
    ways = [as_laminar, *[as_turbulent] * len(limits)]
    return list(map(Span, pieces, ways, starts, ends))


def within_range(correlation: Correlation, known: Quantities) -> Quantities:
    """The nearest quantities at which a law follows the formula."""
    inside = known.at(
        **{
            name: np.clip(known[name], *edges)
            for name, edges in correlation.held.items()
            if name not in REYNOLDS_FACTORS
        }
    )
    for name, (low, high) in correlation.held.items():
        if name in REYNOLDS_FACTORS:
            scale = np.maximum(REYNOLDS_FACTORS[name](inside), 1e-30)
            reynolds, low, high = inside["reynolds"], low / scale, high / scale
            if np.all(reynolds >= high):
                inside["reynolds"] = np.asarray(high)
            elif not np.all((reynolds >= low) & (reynolds <= high)):
                inside["reynolds"] = np.clip(reynolds, low, high)
    return inside


def as_laminar(correlation: Correlation, known: Quantities) -> Array:
    """The formula, keeping its ratio to 64 / Re beyond its range."""
    inside = within_range(correlation, known)
    return correlation.of(inside) * (inside["reynolds"] / known["reynolds"])


def as_turbulent(correlation: Correlation, known: Quantities) -> Array:
    """The formula, keeping its ratio to a straight tube beyond its range, and scaled like one for roughness."""
    inside = within_range(correlation, known)
    factor, wall = correlation.of(inside), inside["relative_roughness"]
    knows_roughness = "relative_roughness" in correlation.arguments
    if inside["reynolds"] is known["reynolds"] and (knows_roughness or not np.any(wall)):
        return factor + np.zeros_like(known["reynolds"])
    reference = pipe_factor(inside["reynolds"], wall if knows_roughness else 0.0)
    return factor / reference * pipe_factor(known["reynolds"], wall)
