"""Small networks with closed-form answers, and the shipped models."""

from pathlib import Path

import numpy as np

import hydronet as hn

ROOT = Path(__file__).parents[2]
MODELS = sorted((ROOT / "models").glob("*.toml"))
CASES = ROOT / "tests" / "cases"
GRAVITY = 9.80665
LIQUID = {"density": 1000, "viscosity": 1e-3, "heat_capacity": 4000}


def build(nodes, edges, fluid=LIQUID, **settings):
    """Each edge is (from, to, fields)."""
    edges = {name: {"from": tail, "to": head, **fields} for name, (tail, head, fields) in edges.items()}
    return hn.Network.from_dict({"fluid": fluid, "nodes": nodes, "edges": edges, **settings})


def square_law(drop_at_one_kg_per_s, **fields):
    return {"type": "resistance", "curve": [[1.0, drop_at_one_kg_per_s]], **fields}


def pipe(length=10.0, diameter=0.02, **fields):
    return {"type": "pipe", "length": length, "diameter": diameter, **fields}


def parabola_pump(shut_off, run_out, **fields):
    """Its rise is shut_off (1 - (m / run_out)²)."""
    return {"type": "pump", "curve": [[0, shut_off], [run_out / 2, 0.75 * shut_off], [run_out, 0]], **fields}


def area(diameter):
    return np.pi / 4 * diameter**2


def model(name):
    return hn.load(ROOT / "models" / f"{name}.toml")


def codes(result):
    return {warning.code for warning in result.warnings}
