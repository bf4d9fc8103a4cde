"""The fluid's state along one tube."""

import numpy as np
from matplotlib.axes import Axes

from hydronet import units
from hydronet.arrays import Array
from hydronet.components import Tube, TubeBank
from hydronet.errors import ModelError, quoted
from hydronet.plots.labels import Labels
from hydronet.plots.names import short
from hydronet.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    VERMILION,
    add_legend,
    axes_or_new,
    dress,
    keep_flat,
    unit_for,
    with_unit,
)
from hydronet.plots.subjects import edge_of_type, heading, one_of, profile_of
from hydronet.results import Result
from hydronet.results.profile import Profile
from hydronet.results.views import EdgeResult
from hydronet.studies.bench import edge_or_tube

_QUANTITIES = {
    "pressure": ("Absolute pressure", units.PRESSURE),
    "temperature": ("Temperature", units.TEMPERATURE),
    "enthalpy": ("Enthalpy", units.ENTHALPY),
    "quality": ("Quality", units.NUMBER),
    "void_fraction": ("Void fraction", units.NUMBER),
    "density": ("Density", units.DENSITY),
    "reynolds": ("Reynolds number", units.NUMBER),
    "friction_factor": ("Darcy friction factor", units.NUMBER),
    "radius": ("Radius", units.LENGTH),
}


def profile(
    result: Result,
    edge: str | None = None,
    quantity: str = "pressure",
    *,
    tube: int | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One quantity from the `from` end to the `to` end. In a bank, `tube` is by default the worst one."""
    name = edge_of_type(result, edge, (Tube, TubeBank), "tube or bank")
    label, kind = _QUANTITIES[one_of(quantity, _QUANTITIES, "quantity")]
    if tube is None and name in result.banks:
        tube = result.banks[name].worst_tube
    solved = edge_or_tube(result, name, tube)
    along = profile_of(solved)
    if np.isnan(values := getattr(along, quantity)).all():
        raise ModelError(f"{quantity} is undefined all along edge {quoted(solved.name)}. Choose another quantity.")

    ax, unit = axes_or_new(ax), unit_for(kind, values)
    ax.plot(along.distance, unit.convert(values), color=BLUE, lw=1.8, label=label if quantity == "reynolds" else None)
    labels = Labels(ax)
    _mark_boiling(ax, solved, along, labels, unit.convert(values))
    if quantity == "reynolds":
        _add_critical(ax, along, labels)
    elif quantity in ("quality", "void_fraction"):
        ax.update_datalim([(0, 0)])
    else:
        keep_flat(ax, unit.convert(values))
    ax.margins(x=0.01, y=0.08)
    start = short(result.network.edges[name].from_node, 18)
    distance = f"Distance from {start} (m){', against the flow' * (solved.mass_flow < 0)}"
    dress(ax, heading(name, tube), distance, with_unit(label, unit))
    add_legend(ax)
    return ax


def _mark_boiling(ax: Axes, solved: EdgeResult, along: Profile, labels: Labels, shown: Array) -> None:
    wet = (along.quality > 0) & (along.quality < 1)
    if not wet.any():
        return
    band = ax.fill_between(along.distance, 0, 1, where=wet, transform=ax.get_xaxis_transform(), label="two phases")
    band.set(color=ORANGE, alpha=0.16, linewidth=0)
    known = np.isfinite(shown)
    for event, distance in (("starts", solved.boiling_start), ("ends", solved.boiling_end)):
        if distance is not None and along.distance[0] < distance < along.distance[-1]:
            ax.axvline(distance, color=GREY, lw=0.8, ls=":")
            height = np.interp(distance, along.distance[known], shown[known])
            change = "boiling" if solved.heat >= 0 else "condensing"
            labels.add(f"{change} {event}\nat {units.figures(distance, 3)} m", (distance, height))


def _add_critical(ax: Axes, along: Profile, labels: Labels) -> None:
    ax.plot(along.distance, along.critical_reynolds, color=VERMILION, ls="--", lw=1.5, label="end of laminar flow")
    both = np.concatenate([along.reynolds, along.critical_reynolds])
    if both.min() > 0 and both.max() > 30 * both.min():
        ax.set_yscale("log")
    else:
        ax.update_datalim([(0, 0)])
    for zone in along.zones[1:]:
        point = zone.start, np.interp(zone.start, along.distance, along.reynolds)
        ax.plot(*point, marker="o", ms=5, color=INK, ls="none")
        labels.add(f"{zone.regime}\nfrom {units.figures(zone.start, 3)} m", point)
