"""The heat transfer liquids that need no CoolProp: salt, oils and glycols."""

from typing import NamedTuple

import numpy as np

from hydronet.arrays import ZERO_CELSIUS, Array
from hydronet.properties.liquid import Columns, TabulatedLiquid, each_kelvin
from hydronet.properties.water import Water

_FITTED = "fits to CoolProp's data for INCOMP::"


def _series(x: Array | float, *coefficients: float) -> Array:
    return np.polyval(coefficients[::-1], x)


def _rows(coldest: float, hottest: float) -> tuple[Array, Array]:
    """Temperatures between limits in °C: in kelvin, and in hundreds of °C."""
    kelvin = each_kelvin(coldest + ZERO_CELSIUS, hottest + ZERO_CELSIUS)
    return kelvin, (kelvin - ZERO_CELSIUS) / 100


def solar_salt() -> TabulatedLiquid:
    kelvin, t = _rows(260, 600)
    viscosity = 1e-3 * _series(t, 22.714, -12.0, 2.281, -0.1474)
    return TabulatedLiquid("solar salt", "Zavoico", Columns(kelvin, 2090 - 63.6 * t, viscosity, 1443 + 17.2 * t))


def therminol_vp1() -> TabulatedLiquid:
    kelvin, t = _rows(12, 400)
    columns = Columns(
        kelvin,
        density=_series(t, 1079.687, -77.46361, -5.208101, 2.100768, -0.4928896),
        viscosity=np.exp(-10.61685 + 1073.926 / (kelvin - 83.84143)),
        heat_capacity=_series(t, 1484.535, 312.7373, -39.07287, 23.37751, -7.692714, 0.9640398),
        vapour_pressure=np.exp(21.26625 - 4313.871 / (kelvin - 87.4314)),
    )
    return TabulatedLiquid("Therminol VP-1", f"{_FITTED}TVP1", columns, freezes=True)


def therminol_66() -> TabulatedLiquid:
    kelvin, t = _rows(0, 380)
    columns = Columns(
        kelvin,
        density=_series(t, 1021.512, -65.58135, -0.386446, -0.6341981, 0.1431583, -0.02970449),
        viscosity=np.exp(-9.556995 + 653.8723 / (kelvin - 206.0943)),
        heat_capacity=_series(t, 1495.171, 334.0153, 9.528307, -1.489858, 0.3261506),
        vapour_pressure=np.exp(24.45722 - 9020.703 / (kelvin + 65.50191)),
    )
    return TabulatedLiquid("Therminol 66", f"{_FITTED}T66", columns)


def syltherm_800() -> TabulatedLiquid:
    kelvin, t = _rows(-40, 400)
    columns = Columns(
        kelvin,
        density=_series(t, 954.2324, -91.77505, 4.226148, -1.674039),
        viscosity=np.exp(_series(t, -4.120778, -2.148944, 0.496413, -0.05658791)),
        heat_capacity=_series(t, 1574.601, 170.6649),
        vapour_pressure=np.exp(18.56528 - 2322.952 / (kelvin - 146.9809)),
    )
    return TabulatedLiquid("Syltherm 800", f"{_FITTED}S800", columns)


class _GlycolFits(NamedTuple):
    """Series in the mass fraction. A property has one for each power of the temperature in hundreds of °C."""

    coolprop_name: str
    molar_mass: float
    freezing_point: tuple[float, ...]
    density: tuple[tuple[float, ...], ...]
    log_viscosity: tuple[tuple[float, ...], ...]
    heat_capacity: tuple[tuple[float, ...], ...]


_WATER_MOLAR_MASS = 18.015
_GLYCOLS = {
    "ethylene_glycol": _GlycolFits(
        "MEG",
        molar_mass=62.068,
        freezing_point=(0.0002850816, -30.61426, -11.82566, -186.2081, 83.01767, 11.4),
        density=(
            (999.2663, 137.8942, 47.44293, 145.0126, -621.7832, 489.1),
            (0.19172, -31.49853, -474.1601, 1085.793, -721.1),
            (-50.67203, 67.43048, 19.32634, -115.3),
            (8.944013, -29.04515, 49.82),
        ),
        log_viscosity=(
            (-6.332729, 2.422859, 5.085878, -18.87197, 31.27214, -18.65),
            (-3.256251, -2.244986, 1.602635, -4.521693, 1.831),
            (2.274882, -0.6835156, 3.454321, 4.063),
            (-0.8789616, 2.360583, -6.475),
        ),
        heat_capacity=(
            (4210.579, -1900.8, 3072.319, -16481.55, 27847, -16180),
            (-170.7625, 2196.004, -3481.781, 6194.681, -4272),
            (261.2927, -1635.608, 2710.733, -1643),
            (-87.50451, 458.8304, -713.8),
        ),
    ),
    "propylene_glycol": _GlycolFits(
        "MPG",
        molar_mass=76.095,
        freezing_point=(-0.02507128, -17.7195, -134.3321, 328.4701, -565.8002, 146.5),
        density=(
            (1000.242, 80.39025, 105.1124, 15.2515, -399.9882, 234.2),
            (3.694386, -55.4389, -365.3119, 602.6028, -222.1),
            (-65.76995, 93.312, -7.218543, -71.75),
            (20.77592, -34.16073, 33.76),
        ),
        log_viscosity=(
            (-6.316194, 4.28068, -3.288715, 28.29634, -57.76362, 35.64),
            (-3.358731, -2.511578, -15.93892, 15.43884, 4.475),
            (2.35838, 2.372529, 13.4813, -15.89),
            (-0.870013, -1.585821, -0.4465),
        ),
        heat_capacity=(
            (4213.541, -1912.443, 4995.297, -14657.8, 14946.57, -4959),
            (-189.5199, 3342.201, -9494.735, 13794.45, -7135),
            (294.4215, -2041.189, 4362.093, -2950),
            (-102.9587, 451.2482, -487),
        ),
    ),
}


def glycol(name: str, fraction: float) -> TabulatedLiquid:
    """The vapour pressure is that of the mixture's water, by Raoult's law."""
    fits = _GLYCOLS[name]
    kelvin, t = _rows(float(_series(fraction, *fits.freezing_point)), 100)
    density, log_viscosity, heat_capacity = (
        _series(t, *(float(_series(fraction, *power)) for power in fit))
        for fit in (fits.density, fits.log_viscosity, fits.heat_capacity)
    )
    water, solute = (1 - fraction) / _WATER_MOLAR_MASS, fraction / fits.molar_mass
    vapour_pressure = water / (water + solute) * Water().vapour_pressure(kelvin)
    columns = Columns(kelvin, density, np.exp(log_viscosity), heat_capacity, vapour_pressure)
    title = f"{100 * fraction:.4g} % {name.replace('_', ' ')}"
    return TabulatedLiquid(title, f"{_FITTED}{fits.coolprop_name}", columns, freezes=True)
