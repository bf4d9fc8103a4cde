"""Many components of one kind as a single one whose numeric fields are arrays."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cache
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

import numpy as np

from hydronet import units
from hydronet.arrays import Index
from hydronet.element import Element, measure_of

E = TypeVar("E", bound=Element)
_SAMPLE = "sample of the stack"
_STATED, _VALUES = attrgetter("__pydantic_fields_set__"), attrgetter("__dict__")


def form(value: Any) -> Hashable:
    """What must be equal in two values for them to share a stack."""
    if isinstance(value, float | int) and not isinstance(value, bool):
        kind = getattr(value, "kind", None)
        return kind if kind is units.VOLUME_FLOW or kind is units.HEAD else float
    if isinstance(value, tuple):
        return tuple(map(form, value))
    if isinstance(value, Element):
        return type(value), *(form(value.__dict__[name]) for name in _field_names(type(value)))
    return value


def stack(elements: Sequence[E]) -> E:
    """One element that stands for all these, which must have the same `form`."""
    return _stack(elements[0], len(elements), _stated_columns(elements))


def stacks(elements: Sequence[E]) -> Iterator[tuple[Index, E]]:
    """Sort elements into as few stacks as their forms allow, each with the places of its members."""
    for places, members in _grouped(np.arange(len(elements)), elements, list(map(type, elements))):
        columns = _stated_columns(members)
        forms = [list(map(form, column)) for name, column in columns.items() if _may_differ(members[0], name, column)]
        if not forms:
            yield places, _stack(members[0], len(members), columns)
            continue
        for inner_places, alike in _grouped(places, members, list(zip(*forms, strict=True))):
            yield inner_places, stack(alike)


def sample(stacked: E) -> E:
    """One member of a stack. Its fields still tell their kinds: a mass or a volume flow, a head or a pressure."""
    return stacked.__dict__.get(_SAMPLE, stacked)


def numeric_fields(stacked: Element) -> dict[str, np.ndarray]:
    values = stacked.__dict__
    return {name: values[name] for name in _field_names(type(stacked)) if isinstance(values[name], np.ndarray)}


def with_fields(stacked: E, changes: Mapping[str, Any]) -> E:
    """A stack with some fields replaced, unchecked, and nothing cached."""
    kind = type(stacked)
    values = {name: stacked.__dict__[name] for name in _field_names(kind)}
    copy = kind.__new__(kind)
    state = {"__dict__": {**values, **changes, _SAMPLE: sample(stacked)}, "__pydantic_fields_set__": set(values)}
    copy.__setstate__(state)
    return copy


def take(stacked: E, rows: Index) -> E:
    """The stack of these members, which may repeat."""
    return with_fields(stacked, {name: column[rows] for name, column in numeric_fields(stacked).items()})


@cache
def _field_names(kind: type[Element]) -> tuple[str, ...]:
    return tuple(kind.model_fields)


def _stated_columns(elements: Sequence[Element]) -> dict[str, list[Any]]:
    """The values of each field that any of the elements states; the rest are at their defaults."""
    values = list(map(_VALUES, elements))
    return {name: list(map(itemgetter(name), values)) for name in set().union(*map(_STATED, elements))}


def _may_differ(first: Element, name: str, column: list[Any]) -> bool:
    measure = measure_of(type(first), name)
    if measure is not None and measure.alternative is None:
        types = set(map(type, column))
        return (len(types) > 1 and not types <= {float, int, units.Quantity}) or tuple in types
    return not isinstance(column[0], str | bool) or column.count(column[0]) < len(column)


def _grouped(places: Index, members: Sequence[E], keys: list[Any]) -> Iterator[tuple[Index, Sequence[E]]]:
    if keys and keys.count(keys[0]) == len(keys):
        yield places, members
        return
    groups = defaultdict(list)
    for place, key in enumerate(keys):
        groups[key].append(place)
    for group in groups.values():
        yield places[group], [members[place] for place in group]


def _stack(first: E, size: int, columns: Mapping[str, list[Any]]) -> E:
    arrays = {}
    for name in _field_names(type(first)):
        value = first.__dict__[name]
        if isinstance(value, tuple):
            arrays[name] = np.array(columns.get(name) or [value] * size, dtype=float)
        elif isinstance(value, float | int) and not isinstance(value, bool):
            arrays[name] = np.fromiter(columns[name], float, size) if name in columns else np.full(size, float(value))
    return with_fields(first, arrays)
