"""The kinds of quantity, each with the spellings that are read without loading pint."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import pi

from hydronet.arrays import ATMOSPHERE, GRAVITY, ZERO_CELSIUS


@dataclass(frozen=True, eq=False)
class Kind:
    """A physical dimension. A value in one of its spellings is `value * factor + offset` in SI."""

    name: str
    si_unit: str
    example: str
    factors: Mapping[str, float] = field(repr=False)
    offsets: Mapping[str, float] = field(default_factory=dict, repr=False)

    def __reduce__(self) -> str:
        # Kinds are compared by identity, which must survive the trip to a worker process.
        return next(name for name, value in globals().items() if value is self)


def _per(above: Mapping[str, float], below: Mapping[str, float]) -> dict[str, float]:
    return {f"{top}/{bottom}": a / b for top, a in above.items() for bottom, b in below.items()}


def _per_both(above: Mapping[str, float], first: Mapping[str, float], second: Mapping[str, float]) -> dict[str, float]:
    return {
        f"{top}/{one}{joint}{two}": a / b / c
        for top, a in above.items()
        for one, b in first.items()
        for two, c in second.items()
        for joint in ("/", "")
    }


_INCH, _FOOT, _POUND, _GALLON, _BTU = 0.0254, 0.3048, 0.45359237, 3.785411784e-3, 1055.056
_PSI = _POUND * GRAVITY / _INCH**2
_DAY = 86400.0
_METRIC = {"m": 1.0, "cm": 1e-2, "mm": 1e-3}
_LENGTHS = {**_METRIC, "km": 1e3, "um": 1e-6, "in": _INCH, "inch": _INCH, '"': _INCH, "ft": _FOOT}
_TIMES = {"s": 1.0, "sec": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0, "d": _DAY, "day": _DAY}
_MASSES = {"kg": 1.0, "g": 1e-3, "t": 1e3, "lb": _POUND, "lbm": _POUND, "klb": 1e3 * _POUND}
_VOLUMES = {"m3": 1.0, "l": 1e-3, "dm3": 1e-3, "cm3": 1e-6, "ml": 1e-6, "gal": _GALLON, "ft3": _FOOT**3}
_ENERGIES = {"j": 1.0, "kj": 1e3, "btu": _BTU, "kbtu": 1e3 * _BTU, "mmbtu": 1e6 * _BTU}
_DEGREES = {"k": 1.0, "degc": 1.0, "c": 1.0, "degf": 5 / 9, "f": 5 / 9}
_PRESSURES = {"pa": 1.0, "kpa": 1e3, "mpa": 1e6, "bar": 1e5, "mbar": 100.0, "psi": _PSI}
_WATER_COLUMNS = {
    f"{unit}{mark}": _LENGTHS[unit] * 1e3 * GRAVITY for unit in ("m", "cm", "mm", "in", "ft") for mark in ("h2o", "wc")
}
_DIFFERENCES = {**_PRESSURES, **_WATER_COLUMNS, "hpa": 100.0, "atm": ATMOSPHERE, "kgf/cm2": 1e4 * GRAVITY}
_GAUGE = {f"{unit}{mark}": factor for unit, factor in _PRESSURES.items() for mark in ("g", "gauge")}
_ABSOLUTE = {f"{unit}{mark}": factor for unit, factor in _PRESSURES.items() for mark in ("a", "abs")}
_WATTS = {
    f"{prefix}w{mark}": 1e3**power for power, prefix in enumerate(("", "k", "m", "g")) for mark in ("", "t", "th")
}
_FAHRENHEIT_ZERO = ZERO_CELSIUS - 32 * 5 / 9
_HOUR_FEET = dict.fromkeys(("hft", "hrft", "h/ft", "hr/ft"), _FOOT)

NUMBER = Kind("plain number", "", "0.8", {"": 1.0, "%": 0.01})
LENGTH = Kind("length", "m", "25 mm", _LENGTHS)
HEAD = Kind("head", "m", "14 m", _LENGTHS)
AREA = Kind("area", "m2", "900 mm2", {f"{unit}2": factor**2 for unit, factor in _LENGTHS.items()})
ANGLE = Kind("angle", "rad", "30 deg", {"rad": 1.0, "deg": pi / 180, "degree": pi / 180, "degrees": pi / 180})
PRESSURE = Kind(
    "pressure",
    "Pa",
    "2 bar",
    {**_DIFFERENCES, **_GAUGE, **_ABSOLUTE},
    dict.fromkeys(_GAUGE, ATMOSPHERE),
)
PRESSURE_DIFFERENCE = Kind("pressure difference", "Pa", "50 kPa", _DIFFERENCES)
TEMPERATURE = Kind(
    "temperature",
    "K",
    "40 degC",
    {**_DEGREES, "kelvin": 1.0, "celsius": 1.0, "fahrenheit": 5 / 9},
    dict.fromkeys(("degc", "c", "celsius"), ZERO_CELSIUS)
    | dict.fromkeys(("degf", "f", "fahrenheit"), _FAHRENHEIT_ZERO),
)
TEMPERATURE_DIFFERENCE = Kind("temperature difference", "K", "2 K", _DEGREES)
MASS_FLOW = Kind("mass flow", "kg/s", "2 kg/s", {**_per(_MASSES, _TIMES), "tph": 1e3 / 3600})
VOLUME_FLOW = Kind(
    "volume flow",
    "m3/s",
    "6 L/min",
    {
        **_per(_VOLUMES, _TIMES),
        **{"gpm": _GALLON / 60, "mgd": 1e6 * _GALLON / _DAY, "cfs": _FOOT**3, "cfm": _FOOT**3 / 60},
        **{"lps": 1e-3, "lpm": 1e-3 / 60, "lph": 1e-3 / 3600, "gph": _GALLON / 3600, "cmh": 1 / 3600},
    },
)
VELOCITY = Kind("velocity", "m/s", "2 m/s", _per(_LENGTHS, _TIMES))
POWER = Kind("power", "W", "8 kW", {**_WATTS, **_per(_ENERGIES, _TIMES)})
ENTHALPY = Kind("specific enthalpy", "J/kg", "1100 kJ/kg", _per({**_ENERGIES, "mj": 1e6}, _MASSES))
DENSITY = Kind("density", "kg/m3", "1000 kg/m3", _per(_MASSES, _VOLUMES))
VISCOSITY = Kind("dynamic viscosity", "Pa*s", "1 mPa*s", {"pas": 1.0, "mpas": 1e-3, "upas": 1e-6, "cp": 1e-3})
HEAT_CAPACITY = Kind("heat capacity", "J/kg/K", "4180 J/kg/K", _per_both(_ENERGIES, _MASSES, _DEGREES))
HEAT_LOSS = Kind(
    "heat loss coefficient",
    "W/m/K",
    "0.4 W/m/K",
    {**_per_both({"w": 1.0, "kw": 1e3}, {"m": 1.0}, _DEGREES), **_per_both({"btu": _BTU / 3600}, _HOUR_FEET, _DEGREES)},
)

KINDS = tuple(value for value in list(globals().values()) if isinstance(value, Kind))
