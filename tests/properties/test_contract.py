"""What the solver relies on, for every kind of fluid."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from hydronet.properties import fluid_for, read_fluid

BOILING = {"water": 22.064e6, "CO2": 7.3773e6, "air": 3.786e6}
LIQUIDS = {
    "constants": {"density": 1000, "viscosity": 1e-3},
    "table": {
        "temperature": [280, 300, 301, 500],
        "density": [1000, 990, 950, 700],
        "viscosity": [1.0, 0.1, 0.09, 1e-4],
        "heat_capacity": [1000, 9000, 1500, 3000],
        "vapour_pressure": [0, 10, 11, 1e5],
    },
    "salt": "solar_salt",
    "oil": "therminol_66",
    "glycol": "propylene_glycol 40 %",
    "brine": "INCOMP::MNA-20%",
}
any_fluid = pytest.mark.parametrize("stated", [*BOILING, *LIQUIDS.values()], ids=[*BOILING, *LIQUIDS])
boiling_fluid = pytest.mark.parametrize("stated", BOILING)
pressures = st.floats(2.8, 8).map(lambda power: 10**power)


def fluid_of(stated):
    return fluid_for(read_fluid(stated))


@any_fluid
def test_wild_points_give_finite_properties(stated):
    fluid = fluid_of(stated)
    pressure = np.array([-1e30, -1e9, -1e5, 0, 1e-300, 611, 1e5, 22.064e6, 1e8, 1e12, 1e30])[:, None]
    enthalpy = np.array([-1e30, -1e8, -1e5, 0, 1e5, 2e6, 1e7, 1e8, 1e30])
    temperature = np.array([-1e9, 0, 1, 273.15, 300, 647.096, 2000, 1e9])
    for properties in (fluid.state(pressure, enthalpy), fluid.liquid(pressure, temperature)):
        assert np.isfinite(properties).all()
        assert np.min(properties) > 0
    assert np.isfinite(fluid.temperature(pressure, enthalpy)).all()
    assert np.isfinite(fluid.enthalpy(pressure, temperature)).all()
    assert (fluid.vapour_pressure(temperature) >= 0).all()
    if fluid.has_vapour:
        assert np.isfinite(fluid.saturation(pressure)).all()


@any_fluid
def test_nan_neither_raises_nor_spoils_its_neighbours(stated):
    fluid = fluid_of(stated)
    pressure, second = np.array([np.nan, 1e6, 1e6]), np.array([290.0, np.nan, 290.0])
    for method in (fluid.state, fluid.temperature, fluid.enthalpy, fluid.liquid):
        assert_allclose(np.array(method(pressure, second))[..., 2], method(1e6, 290.0), rtol=1e-12)
    assert np.isnan(fluid.temperature(pressure, second)[:2]).all()


@any_fluid
@pytest.mark.parametrize(("first", "second"), [((), ()), ((3, 1), (4,)), ((), (2, 9000)), ((5,), ()), ((0,), (0,))])
def test_shapes_broadcast(stated, first, second):
    fluid, shape = fluid_of(stated), np.broadcast_shapes(first, second)
    pressure, other = np.full(first, 6e6), np.full(second, 290.0)
    results = [*fluid.state(pressure, other), *fluid.liquid(pressure, other), fluid.outside(pressure, other)]
    results += [fluid.temperature(pressure, other), fluid.enthalpy(pressure, other)]
    assert {np.shape(result) for result in results} == {shape}
    assert np.shape(fluid.vapour_pressure(other)) == second


@any_fluid
@given(pressure=pressures, temperature=st.floats(20, 2500))
def test_temperature_and_enthalpy_are_inverses(stated, pressure, temperature):
    fluid, temperatures = fluid_of(stated), np.append(np.linspace(200, 900, 701), temperature)
    assert_allclose(fluid.temperature(pressure, fluid.enthalpy(pressure, temperatures)), temperatures, rtol=1e-11)


@any_fluid
@given(pressure=pressures | st.floats(-1e11, 1e11))
def test_temperature_never_falls_with_enthalpy(stated, pressure):
    fluid = fluid_of(stated)
    rises = np.diff(fluid.temperature(pressure, np.linspace(-1e6, 6e6, 5000)))
    assert rises.min() >= 0 if fluid.has_vapour else rises.min() > 0


@boiling_fluid
@given(pressure=pressures, quality=st.floats(0, 1))
def test_two_phases_mix_the_saturated_states(stated, pressure, quality):
    fluid = fluid_of(stated)
    both = fluid.saturation(pressure)
    assert_array_equal(fluid.saturation_enthalpies(pressure), both[:2])
    assert_array_equal(fluid.state(pressure, both.liquid_enthalpy), [both.liquid_density, both.liquid_viscosity])
    assert_array_equal(fluid.state(pressure, both.vapour_enthalpy), [both.vapour_density, both.vapour_viscosity])
    density, viscosity = fluid.state(pressure, both[0] + quality * (both[1] - both[0]))
    assert 1 / density == pytest.approx((1 - quality) / both.liquid_density + quality / both.vapour_density)
    assert 1 / viscosity == pytest.approx((1 - quality) / both.liquid_viscosity + quality / both.vapour_viscosity)


@boiling_fluid
@given(pressure=pressures)
def test_state_is_continuous_across_saturation(stated, pressure):
    fluid = fluid_of(stated)
    for enthalpy in fluid.saturation_enthalpies(pressure):
        assert_allclose(fluid.state(pressure, enthalpy - 1e-7), fluid.state(pressure, enthalpy + 1e-7), rtol=1e-6)


@boiling_fluid
def test_state_is_continuous_across_the_critical_pressure(stated):
    fluid = fluid_of(stated)
    assert fluid.critical_pressure == pytest.approx(BOILING[stated], rel=1e-4)
    below, above = fluid.critical_pressure * (1 - 1e-13), fluid.critical_pressure * (1 + 1e-13)
    enthalpy = fluid.saturation(above).liquid_enthalpy * np.linspace(0.5, 1.5, 1001)
    assert_allclose(fluid.state(below, enthalpy), fluid.state(above, enthalpy), rtol=1e-5)
    assert_allclose(fluid.saturation(below)[:6], fluid.saturation(above)[:6], rtol=1e-5)
    assert 0 <= fluid.saturation(below).surface_tension < 1e-9


@boiling_fluid
def test_phases_are_one_above_the_critical_pressure(stated):
    fluid = fluid_of(stated)
    both = fluid.saturation(fluid.critical_pressure * np.linspace(1, 5, 500))
    assert_array_equal(both[0:6:2], both[1:6:2])
    assert not both.surface_tension.any()


@given(pressure=st.floats(1e3, 22e6))
def test_enthalpy_at_the_boiling_point_is_the_liquids(pressure):
    water = fluid_of("water")
    liquid, vapour = water.saturation_enthalpies(pressure)
    boiling = water.temperature(pressure, (liquid + vapour) / 2)
    assert water.enthalpy(pressure, boiling) == pytest.approx(liquid, rel=1e-10)
