"""The versions that one part of a network takes over many cases, each validated once."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hydronet.arrays import Array, Index
from hydronet.components import Component, TubeBank
from hydronet.components.stacking import form, stack
from hydronet.element import Element
from hydronet.errors import ModelError
from hydronet.fields import Measure
from hydronet.network import Network, Node
from hydronet.network.paths import Input, changed_part

_PLAIN = (float, int, str)


class Versions(NamedTuple):
    """Versions of the same `family` can be packed together. An impossible one is its error, in family -1."""

    versions: list[Any]
    family: Index
    of_case: Index


def versions_of(network: Network, inputs: Sequence[Input], columns: Sequence[Sequence[Any] | Array]) -> Versions:
    """`inputs` all lie in one part, and `columns` holds the values of each by case."""
    first_cases, of_case = distinct_rows([_codes(column) for column in columns])
    rows = list(zip(*(_picked(column, first_cases) for column in columns), strict=True))
    versions: list[Any] = []
    quickly = None
    for values in rows:
        try:
            versions.append(quickly(values) if quickly else changed_part(network, inputs, values))
        except ModelError:
            versions.append(_version_or_error(network, inputs, values))
        else:
            quickly = quickly or _shortcut(versions[-1], inputs)
    return Versions(versions, _families(versions, inputs, alike=quickly is not None), of_case)


def distinct_rows(codes: Sequence[Index]) -> tuple[Index, Index]:
    """For columns of integers, where each distinct row first occurs, and which of those every row is."""
    _, first, which = np.unique(codes[0], return_index=True, return_inverse=True)
    for column in codes[1:]:
        _, first, which = np.unique(which * (column.max() + 2) + column + 1, return_index=True, return_inverse=True)
    return first, which


def _codes(column: Sequence[Any] | Array) -> Index:
    """Equal for equal values. A litre is no kilogram, and True is no number."""
    if isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "fiu":
        return np.unique(column, return_inverse=True)[1]
    values = list(column)
    return _numbered(
        [(type(one), one, getattr(one, "kind", None)) if isinstance(one, _PLAIN) else id(one) for one in values]
    )


def _picked(column: Sequence[Any] | Array, cases: Index) -> list[Any]:
    return column[cases].tolist() if isinstance(column, np.ndarray) else [column[case] for case in cases.tolist()]


def _version_or_error(network: Network, inputs: Sequence[Input], values: Sequence[Any]) -> Any:
    try:
        return changed_part(network, inputs, [getattr(value, "text", value) for value in values])
    except ModelError as error:
        return error.with_traceback(None)


def _shortcut(valid: Any, inputs: Sequence[Input]) -> Callable[[Sequence[Any]], Element] | None:
    """A maker of further versions that runs only the readers of the changed numbers, and then the part's `check`.

    That is all of the validation which the change can affect, unless the class adds rules in pydantic's own ways.
    """
    if not isinstance(valid, Node | Component) or not all(len(found.steps) == 1 and found.measure for found in inputs):
        return None
    kind, names = type(valid), [str(found.steps[0]) for found in inputs]
    if any(getattr(valid, name) is None for name in names) or not _has_only_readers(kind, names):
        return None
    readers = [found.measure.read for found in inputs if found.measure]
    fields = {name: valid.__dict__[name] for name in kind.model_fields}
    stated, put = valid.__pydantic_fields_set__, object.__setattr__

    def version(values: Sequence[Any]) -> Element:
        new, own = kind.__new__(kind), fields.copy()
        for name, read, value in zip(names, readers, values, strict=True):
            own[name] = read(value)
        put(new, "__dict__", own)
        put(new, "__pydantic_fields_set__", stated)
        put(new, "__pydantic_extra__", None)
        put(new, "__pydantic_private__", None)
        new.check()
        return new

    return version


def _has_only_readers(kind: type[Element], names: Sequence[str]) -> bool:
    rules = kind.__pydantic_decorators__
    if rules.field_validators or rules.model_validators or kind.__pydantic_post_init__:
        return False
    notes = (note for name in names for note in kind.model_fields[name].metadata)
    return kind.__init__ is Element.__init__ and all(isinstance(note, Measure) for note in notes)


def _families(versions: list[Any], inputs: Sequence[Input], alike: bool) -> Index:
    """`alike` says that the versions differ in numbers alone, which saves comparing their whole forms."""
    family = np.full(len(versions), -1)
    places = [place for place, version in enumerate(versions) if not isinstance(version, ModelError)]
    if not places:
        return family
    valid = [versions[place] for place in places]
    if inputs[0].part == ("model", "fluid"):
        family[places] = _numbered(valid)
        return family
    if alike and not isinstance(valid[0], TubeBank):
        changed = ([form(version.__dict__[found.steps[0]]) for version in valid] for found in inputs)
        forms = distinct_rows([_numbered(column) for column in changed])[1]
    else:
        forms = _numbered(list(map(_layout, valid)))
    family[places] = 2 * forms + _is_cut(valid, forms)
    return family


def _numbered(keys: Sequence[Any]) -> Index:
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(key, len(seen)) for key in keys])


def _layout(version: Any) -> Hashable:
    return form(version), version.tubes if isinstance(version, TubeBank) else None


def _is_cut(versions: Sequence[Any], forms: Index) -> Index:
    """Whether an edge is shut, or a node has no flow of its own: both decide what may be cut off from a pressure."""
    cut = np.zeros(len(versions), dtype=int)
    if isinstance(versions[0], Node):
        cut[:] = [not (node.inflow or node.outflow) for node in versions]
    elif isinstance(versions[0], Component):
        for members in members_of(forms):
            cut[members] = stack([versions[place] for place in members.tolist()]).is_shut
    return cut


def members_of(groups: Index) -> list[Index]:
    """The places that hold each distinct integer, in order."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
