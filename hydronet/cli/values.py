"""Values as they are typed on the command line: one, a list or a range."""

import math
import re
import tomllib
from typing import Any

import numpy as np

from hydronet import limits, units
from hydronet.arrays import Array
from hydronet.errors import ModelError, quoted
from hydronet.fields import Measure
from hydronet.units import Kind

_COUNT = Measure(units.NUMBER, at_least=2, at_most=limits.CASES, whole=True)
_NUMBER_THEN_UNIT = re.compile(r"([+\-−]?[\d.,' ]+(?:[eE][+-]?\d+)?)\s*(.*)")


def value_of(path: str, text: str) -> Any:
    """Lists and tables are written as in a model file, and "none" removes a field."""
    if not text:
        raise ModelError(f"--set {quoted(path)} has no value. Give one, or none to remove the field.")
    if not text.startswith(("[", "{", '"', "'")):
        return None if text.lower() == "none" else text
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        raise ModelError(
            f'--set {quoted(path)}: {quoted(text)} is not written as in a model file. Quote units, like ["6 mm"].'
        ) from None


def values_of(path: str, text: str, measure: Measure | None) -> tuple[Any, Kind | None]:
    """`first:last:count` or `a;b;c`, and the kind of the numbers if it is not the one that bare numbers have."""
    if measure is not None and ":" in text:
        return _range(text, measure)
    items = [item.strip() for item in text.removesuffix(";").split(";")]
    if not all(items) or (measure is not None and not text.startswith("[") and _has_commas_between(text)):
        raise ModelError(f'{quoted(text)} is no list of values. Write "0.8;1;1.2" in quotes, or 0.8:1.2:3.')
    return [value_of(path, item) for item in (with_units(items) if measure else items)], None


def _has_commas_between(text: str) -> bool:
    """One comma between digits may be a decimal mark."""
    return ";" not in text and bool(re.search(r",.*,|,\D|\D,|\.\d*,", text))


def _range(text: str, measure: Measure) -> tuple[Array, Kind | None]:
    *ends, count = (part.strip() for part in text.split(":"))
    if len(ends) != 2:
        raise ModelError(f"{quoted(text)} is no range. Write first:last:count, like 0.8:1.2:5.")
    try:
        number = int(_COUNT.read(count))
    except ModelError as error:
        raise ModelError(f"the count in first:last:count {error}") from None
    first, last = (units.parse(end, *measure.kinds) for end in with_units(ends))
    kinds = {getattr(end, "kind", measure.kind) for end in (first, last) if end} or {measure.kind}
    if len(kinds) > 1:
        raise ModelError(f"{quoted(text)} has ends of different kinds. Give both in one unit.")
    # Without rounding, 0.8:1.2:5 would hold 0.9000000000000001.
    decimals = 13 - math.floor(math.log10(max(abs(first), abs(last)) or 1))
    values = np.linspace(first, last, number).round(decimals)
    values[[0, -1]] = first, last
    return values, None if measure.kind in kinds else kinds.pop()


def with_units(items: list[str]) -> list[str]:
    """A unit on the last number alone serves them all. Any other bare number among units is likely a slip."""
    numbers = {item: match.groups() for item in items if (match := _NUMBER_THEN_UNIT.fullmatch(item))}
    given = [numbers[item][1] for item in items if item in numbers]
    if given and given[-1] and not any(given[:-1]):
        return [f"{numbers[item][0].strip()} {given[-1]}" if item in numbers else item for item in items]
    if any(given) and (bare := [item for item, (number, unit) in numbers.items() if not unit and number.strip("0. ")]):
        raise ModelError(f"{quoted(bare[0])} has no unit. Give one to every value, or to the last alone.")
    return items
