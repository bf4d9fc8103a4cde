"""The inputs of a network that can change smoothly."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from hydronet import limits, units
from hydronet.element import Element, measure_of
from hydronet.errors import ModelError, quoted
from hydronet.fields import Measure
from hydronet.network import Network
from hydronet.network.paths import by_part, input_at
from hydronet.units import Kind, Quantity

_PARTS_OF_THE_MODEL = ("temperature", "fluid", "nodes", "edges")


class NumericInput(NamedTuple):
    """`kind` is the one that the model uses where a field has two, as for a mass or a volume flow."""

    path: str
    field: str
    measure: Measure
    kind: Kind
    value: float | None

    @property
    def limits(self) -> tuple[float, float]:
        """The lowest and highest value that the field takes, or very nearly."""
        measure = self.measure
        lows = [-limits.MAGNITUDE, measure.at_least, None if measure.above is None else measure.above + 1e-12]
        highs = [limits.MAGNITUDE, measure.at_most, None if measure.below is None else measure.below * (1 - 1e-9)]
        return max(low for low in lows if low is not None), min(high for high in highs if high is not None)

    def given(self, value: float) -> float:
        """An SI value as `Network.with_values` takes it."""
        return float(value) if self.kind is self.measure.kind else Quantity(value, self.kind)

    def stated(self) -> float:
        if self.value is None:
            raise ModelError(f"{quoted(self.path)} is not stated in the model. Give it a value first.")
        return self.value


def written(value: float, kind: Kind, digits: int) -> Any:
    """An SI value as one would write it in a model file."""
    unit = units.display_unit(kind, [value])
    number = f"{unit.convert(value):.{digits}g}"
    return f"{number} {unit.label}" if unit.label else float(number)


def difference_kind(kind: Kind) -> Kind:
    """The kind of a change in a quantity."""
    return {units.TEMPERATURE: units.TEMPERATURE_DIFFERENCE, units.PRESSURE: units.PRESSURE_DIFFERENCE}.get(kind, kind)


def as_paths(given: Any, what: str) -> list[str]:
    paths = [given] if isinstance(given, str) else list(given) if isinstance(given, Iterable) else []
    if not paths or not all(isinstance(path, str) for path in paths):
        raise ModelError(f'{what} must be a path like "pump.speed" or "receiver.mass_flow", or a list of them.')
    return list(dict.fromkeys(paths))


def numeric_inputs(network: Network, paths: Iterable[str]) -> list[NumericInput]:
    """Refuses a path that names no smooth number, and two that name the same."""
    paths = list(paths)
    by_part(network, paths)
    return [_numeric_input(network, path) for path in paths]


def _numeric_input(network: Network, path: str) -> NumericInput:
    found = input_at(network, path)
    value, measure = found.value(network), found.measure
    if measure is None and isinstance(value, float):
        # A point of a curve.
        measure = Measure(units.NUMBER, getattr(value, "kind", None), at_least=0)
    if measure is None:
        hint = f"Name one of its entries, like {quoted(f'{path}.0')}." if isinstance(value, tuple) else "Sweep it."
        raise ModelError(f"{quoted(path)} is not a single number, so it cannot change smoothly. {hint}")
    if measure.whole:
        raise ModelError(f"{quoted(path)} is a whole number, so it cannot change smoothly. Sweep it instead.")
    field = next((step for step in reversed(found.steps) if isinstance(step, str)), found.part[1])
    kind = getattr(value, "kind", measure.kind)
    return NumericInput(path, field, measure, kind, None if value is None else float(value))


def matching(network: Network, pattern: str) -> list[str]:
    """The path itself or, where it holds a star, all the inputs that it stands for."""
    if "*" not in pattern:
        return [pattern]
    if pattern.count("*") > 3:
        raise ModelError(f'{quoted(pattern)} has more than three stars. Write it like "*.diameter".')
    expression = re.compile(".*".join(map(re.escape, pattern.strip().split("*"))))
    if not (paths := [path for path in input_paths(network) if expression.fullmatch(path)]):
        raise ModelError(f'{quoted(pattern)} matches no numeric input of the model. Write it like "*.diameter".')
    return paths


def input_paths(network: Network) -> Iterator[str]:
    """Every smooth number that is stated or has a default other than zero. Entries of lists are left out."""
    yield "temperature"
    if isinstance(network.fluid, Element) and not ("fluid" in network.nodes or "fluid" in network.edges):
        yield from _paths_in(network.fluid, "fluid")
    for section, names, others in (("nodes", network.nodes, network.edges), ("edges", network.edges, network.nodes)):
        for name in names:
            is_shared = name in others or name.partition(".")[0] in _PARTS_OF_THE_MODEL
            yield from _paths_in(network._part(section, name), f"{section}.{name}" if is_shared else name)


def _paths_in(element: Element, start: str) -> Iterator[str]:
    for field in type(element).model_fields:
        value, measure = getattr(element, field), measure_of(type(element), field)
        if isinstance(value, Element):
            yield from _paths_in(value, f"{start}.{field}")
        elif measure and not measure.whole and isinstance(value, float) and (value or field in element.given()):
            yield f"{start}.{field}"
