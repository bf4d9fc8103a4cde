"""A spiral to scale, coloured by its zones."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from hydronet import units
from hydronet.arrays import Array
from hydronet.components import SpiralCoil, TubeBank
from hydronet.errors import ModelError, quoted
from hydronet.plots.labels import Labels
from hydronet.plots.style import (
    INK,
    ORANGE,
    SKY,
    VERMILION,
    add_legend,
    amount,
    axes_or_new,
    dress,
    to_scale,
    unit_for,
    with_unit,
)
from hydronet.plots.subjects import edge_of_type, heading, one_of, profile_of
from hydronet.results import Result
from hydronet.studies.bench import edge_or_tube

# Each regime's colour, and the pattern along its middle that tells it apart in grey.
_LOOKS = {"laminar": (SKY, None), "transitional": (ORANGE, (0, (4, 3))), "turbulent": (VERMILION, (0, (1, 2.5)))}
_POINTS_IN_A_TURN, _MOST_POINTS = 120, 100_000
_STEEP_CONE = np.radians(100)


def spiral(
    result: Result, edge: str | None = None, *, view: str | None = None, tube: int | None = None, ax: Axes | None = None
) -> Axes:
    """`view` is "top" or "side"; by default the side for a cone under 100°. `tube` picks one in a bank of spirals."""
    name = edge_of_type(result, edge, (SpiralCoil,) if tube is None else (TubeBank,), "spiral coil")
    component, solved = result.network.edges[name].component, edge_or_tube(result, name, tube)
    coil = component.tube if isinstance(component, TubeBank) else component
    if not isinstance(coil, SpiralCoil):
        raise ModelError(f"the tubes of edge {quoted(name)} are no spiral coils.")
    zones = profile_of(solved).zones
    from_side = coil.cone_angle < _STEEP_CONE if view is None else one_of(view, ("top", "side"), "view") == "side"
    unit = unit_for(units.LENGTH, coil.outer_radius)

    def points_at(distance: Any) -> Array:
        """Across, up and towards the viewer."""
        x, y, z = coil.centre_line(np.asarray(distance) / coil.path_length)
        return unit.convert(np.stack([x, z, -y] if from_side else [x, y, z], axis=-1))

    ax, key, pieces = axes_or_new(ax, (6.2, 6.2)), {}, []
    distances = _even_in_angle(coil)
    for regime, start, end in zones:
        line = points_at([start, *distances[(distances > start) & (distances < end)], end])
        pieces += [(regime, part) for part in (_half_turns(line) if from_side else [line])]
        colour, pattern = _LOOKS[regime]
        handle = Line2D([], [], color=colour, lw=7), Line2D([], [], color="white", ls=pattern or "none", lw=1.2)
        key[f"{regime}, {units.figures(start, 3)} to {units.figures(end, 3)} m"] = handle
    bore = unit.convert(coil.diameter)
    _draw_tube(ax, pieces, bore, from_side)

    inlet, outlet = points_at([0, coil.path_length])[:: 1 if solved.mass_flow >= 0 else -1, :2]
    labels = Labels(ax, points_at(distances)[:, :2])
    for text, point, marker, face in (("inlet", inlet, "o", INK), ("outlet", outlet, "s", "white")):
        ax.plot(*point, ls="none", marker=marker, mfc=face, mec=INK, ms=6.5, zorder=5, label=text)
        labels.add(text, point, fontweight="bold")
    to_scale(ax, np.concatenate([points_at(distances)[:, :2] + side * bore for side in (-1, 1)]), 0.08)
    flow = amount(abs(solved.mass_flow), unit_for(units.MASS_FLOW))
    cone = f" on a {units.figures(np.degrees(coil.cone_angle), 3)}° cone" if coil.cone_angle < 0.999 * np.pi else ""
    title = f"{heading(name, tube)}: {units.figures(coil.path.turns, 3)} turns{cone}, {flow}"
    dress(ax, title, with_unit("x", unit), with_unit("Along the axis" if from_side else "y", unit))
    ax.grid(False)
    add_legend(ax, key, loc="upper center", ncols=2, borderaxespad=0, columnspacing=1.2, handlelength=1.4)
    return ax


def _even_in_angle(coil: SpiralCoil) -> Array:
    """Distances from the `from` end that make the tight inner turns as smooth as the outer."""
    count = int(np.clip(_POINTS_IN_A_TURN * coil.path.turns, 50, _MOST_POINTS))
    radii = np.linspace(coil.inner_radius, coil.outer_radius, count)
    from_inside = np.asarray(coil.path._replace(outer_radius=radii).length)
    return from_inside if coil.inlet == "inner" else coil.path_length - from_inside[::-1]


def _half_turns(line: Array) -> list[Array]:
    """Cut where it passes between the front and the back."""
    cuts = [0, *np.flatnonzero(np.diff(line[:, 2] > 0)) + 1, len(line) - 1]
    return [line[start : end + 1] for start, end in pairwise(cuts) if end > start]


def _draw_tube(ax: Axes, pieces: list[tuple[str, Array]], bore: float, from_side: bool) -> None:
    """From the side, the back of each turn is paler and lies behind the front."""
    ends = {"capstyle": "round" if from_side else "butt"}
    for in_front in (False, True):
        for regime, (colour, pattern) in _LOOKS.items():
            chosen = (line for kind, line in pieces if kind == regime)
            if not (lines := [line[:, :2] for line in chosen if (not from_side or line[:, 2].mean() > 0) == in_front]):
                continue
            paleness, layer = (0.0, 3) if in_front else (0.6, 2)
            fill, rim = (tuple(paleness + (1 - paleness) * np.array(to_rgb(one))) for one in (colour, INK))
            ax.add_collection(_ToScale(lines, bore, colors=[rim], zorder=layer, **ends))
            ax.add_collection(_ToScale(lines, 0.86 * bore, colors=[fill], zorder=layer + 0.1, label=regime, **ends))
            if pattern:
                ax.add_collection(_ToScale(lines, 0.2 * bore, colors="white", linestyles=[pattern], zorder=layer + 0.2))


class _ToScale(LineCollection):
    """Lines whose width is in the units of the axes."""

    def __init__(self, lines: list[Array], width: float, **style: Any) -> None:
        super().__init__(lines, joinstyle="round", **style)
        self.width = width

    def draw(self, renderer: Any) -> None:
        assert self.axes is not None
        (left, _), (right, _) = self.axes.transData.transform([(0, 0), (self.width, 0)])
        self.set_linewidth(max(abs(right - left) / renderer.points_to_pixels(1.0), 0.05))
        super().draw(renderer)
