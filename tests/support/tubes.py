"""The tubes of the papers, and ways to ask any tube for its law at given Reynolds numbers."""

from pathlib import Path

import numpy as np

from hydronet.components import CorrugatedPipe, Flow, HelicalCoil, Pipe, RifledTube, SpiralCoil, UBendTrain
from hydronet.components.stacking import take

DENSITY, VISCOSITY = 1000.0, 1e-3
_CORRUGATIONS = {"diameter": "9.3 mm", "corrugation_depth": "1.2 mm", "corrugation_pitch": "4.2 mm"}

PIPE = Pipe(length=10, diameter="50 mm")
HOSE = CorrugatedPipe(length=2, **_CORRUGATIONS)
RIFLED = RifledTube(length=1, diameter="34.9 mm", ribs=6, rib_height="1 mm", rib_width="4.5 mm", helix_angle="30 deg")
HELIX = HelicalCoil(diameter="10 mm", coil_diameter="250 mm", pitch="20 mm", turns=6)
SPIRAL = SpiralCoil(diameter="10.2 mm", inner_radius="33.1 mm", outer_radius="163.1 mm", pitch="26 mm", inlet="outer")
RECEIVER = SpiralCoil(inner_radius="25 mm", outer_radius="202 mm", pitch="13.6 mm", inlet="outer", **_CORRUGATIONS)
TRAIN = UBendTrain(diameter="7.9 mm", bend_radius="25.4 mm", spacer_length="25 mm", bends=15)


def published(name):
    """A table in tests/data, with its columns by name."""
    path = Path(__file__).parents[1] / "data" / f"{name}.csv"
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def flowing(tube, reynolds):
    """A copy of the tube for each signed Reynolds number, and the flow that gives it."""
    reynolds = np.atleast_1d(np.asarray(reynolds, dtype=float))
    copies = take(tube.stacked(), np.zeros(len(reynolds), dtype=int))
    ones = np.ones_like(reynolds)
    return copies, Flow(reynolds * VISCOSITY / copies.reynolds_factor, DENSITY * ones, VISCOSITY * ones)


def drop(tube, reynolds):
    copies, flow = flowing(tube, reynolds)
    return copies.loss(flow)


def mean_factor(tube, reynolds):
    """Darcy's f that gives the tube's whole drop."""
    copies, flow = flowing(tube, reynolds)
    head = flow.mass_flow * np.abs(flow.mass_flow) / (2 * DENSITY * copies.friction_area**2)
    return copies.loss(flow) / (head * copies.path_length / copies.friction_diameter)


def range_warnings(tube, reynolds):
    copies, flow = flowing(tube, reynolds)
    local = copies.local(flow, np.linspace(0, 1, 9)[:, None])
    return [notice.message(0) for notice in copies.range_notices(local) if notice.where[0]]
