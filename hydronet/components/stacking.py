"""Many components of one kind as a single one whose numeric fields are arrays."""

import struct
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from operator import attrgetter, itemgetter
from typing import Any, TypeVar

import numpy as np

from hydronet import units
from hydronet.arrays import Array, Index
from hydronet.element import Element, measure_of

E = TypeVar("E", bound=Element)
_SAMPLE = "sample of the stack"
_STATED, _VALUES = attrgetter("__pydantic_fields_set__"), attrgetter("__dict__")
_NUMERIC = float, int, tuple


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
    return _stack(elements[0], len(elements), *_columns(elements))


def stacks(elements: Sequence[E]) -> Iterator[tuple[Index, E]]:
    """Sort elements into as few stacks as their forms allow, each with the places of its members."""
    for places, members in _grouped(np.arange(len(elements)), elements, list(map(type, elements))):
        numbers, others = _columns(members)
        forms = [list(map(form, column)) for column in others.values() if _may_differ(column)]
        if not forms:
            yield places, _stack(members[0], len(members), numbers, others)
            continue
        for inner_places, alike in _grouped(places, members, list(zip(*forms, strict=True))):
            yield inner_places, stack(alike)


def stated_columns(elements: Sequence[Element]) -> dict[str, list[Any]]:
    """The values of each field that any of the elements states; the rest are at their defaults."""
    values = list(map(_VALUES, elements))
    return {name: list(map(itemgetter(name), values)) for name in set().union(*map(_STATED, elements))}


def sample(stacked: E) -> E:
    """One member of a stack. Its fields still tell their kinds: a mass or a volume flow, a head or a pressure."""
    return stacked.__dict__.get(_SAMPLE, stacked)


def numeric_fields(stacked: Element) -> dict[str, np.ndarray]:
    values = stacked.__dict__
    return {name: values[name] for name in _field_names(type(stacked)) if isinstance(values[name], np.ndarray)}


def with_fields(stacked: E, changes: Mapping[str, Any]) -> E:
    """A stack with some fields replaced, unchecked, and nothing cached."""
    kind, own = type(stacked), stacked.__dict__
    values = {name: own[name] for name in _field_names(kind)}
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


@cache
def _plain_numbers(kind: type[Element]) -> frozenset[str]:
    """The numeric fields that take just one kind of quantity."""
    measures = {name: measure_of(kind, name) for name in _field_names(kind)}
    return frozenset(name for name, measure in measures.items() if measure and measure.alternative is None)


def _columns(elements: Sequence[Element]) -> tuple[dict[str, Array], dict[str, list[Any]]]:
    """The stated fields that hold a plain number in every element, and the other stated ones."""
    numbers: dict[str, Array] = {}
    others = stated_columns(elements)
    for name in others.keys() & _plain_numbers(type(elements[0])):
        # Faster than NumPy's own conversion, and it refuses None and lists.
        with suppress(struct.error):
            numbers[name] = np.frombuffer(struct.pack(f"{len(elements)}d", *others[name])).copy()
            del others[name]
    return numbers, others


def _may_differ(column: list[Any]) -> bool:
    return not isinstance(column[0], str | bool | None) or column.count(column[0]) < len(column)


def _grouped(places: Index, members: Sequence[E], keys: list[Any]) -> Iterator[tuple[Index, Sequence[E]]]:
    if keys and keys.count(keys[0]) == len(keys):
        yield places, members
        return
    groups = defaultdict(list)
    for place, key in enumerate(keys):
        groups[key].append(place)
    for group in groups.values():
        yield places[group], [members[place] for place in group]


def _stack(first: E, size: int, numbers: Mapping[str, Array], others: Mapping[str, list[Any]]) -> E:
    arrays, values = dict(numbers), first.__dict__
    for name in _field_names(type(first)):
        if name not in arrays and isinstance(value := values[name], _NUMERIC) and not isinstance(value, bool):
            arrays[name] = np.array(others[name], float) if name in others else np.array([value], float).repeat(size, 0)
    return with_fields(first, arrays)
