"""Water against CoolProp's own IF97, and against the check values of the IF97 release."""

import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose, assert_array_equal

from hydronet.properties import fluid_for
from hydronet.properties.water import Water

WATER = fluid_for("water")
CRITICAL = 22.064e6


def if97(output, *inputs):
    return PropsSI(output, *inputs, "IF97::Water")


def pressures(lowest, highest, count=4000):
    return np.exp(np.random.default_rng(1).uniform(np.log(lowest), np.log(highest), count))


def assert_states(pressure, temperature, relative, kelvin):
    enthalpy, density, viscosity = (if97(output, "P", pressure, "T", temperature) for output in "HDV")
    assert_allclose(WATER.state(pressure, enthalpy), [density, viscosity], rtol=relative)
    assert_allclose(WATER.temperature(pressure, enthalpy), temperature, rtol=0, atol=kelvin)


@pytest.mark.parametrize(
    ("pressure", "temperature", "volume", "enthalpy"),
    [
        (3e6, 300, 0.100215168e-2, 115.331273e3),
        (80e6, 300, 0.971180894e-3, 184.142828e3),
        (3e6, 500, 0.120241800e-2, 975.542239e3),
        (3500, 300, 39.4913866, 2549.91145e3),
        (3500, 700, 92.3015898, 3335.68375e3),
        (30e6, 700, 0.542946619e-2, 2631.49474e3),
        (25.5837018e6, 650, 1 / 500, 1863.43019e3),
        (22.2930643e6, 650, 1 / 200, 2375.12401e3),
    ],
)
def test_check_values_of_the_release(pressure, temperature, volume, enthalpy):
    assert 1 / WATER.state(pressure, enthalpy).density == pytest.approx(volume, rel=1e-4)
    assert WATER.temperature(pressure, enthalpy) == pytest.approx(temperature, abs=0.01)


@pytest.mark.parametrize(
    ("lowest", "highest", "relative", "kelvin"),
    [(612, 16e6, 1e-4, 0.002), (16e6, 21e6, 2e-4, 0.02), (21e6, 23e6, 1e-3, 0.07), (23e6, 1e8, 1e-4, 0.02)],
)
def test_states_everywhere_and_beside_saturation(lowest, highest, relative, kelvin):
    pressure, random = pressures(lowest, highest), np.random.default_rng(2)
    assert_states(pressure, random.uniform(273.15, 1073.15, pressure.size), relative, kelvin)
    boiling = if97("T", "P", np.minimum(pressure, 22.06e6), "Q", 0)
    apart = random.choice([-1, 1], pressure.size) * 10 ** random.uniform(-2, 1.5, pressure.size)
    assert_states(pressure, np.maximum(boiling + apart, 273.15), relative, kelvin)


@pytest.mark.parametrize(
    ("lowest", "highest", "relative", "joules"),
    [(612, 16e6, 1e-4, 20), (16e6, 21e6, 1e-3, 500), (21e6, 22.06e6, 0.01, 5e3)],
)
def test_saturation(lowest, highest, relative, joules):
    pressure = pressures(lowest, highest)
    found = WATER.saturation(pressure)
    expected = [if97(output, "P", pressure, "Q", quality) for output in "HDV" for quality in (0, 1)]
    assert_allclose(found[:2], expected[:2], rtol=0, atol=joules)
    assert_allclose(found[2:6], expected[2:], rtol=relative)
    assert_allclose(found.surface_tension, if97("I", "P", pressure, "Q", 0), rtol=relative, atol=1e-7)


def test_phases_close_in_steadily_on_the_critical_point():
    both = WATER.saturation(CRITICAL - np.geomspace(10e6, 1e-3, 5000))
    assert (np.diff(both.liquid_enthalpy) > 0).all()
    assert (np.diff(both.vapour_enthalpy) < 0).all()
    assert_allclose([both.liquid_density[-1], both.vapour_density[-1]], 322, rtol=1e-4)


def test_liquid_and_vapour_pressure_are_exact():
    random = np.random.default_rng(3)
    for count, hottest in [(5, 620), (5000, 370), (5000, 620)]:
        temperature = random.uniform(273.16, hottest, count)
        boiling = if97("P", "T", temperature, "Q", 0)
        pressure = boiling + random.uniform(1e3, 2e7, count)
        assert_allclose(WATER.vapour_pressure(temperature), boiling, rtol=1e-9)
        expected = [if97(output, "P", pressure, "T", temperature) for output in "DV"]
        assert_allclose(WATER.liquid(pressure, temperature), expected, rtol=1e-9)


def test_liquid_at_one_temperature_and_many_pressures():
    pressure = np.linspace(1e5, 3e6, 3000).reshape(3, -1)
    assert_allclose(WATER.liquid(pressure, 313.15).density.ravel(), if97("D", "P", pressure.ravel(), "T", 313.15), 1e-9)


def test_liquid_is_saturated_where_it_would_boil():
    temperature = np.linspace(273.16, 640, 400)
    assert_allclose(WATER.liquid(-1e5, temperature).density, if97("D", "T", temperature, "Q", 0), rtol=1e-4)
    assert WATER.vapour_pressure(np.array(650.0)) == np.inf


def test_results_do_not_depend_on_what_was_asked_before():
    pressure, enthalpy = np.geomspace(5e6, 4e7, 300), np.linspace(1e6, 3e6, 300)
    fresh = Water()
    with ThreadPoolExecutor(4) as pool:
        one_by_one = list(pool.map(fresh.state, pressure[::-1], enthalpy[::-1]))[::-1]
    assert_array_equal(np.transpose(one_by_one), WATER.state(pressure, enthalpy))


def test_a_pickle_leaves_the_table_behind():
    expected = WATER.state(1e5, 1e5)
    packed = pickle.dumps(WATER)
    assert len(packed) < 1000
    assert pickle.loads(packed).state(1e5, 1e5) == expected


@pytest.mark.parametrize("pressure", [2e5, 7e6, 18e6])
def test_steam_expands_without_ripple(pressure):
    """The slope that Newton sees changes little from one cell to the next."""
    volume = 1 / WATER.state(pressure * np.linspace(0.9, 1.1, 2000), 3e6).density
    slopes = np.diff(volume)
    assert np.abs(slopes[1:] / slopes[:-1] - 1).max() < 0.03


@pytest.mark.parametrize(
    ("pressure", "temperature", "words"),
    [(2e5, 250.0, "water would freeze .*0 °C to 800 °C"), (2e5, 1200.0, "too hot"), (2e8, 300.0, "up to 1000 bar")],
)
def test_outside(pressure, temperature, words):
    assert WATER.outside(pressure, temperature)
    assert re.search(words, WATER.why_outside(pressure, temperature))
