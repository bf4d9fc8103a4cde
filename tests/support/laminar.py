"""Laminar networks of a constant liquid, for which Hagen and Poiseuille give every answer."""

from math import pi

import hydronet as hn

DENSITY, VISCOSITY, HEAT_CAPACITY = 900.0, 0.1, 2000.0
LIQUID = {"density": DENSITY, "viscosity": VISCOSITY, "heat_capacity": HEAT_CAPACITY}


def resistance(length=10.0, diameter=0.02):
    """Pa per kg/s."""
    return 128 * VISCOSITY * length / (pi * DENSITY * diameter**4)


def parallel(*pipes, **inlet):
    """Pipes named p0, p1, ... from "a" to 2 bar at "b". Each is 10 m by 20 mm unless its fields say otherwise."""
    network = hn.Network(fluid=LIQUID, temperature=300)
    network.add_node("a", **(inlet or {"inflow": 0.1}))
    network.add_node("b", pressure=2e5)
    for number, fields in enumerate(pipes or [{}]):
        network.add_edge(f"p{number}", "a", "b", **{"type": "pipe", "length": 10, "diameter": 0.02} | fields)
    return network


def bank(tubes, tube=(), **fields):
    """Such pipes between headers so wide that they lose nothing, with 0.1 kg/s a tube."""
    network = hn.Network(fluid=LIQUID, temperature=300)
    network.add_node("a", inflow=0.1 * tubes)
    network.add_node("b", pressure=2e5)
    tube = {"type": "pipe", "length": 10, "diameter": 0.02} | dict(tube)
    fields = {"layout": "U", "header_diameter": 2.0, "spacing": 0.05} | fields
    network.add_edge("bank", "a", "b", type="tube_bank", tubes=tubes, tube=tube, **fields)
    return network
