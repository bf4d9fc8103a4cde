"""The tables of CoolProp's fluids against its own flashes."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

from hydronet.properties import fluid_for, read_fluid

NAMES = ["Air", "Nitrogen", "CO2", "R134a", "Ammonia", "Methane", "Hydrogen", "R410A"]


def fluid_of(name):
    return fluid_for(read_fluid(name))


@pytest.mark.parametrize("name", NAMES)
def test_states_everywhere_and_round_the_critical_point(name):
    fluid, random = fluid_of(name), np.random.default_rng(1)
    critical = PropsSI("pcrit", name), PropsSI("Tcrit", name)
    coldest, hottest = np.log([PropsSI(limit, name) for limit in ("Tmin", "Tmax")])
    pressure = np.append(10 ** random.uniform(2, 7.5, 300), critical[0] * random.uniform(0.8, 1.2, 300))
    temperature = np.append(np.exp(random.uniform(coldest, hottest, 300)), critical[1] * random.uniform(0.9, 1.1, 300))
    expected = PropsSI(["H", "D", "V"], "P", pressure, "T", temperature, name)
    known = np.isfinite(expected).all(axis=1) & ~fluid.outside(pressure, temperature)
    assert known.sum() > 550
    enthalpy, *properties = expected[known].T
    assert_allclose(fluid.state(pressure[known], enthalpy), properties, rtol=2e-3)
    assert_allclose(fluid.temperature(pressure[known], enthalpy), temperature[known], rtol=0, atol=0.1)


@pytest.mark.parametrize("name", NAMES)
def test_saturation_and_liquid(name):
    fluid = fluid_of(name)
    pressure = PropsSI("pcrit", name) * np.linspace(0.1, 0.9, 50)
    expected = [PropsSI(output, "P", pressure, "Q", quality, name) for output in "HDV" for quality in (0, 1)]
    found = fluid.saturation(pressure)
    assert_allclose(found[:2], expected[:2], rtol=0, atol=1e-3 * (expected[1] - expected[0]).max())
    assert_allclose(found[2:6], expected[2:], rtol=2e-3)
    boiling = PropsSI("T", "P", pressure, "Q", 0, name)
    assert_allclose(fluid.vapour_pressure(boiling), pressure, rtol=1e-6)
    compressed = [PropsSI(output, "P", 2 * pressure, "T", boiling, name) for output in "DV"]
    assert_allclose(fluid.liquid(2 * pressure, boiling), compressed, rtol=1e-6)


@pytest.mark.parametrize("name", ["R12", "R13", "Toluene", "Helium"])
def test_awkward_viscosity_models_still_fill_the_table(name):
    fluid, pressure = fluid_of(name), np.geomspace(10, 1e9, 400)[:, None]
    assert np.isfinite(fluid.state(pressure, np.linspace(-5e5, 2e6, 50))).all()
    assert np.isfinite(fluid.liquid(pressure[::40], np.linspace(1, 600, 30))).all()


def test_a_blend_whose_saturation_lines_nearly_cross():
    pressure = PropsSI("pcrit", "R507A") * np.linspace(0.97, 1.01, 400)
    liquid, vapour = fluid_of("R507A").saturation_enthalpies(pressure)
    assert (vapour >= liquid).all()
    enthalpy = PropsSI("H", "P", pressure, "T", 360.0, "R507A")
    assert_allclose(fluid_of("R507A").temperature(pressure, enthalpy), 360.0, atol=0.3)


def test_surface_tension_is_coolprops_or_else_estimated():
    nitrogen = PropsSI("I", "P", 1e6, "Q", 0, "Nitrogen")
    assert fluid_of("nitrogen").saturation(1e6).surface_tension == pytest.approx(nitrogen, rel=1e-4)
    # CoolProp has none for air, which lies between its two main parts.
    least, most = (PropsSI("I", "T", 80, "Q", 0, name) for name in ("Nitrogen", "Oxygen"))
    assert least < fluid_of("air").saturation(PropsSI("P", "T", 80, "Q", 0, "Air")).surface_tension < most


def test_dry_ice_is_outside():
    carbon_dioxide = fluid_of("CO2")
    assert not carbon_dioxide.outside(1e5, 220.0)
    flashed = carbon_dioxide.temperature(1e5, PropsSI("H", "T", 280, "Q", 0, "CO2"))
    assert carbon_dioxide.outside(1e5, flashed)
    assert "too cold" in carbon_dioxide.why_outside(1e5, float(flashed))
    assert carbon_dioxide.outside(5e7, 222.0)
