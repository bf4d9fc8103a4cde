import fluids
import numpy as np
import pytest
from support.networks import area, build, codes, model, pipe

import hydronet as hn

ENDS = {"in": {"inflow": 3.0}, "out": {"pressure": 5e5}}


def bank(tubes=6, layout="U", nodes=ENDS, fluid=None, ends=("in", "out"), **fields):
    headers = {"header_diameter": 0.04, "spacing": 0.1}
    fields = {"type": "tube_bank", "tubes": tubes, "layout": layout, "tube": pipe(2, 0.015), **headers, **fields}
    return build(nodes, {"bank": (*ends, fields)}, *[fluid] * bool(fluid))


@pytest.mark.parametrize("layout", ["U", "Z"])
def test_without_regain_a_bank_is_a_ladder_of_pipes(layout):
    segment, outlets = pipe(0.1, 0.04), [f"o{at}" for at in range(6)]
    along_inlet = ["in", *(f"i{at}" for at in range(6))]
    along_outlet = ["out", *(outlets if layout == "U" else outlets[::-1])]
    edges = {f"t{at}": (f"i{at}", f"o{at}", pipe(2, 0.015)) for at in range(6)}
    for nodes in (along_inlet, along_outlet):
        edges |= {f"to {nodes[at + 1]}": (nodes[at], nodes[at + 1], segment) for at in range(6)}
    ladder = hn.solve(build(ENDS, edges))
    result = hn.solve(bank(layout=layout, inlet_regain=0, outlet_regain=0))
    assert result.banks["bank"].mass_flow == pytest.approx(ladder.edges.array("mass_flow")[:6], rel=1e-8)
    assert result.edges["bank"].pressure_drop == pytest.approx(ladder.nodes["in"].pressure - 5e5, rel=1e-8)


@pytest.mark.parametrize("ends", [("in", "out"), ("out", "in")])
def test_one_tube_sees_half_of_each_header_s_regain(ends):
    with_regain = hn.solve(bank(1, ends=ends)).nodes["in"].pressure
    without = hn.solve(bank(1, ends=ends, inlet_regain=0, outlet_regain=0)).nodes["in"].pressure
    assert with_regain - without == pytest.approx((1.0 - 0.625) / 2 * 9 / 1000 / area(0.04) ** 2, rel=1e-7)


def test_an_inlet_orifice_loses_what_iso_5167_says():
    plain, throttled = (hn.solve(bank(1, **fields)).edges["bank"] for fields in ({}, {"orifices": "9 mm"}))
    coefficient = fluids.discharge_coefficient_to_K(0.015, 0.009, 0.61)
    assert throttled.pressure_drop - plain.pressure_drop == pytest.approx(coefficient * 9 / 2000 / area(0.015) ** 2)


def test_heat_factors_act_on_each_tube_and_the_worst_is_named():
    result = hn.solve(bank(3, tube=pipe(2, 0.015, heat=4e4), heat_factors=[1, 1.5, 0.5]))
    tubes = result.banks["bank"]
    assert tubes.outlet_temperature == pytest.approx(293.15 + np.array([10, 15, 5]) / tubes.mass_flow, abs=0.02)
    assert tubes.worst_tube == 1
    assert result.edges["bank"].heat == pytest.approx(1.2e5)
    assert result.value("bank.outlet_temperature.1") == tubes.highest_outlet_temperature


def test_a_count_of_banks_shares_the_flow():
    single, double = hn.solve(bank()), hn.solve(bank(count=2, nodes=ENDS | {"in": {"inflow": 6.0}}))
    assert double.edges["bank"].pressure_drop == pytest.approx(single.edges["bank"].pressure_drop, rel=1e-8)
    assert double.banks["bank"].mass_flow == pytest.approx(2 * single.banks["bank"].mass_flow, rel=1e-8)


def test_an_unheated_tube_among_boiling_ones_flows_backwards():
    nodes = {"in": {"inflow": 0.2, "temperature": 540}, "out": {"pressure": 7e6, "elevation": 15}}
    fields = {"tube": pipe(15, 0.03, heat=6e4), "heat_factors": [1, 1, 1, 0], "header_diameter": 0.15}
    result = hn.solve(bank(4, nodes=nodes, fluid="water", **fields))
    assert list(np.sign(result.banks["bank"].mass_flow)) == [1, 1, 1, -1]
    assert any(warning.code == "backflow" and "tube 3" in warning.message for warning in result.warnings)


def test_two_phases_in_a_dividing_header_earn_a_warning():
    nodes = {"in": {"inflow": 1.0, "quality": 0.2}, "out": {"pressure": 7e6}}
    assert "two_phase_header" in codes(hn.solve(bank(nodes=nodes, fluid="water")))
    assert "two_phase_header" not in codes(hn.solve(model("once_through_wall")))
