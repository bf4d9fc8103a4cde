"""The equations of a liquid whose properties are known beforehand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydronet.arrays import GRAVITY, Array, Index
from hydronet.components import Flow
from hydronet.properties import State
from hydronet.solver.banks import regain_drops, regain_terms
from hydronet.solver.equations import Balance, Equations
from hydronet.solver.laplacian import Laplacian, laplacian
from hydronet.solver.linear import Entries
from hydronet.solver.packed import Packed

_MOST_PLAIN_STEPS = 8
# After a step of this share of the largest flow, the error is about its square.
_CLOSE = 3e-5


@dataclass
class IsothermalPoint(Balance):
    slope: Array


class Isothermal(Equations[IsothermalPoint]):
    """The datum is the pressure of the liquid at rest, so gravity adds no round-off to the balance of a loop."""

    _by_case = (*Equations._by_case, "temperature", "node_density", "node_viscosity", "gravity", "supply")

    def __init__(self, packed: Packed, temperature: Array, liquid: State) -> None:
        """`liquid` holds the properties by case, in one column or in one for each node."""
        elevation = packed.boundary.elevation
        self.node_density, self.node_viscosity = (values + np.zeros(elevation.shape) for values in liquid)
        anchor = packed.has_pressure.argmax()
        density = self.node_density[:, anchor, None]
        weight = density * GRAVITY * (elevation - elevation[:, anchor, None])
        super().__init__(packed, packed.boundary.pressure[:, anchor, None] - weight)
        self.gravity = (self.density - density) * GRAVITY * packed.rise
        self.supply = packed.boundary.supply * np.where(packed.supply_by_volume, self.node_density, 1.0)
        self.temperature = temperature

    @property
    def node_properties(self) -> State:
        return State(self.node_density, self.node_viscosity)

    def _on_edges(self, node_values: Array) -> Array:
        return (self.packed.at_tail(node_values) + self.packed.at_head(node_values)) / 2

    @cached_property
    def density(self) -> Array:
        return self._on_edges(self.node_density)

    @cached_property
    def viscosity(self) -> Array:
        return self._on_edges(self.node_viscosity)

    @cached_property
    def _properties(self) -> list[tuple[Array, Array]]:
        return [(group.gather(self.density), group.gather(self.viscosity)) for group in self.packed.groups]

    @cached_property
    def _laplacian(self) -> Laplacian:
        return laplacian(self.packed.tail, self.packed.head, self.packed.held, self.packed.cases)

    @cached_property
    def typical_flow(self) -> Array:  # type: ignore[override]
        typical = np.empty_like(self.density)
        for group, (density, _) in zip(self.packed.groups, self._properties, strict=True):
            group.scatter(typical, group.law.typical_flow(density))
        return typical * self.packed.count

    def laws(self, flow: Array) -> tuple[Array, Array]:
        """Each edge's loss and its slope."""
        each = flow / self.packed.count
        loss, slope = np.empty((2, *each.shape))
        for group, properties in zip(self.packed.groups, self._properties, strict=True):
            values = group.law.loss_and_slope(Flow(group.gather(each), *properties))
            group.scatter(loss, values[0])
            group.scatter(slope, values[1])
        return loss, slope / self.packed.count

    def first_guess(self) -> tuple[Array, Index]:
        """Unknowns from nothing, and the steps taken.

        The first step replaces each law by a straight line through its typical flow. Plain Newton steps follow for
        as long as they shrink, which usually leaves the careful solver only the checking to do.
        """
        packed, typical = self.packed, self.typical_flow
        loss, slope = self.laws(typical)
        # A pump starts on the falling part of its curve; anything else from rest.
        driving = loss < 0
        slope = np.where(driving, np.maximum(slope, -0.2 * loss / typical), loss / typical)
        loss *= driving
        x = np.concatenate([typical * (driving & ~packed.shut), self.targets * packed.held], axis=1)
        flow, pressure, least_slope = x[:, self.flows], x[:, self.pressures], 1e-6 / typical.max(axis=1, keepdims=True)
        going, steps = np.ones((packed.cases, 1), dtype=bool), np.zeros((packed.cases, 1), dtype=int)
        last = np.zeros(going.shape)
        for step in range(_MOST_PLAIN_STEPS):
            excess = packed.at_tail(pressure) - packed.at_head(pressure) - self.gravity - loss
            change = self._nodal_step(flow, excess, np.fmax(slope, least_slope))
            moved = abs(change[:, self.flows]).max(axis=1, keepdims=True)
            # Slopes that lie too far apart give NaN, which fails this too.
            going &= moved < (last if step > 2 else np.inf)
            np.add(x, change, out=x, where=going)
            steps, last = steps + going, moved
            going &= moved > _CLOSE * abs(flow).max(axis=1, keepdims=True)
            if not going.any():
                break
            loss, slope = self.laws(flow)
            going &= slope.min(axis=1, keepdims=True) >= 0
        self.rescale(x, packed.at_tail(pressure) - packed.at_head(pressure), np.ones(packed.cases, dtype=bool))
        return x, steps[:, 0]

    def evaluate(self, x: Array) -> IsothermalPoint:
        flow = x[:, self.flows]
        loss, slope = self.laws(flow)
        if joints := self.packed.take_offs:
            loss += regain_drops(joints, flow, (flow / self.packed.count) ** 2 / self.density)
        balance = self.balance(x, loss, self.gravity, self.density, self.supply)
        return IsothermalPoint(**vars(balance), slope=slope)

    def slope(self, point: IsothermalPoint) -> Array:
        return point.slope

    def is_monotone(self, point: IsothermalPoint) -> bool:
        return self.packed.take_offs is None and not (point.slope < 0).any()

    def entries(self, point: IsothermalPoint, slope: Array) -> list[Entries]:
        entries = self.balance_entries(point, np.where(slope == 0, 1e-12 * self.resistance, slope))
        if joints := self.packed.take_offs:
            flow = point.x[:, self.flows]
            rows, columns, factors = regain_terms(joints, flow)
            entries.append((rows, columns, -factors * (2 * flow / (self.packed.count**2 * self.density))[:, columns]))
        return entries

    def step(self, point: IsothermalPoint, damping: Array | None = None) -> Array:
        # Eliminating the flows is fast, but loses digits where slopes lie very far apart.
        if self.short_cuts and damping is None and point.valve_rows is None and self.is_monotone(point):
            slope = np.fmax(point.slope, 1e-10 * self.resistance)
            return self._nodal_step(point.x[:, self.flows], point.residual[:, self.flows], slope)
        return super().step(point, damping)

    def _nodal_step(self, flow: Array, excess: Array, slope: Array) -> Array:
        """`excess` is each edge's difference of pressure beyond its law, and `slope` is positive."""
        packed, conductance = self.packed, 1 / np.minimum(slope, 1e100)
        drift = excess * conductance
        if self.shut.size:
            conductance[:, self.shut], drift[:, self.shut] = 0.0, -flow[:, self.shut]
        drifted = flow + drift
        imbalance = self.supply + packed.sum_at_nodes(-drifted, drifted)
        change = self._laplacian.solve(conductance, imbalance)
        drift += conductance * (packed.at_tail(change) - packed.at_head(change))
        return np.concatenate([drift, change], axis=1)
