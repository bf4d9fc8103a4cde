import pytest
from pytest import approx
from support.laminar import DENSITY, HEAT_CAPACITY, parallel, resistance
from support.networks import ROOT

import hydronet as hn
from hydronet.arrays import GRAVITY
from hydronet.studies.numeric import numeric_inputs


def test_poiseuilles_exponents_and_their_ranking():
    ranking = hn.sensitivity(parallel(pressure=2.1e5), "p0.mass_flow")["p0.mass_flow"]
    per_cent = {effect.input: 100 * effect.effect / ranking.value for effect in ranking.effects}
    exponents = {"a.pressure": 21, "b.pressure": -20, "p0.diameter": 4, "fluid.viscosity": -1, "fluid.density": 1}
    assert {path: per_cent[path] for path in exponents} == approx(exponents, rel=1e-6)
    assert list(per_cent)[:3] == ["a.pressure", "b.pressure", "p0.diameter"]
    assert per_cent["temperature"] == 0


def test_zeros_heights_and_temperatures_have_steps_of_their_own():
    network = parallel({"heat": 0, "loss_coefficient": 0})
    inputs = ["p0.heat", "p0.loss_coefficient", "b.elevation", "temperature"]
    study = hn.sensitivity(network, ["a.pressure", "p0.outlet_temperature"], inputs)
    speed = hn.solve(network).edges["p0"].velocity
    assert study["a.pressure"].derivative("p0.loss_coefficient") == approx(DENSITY * speed**2 / 2, rel=1e-5)
    assert study["a.pressure"].derivative("b.elevation") == approx(DENSITY * GRAVITY, rel=1e-6)
    assert study["p0.outlet_temperature"].derivative("p0.heat") == approx(1 / (0.1 * HEAT_CAPACITY), rel=1e-5)
    steps = {effect.input: effect.step for effect in study["a.pressure"].effects}
    assert (steps["b.elevation"], steps["temperature"]) == ("+100 mm", "+1 K")


@pytest.mark.parametrize("opening", [0, 1])
def test_a_valve_at_either_end_of_its_travel(opening):
    network = hn.Network(fluid={"density": 1000, "viscosity": 1e-9})
    network.add_node("a", pressure=3e5)
    network.add_node("b", pressure=2e5)
    network.add_edge("valve", "a", "b", type="valve", kv=36, opening=opening)
    ranking = hn.sensitivity(network, "valve.mass_flow", "valve.opening")["valve.mass_flow"]
    assert ranking.derivative("valve.opening") == approx(10, rel=1e-4)


def test_a_star_and_a_flow_by_volume():
    study = hn.sensitivity(parallel({}, {}, inflow="6 L/min"), "a.pressure", ["*.length", "a.inflow"])
    assert {effect.input: effect.derivative for effect in study["a.pressure"].effects} == approx(
        {"a.inflow": DENSITY * resistance() / 2} | dict.fromkeys(["p0.length", "p1.length"], 0.09 * resistance(1) / 4)
    )


@pytest.mark.parametrize(
    ("model", "changes", "outputs"),
    [
        ("models/dish_receiver.toml", {}, ["receiver.mass_flow", "receiver.outlet_temperature"]),
        ("models/drum_boiler.toml", {}, ["front_wall.mass_flow", "side_wall.outlet_quality"]),
        ("models/rifled_tubes.toml", {"inlet.inflow": "200 m3/h"}, ["bent.mass_flow", "inlet.pressure"]),
        ("tests/cases/valves/flow_control_holds.toml", {}, None),
        (
            "models/once_through_wall.toml",
            {"wall.tubes": 3, "wall.heat_factors": [0.9, 1.2, 1], "feed.inflow": 2.5},
            ["wall.highest_outlet_temperature", "wall.mass_flow.0"],
        ),
    ],
)
def test_derivatives_match_differences_of_full_solves(model, changes, outputs):
    network = hn.load(ROOT / model).with_values(changes)
    study = hn.sensitivity(network, outputs or [f"{name}.pressure_drop" for name in network.edges])
    for ranking in study.outputs.values():
        assert len(ranking.effects) > 5
    for effect in ranking.effects[:8]:
        (item,), step = numeric_inputs(network, [effect.input]), 1e-3 * effect.change
        if effect.value + step > item.limits[1] or effect.value - step < item.limits[0]:
            continue
        up, down = (hn.solve(network.with_values({item.path: item.given(effect.value + s)})) for s in (step, -step))
        for path, ranking in study.outputs.items():
            noise = 1e-6 * abs(ranking.effects[0].effect) / effect.change
            difference = (up.value(path) - down.value(path)) / (2 * step)
            assert ranking.derivative(item.path) == approx(difference, rel=1e-4, abs=noise), (path, item.path)


def test_refusals(monkeypatch):
    for inputs, says in [("p0.heat", "not stated"), ("*.lenght", "matches no"), ("p0.count", "whole number")]:
        with pytest.raises(hn.ModelError, match=says):
            hn.sensitivity(parallel(), "a.pressure", inputs)
    with pytest.raises(hn.SolveError, match="undefined"):
        hn.sensitivity(parallel(), "p0.outlet_quality")
    monkeypatch.setattr("hydronet.studies.sensitivity.MOST_DIRECTIONS_TIMES_SIZE", 3)
    with pytest.raises(hn.ModelError, match="the limit for a model of this size is 3"):
        hn.sensitivity(parallel(), "a.pressure")
