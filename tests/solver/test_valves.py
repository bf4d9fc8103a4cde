import pytest
from support.networks import build, codes, parabola_pump, square_law

import hydronet as hn

ENDS = {"a": {"pressure": 6e5}, "z": {"pressure": 1e5}}
CHECK = {"type": "check_valve", "kv": 1e6}


def between_resistances(**setting):
    """Wide open it passes 5 kg/s, at 3.5 bar."""
    valve = {"type": "control_valve", **setting}
    return build(
        ENDS, {"in": ("a", "b", square_law(1e4)), "valve": ("b", "c", valve), "out": ("c", "z", square_law(1e4))}
    )


@pytest.mark.parametrize(
    ("setting", "status", "flow"),
    [
        ({"flow": 2}, "active", 2),
        ({"flow": "2 L/s"}, "active", 2),
        ({"flow": 2, "count": 2}, "active", 4),
        ({"flow": 0}, "active", 0),
        ({"flow": 9}, "open", 5),
        ({"outlet_pressure": 1.9e5}, "active", 3),
        ({"outlet_pressure": 5e5}, "open", 5),
        ({"outlet_pressure": 0.5e5}, "closed", 0),
        ({"inlet_pressure": 5.6e5}, "active", 2),
        ({"inlet_pressure": 2e5}, "open", 5),
        ({"inlet_pressure": 7e5}, "closed", 0),
        ({"pressure_loss": 3.2e5}, "active", 3),
    ],
)
def test_a_control_valve_ends_in_the_state_that_its_setting_calls_for(setting, status, flow):
    valve = hn.solve(between_resistances(**setting)).edges["valve"]
    assert (valve.status, valve.mass_flow) == (status, pytest.approx(flow, rel=1e-7, abs=1e-11))


def test_an_active_valve_reports_the_kv_that_it_has_throttled_to():
    # 7.2 m³/h at a drop of 4.2 bar.
    assert hn.solve(between_resistances(flow=2)).edges["valve"].working_kv == pytest.approx(7.2 / 4.2**0.5, rel=1e-7)


def test_of_two_reducing_valves_in_parallel_the_higher_setting_holds():
    edges = {
        name: ("a", "z", {"type": "control_valve", "outlet_pressure": setting})
        for name, setting in (("low", 2e5), ("high", 3e5))
    }
    result = hn.solve(build({"a": {"pressure": 6e5}, "z": {"outflow": 1}}, edges))
    assert list(result.edges.array("status")) == ["closed", "active"]
    assert result.nodes["z"].pressure == pytest.approx(3e5, rel=1e-10)


def test_of_two_flow_controllers_in_series_the_lower_setting_holds():
    edges = {
        "first": ("a", "b", {"type": "control_valve", "flow": 3}),
        "second": ("b", "z", {"type": "control_valve", "flow": 2}),
    }
    result = hn.solve(build(ENDS, edges))
    assert list(result.edges.array("status")) == ["open", "active"]
    assert result.edges["first"].mass_flow == pytest.approx(2, rel=1e-10)


def test_no_pressure_is_invented_between_two_shut_check_valves():
    edges = {"first": ("z", "pocket", CHECK), "second": ("pocket", "a", CHECK)}
    result = hn.solve(build(ENDS, edges))
    assert list(result.edges.array("mass_flow")) == [0, 0]
    assert result.nodes["pocket"].pressure is None
    assert "isolated" in codes(result)


def test_a_pump_too_weak_to_open_its_check_valve_stands_at_shut_off():
    result = hn.solve(build(ENDS, {"pump": ("z", "b", parabola_pump(2e5, 4)), "check": ("b", "a", CHECK)}))
    assert result.nodes["b"].pressure == pytest.approx(3e5, rel=1e-9)
    assert "pump_off_curve" in codes(result)


def test_a_demand_behind_a_check_valve_that_faces_away_is_refused():
    with pytest.raises(hn.ModelError, match=r'edge "check".* node "tap".* wrong way'):
        hn.solve(build({"a": {"pressure": 2e5}, "tap": {"outflow": 1}}, {"check": ("tap", "a", CHECK)}))


def test_a_sustaining_valve_that_would_starve_a_demand_is_refused():
    edges = {
        "line": ("a", "b", square_law(1e4)),
        "psv": ("b", "tap", {"type": "control_valve", "inlet_pressure": 5.9e5}),
    }
    with pytest.raises(hn.ModelError, match='edge "psv": no flow and pressure meet the setting'):
        hn.solve(build({"a": {"pressure": 6e5}, "tap": {"outflow": 3}}, edges))


def test_a_valve_with_no_loss_between_two_set_pressures_is_refused():
    with pytest.raises(hn.ModelError, match='edge "prv": has no loss'):
        hn.solve(build(ENDS, {"prv": ("a", "z", {"type": "control_valve", "outlet_pressure": 3e5})}))


def test_a_flow_controller_holds_in_a_heated_line():
    heater = {"type": "pipe", "length": 5, "diameter": 0.05, "heat": 8e4}
    result = hn.solve(
        build(ENDS, {"valve": ("a", "b", {"type": "control_valve", "flow": 2}), "heater": ("b", "z", heater)})
    )
    # The throttling turns 5 bar into heat as well.
    assert result.edges["heater"].outlet_temperature == pytest.approx(293.15 + (4e4 + 500) / 4000, abs=1e-6)
