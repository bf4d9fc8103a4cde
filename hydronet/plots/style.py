"""The look that all plots share. It is set on each artist, so matplotlib's own settings stay the user's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap
from matplotlib.ticker import ScalarFormatter

from hydronet.arrays import Array, Values
from hydronet.errors import ModelError
from hydronet.plots.names import verbatim
from hydronet.units import DisplayUnit, Kind, display_unit, figures

# The palette of Okabe and Ito, which readers with any common colour blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GREY, FAINT = "#222222", "#6F6F6F", "#E4E4E4"
# Without its yellow end, in which a thin line fades into the page.
SHADES = ListedColormap(colormaps["viridis"](np.linspace(0, 0.9, 128)))
SMALL = 8.5
# Keywords for an artist.
Look = dict[str, Any]
# A range of less than this share of the values is drawn flat, so that round-off does not look like a trend.
_LEAST_SPAN = 1e-4


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.8, 4.2)) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise ModelError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}.")
    return ax


def unit_for(kind: Kind, *values: Any) -> DisplayUnit:
    return display_unit(kind, [float(np.fmax.reduce(np.abs(np.ravel(some)), initial=0.0)) for some in values])


def with_unit(label: str, unit: DisplayUnit) -> str:
    return f"{label} ({unit.label})" if unit.label else label


def amount(si_value: Values, unit: DisplayUnit, digits: int = 3) -> str:
    value = float(unit.convert(si_value))
    return f"{'−' * (value < 0)}{figures(abs(value), digits)} {unit.label}".strip()


def set_title(ax: Axes, title: str) -> None:
    verbatim(ax.set_title(title, loc="left", fontsize=10.5))


def dress(ax: Axes, title: str, x_label: str, y_label: str) -> None:
    """Title, labels and a faint grid. Ticks show whole values, with no offset to be overlooked."""
    set_title(ax, title)
    verbatim(ax.set_xlabel(x_label, fontsize=9.5), ax.set_ylabel(y_label, fontsize=9.5))
    ax.tick_params(labelsize=SMALL)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color=FAINT, linewidth=0.6)
    ax.set_axisbelow(True)
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)
            formatter.set_powerlimits((-5, 9))


def set_ticks(axis: Axis, places: Any, names: Sequence[str], **look: Any) -> None:
    """Ticks that bear a user's names."""
    axis.set_ticks(places, names, parse_math=False, **look)
    verbatim(*(texts := axis.get_ticklabels()))
    # Each drawing rewrites the ticks from the list that they were given.
    axis.set_ticklabels([text.get_text() for text in texts])


def to_scale(ax: Axes, points: Array, margin: float) -> None:
    """Equal scales on both axes, with a share of the points' extent left free all round."""
    room = margin * np.ptp(points, axis=0).max()
    # Matplotlib's own margins would give way to the equal scales.
    ax.update_datalim([points.min(axis=0) - room, points.max(axis=0) + room])
    ax.margins(0)
    ax.set_aspect("equal", adjustable="datalim")


def keep_flat(ax: Axes, values: Array) -> None:
    """Widen the y axis around values that are all but equal."""
    known = values[np.isfinite(values)]
    if known.size and np.ptp(known) < _LEAST_SPAN * np.abs(known).max():
        ax.update_datalim([(0, known[0] * 0.99), (0, known[0] * 1.01)], updatex=False)
        ax.autoscale_view()


def add_legend(ax: Axes, entries: Mapping[str, Any] | None = None, **placing: Any) -> None:
    """Of these handles by label, or else of the labelled artists."""
    if entries is None:
        handles, labels = ax.get_legend_handles_labels()
        entries = dict(zip(labels, handles, strict=True))
    if not entries:
        return
    # Matplotlib would drop a label that starts with an underscore.
    legend = ax.legend(entries.values(), [" "] * len(entries), fontsize=SMALL, title_fontsize=SMALL, **placing)
    legend.get_frame().set(edgecolor="none", alpha=0.85)
    for text, label in zip(legend.get_texts(), entries, strict=True):
        text.set_text(label)
    verbatim(legend.get_title(), *legend.get_texts())
