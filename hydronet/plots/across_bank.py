"""How a bank's tubes differ."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from hydronet import units
from hydronet.components import TubeBank
from hydronet.errors import ModelError, quoted
from hydronet.plots.labels import Labels
from hydronet.plots.names import short
from hydronet.plots.style import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    add_legend,
    amount,
    axes_or_new,
    dress,
    keep_flat,
    unit_for,
    with_unit,
)
from hydronet.plots.subjects import edge_of_type, one_of
from hydronet.results import Result
from hydronet.results.views import EACH_TUBE, EdgeResult, outputs_of

_MOST_MARKED = 150


def bank(result: Result, edge: str | None = None, quantity: str = "mass_flow", *, ax: Axes | None = None) -> Axes:
    """One quantity for each tube, with the worst tube marked and, for the flow, the starved one."""
    name = edge_of_type(result, edge, (TubeBank,), "tube bank")
    tubes = result.banks[name]
    values = getattr(tubes, one_of(quantity, EACH_TUBE, "quantity"))
    if np.isnan(values).all():
        raise ModelError(f"{quantity} is undefined in every tube of edge {quoted(name)}. Choose another quantity.")

    ax, unit = axes_or_new(ax), unit_for(outputs_of(EdgeResult)[quantity].kind or units.NUMBER, values)
    shown = unit.convert(values)
    ax.plot(shown, color=BLUE, lw=1.2, marker="o" if len(values) <= _MOST_MARKED else "", ms=3)
    title, notable = short(name), {}
    if (tubes.flow_spread or 0) > 1e-6 or (tubes.enthalpy_spread or 0) > 1e-6:
        notable[tubes.worst_tube] = "worst"
    if quantity == "mass_flow":
        ax.axhline(shown.mean(), color=GREY, ls="--", lw=1, label=f"mean, {amount(values.mean(), unit, 4)}")
        if shown.min() < 0 < shown.max():
            ax.axhline(0, color=INK, lw=0.8)
        if notable:
            notable[tubes.starved_tube] = "worst, least flow" if tubes.starved_tube in notable else "least flow"
            title += f": flow spread {100 * tubes.flow_spread:.1f} %" if tubes.flow_spread else ""
    labels = Labels(ax)
    for tube, remark in notable.items():
        if np.isfinite(values[tube]):
            ax.plot(tube, shown[tube], ls="none", marker="D", ms=6.5, color=VERMILION, mec=INK, mew=0.7)
            labels.add(f"tube {tube}: {remark}\n{amount(values[tube], unit, 4)}", (tube, shown[tube]))
    keep_flat(ax, shown)
    ax.margins(x=0.02, y=0.2)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    dress(ax, title, "Tube, counted from the inlet", with_unit(quantity.replace("_", " ").capitalize(), unit))
    add_legend(ax)
    return ax
