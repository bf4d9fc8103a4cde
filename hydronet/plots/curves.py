"""Drop against flow: a pump against its system, and a tube with its steady states."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from hydronet import units
from hydronet.arrays import Array
from hydronet.components import Component, Pump
from hydronet.errors import ModelError, SolveError, quoted
from hydronet.plots.labels import Labels
from hydronet.plots.names import short
from hydronet.plots.style import BLUE, INK, VERMILION, Look, add_legend, amount, axes_or_new, dress, unit_for, with_unit
from hydronet.plots.subjects import edge_of_type, heading, require
from hydronet.results import Result
from hydronet.studies import curves
from hydronet.studies.bench import edge_or_tube

_POINTS = 161


def pump(result: Result, edge: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The head that a pump gives and that the rest of the network needs, and the duty point."""
    name = edge_of_type(result, edge, (Pump,), "pump")
    component, duty = result.network.edges[name].component, result.edges[name]
    assert isinstance(component, Pump)
    if component.is_shut:
        raise ModelError(f"edge {quoted(name)} is closed or stopped, so it has no duty point.")
    curve = curves.system_curve(result, name)

    ax, unit = axes_or_new(ax), unit_for(units.VOLUME_FLOW, curve.volume_flow)
    flow, point = unit.convert(curve.volume_flow), (unit.convert(curve.duty_flow), curve.duty_head)
    setting = [f"{component.count:g} in parallel"] * (component.count != 1)
    setting += [f"speed {units.figures(component.speed, 3)}"] * (component.speed != 1)
    ax.plot(flow, curve.pump_head, color=BLUE, lw=2, label=", ".join(["pump", *setting]))
    if np.isfinite(curve.system_head).sum() > 1:
        ax.plot(flow, curve.system_head, color=VERMILION, lw=1.8, ls="--", label="system")
    _shade_gaps(ax, flow, curve.system_head)
    ax.plot(*point, ls="none", marker="o", ms=8, color=INK, mec="white", label="duty point", clip_on=False, zorder=4)
    said = [f"{amount(curve.duty_flow, unit)}, {amount(curve.duty_head, unit_for(units.HEAD))}"]
    if duty.shaft_power:
        said.append(f"shaft {amount(duty.shaft_power, unit_for(units.POWER, duty.shaft_power))}")
    Labels(ax).add("\n".join(said), point)

    # The system's curve soon leaves the pump's far below, and a pump of constant power has no top.
    top = curve.pump_head.max() if component.curve else 2 * curve.duty_head
    top = max(top, curve.duty_head, np.fmin.reduce(curve.system_head) if not duty.mass_flow else 0.0)
    bottom = max(np.fmin.reduce(curve.system_head, initial=0.0), -top)
    ax.set(xlim=(0, 1.02 * flow.max()), ylim=(min(bottom, 1.3 * curve.duty_head), 1.3 * top))
    dress(ax, f"Duty point of {short(name)}", with_unit("Volume flow", unit), "Head (m)")
    add_legend(ax)
    return ax


def drop_curve(
    states: Result | Sequence[Result], edge: str | None = None, *, tube: int | None = None, ax: Axes | None = None
) -> Axes:
    """An edge's drop against its flow, or that of one `tube` of a bank, with one result or all of `hn.states` on it.

    The curve is for the first state's inlet conditions and outlet pressure.
    """
    found = list(states) if isinstance(states, Sequence) and len(states) else [states]
    results = [require(one, Result, "solve or hn.states") for one in found]
    name = edge_of_type(results[0], edge, (Component,), "edge")
    points = [edge_or_tube(result, name, tube) for result in results]
    flows, drops = np.array([(point.mass_flow, point.pressure_drop) for point in points], dtype=float).T
    curve = curves.drop_curve(results[0], name, _flows_around(flows), tube=tube)
    if np.isnan(curve.pressure_drop).all():
        raise SolveError(f"edge {quoted(name)} has no physical state on its own at these flows, so it has no curve.")

    ax, unit = axes_or_new(ax), unit_for(units.PRESSURE_DIFFERENCE, curve.pressure_drop, drops)
    drop = unit.convert(curve.pressure_drop)
    slope = np.diff(drop) * np.diff(curve.mass_flow)
    for steps, trend, colour, dashes in ((slope >= 0, "rises", BLUE, "-"), (slope < 0, "falls", VERMILION, "--")):
        if steps.any():
            ends = np.append(steps, False) | np.append(False, steps)
            stretch = np.where(ends, drop, np.nan)
            ax.plot(curve.mass_flow, stretch, lw=1.8, color=colour, ls=dashes, label=f"drop {trend} with flow")
    _shade_gaps(ax, curve.mass_flow, drop)
    stable = np.array([result.stable for result in results])
    for chosen, label, marker, face in ((stable, "stable state", "o", INK), (~stable, "unstable state", "X", "white")):
        if chosen.any():
            look: Look = {"ls": "none", "marker": marker, "ms": 8.5, "mfc": face, "mec": INK, "zorder": 4}
            ax.plot(flows[chosen], unit.convert(drops[chosen]), label=label, **look)
    _number_states(Labels(ax), flows, unit.convert(drops), 0.01 * float(np.ptp(curve.mass_flow)))
    ax.update_datalim([(0, 0)])
    ax.margins(x=0.02, y=0.05)
    count = results[0].network.edges[name].component.count
    title = heading(name, tube) + f", all {count:g} in parallel" * (count != 1 and tube is None)
    dress(ax, title, "Mass flow (kg/s)", with_unit("Pressure drop", unit))
    add_legend(ax)
    return ax


def _shade_gaps(ax: Axes, flow: Array, values: Array) -> None:
    """Such as flows too low for the heat."""
    if (blank := np.isnan(values)).sum() > 1:
        look: Look = {"facecolor": "none", "edgecolor": "#C4C4C4", "hatch": "///", "lw": 0, "label": "no state found"}
        ax.fill_between(flow, 0, 1, where=blank, transform=ax.get_xaxis_transform(), zorder=0, **look)


def _flows_around(flows: Array) -> list[float] | None:
    """Far enough to show a boiling tube's whole hump. None leaves the choice to the study."""
    if not flows.any():
        return None
    reach = max(2 * abs(flows[0]), 1.4 * np.abs(flows).max())
    steps = np.linspace(0, reach, _POINTS)[1:]
    moving = flows[flows != 0]
    return np.union1d(moving, np.outer(np.sign(moving), steps)).tolist()


def _number_states(labels: Labels, flows: Array, drops: Array, close: float) -> None:
    """As `hydronet states` numbers them. States in which this edge has all but the same flow share a label."""
    first_like = np.argmax(np.abs(flows - flows[:, None]) <= close, axis=1)
    for first in np.unique(first_like):
        numbers = [str(number + 1) for number in np.flatnonzero(first_like == first)]
        which = ", ".join(numbers if len(numbers) <= 4 else [*numbers[:3], "…"])
        text = f"state{'s' * (len(numbers) > 1)} {which}\n" * (len(flows) > 1)
        labels.add(text + amount(flows[first], unit_for(units.MASS_FLOW)), (flows[first], drops[first]))
