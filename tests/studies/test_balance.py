from math import pi, sqrt

import numpy as np
import pytest
from fluids.flow_meter import discharge_coefficient_to_K
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support.laminar import DENSITY, LIQUID, bank, parallel, resistance
from support.networks import ROOT

import hydronet as hn

HEAD_PER_FLOW_SQUARED = 1 / (2 * DENSITY * (pi / 4 * 0.02**2) ** 2)


@pytest.fixture(scope="module")
def wall():
    return hn.load(ROOT / "models" / "once_through_wall.toml")


@pytest.fixture(scope="module")
def ledinegg():
    return hn.load(ROOT / "tests" / "cases" / "heat" / "ledinegg.toml")


@settings(max_examples=10)
@given(st.lists(st.integers(1, 100), min_size=2, max_size=5))
def test_each_pipe_is_throttled_to_match_the_longest(lengths):
    network = parallel(*({"length": length} for length in lengths), inflow=0.1 * len(lengths))
    for length, setting in zip(lengths, hn.balance(network).settings, strict=True):
        drop = 0.1 * resistance(max(lengths) - length)
        assert (setting.mass_flow, setting.added_drop) == approx((0.1, drop), rel=1e-4)
        assert setting.loss_coefficient == approx(drop / (0.01 * HEAD_PER_FLOW_SQUARED), rel=1e-4)


def test_between_set_pressures_the_hottest_keeps_its_flow():
    balanced = hn.balance(parallel({"heat": 1000}, {"heat": 4000}, pressure=2.1e5, temperature=300))
    flows = [setting.mass_flow for setting in balanced.settings]
    assert balanced.equal == "enthalpy"
    assert flows == approx([1e4 / resistance() / 4, 1e4 / resistance()], rel=1e-5)


def test_bores_agree_with_an_independent_orifice_formula():
    factors = np.array([1.0, 0.5, 1.5])
    flows = 0.1 * factors
    balanced = hn.balance(bank(3, {"heat": 1000}, heat_factors=list(factors)), equal="temperature")
    bores = balanced.network.value("bank.orifices")
    assert bores[2] == 0.02
    for bore, flow in zip(bores[:2], flows, strict=False):
        wanted = (flows.max() - flow) * resistance() / (flow**2 * HEAD_PER_FLOW_SQUARED)
        assert discharge_coefficient_to_K(0.02, bore, 0.61) == approx(wanted, rel=1e-4)


def test_valves_are_opened_first_and_may_be_drawn_backwards():
    network = hn.Network(fluid={**LIQUID, "density": 1000, "viscosity": 1e-6})
    network.add_node("a", inflow=2)
    network.add_node("b", pressure=2e5)
    for name, drop in (("near", 1e5), ("far", 4e5)):
        network.add_edge(f"{name}_valve", name, "a", type="valve", kv=3.6, opening=0.3)
        network.add_edge(f"{name}_load", name, "b", type="resistance", curve=[[1, drop]])
    openings = {setting.name: setting.opening for setting in hn.balance(network).settings}
    assert openings == approx({"near_valve": 1 / sqrt(4), "far_valve": 1}, rel=1e-4)


def test_the_rows_of_a_ladder_are_found():
    balanced = hn.balance(hn.load(ROOT / "models" / "collector_field.toml"), equal="temperature")
    assert [setting.name for setting in balanced.settings] == ["collector_1", "collector_2", "collector_3"]
    assert np.ptp([balanced.result.value(f"collector_{row}.outlet_temperature") for row in (1, 2, 3)]) < 1e-3


def test_the_saved_wall_is_even_with_one_tube_left_open(wall, tmp_path):
    balanced = hn.balance(wall)
    hn.save(balanced.network, tmp_path / "wall.toml")
    again = hn.solve(hn.load(tmp_path / "wall.toml"))
    outlets = again.banks["wall"].outlet_enthalpy
    assert np.ptp(outlets) < 1e-4 * (outlets.mean() - again.nodes["feed"].enthalpy)
    assert max(again.network.value("wall.orifices")) == wall.value("wall.tube.diameter")
    assert wall.value("wall.orifices") is None


def test_more_sizes_give_less_spread():
    network = bank(12, {"heat": 1000}, heat_factors=list(np.linspace(0.8, 1.2, 12)))
    spreads = []
    for sizes in (1, 2, 4, 12):
        balanced = hn.balance(network, sizes=sizes)
        assert len({setting.bore for setting in balanced.settings}) <= sizes
        spreads.append(balanced.after.enthalpy_spread)
        assert spreads[-1] == approx(balanced.result.banks["bank"].enthalpy_spread, abs=1e-6)
    assert spreads == sorted(spreads, reverse=True) and spreads[2] < spreads[0] / 3
    listed = hn.balance(network, sizes=["6 mm", "7 mm", "8 mm", "10 mm"])
    assert {round(1e3 * setting.bore, 9) for setting in listed.settings} <= {6, 7, 8, 10}
    assert listed.after.enthalpy_spread < spreads[0] / 2


def test_an_unstable_split_gets_just_its_margin(ledinegg):
    balanced = hn.balance(ledinegg)
    assert not balanced.before.stable and balanced.after.stable
    assert balanced.result.value("left.mass_flow") == approx(0.0665)
    slow, fast = (hn.solve(balanced.network.with_values({"a.inflow": 0.133 * f})) for f in (0.999, 1.001))
    assert np.log(fast.value("left.pressure_drop") / slow.value("left.pressure_drop")) / 0.002 == approx(0.25, abs=0.01)


def test_sizes_that_cannot_stabilise_say_so(ledinegg):
    balanced = hn.balance(ledinegg, sizes=["9 mm"], margin=1.5)
    assert {"unstable", "low_margin"} <= {warning.code for warning in balanced.warnings}


def test_a_wall_that_overheats_unbalanced_is_rescued(wall):
    balanced = hn.balance(wall.with_values({"wall.tubes": 10, "wall.heat_factors": [0.6] * 9 + [3], "feed.inflow": 8}))
    assert balanced.before is None and balanced.warnings[0].code == "no_answer_before"
    assert balanced.settings[-1].mass_flow == approx(8 * 3 / 8.4, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "arguments", "says"),
    [
        ("dish_receiver", {}, "not clear what to balance"),
        ("dish_receiver", {"edges": ["supply", "valve"]}, "not all in parallel"),
        ("dish_receiver", {"edges": ["pump", "valve"]}, "is a pump"),
        ("collector_field", {"edges": ["supply", "collector_1"]}, "not all in parallel"),
        ("collector_field", {"edges": "collector_1"}, "nothing to share with"),
        ("collector_field", {"edges": ["colector_1"]}, "Did you mean"),
        ("collector_field", {"sizes": [8, 9]}, "wider than the tube"),
        ("collector_field", {"equal": "pressure"}, "not known"),
        ("rifled_tubes", {"equal": "enthalpy"}, "needs a stated heat"),
        ("salt_tower", {}, "several banks"),
    ],
)
def test_refusals(model, arguments, says):
    with pytest.raises(hn.ModelError, match=says):
        hn.balance(hn.load(ROOT / "models" / f"{model}.toml"), **arguments)
