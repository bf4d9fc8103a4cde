"""Standard steel pipe by nominal size and schedule (ASME B36.10M and B36.19M), from `fluids`."""

import re
from fractions import Fraction
from functools import cache
from typing import Any

from hydronet import units
from hydronet.errors import ModelError, listed, located, quoted
from hydronet.fields import POSITIVE_LENGTH, Reader

SCHEDULES = (
    *("5", "10", "20", "30", "40", "60", "80", "100", "120", "140", "160"),
    *("STD", "XS", "XXS", "5S", "10S", "40S", "80S"),
)
DEFAULT_SCHEDULE = "40"
# From NPS 4 up, DN is 25 times the size in inches.
_SMALL_DN = {0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80, 3.5: 90}
_METRIC = re.compile(r"dn ?(\d{1,4})", re.ASCII)
_INCHES = re.compile(r'(nps ?)?(?:(\d)[ -])?(\d/[248]|\d{1,2}(?:\.\d{1,3})?) ?(inch|in|")?', re.ASCII)


class SizeReader(Reader):
    """Reads "DN50", "NPS 2" or "1 1/2 in" as the DN that it stands for."""

    def read(self, given: Any) -> str:
        text = " ".join(str(given)[:40].lower().replace(",", ".").split())
        if metric := _METRIC.fullmatch(text):
            return f"DN{int(metric[1])}"
        found = _INCHES.fullmatch(text)
        if found is None or (found[2] and "/" not in found[3]):
            raise ModelError(f'must be a nominal size like "DN50" or "NPS 2", not {quoted(given)}.')
        inches = float(int(found[2] or 0) + Fraction(found[3]))
        if inches >= 6 and not (found[1] or found[4]):
            raise ModelError(f'{quoted(given)} is ambiguous. Write "DN{text}" or "NPS {text}".')
        if inches not in _SMALL_DN and (inches < 4 or not inches.is_integer()):
            raise ModelError(f'{quoted(given)} is not a nominal size. Write one like "DN50" or "NPS 2".')
        return _size_name(inches)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["string", "number"], "description": 'nominal pipe size such as "DN50" or "NPS 2"'}


class ScheduleReader(Reader):
    def read(self, given: Any) -> str:
        name = re.sub(r"^SCH(EDULE)?\.?|\.0$|\s", "", str(given).strip().upper())
        if name not in SCHEDULES:
            raise ModelError(f"{quoted(given)} is not known. The choices are {listed(SCHEDULES, 30)}.")
        return name

    def json_schema(self) -> dict[str, Any]:
        return {"enum": [*SCHEDULES, *(int(name) for name in SCHEDULES if name.isdecimal())]}


def _size_name(inches: float) -> str:
    return f"DN{_SMALL_DN.get(inches, round(25 * inches))}"


@cache
def standard_bores(schedule: str) -> dict[str, float]:
    """The bore in metres of each size that a schedule has."""
    from fluids.piping import schedule_lookup

    inches, millimetres, *_ = schedule_lookup[schedule]
    return {_size_name(size): bore / 1000 for size, bore in zip(inches, millimetres, strict=True)}


def bore_of(size: str, schedule: str) -> float:
    bores = standard_bores(schedule)
    if size not in bores:
        raise ModelError(f"size {quoted(size)} is not made in schedule {schedule}, which has {listed([*bores], 50)}.")
    return bores[size]


def next_standard_bore(diameter: Any, schedule: Any = DEFAULT_SCHEDULE) -> float:
    """The smallest bore of a schedule, in metres, that is at least `diameter`.

    >>> round(next_standard_bore("45 mm", 40), 5)
    0.05248
    """
    with located("diameter"):
        least = POSITIVE_LENGTH.read(diameter)
    with located("schedule"):
        name = ScheduleReader().read(schedule)
    bores = standard_bores(name).values()
    if not (enough := [bore for bore in bores if bore >= least * (1 - 1e-9)]):
        shown = [units.show(size, units.LENGTH) for size in (least, max(bores))]
        raise ModelError(f"schedule {name} has no bore of {shown[0]}; its largest is {shown[1]}.")
    return min(enough)
