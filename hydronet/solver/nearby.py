"""Cases that differ very slightly from a solved one, by one step with its factorised Jacobian."""

import numpy as np

from hydronet.solver.equations import Equations
from hydronet.solver.inlets import inlets
from hydronet.solver.isothermal import Isothermal
from hydronet.solver.packed import Packed
from hydronet.solver.solved import Solved
from hydronet.solver.thermal import Thermal


class Linearised:
    """A single solved case. Its valves keep their states in the cases nearby, which are right to first order."""

    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        self._base = solved.equations.of_cases(np.zeros(1, dtype=int))
        self._base.short_cuts = False
        with np.errstate(all="ignore"):
            self._solve = self._base.jacobian(self._base.evaluate(solved.point.x))

    def nearby(self, packed: Packed) -> Solved:
        """`packed` must have the same nodes and edges, open and shut alike."""
        with np.errstate(all="ignore"):
            equations, everyone = self._equations(packed), np.arange(packed.cases)
            copies = self._base.of_cases(np.zeros_like(everyone))
            equations.adopt(everyone, copies)
            equations.giving = False
            point = equations.evaluate(equations.unknowns_from(copies, self._solved.point.x.repeat(packed.cases, 0)))
            point = equations.evaluate(point.x + self._solve(-point.residual))
        return Solved(everyone, equations, point, np.ones_like(everyone))

    def _equations(self, packed: Packed) -> Equations:
        base = self._base
        if isinstance(base, Thermal):
            return Thermal(packed, base.typical_flow.repeat(packed.cases, axis=0), base.resolution)
        assert isinstance(base, Isothermal)
        temperature, properties, _ = inlets(packed)
        if np.ptp(base.node_density) > 0:
            properties = packed.fluid.liquid(self._solved.pressure, temperature)
        return Isothermal(packed, temperature, properties)
