"""Liquids without vapour data, against CoolProp's INCOMP data and closed forms."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

from hydronet.properties import fluid_for, read_fluid

TABLE = {
    "temperature": ["0 degC", "100 degC"],
    "density": [900, 800],
    "viscosity": ["100 cP", "1 cP"],
    "heat_capacity": [2000, 2400],
}


def fluid_of(stated):
    return fluid_for(read_fluid(stated))


def inner_temperatures(name, coldest="Tmin"):
    return np.linspace(PropsSI(coldest, name) + 0.1, PropsSI("Tmax", name) - 0.1, 333)


def assert_like_coolprop(fluid, name, temperature):
    density, viscosity, heat_capacity = PropsSI(["D", "V", "C"], "T", temperature, "P", 5e6, name).T
    found = fluid.state(5e6, fluid.enthalpy(5e6, temperature))
    assert_allclose(found.density, density, rtol=1e-4)
    assert_allclose(found.viscosity, viscosity, rtol=1e-3)
    slope = (fluid.enthalpy(0.0, temperature + 0.01) - fluid.enthalpy(0.0, temperature - 0.01)) / 0.02
    assert_allclose(slope, heat_capacity, rtol=2e-3)
    assert not fluid.outside(5e6, temperature).any()


@pytest.mark.parametrize(
    ("ours", "name"),
    [
        ("therminol_vp1", "INCOMP::TVP1"),
        ("therminol_66", "INCOMP::T66"),
        ("syltherm_800", "INCOMP::S800"),
        ("dowq", "INCOMP::DowQ"),
    ],
)
def test_oils(ours, name):
    temperature = inner_temperatures(name)
    assert_like_coolprop(fluid_of(ours), name, temperature)
    hot = temperature[temperature > 400]
    assert_allclose(fluid_of(ours).vapour_pressure(hot), PropsSI("P", "T", hot, "Q", 0, name), rtol=1e-4)


def test_solar_salt():
    salt = fluid_of("solar_salt")
    assert_like_coolprop(salt, "INCOMP::NaK", inner_temperatures("INCOMP::NaK"))
    assert salt.outside(1e5, 273.15 + np.array([259, 260, 600, 601])).tolist() == [True, False, False, True]
    assert salt.why_outside(1e5, 500.0) == "solar salt would be too cold (its data run from 260 °C to 600 °C)"


@pytest.mark.parametrize("fraction", [0.0, 0.17, 0.33, 0.6])
@pytest.mark.parametrize(("ours", "theirs"), [("ethylene_glycol", "MEG"), ("propylene_glycol", "MPG")])
def test_glycols(ours, theirs, fraction):
    fluid, name = fluid_of({"name": ours, "fraction": fraction}), f"INCOMP::{theirs}[{fraction}]"
    assert_like_coolprop(fluid, name, inner_temperatures(name, "T_freeze"))
    frozen = PropsSI("T_freeze", name) - 0.1
    assert fluid.outside(1e5, frozen)
    assert "glycol would freeze" in fluid.why_outside(1e5, frozen)


def test_glycol_lowers_the_vapour_pressure_by_raoults_law():
    water_by_moles = (0.5 / 18.015) / (0.5 / 18.015 + 0.5 / 62.068)
    assert fluid_of("ethylene glycol 50%").vapour_pressure(373.15) == pytest.approx(water_by_moles * 101_418, rel=1e-4)


def test_brine_ends_at_its_freezing_point():
    name = "INCOMP::MNA[0.2]"
    assert_like_coolprop(fluid_of(name), name, inner_temperatures(name, "T_freeze"))
    assert fluid_of(name).outside(1e5, PropsSI("T_freeze", name) - 0.1)


def test_constants():
    fluid = fluid_of({"density": 800, "viscosity": "2 cP", "heat_capacity": 2000, "vapour_pressure": "1 kPa"})
    assert fluid.knows_heat
    assert fluid.enthalpy(8e5, 283.15) == pytest.approx(2000 * 10 + 1000)
    assert fluid.liquid(1e5, 500.0) == (800, 2e-3)
    assert fluid.vapour_pressure(300.0) == 1000


def test_without_a_heat_capacity_nothing_is_known_of_heat():
    assert not fluid_of({"density": 800, "viscosity": 1e-3}).knows_heat
    assert not fluid_of(TABLE | {"heat_capacity": None}).knows_heat


def test_table():
    fluid = fluid_of(TABLE)
    assert fluid.liquid(1e5, 323.15) == pytest.approx((850, 0.01))
    assert fluid.enthalpy(17e5, 323.15) == pytest.approx(2100 * 50 + 2000)
    assert fluid.vapour_pressure(323.15) == 0
    assert fluid.outside(1e5, np.array([272.0, 273.15, 373.15, 374.0])).tolist() == [True, False, False, True]


def test_table_follows_clausius_clapeyron():
    def boiling(temperature):
        return np.exp(25 - 5000 / temperature)

    fluid = fluid_of(TABLE | {"vapour_pressure": boiling(np.array([273.15, 373.15]))})
    assert fluid.vapour_pressure(310.0) == pytest.approx(boiling(310.0))


def test_table_of_a_gas_is_outside():
    """For air, p / rho would add 287 J/kg/K to the heat capacity."""
    air = {"temperature": [300, 320], "density": [1.177, 1.103], "viscosity": [2e-5] * 2, "heat_capacity": [1005] * 2}
    assert fluid_of(air).outside(101_325.0, 310.0)
