"""Small networks for the tests of sweeps, and the check that every row equals a lone solve."""

import numpy as np
import pytest

import hydronet as hn

OIL = {"density": 900, "viscosity": 0.5, "heat_capacity": 2000}


def oil_line():
    """Laminar at any flow that the tests use."""
    network = hn.Network(fluid=OIL)
    network.add_node("tank", pressure="5 bar")
    network.add_node("tap", outflow="0.1 kg/s")
    network.add_edge("line", "tank", "tap", type="pipe", length="10 m", diameter="50 mm")
    return network


def poiseuille(length=10.0, diameter=0.05, flow=0.1):
    return 128 * OIL["viscosity"] * length * flow / (np.pi * OIL["density"] * diameter**4)


def pumped_loop():
    network = hn.Network()
    network.add_node("tank", pressure="3 bar", temperature="40 degC")
    network.add_edge("pump", "tank", "a", type="pump", curve=[["10 L/min", "12 m"]])
    network.add_edge("heater", "a", "b", type="pipe", length="10 m", diameter="12 mm", roughness="0.02 mm")
    network.add_edge("bypass", "a", "b", type="valve", kv=0.5)
    network.add_edge("valve", "b", "tank", type="valve", kv=2)
    return network


def boiling_bank():
    network = hn.Network()
    network.add_node("feed", inflow="1.2 kg/s", temperature="280 degC")
    network.add_node("drum", pressure="10 MPa", elevation="15 m")
    tube = {"type": "pipe", "length": "15 m", "diameter": "20 mm", "heat": "150 kW", "loss_coefficient": 10}
    headers = {"layout": "U", "header_diameter": "80 mm", "spacing": "60 mm"}
    network.add_edge("wall", "feed", "drum", type="tube_bank", tubes=4, tube=tube, **headers)
    return network


def assert_rows_equal_lone_solves(network, table):
    for case in range(len(table)):
        try:
            alone = hn.solve(network.with_values(table.inputs(case)))
        except hn.HydronetError as error:
            assert not table.converged[case]
            assert table.reason[case] in " ".join(str(error).split())
            assert all(np.isnan(table[path][case]) for path in table.outputs)
            continue
        assert table.converged[case], table.reason[case]
        expected = np.array([alone.value(path) for path in table.outputs], dtype=float)
        found = [table[path][case] for path in table.outputs]
        assert found == pytest.approx(expected, rel=1e-7, abs=1e-10, nan_ok=True)
        assert table.stable[case] == alone.stable
        assert set(table.warnings[case]) == {warning.code for warning in alone.warnings}
