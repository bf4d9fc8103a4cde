import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad
from scipy.optimize import brentq
from support.networks import GRAVITY, LIQUID, MODELS, area, build, codes, model, parabola_pump, pipe, square_law

import hydronet as hn

FED = {"a": {"inflow": 0.1, "temperature": 300}, "b": {"pressure": 5e5}}
WIDE = {"length": 10, "diameter": 0.3}


def heated_line(nodes=FED, fluid=LIQUID, ends=("a", "b"), **fields):
    return hn.solve(build(nodes, {"line": (*ends, pipe(**WIDE | fields))}, fluid))


@pytest.mark.parametrize("ends", [("a", "b"), ("b", "a")])
def test_heat_warms_the_fluid_whichever_way_the_edge_is_drawn(ends):
    line = heated_line(ends=ends, heat=8000).edges["line"]
    assert (line.inlet_temperature, line.outlet_temperature) == pytest.approx((300, 320), abs=1e-6)


def test_a_lift_does_not_cool_a_liquid():
    nodes = FED | {"b": {"pressure": 5e5, "elevation": 10}}
    assert heated_line(nodes, heat=8000).edges["line"].outlet_temperature == pytest.approx(320, abs=1e-6)


def test_an_outlet_temperature_finds_its_duty():
    assert heated_line(outlet_temperature=280, count=2).edges["line"].heat == pytest.approx(-8000, rel=1e-7)


def test_heat_and_loss_together_approach_their_balance_exponentially():
    line = heated_line(heat=8000, heat_loss=60, ambient_temperature=280).edges["line"]
    balance = 280 + 800 / 60
    assert line.outlet_temperature == pytest.approx(balance + (300 - balance) * np.exp(-600 / 400), abs=1e-5)
    assert line.heat == pytest.approx(400 * (line.outlet_temperature - 300), rel=1e-6)


@pytest.mark.parametrize(("ends", "share"), [(("a", "b"), 0.25), (("b", "a"), 0.75)])
def test_a_heat_profile_runs_from_the_from_end(ends, share):
    profile = heated_line(ends=ends, heat=8000, heat_profile=[0, 1]).edges["line"].profile
    assert np.interp(5, profile.distance, profile.temperature) == pytest.approx(300 + 20 * share, abs=1e-5)


def test_viscosity_follows_the_temperature_along_a_laminar_tube():
    oil = {"temperature": [290, 400], "density": [900, 900], "viscosity": [0.5, 0.005], "heat_capacity": [2000, 2000]}
    nodes = {"a": {"inflow": 0.01, "temperature": 300}, "b": {"pressure": 5e5}}
    drop = heated_line(nodes, oil, diameter=0.05, heat=1600).edges["line"].friction_drop
    viscous = quad(lambda z: 0.5 * 0.01 ** ((10 + 8 * z) / 110), 0, 10)[0]
    assert drop == pytest.approx(128 * viscous * 0.01 / (np.pi * 900 * 0.05**4), rel=1e-4)


def test_a_pump_adds_its_shaft_power():
    edges = {"pump": ("tank", "b", parabola_pump(4e5, 2, efficiency=0.5)), "load": ("b", "c", square_law(3e5))}
    edges["heater"] = ("c", "tank", pipe(**WIDE, heat=1000))
    result = hn.solve(build({"tank": {"pressure": 2e5, "temperature": 300}}, edges))
    assert result.edges["pump"].shaft_power == pytest.approx(600, rel=1e-4)
    assert result.edges["heater"].outlet_temperature == pytest.approx(300 + 1600 / 4000, abs=1e-4)


def test_a_vessel_resets_the_state_and_a_held_junction_does_not():
    nodes = {"a": {"inflow": 1, "temperature": 350}, "mid": {"pressure": 5e5}, "z": {"outflow": 1}}
    edges = {"in": ("a", "mid", pipe(**WIDE)), "out": ("mid", "z", pipe(**WIDE))}
    network = build(nodes, edges)
    assert hn.solve(network).nodes["z"].temperature == pytest.approx(350, abs=1e-5)
    assert hn.solve(network.with_values({"mid.temperature": 310})).nodes["z"].temperature == pytest.approx(
        310, abs=1e-5
    )


def test_make_up_through_a_set_pressure_enters_at_the_default_temperature():
    nodes = {"a": {"inflow": 1, "temperature": 350}, "mid": {"pressure": 5e5}, "z": {"outflow": 4}}
    edges = {"in": ("a", "mid", pipe(**WIDE)), "out": ("mid", "z", pipe(**WIDE))}
    assert hn.solve(build(nodes, edges, temperature=310)).nodes["z"].temperature == pytest.approx(320, abs=1e-4)


def test_a_volume_flow_is_taken_at_the_state_of_its_own_node():
    nodes = {"a": {"pressure": 5e5, "temperature": 300}, "b": {"outflow": "1 L/s"}}
    result = heated_line(nodes, "water", outlet_temperature=400)
    assert result.edges["line"].mass_flow == pytest.approx(
        1e-3 * PropsSI("D", "P", 5e5, "T", 400, "IF97::Water"), rel=1e-4
    )


@pytest.mark.parametrize("drawn_upward", [True, False])
def test_a_laminar_thermosiphon_rises_through_its_heater(drawn_upward):
    """Half the heated leg's fall in density, over its height, drives Poiseuille flow through both legs."""
    fluid = {
        "temperature": [280, 380],
        "density": [1010, 960],
        "viscosity": [0.01, 0.01],
        "heat_capacity": [4000, 4000],
    }
    nodes = {"tank": {"pressure": 2e5, "temperature": 300, "elevation": 2}}
    heater = (*("foot", "tank")[:: 1 if drawn_upward else -1], pipe(2, 0.03, heat=200))
    result = hn.solve(build(nodes, {"down": ("tank", "foot", pipe(2, 0.03)), "heater": heater}, fluid))
    flow = np.sqrt(0.5 * 200 / 4000 * GRAVITY * np.pi * 1000 * 0.03**4 / (128 * 0.01 * 4))
    assert result.edges["down"].mass_flow == pytest.approx(flow, rel=3e-3)
    assert result.stable


def test_air_in_a_long_line_follows_the_isothermal_gas_equation():
    import fluids

    nodes = {"a": {"pressure": 8e5}, "b": {"pressure": 3e5}}
    line = heated_line(nodes, "air", length=2000, diameter=0.05).edges["line"]
    density, viscosity = (PropsSI(name, "P", 8e5, "T", 293.15, "Air") for name in "DV")

    def excess(flow):
        factor = fluids.Colebrook(flow / area(0.05) * 0.05 / viscosity, 0)
        return fluids.isothermal_gas(density, factor, P1=8e5, P2=3e5, L=2000, D=0.05) - flow

    assert line.mass_flow == pytest.approx(brentq(excess, 0.01, 2), rel=3e-3)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_shipped_model_closes_its_energy_and_is_fine_enough(path):
    network = hn.load(path)
    result, finer = hn.solve(network), hn.solve(network, cells=96)
    assert result.stable
    assert codes(result) <= {"out_of_range"}
    drops = result.edges.array("pressure_drop")
    assert finer.edges.array("pressure_drop") == pytest.approx(drops, rel=1e-3)
    if not (heat := np.abs(result.edges.array("heat")).sum()):
        return
    assert result.residuals.energy < 1e-8 * heat
    for name, (tail, head, _) in network.edges.items():
        edge, lift = result.edges[name], network.nodes[head].elevation - network.nodes[tail].elevation
        taken_up = edge.mass_flow * (edge.outlet_enthalpy - result.nodes[tail].enthalpy + GRAVITY * lift)
        assert taken_up == pytest.approx(edge.heat + (edge.shaft_power or 0), abs=1e-8 * heat)


def test_the_zones_of_a_heated_spiral_follow_the_local_reynolds_number():
    dish = model("dish_receiver")
    heated = hn.solve(dish).edges["receiver"]
    cold = hn.solve(dish.with_values({"receiver.heat": 0})).edges["receiver"]
    boundary, profile = heated.zones[0].end, heated.profile
    assert [zone.regime for zone in heated.zones] == ["laminar", "turbulent"]
    assert boundary < cold.zones[0].end / 2
    assert np.interp(boundary, profile.distance, profile.reynolds / profile.critical_reynolds) == pytest.approx(
        1, abs=1e-4
    )


LOOP = {"pump": ("tee", "b", parabola_pump(1e5, 2)), "heater": ("b", "tee", pipe(heat=5000))}


@pytest.mark.parametrize(
    ("nodes", "edges", "fluid", "message"),
    [
        (FED, {"chiller": ("a", "b", pipe(heat=-2e4))}, "water", r'"chiller", 5\.\d+ m from its inlet: .*freeze'),
        (FED, {"heater": ("a", "b", pipe(heat=2e5))}, "therminol_66", r'"heater", .* m from its inlet: .*too hot'),
        (FED, {"line": ("a", "b", pipe())}, "solar_salt", r'node "a": .*260'),
        (FED, {"line": ("a", "b", pipe(heat=1e4))}, "solar_salt", r'node "a": .*260'),
        (
            FED | {"b": {"pressure": 1e5}},
            {"heater": ("a", "b", pipe(heat=5.5e4))},
            "therminol_vp1",
            r'"heater", .*boils',
        ),
        (
            FED | {"end": {}},
            {"line": ("a", "b", pipe()), "stub": ("a", "end", pipe(heat=100))},
            "water",
            '"stub": .*no flow',
        ),
        (
            FED,
            {"line": ("a", "b", pipe()), "shut": ("a", "b", pipe(heat=100, closed=True))},
            LIQUID,
            '"shut": .*no flow',
        ),
        (
            {"a": {"pressure": 2e5}, "b": {"pressure": 2e5}},
            {"level": ("a", "b", pipe(heat=100))},
            LIQUID,
            '"level".*no flow',
        ),
        ({"tee": {"pressure": 2e5}}, LOOP, LIQUID, '"heater": .*no way out'),
        (
            {"tank": {"pressure": 2e5, "temperature": 300}},
            LOOP | {"stub": ("tank", "tee", pipe())},
            LIQUID,
            "no way to shed",
        ),
        (
            {"a": {"pressure": 2e6, "temperature": 600}, "b": {"pressure": 1e5}},
            {"vent": ("a", "b", pipe(2))},
            "water",
            '"vent": .*chokes',
        ),
    ],
)
def test_no_physical_state_is_an_error_that_names_the_place(nodes, edges, fluid, message):
    with pytest.raises(hn.SolveError, match=message):
        hn.solve(build(nodes, edges, fluid))


def test_heat_needs_a_heat_capacity_and_quality_needs_vapour_data():
    with pytest.raises(hn.ModelError, match=r'edge "line": .*heat_capacity'):
        heated_line(fluid={"density": 1000, "viscosity": 1e-3}, heat=100)
    with pytest.raises(hn.ModelError, match='node "a": quality needs'):
        heated_line({"a": {"inflow": 1, "quality": 0.5}, "b": {"pressure": 2e5}})


def test_fast_steam_is_flagged():
    nodes = {"a": {"inflow": 0.25, "temperature": 500}, "b": {"pressure": 5e5}}
    assert "choking" in codes(heated_line(nodes, "water", length=1, diameter=0.02))
    assert "choking" not in codes(heated_line(nodes, "water", length=1, diameter=0.06))
