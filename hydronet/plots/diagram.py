"""The network, with its flows and pressures."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from hydronet import units
from hydronet.arrays import ZERO_CELSIUS, Array, Mask
from hydronet.plots.labels import Labels
from hydronet.plots.layout import edge_paths, node_positions
from hydronet.plots.names import short
from hydronet.plots.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    SHADES,
    SMALL,
    VERMILION,
    Look,
    add_legend,
    amount,
    axes_or_new,
    set_title,
    to_scale,
    unit_for,
    with_unit,
)
from hydronet.plots.subjects import require
from hydronet.results import Result

# Up to so many edges, every label is shown; then those that have room; beyond that it is a map with a few landmarks.
_ALL_LABELLED, _SOME_LABELLED = 16, 50
_MOST_LANDMARKS = 10
_ARROWS_ACROSS_A_MAP = 24
_WIDEST = 3.6
_HEAT_COLOURS = {"heated": VERMILION, "cooled": BLUE}


def network(result: Result, *, ax: Axes | None = None) -> Axes:
    """Arrows point the way that the fluid really flows, a line's width grows with its flow, and colour is pressure."""
    model = require(result, Result, "solve").network
    ax = axes_or_new(ax, (8.4, 6.0))
    drawing = _Drawing(result, ax)
    drawing.add_edges()
    drawing.add_arrows()
    drawing.add_symbols()
    drawing.add_nodes()
    drawing.add_colour_bar()
    drawing.add_labels()
    to_scale(ax, drawing.paths.reshape(-1, 2), 0.04 if drawing.is_map else 0.13)
    ax.set_axis_off()
    set_title(ax, short(model.title, 70) or "Flows and pressures")
    add_legend(ax, drawing.key, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=6, columnspacing=1.2)
    return ax


class _Drawing:
    def __init__(self, result: Result, ax: Axes) -> None:
        self.result, self.ax, model = result, ax, result.network
        self.is_map = len(model.edges) > _SOME_LABELLED
        self.positions = node_positions(model)
        self.paths = edge_paths(model, self.positions, 5 if len(model.edges) > 1000 else 33)
        self.middles = self.paths[:, self.paths.shape[1] // 2]
        self.flow, self.status = result.edges.array("mass_flow"), result.edges.array("status")
        self.size = np.abs(self.flow)
        # Less is round-off, and has no direction.
        self.flowing = self.size > 1e-9 * self.size.max() + 1e-12
        self.is_pump = np.array([edge.component.drives_flow for edge in model.edges.values()])
        self.is_set = np.array([node.pressure is not None for node in model.nodes.values()])
        self.pressure = result.nodes.array("pressure")
        self.pressure_unit = unit_for(units.PRESSURE, self.pressure)
        self.shade = self.pressure_unit.convert(self.pressure)
        # On a map, a few extremes would leave all the rest in one colour.
        low, high = np.nanpercentile(self.shade, [2, 98] if len(self.shade) > 100 else [0, 100])
        slack = 0.01 * max(abs(high), 1.0) * (high - low < 1e-6 * max(abs(high), 1.0))
        self.scale = ScalarMappable(Normalize(low - slack, high + slack), SHADES)
        self.key: dict[str, Any] = {}

    def add_edges(self) -> None:
        shut, heat = self.status == "closed", self.result.edges.array("heat")
        thinnest = 0.4 if len(shut) > 1000 else 0.9
        widths = thinnest + (_WIDEST - thinnest) * np.sqrt(self.size / (self.size.max() or 1.0))
        if self.flowing.any():
            self.key[amount(self.size.max(), unit_for(units.MASS_FLOW))] = Line2D([], [], color=GREY, lw=_WIDEST)
        colours: Any = np.full(len(shut), GREY)
        if self.is_map:
            colours = self._colours(self.shade[np.array(self.result.network._ends())].mean(axis=0))
        else:
            for (meaning, colour), chosen in zip(_HEAT_COLOURS.items(), (heat > 0, heat < 0), strict=True):
                if chosen.any():
                    colours[chosen], self.key[meaning] = colour, Line2D([], [], color=colour, lw=2)
        dense = len(shut) > 1000
        lines = LineCollection(self.paths[~shut], colors=colours[~shut], linewidths=widths[~shut], rasterized=dense)
        self.ax.add_collection(lines)
        self.ax.add_collection(LineCollection(self.paths[shut], colors=GREY, linewidths=1, linestyles=":"))

    def add_arrows(self) -> None:
        chord = self.paths[:, -1] - self.paths[:, 0]
        shown = np.flatnonzero(self.flowing & chord.any(axis=1))
        if len(shown) > 3 * _SOME_LABELLED:
            # In each cell of a grid, only the edge that carries most.
            shown = shown[np.argsort(-self.size[shown], kind="stable")]
            cells = np.floor(self.middles[shown] / np.ptp(self.positions, axis=0).max() * _ARROWS_ACROSS_A_MAP)
            shown = shown[np.unique(cells, axis=0, return_index=True)[1]]
        if not shown.size:
            return
        way = chord[shown] * (np.sign(self.flow[shown]) / np.hypot(*chord[shown].T))[:, None]
        inches = 0.075 if self.is_map else 0.135
        head: Look = {"width": inches / 5, "headwidth": 4.2, "headlength": 5, "headaxislength": 4.2, "minlength": 0}
        sizing: Look = {"units": "inches", "scale_units": "inches", "scale": 1 / inches, "pivot": "middle"}
        self.ax.quiver(*self.middles[shown].T, *way.T, color=INK, zorder=4, **head, **sizing)

    def add_symbols(self) -> None:
        size = 7 if self.is_map else 15
        for meaning, chosen, style in (
            ("pump", self.is_pump, {"marker": "o", "ms": size, "mfc": "white"}),
            ("active valve", self.status == "active", {"marker": "D", "ms": 0.85 * size, "mfc": ORANGE}),
            ("shut", self.status == "closed", {"marker": "X", "ms": 0.75 * size, "mfc": INK, "mec": "white"}),
        ):
            if chosen.any():
                look: Look = {"ls": "none", "mec": INK, "mew": 0.9} | style
                self.ax.plot(*self.middles[chosen].T, zorder=3.5, label=meaning, **look)
                self.key[meaning] = Line2D([], [], marker=look["marker"], mfc=look["mfc"], mec=look["mec"], ls="", ms=8)

    def add_nodes(self) -> None:
        count, known = len(self.positions), np.isfinite(self.pressure)
        size = 75 if not self.is_map else min(2500 / count, 22)
        for meaning, chosen, marker, area in (
            (None, known & ~self.is_set & (count <= 1000), "o", size),
            ("set pressure", self.is_set, "s", max(1.3 * size, 36)),
            ("no pressure", ~known, "v", max(size, 12)),
        ):
            if not chosen.any():
                continue
            rim = 0.8 if meaning or not self.is_map else 0
            look: Look = {"marker": marker, "edgecolors": INK, "linewidths": rim, "zorder": 3, "label": meaning}
            x, y = self.positions[chosen].T
            self.ax.scatter(x, y, area, self._colours(self.shade[chosen], "white"), **look)
            if meaning:
                face = "white" if meaning == "no pressure" else self.scale.cmap(0.5)
                self.key[meaning] = Line2D([], [], ls="none", marker=marker, mfc=face, mec=INK, ms=7)

    def add_colour_bar(self) -> None:
        low, high = self.scale.get_clim()
        beyond = bool(np.nanmin(self.shade) < low) + 2 * bool(np.nanmax(self.shade) > high)
        bar = self.ax.figure.colorbar(
            self.scale, cax=self.ax.inset_axes((1.01, 0.2, 0.02, 0.6)), extend=("neither", "min", "max", "both")[beyond]
        )
        bar.set_label(with_unit("Absolute pressure", self.pressure_unit), fontsize=9.5)
        bar.ax.tick_params(labelsize=SMALL)
        bar.ax.ticklabel_format(axis="y", useOffset=False)

    def add_labels(self) -> None:
        labels = Labels(self.ax, self.paths.reshape(-1, 2))
        nodes, edges = list(self.result.nodes), list(self.result.edges)
        optional = len(edges) > _ALL_LABELLED
        remarks: dict[int, str] = {}
        if self.is_map and np.isfinite(found := np.where(self.is_set, np.nan, self.pressure)).any():
            remarks = {int(np.nanargmin(found)): "lowest junction\n", int(np.nanargmax(found)): "highest junction\n"}
        for node in dict.fromkeys([*remarks, *self._labelled(self.is_set, np.abs(self.result.nodes.array("inflow")))]):
            text = f"{short(nodes[node])}\n{remarks.get(node, '')}{self._node_values(nodes[node])}"
            labels.add(text, self.positions[node], optional=optional and node not in remarks)
        for edge in self._labelled(self.is_pump & self.flowing | (self.status == "active"), self.size):
            text = f"{short(edges[edge])}\n{self._edge_values(edges[edge], self.flowing[edge])}"
            labels.add(text, self.middles[edge], optional=optional, color="#1B4F72", fontstyle="italic")

    def _labelled(self, landmarks: Mask, weight: Array) -> list[int]:
        order = np.lexsort([-np.nan_to_num(weight), ~landmarks])
        return order[: min(landmarks.sum(), _MOST_LANDMARKS // 2) if self.is_map else None].tolist()

    def _node_values(self, name: str) -> str:
        node = self.result.nodes[name]
        if node.pressure is None:
            return "cut off"
        # Enough figures to tell the nodes apart.
        low, high = self.scale.get_clim()
        digits = int(np.clip(np.ceil(np.log10(max(abs(low), abs(high)) / (high - low))) + 2, 3, 6))
        values = [amount(node.pressure, self.pressure_unit, digits)]
        if self.result._solved.is_thermal and node.temperature is not None:
            values.append(amount(round(node.temperature - ZERO_CELSIUS, 1) + ZERO_CELSIUS, unit_for(units.TEMPERATURE)))
        return ", ".join(values)

    def _edge_values(self, name: str, flowing: bool) -> str:
        edge = self.result.edges[name]
        if not flowing:
            return "shut" if edge.status == "closed" else "no flow"
        flow = amount(abs(edge.mass_flow), unit_for(units.MASS_FLOW))
        if not edge.heat:
            return flow
        return f"{flow}\n{'+' * (edge.heat > 0)}{amount(edge.heat, unit_for(units.POWER, edge.heat))}"

    def _colours(self, shades: Array, undefined: str = GREY) -> Array:
        return np.asarray(SHADES.with_extremes(bad=undefined)(self.scale.norm(np.ma.masked_invalid(shades))))
