"""The equations of a liquid whose properties are known beforehand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydronet.arrays import GRAVITY, Array
from hydronet.components import Flow
from hydronet.properties import State
from hydronet.solver.banks import regain_terms
from hydronet.solver.equations import Balance, Equations
from hydronet.solver.linear import Entries, Laplacian
from hydronet.solver.packed import Packed


@dataclass
class IsothermalPoint(Balance):
    slope: Array


class Isothermal(Equations[IsothermalPoint]):
    """The datum is the pressure of the liquid at rest, so gravity adds no round-off to the balance of a loop."""

    _by_case = (*Equations._by_case, "temperature", "node_density", "node_viscosity", "gravity", "supply")

    def __init__(self, packed: Packed, temperature: Array, liquid: State) -> None:
        """`liquid` holds the properties by case, in one column or in one for each node."""
        elevation = packed.boundary.elevation
        self.node_density, self.node_viscosity = (values + np.zeros_like(elevation) for values in liquid)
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
        return Laplacian(self.packed.tail, self.packed.head, self.packed.held, self.packed.cases)

    @cached_property
    def typical_flow(self) -> Array:  # type: ignore[override]
        typical = np.empty_like(self.density)
        for group, (density, _) in zip(self.packed.groups, self._properties, strict=True):
            group.scatter(typical, group.law.typical_flow(density))
        return typical * self.packed.count

    def laws(self, flow: Array) -> tuple[Array, Array]:
        """Each edge's loss and its slope."""
        each = flow / self.packed.count
        loss, slope = np.empty_like(each), np.empty_like(each)
        for group, properties in zip(self.packed.groups, self._properties, strict=True):
            values = group.law.loss_and_slope(Flow(group.gather(each), *properties))
            group.scatter(loss, values[0])
            group.scatter(slope, values[1])
        return loss, slope / self.packed.count

    def first_guess(self) -> Array:
        """The solution with each law replaced by a straight line through its typical flow."""
        typical = self.typical_flow
        loss, slope = self.laws(typical)
        # A pump starts on the falling part of its curve; anything else from rest.
        driving = loss < 0
        slope = np.where(driving, np.maximum(slope, -0.2 * loss / typical), loss / typical)
        x = np.concatenate([typical * (driving & ~self.packed.shut), self.targets * self.packed.held], axis=1)
        self.pressure_scale, self.flow_scale = np.full_like(self.flow_scale, 1e4), typical.max(axis=1, keepdims=True)
        balance = self.balance(x, loss * driving, self.gravity, self.density, self.supply)
        x += self._nodal_step(balance, slope)
        pressure = x[:, self.pressures]
        self.rescale(x, self.packed.at_tail(pressure) - self.packed.at_head(pressure), np.isfinite(x.sum(axis=1)))
        return x

    def evaluate(self, x: Array) -> IsothermalPoint:
        flow = x[:, self.flows]
        loss, slope = self.laws(flow)
        if joints := self.packed.take_offs:
            rows, columns, factors = regain_terms(joints, flow)
            momentum = (flow / self.packed.count) ** 2 / self.density
            np.add.at(loss, (slice(None), rows), factors * momentum[:, columns])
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
            return self._nodal_step(point, point.slope)
        return super().step(point, damping)

    def _nodal_step(self, point: Balance, slope: Array) -> Array:
        packed, resistance = self.packed, self.resistance
        # fmax and fmin also turn a failed case's NaN into numbers that cannot spoil the factorisation.
        conductance = 1 / np.fmin(np.fmax(slope, 1e-10 * resistance), 1e100)
        drift = point.residual[:, self.flows] * conductance
        if self.shut.size:
            conductance[:, self.shut], drift[:, self.shut] = 0.0, -point.x[:, self.shut]
        solve = self._laplacian.factorise(conductance, packed.sum_at_nodes(conductance, conductance))
        imbalance = point.residual[:, self.pressures] / resistance + packed.sum_at_nodes(-drift, drift)
        change = solve(np.where(packed.held, 0.0, imbalance))
        flow = drift + conductance * (packed.at_tail(change) - packed.at_head(change))
        return np.concatenate([flow, change], axis=1)
