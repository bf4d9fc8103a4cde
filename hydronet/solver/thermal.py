"""The equations of a network whose fluid is heated, mixed, boiled or compressed."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hydronet.arrays import GRAVITY, Array, Mask, smoothstep
from hydronet.components import Component, Flow, Tube
from hydronet.components.stacking import take
from hydronet.components.tube_bank import HeaderSegment
from hydronet.solver import energy
from hydronet.solver.banks import regain_terms
from hydronet.solver.equations import Balance, Equations
from hydronet.solver.heating import MOST_GAIN, Passage, heating, is_heated
from hydronet.solver.linear import Entries, factorise
from hydronet.solver.march import Marched, Resolution, march
from hydronet.solver.packed import Group, Packed

# The share of an edge's typical flow over which its contents change from one end's fluid to the other's.
REVERSAL = 1e-6
# A tube that gains more enthalpy than this is near the end of any fluid's range.
_STARVING_GAIN = 2.5e6
# Small stacks are perturbed all ways in one call, which costs little more than one way.
_MOST_PERTURBED_AT_ONCE = 400


class Ends(NamedTuple):
    """All that an edge's law depends on, by case and edge."""

    flow: Array
    tail_pressure: Array
    head_pressure: Array
    tail_enthalpy: Array
    head_enthalpy: Array


class Response(NamedTuple):
    loss: Array
    gravity: Array
    gain: Array
    density: Array  # at the inlet


@dataclass
class ThermalPoint(Balance):
    ends: Ends
    response: Response
    mix: energy.Streams
    source: Array
    marched: list[Marched | None]
    # The response's slopes by flow, by each end's pressure and by enthalpy; found on demand.
    slopes: tuple[Response, ...] | None = None


class Thermal(Equations[ThermalPoint]):
    """A third block holds the nodes' total enthalpies.

    They are solved for anew at each trial of flows and pressures, so the fluid's state always follows from the
    flows, however poor the trial.
    """

    _by_case = (*Equations._by_case, "typical_flow", "load")
    noise = 1e-11

    def __init__(self, packed: Packed, typical_flow: Array, resolution: Resolution) -> None:
        super().__init__(packed, np.zeros_like(packed.boundary.elevation))
        self.typical_flow, self.resolution = typical_flow, resolution
        self.enthalpies = slice(self.pressures.stop, None)
        self.load = np.ones((packed.cases, 1))
        self.sealed = energy.sealed_loops(packed)
        self.vessels = (packed.has_pressure & packed.has_state) | self.sealed | (packed.held & packed.isolated)

    def roughened(self) -> Self:
        rough = self.of_cases(np.arange(self.packed.cases))
        rough.resolution, rough.giving = self.resolution.rough, True
        return rough

    def marches(self, law: Component) -> bool:
        if not isinstance(law, Tube) or isinstance(law, HeaderSegment):
            return False
        return self.packed.fluid.has_vapour or is_heated(law)

    def ends(self, x: Array) -> Ends:
        packed, pressure, enthalpy = self.packed, x[:, self.pressures], x[:, self.enthalpies]
        at_ends = (end(values) for values in (pressure, enthalpy) for end in (packed.at_tail, packed.at_head))
        return Ends(x[:, self.flows], *at_ends)

    def tail_share(self, flow: Array) -> Array:
        """How much of an edge's contents came in at its tail. A sharp switch would make the weight of them jump."""
        return smoothstep(0.5 + 0.5 * flow / (REVERSAL * self.typical_flow))

    def passage(self, ends: Ends) -> Passage:
        packed, share, forward = self.packed, self.tail_share(ends.flow), ends.flow >= 0
        elevation = np.where(
            forward, packed.at_tail(packed.boundary.elevation), packed.at_head(packed.boundary.elevation)
        )
        enthalpy = np.where(
            share == 1, ends.tail_enthalpy, ends.head_enthalpy + share * (ends.tail_enthalpy - ends.head_enthalpy)
        )
        return Passage(
            ends.flow / packed.count,
            np.where(forward, ends.tail_pressure, ends.head_pressure),
            np.where(forward, ends.head_pressure, ends.tail_pressure),
            enthalpy - GRAVITY * elevation,
            np.where(forward, packed.rise, -packed.rise),
            self.load + np.zeros_like(share),
        )

    def inlet_flow(self, passage: Passage) -> Flow:
        return Flow(passage.mass_flow, *self.packed.fluid.state(passage.inlet_pressure, passage.inlet_enthalpy))

    def _gain(self, law: Component, passage: Passage) -> Array:
        if isinstance(law, Tube):
            return heating(law, self.packed.fluid, passage, self.resolution.cells).gain
        return law.shaft_work(self.inlet_flow(passage)) + np.zeros_like(passage.mass_flow)

    def _respond(self, law: Component, passage: Passage, resolution: Resolution) -> tuple[Response, Marched | None]:
        flow, sign = self.inlet_flow(passage), np.where(passage.forward, 1.0, -1.0)
        if isinstance(law, Tube) and self.marches(law):
            parts = march(law, self.packed.fluid, passage, flow, resolution)
            loss = sign * (parts.friction + parts.fittings + parts.acceleration)
            return Response(loss, sign * parts.gravity, parts.gain, flow.density), parts
        work = law.shaft_work(flow) + np.zeros_like(sign)
        return Response(law.loss(flow), sign * flow.density * GRAVITY * passage.lift, work, flow.density), None

    def respond(self, ends: Ends) -> tuple[Response, list[Marched | None]]:
        passage, marches = self.passage(ends), []
        response = Response(*np.empty((len(Response._fields), *ends.flow.shape)))
        for group in self.packed.groups:
            values, marched = self._respond(group.law, Passage(*map(group.gather, passage)), self.resolution)
            marches.append(marched)
            for into, part in zip(response, values, strict=True):
                group.scatter(into, part)
        return response, marches

    def _probe(self, point: ThermalPoint, *trials: Ends) -> Array:
        """By how much the response to each trial differs from the point's, by trial, field, case and edge."""
        resolution = self.resolution.rough if self.short_cuts else self.resolution
        with_base = resolution != self.resolution
        passages = [self.passage(ends) for ends in (*trials, *[point.ends] * with_base)]
        responses = np.empty((len(passages), len(Response._fields), *self.packed.count.shape))
        for place, group in enumerate(self.packed.groups):
            parts = [Passage(*map(group.gather, passage)) for passage in passages]
            size = len(parts[0].mass_flow)
            if 1 < len(parts) <= _MOST_PERTURBED_AT_ONCE // size:
                if (place, len(parts)) not in self._repeated:
                    self._repeated[place, len(parts)] = take(group.law, np.tile(np.arange(size), len(parts)))
                together = Passage(*map(np.concatenate, zip(*parts, strict=True)))
                response = self._respond(self._repeated[place, len(parts)], together, resolution)[0]
                values = np.reshape(response, (len(response), len(parts), size)).swapaxes(0, 1)
            else:
                values = np.array([self._respond(group.law, part, resolution)[0] for part in parts])
            responses[..., group.edges] = values.reshape(*responses.shape[:3], -1)
        return responses[: len(trials)] - (responses[-1] if with_base else np.array(point.response))

    @cached_property
    def _repeated(self) -> dict[tuple[int, int], Component]:
        """Stacks that hold a group several times over, kept for their cached geometry."""
        return {}

    @cached_property
    def _working_groups(self) -> list[Group]:
        """Those that may change the enthalpy of what passes."""
        return [
            group
            for group in self.packed.groups
            if (
                is_heated(group.law)
                if isinstance(group.law, Tube)
                else type(group.law).shaft_work is not Component.shaft_work
            )
        ]

    def _gains(self, x: Array) -> tuple[Array, Array, bool]:
        """Each edge's gain, the share of a change at its inlet that it passes on, and whether that share is exact."""
        passage = self.passage(self.ends(x))
        gain, kept, exact = np.zeros_like(passage.mass_flow), np.ones_like(passage.mass_flow), True
        for group in self._working_groups:
            law, part = group.law, Passage(*map(group.gather, passage))
            group.scatter(gain, values := self._gain(law, part))
            if isinstance(law, Tube) and law.outlet_temperature is not None:
                group.scatter(kept, 0.0)
            elif isinstance(law, Tube) and law.heat_loss is not None:
                warmer = self._gain(law, part._replace(inlet_enthalpy=part.inlet_enthalpy + 1.0))
                group.scatter(kept, np.clip(1 + warmer - values, 0.0, 1.0))
            exact &= isinstance(law, Tube) and law.heat_loss is None
        return gain, kept, exact

    def _supply(self, pressure: Array, total_enthalpy: Array, source: Array) -> Array:
        given, nodes = self.packed.boundary, np.flatnonzero(self.packed.supply_by_volume)
        supply = given.supply.copy()
        if nodes.size:
            enthalpy = np.where(supply > 0, source, total_enthalpy) - GRAVITY * given.elevation
            supply[:, nodes] *= self.packed.fluid.state(pressure[:, nodes], enthalpy[:, nodes]).density
        return supply

    def _with_enthalpies(self, x: Array) -> tuple[Array, energy.Streams, Array]:
        """The unknowns with the enthalpies that follow from their flows; what mixes at the nodes; what enters there."""
        packed, x = self.packed, x.copy()
        flow, pressure, enthalpy = x[:, self.flows], x[:, self.pressures], x[:, self.enthalpies]
        source = energy.source_enthalpy(packed, pressure)
        mix = energy.streams(packed, flow, self._supply(pressure, enthalpy, source))
        for _ in range(20):
            gain, kept, exact = self._gains(x)
            excess = energy.residual(packed, self.vessels, mix, enthalpy, gain, source)
            if not (np.abs(excess) > 1e-7).any():
                break
            change = factorise(packed.nodes, energy.by_enthalpy(packed, self.vessels, mix, kept))(-excess)
            enthalpy[:] = np.clip(enthalpy + np.nan_to_num(change), -5 * MOST_GAIN, 5 * MOST_GAIN)
            if exact or np.abs(enthalpy).max(axis=1).min() == 5 * MOST_GAIN:
                break
        return x, mix, source

    def evaluate(self, x: Array) -> ThermalPoint:
        x, mix, source = self._with_enthalpies(x)
        packed, ends = self.packed, self.ends(x)
        flow, pressure, enthalpy = ends.flow, x[:, self.pressures], x[:, self.enthalpies]
        response, marched = self.respond(ends)
        loss, supply = response.loss.copy(), self._supply(pressure, enthalpy, source)
        if joints := packed.take_offs:
            rows, columns, factors = regain_terms(joints, flow)
            np.add.at(loss, (slice(None), rows), factors * ((flow / packed.count) ** 2 / response.density)[:, columns])
        balance = self.balance(x, loss, response.gravity, response.density, supply)
        balance.residual[:, self.enthalpies] = energy.residual(
            packed, self.vessels, mix, enthalpy, response.gain, source
        )
        return ThermalPoint(**vars(balance), ends=ends, response=response, mix=mix, source=source, marched=marched)

    def _flow_step(self, flow: Array) -> Array:
        return np.where(flow < 0, -1, 1) * (1e-6 * np.abs(flow) + 1e-3 * REVERSAL * self.typical_flow)

    def slopes(self, point: ThermalPoint) -> tuple[Response, ...]:
        if (
            point.slopes is None
            and self.short_cuts
            and self._probed
            and self._is_beside(point.ends, self._probed[0][0])
        ):
            point.slopes = self._probed[0][1]
        if point.slopes is None:
            flow, tail_pressure, head_pressure, tail_enthalpy, head_enthalpy = ends = point.ends
            by_flow, by_pressure, by_enthalpy = self._flow_step(flow), 1e-6 * np.abs(tail_pressure) + 1e-3, 0.5
            changes = self._probe(
                point,
                ends._replace(flow=flow + by_flow),
                ends._replace(tail_pressure=tail_pressure + by_pressure),
                ends._replace(head_pressure=head_pressure + by_pressure),
                ends._replace(tail_enthalpy=tail_enthalpy + by_enthalpy, head_enthalpy=head_enthalpy + by_enthalpy),
            )
            sizes = (by_flow, by_pressure, by_pressure, by_enthalpy)
            point.slopes = tuple(Response(*(change / size)) for change, size in zip(changes, sizes, strict=True))
            self._probed[:] = [(ends, point.slopes)]
        return point.slopes

    @cached_property
    def _probed(self) -> list[tuple[Ends, tuple[Response, ...]]]:
        """The last slopes found, and where."""
        return []

    def _is_beside(self, ends: Ends, probed: Ends) -> bool:
        """Whether slopes found there are as good here as the rough march makes them anyway."""
        sizes = (np.abs(ends.flow) + 1e-3 * REVERSAL * self.typical_flow, *ends[1:3], 1e5, 1e5)
        return all(
            (np.abs(new - old) <= 3e-3 * np.abs(size)).all() for new, old, size in zip(ends, probed, sizes, strict=True)
        )

    def falling(self, point: ThermalPoint) -> Mask:
        """The edges whose drop falls as their flow rises."""
        step = self._flow_step(point.ends.flow)
        change = Response(*self._probe(point, point.ends._replace(flow=point.ends.flow + step))[0])
        return (change.loss + change.gravity) * step < 0

    def may_boil(self, x: Array) -> Mask:
        """The cases in which a heated tube would pass the boiling point at these flows, or get near it."""
        packed = self.packed
        if not packed.fluid.has_vapour:
            return np.zeros(len(x), dtype=bool)
        x = self._with_enthalpies(x)[0]
        passage = self.passage(self.ends(x))
        hottest = passage.inlet_enthalpy + 1.3 * np.maximum(self._gains(x)[0], 0.0)
        boiling = packed.fluid.saturation_enthalpies(np.minimum(passage.inlet_pressure, passage.outlet_pressure))[0]
        return ((hottest > boiling) & (packed.heat != 0)).any(axis=1)

    def slope(self, point: ThermalPoint) -> Array:
        by_flow = self.slopes(point)[0]
        return by_flow.loss + by_flow.gravity

    def firmness(self, point: ThermalPoint) -> Array:
        flow = np.abs(point.ends.flow) + REVERSAL * self.typical_flow
        return np.abs(point.response.loss) / flow

    def entries(self, point: ThermalPoint, slope: Array) -> list[Entries]:
        packed, ends, mix = self.packed, point.ends, point.mix
        by_flow, by_tail, by_head, by_enthalpy = self.slopes(point)
        edge, start, share = np.arange(packed.edges), self.enthalpies.start, self.tail_share(ends.flow)
        tail_row, head_row = start + packed.tail, start + packed.head
        # Besides its flow, an edge feels these unknowns, each through a slope and by a share.
        felt = [
            (packed.edges + packed.tail, by_tail, 1.0),
            (packed.edges + packed.head, by_head, 1.0),
            (tail_row, by_enthalpy, share),
            (head_row, by_enthalpy, 1 - share),
        ]
        is_open = self.open_edges()
        entries = self.balance_entries(point, np.where(slope == 0, 1e-12 * self.resistance, slope))
        entries += [(edge, unknown, -(by.loss + by.gravity) * part * is_open) for unknown, by, part in felt]

        if joints := packed.take_offs:
            rows, columns, factors = regain_terms(joints, ends.flow)
            per_flow = ends.flow / (packed.count**2 * point.density)
            per_density = -per_flow * ends.flow / point.density
            momentum = [
                (edge, 2 * per_flow),
                *((unknown, per_density * by.density * part) for unknown, by, part in felt),
            ]
            entries += [
                (rows, unknown[columns], -factors * (by[:, columns] * is_open[:, rows])) for unknown, by in momentum
            ]

        at_tail, at_head = energy.shares(packed, self.vessels, mix)
        entries += energy.by_enthalpy(packed, self.vessels, mix, 1 + by_enthalpy.gain, start)
        fall, gain = ends.tail_enthalpy - ends.head_enthalpy, point.response.gain
        fed = (point.source - point.x[:, self.enthalpies]) * (packed.held & (mix.from_outside > 0))
        # Where next to nothing flows, a node's enthalpy changes faster than any slope can describe.
        moving = np.abs(ends.flow) > 1e3 * mix.conduction
        for row, weight, arriving, by_own_flow in (
            (head_row, at_head, mix.into_head, (ends.flow > 0) * (gain + fall) - packed.at_head(fed)),
            (tail_row, at_tail, mix.into_tail, (ends.flow < 0) * (fall - gain) + packed.at_tail(fed)),
        ):
            entries.append((row, edge, weight * moving * (by_own_flow + arriving * by_flow.gain)))
            entries += [(row, unknown, weight * arriving * by.gain) for unknown, by, _ in felt[:2]]
        return entries + self._boundary_entries(point)

    def _boundary_entries(self, point: ThermalPoint) -> list[Entries]:
        """How what enters depends on a node's pressure, and a volume flow on its density."""
        packed, pressure, enthalpy = self.packed, point.x[:, self.pressures], point.x[:, self.enthalpies]
        mass_row, energy_row = packed.edges + np.arange(packed.nodes), self.enthalpies.start + np.arange(packed.nodes)
        size = 1e-7 * np.abs(pressure) + 1e-3
        source = energy.source_enthalpy(packed, pressure + size)
        weight = np.where(self.vessels, 1.0, point.mix.from_outside / point.mix.total)
        entries = [(energy_row, mass_row, weight * (source - point.source) / size)]
        if packed.supply_by_volume.any():
            by_pressure = (self._supply(pressure + size, enthalpy, source) - point.supply) / size
            by_enthalpy = self._supply(pressure, enthalpy + 1.0, point.source) - point.supply
            entries += [
                (mass_row, mass_row, self.resistance * by_pressure),
                (mass_row, energy_row, self.resistance * by_enthalpy),
            ]
        return entries

    def advance(self, point: ThermalPoint, step: Array) -> Array:
        packed, x = self.packed, point.x + step
        old, new = point.ends.flow, x[:, self.flows]
        # A heated tube's outlet runs away as its flow nears zero, so the flow changes at most threefold in a step,
        # and reverses only once the tube is starved.
        starved = np.abs(packed.heat * self.load) / _STARVING_GAIN
        size, sign = np.abs(old), np.where(old < 0, -1.0, 1.0)
        bounded = sign * np.clip(
            sign * new, np.where(size > starved, size / 3, -starved), 3 * np.maximum(size, starved)
        )
        new[:] = np.where((starved > 0) & self.lawful, bounded, new)
        # Light fluid above heavy holds a flow at zero over a range of pressures. A step would leap across that.
        reversing = (new * old < 0) & (np.abs(old) > REVERSAL * self.typical_flow) & (packed.rise != 0)
        if reversing.any():
            new[reversing & self._layered(point)] = 0.0
        if packed.fluid.has_vapour:
            pressure = point.x[:, self.pressures]
            x[:, self.pressures] = np.maximum(x[:, self.pressures], pressure / 4)
        return x

    def _layered(self, point: ThermalPoint) -> Mask:
        packed, ends = self.packed, point.ends
        pressure = (ends.tail_pressure + ends.head_pressure) / 2
        tail, head = packed.fluid.state(pressure, np.stack([ends.tail_enthalpy, ends.head_enthalpy])).density
        return (tail - head) * np.sign(packed.rise) > 1e-4 * tail

    def misfit(self, point: ThermalPoint, tolerance: float) -> tuple[Array, Mask]:
        misfit, blind = super().misfit(point, tolerance)
        enthalpy = np.abs(point.x[:, self.enthalpies])
        misfit[:, self.enthalpies] = np.abs(point.residual[:, self.enthalpies]) / (1e-2 * tolerance * (enthalpy + 1e5))
        return misfit, blind
