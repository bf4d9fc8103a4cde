import json
import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support.networks import CASES, GRAVITY, MODELS, ROOT, build, codes, model, parabola_pump, pipe, square_law

import hydronet as hn
from hydronet.results import BankResult, EdgeResult, NodeResult
from hydronet.results.views import outputs_of


def pumped(suction=2e5, **fields):
    """The duty is 1 kg/s at 3 bar."""
    edges = {"pump": ("tank", "b", parabola_pump(4e5, 2, **fields)), "load": ("b", "tank", square_law(3e5))}
    return build({"tank": {"pressure": suction}}, edges, "water", temperature="80 degC")


def test_a_pump_s_duty():
    pump = hn.solve(pumped(efficiency=0.6, npsh_required="3 m")).edges["pump"]
    density, boiling = PropsSI("D", "P", 2e5, "T", 353.15, "IF97::Water"), PropsSI("P", "Q", 0, "T", 353.15, "Water")
    assert pump.pump_head == pytest.approx(3e5 / density / GRAVITY, rel=1e-5)
    assert pump.shaft_power == pytest.approx(3e5 / density / 0.6, rel=1e-5)
    assert pump.npsh_margin == pytest.approx((2e5 - boiling) / density / GRAVITY - 3, rel=1e-4)


@pytest.mark.parametrize(
    ("network", "code"),
    [
        (pumped(0.6e5, npsh_required="3 m"), "cavitation"),
        (pumped(0.4e5).with_values({"b.pressure": 3e5}), "cavitation"),
        (pumped(0.4e5).with_values({"b.pressure": 3e5}), "low_pressure"),
        (pumped().with_values({"b.pressure": 7e5}), "pump_off_curve"),
        (build({"a": {"pressure": 3}, "b": {"inflow": 0.1}}, {"line": ("a", "b", pipe())}), "suspicious_value"),
        (build({"a": {"pressure": 3e5}, "b": {"inflow": 500}}, {"line": ("a", "b", pipe())}), "suspicious_value"),
        (
            build({"a": {"pressure": 3e5}, "b": {"inflow": 1}}, {"line": ("a", "b", pipe())}, temperature=40),
            "suspicious_value",
        ),
    ],
)
def test_warning(network, code):
    assert code in codes(hn.solve(network))


@pytest.mark.parametrize(
    ("nodes", "fields", "fluid", "words"),
    [
        ({"b": {"pressure": 3e5}}, {"heat_loss": 0.1, "ambient_temperature": 10}, "water", '"10 degC"'),
        ({"b": {"pressure": 3e5, "elevation": 25}}, {"heat": 100}, "water", "differ in height by 25 m"),
        ({"a": {"pressure": "0 barg"}, "b": {"pressure": "0 barg", "elevation": 9}}, {"heat": 9}, "air", "outside air"),
    ],
)
def test_a_likely_slip_in_a_heated_line(nodes, fields, fluid, words):
    result = hn.solve(build({"a": {"inflow": 0.1}} | nodes, {"line": ("a", "b", pipe(**fields))}, fluid))
    assert any(warning.code == "suspicious_value" and words in warning.message for warning in result.warnings)


def test_a_vessel_takes_out_the_heat_and_work_that_its_loop_puts_in():
    result = hn.solve(model("dish_receiver"))
    assert result.nodes["tank"].heat == pytest.approx(-8000 - result.edges["pump"].shaft_power, rel=1e-8)


def test_a_range_warning_stands_once_for_each_element():
    warnings = hn.solve(model("once_through_wall")).warnings
    assert [(warning.code, warning.element) for warning in warnings] == [("out_of_range", "wall")]


@pytest.mark.parametrize("path", [*MODELS, CASES / "valves" / "sustain_then_reduce.toml"], ids=lambda path: path.stem)
def test_parts_add_up_and_profiles_end_at_the_nodes(path):
    network = hn.load(path)
    result = hn.solve(network)
    parts = sum(
        result.edges.array(f"{part}_drop") for part in ("friction", "fitting", "gravity", "acceleration", "header")
    )
    assert parts - result.edges.array("pump_rise") == pytest.approx(
        result.edges.array("pressure_drop"), rel=1e-7, abs=1e-3
    )
    for name, (tail, head, _) in network.edges.items():
        if (profile := result.edges[name].profile) is not None:
            ends = [result.nodes[tail].pressure, result.nodes[head].pressure]
            assert profile.pressure[[0, -1]] == pytest.approx(ends, abs=1e-4 * abs(ends[0] - ends[1]) + 0.01)
            assert result.edges[name].zones[-1].end == pytest.approx(profile.distance[-1])
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["converged"] is True


def test_a_spiral_s_profile_gives_radius_and_critical_number():
    network = hn.load(CASES / "hydraulics" / "spiral_mixed_outer.toml")
    coil, profile = network.edges["part"].component, hn.solve(network).edges["part"].profile
    assert profile.radius[[0, -1]] == pytest.approx([coil.outer_radius, coil.inner_radius], rel=1e-6)
    b, r = coil.pitch / (2 * np.pi), profile.radius
    ratio = coil.diameter / 2 * (r**2 + 2 * b**2) / (r**2 + b**2) ** 1.5
    assert profile.critical_reynolds == pytest.approx(20000 * ratio**0.32, rel=1e-5)


def test_wrong_names_suggest_the_nearest():
    result = hn.solve(pumped())
    with pytest.raises(KeyError, match='Did you mean "pump"'):
        result.edges["pmup"]
    with pytest.raises(hn.ModelError, match='Did you mean "mass_flow"'):
        result.value("pump.massflow")
    assert result.edges.get("pmup") is None


def test_a_result_goes_into_a_frame_and_through_a_pickle():
    result = pickle.loads(pickle.dumps(hn.solve(pumped())))
    assert result.edges.to_frame().loc["load", "pressure_drop"] == pytest.approx(3e5)
    assert "load" in str(result)


def test_a_system_curve_is_static_head_plus_losses():
    nodes = {"low": {"pressure": 2e5}, "high": {"pressure": 2e5, "elevation": 10}}
    network = build(
        nodes, {"pump": ("low", "b", parabola_pump(4e5, 2, count=2)), "load": ("b", "high", square_law(1e4))}
    )
    curve = hn.system_curve(network)
    assert curve.system_head == pytest.approx(10 + 10 * curve.mass_flow**2 / GRAVITY, rel=1e-4)
    assert curve.pump_head == pytest.approx(400 / GRAVITY * (1 - (curve.mass_flow / 4) ** 2), abs=1e-6)
    assert 1e3 * curve.duty_flow == pytest.approx(np.sqrt((4e5 - 1e4 * GRAVITY) / 3.5e4))


def test_a_drop_curve_passes_through_the_solved_point():
    result = hn.solve(model("once_through_wall"))
    tube = result.banks["wall"].tubes[58]
    assert hn.drop_curve(result, "wall", [tube.mass_flow], tube=58).pressure_drop == pytest.approx(
        [tube.pressure_drop], rel=1e-6
    )
    load = hn.drop_curve(pumped(), "load", [-0.5, "3.6 t/h"])
    assert load.pressure_drop == pytest.approx([-0.75e5, 3e5], rel=1e-6)


@pytest.mark.parametrize("view", [NodeResult, EdgeResult, BankResult])
def test_the_manual_lists_every_output(view):
    page = (ROOT / "docs" / "results.md").read_text()
    assert [name for name in outputs_of(view) if f"`{name}`" not in page] == []
