"""Which inputs move an output most."""

from matplotlib.axes import Axes

from hydronet import units
from hydronet.errors import ModelError, located, quoted
from hydronet.fields import Measure
from hydronet.plots.names import short
from hydronet.plots.style import BLUE, INK, ORANGE, SMALL, amount, axes_or_new, dress, set_ticks, unit_for, with_unit
from hydronet.plots.subjects import one_of, require
from hydronet.studies.sensitivity import MOST_ROWS, Sensitivity

_MOST = Measure(units.NUMBER, at_least=1, at_most=200, whole=True)


def sensitivity(
    study: Sensitivity, output: str | None = None, *, most: int = MOST_ROWS, ax: Axes | None = None
) -> Axes:
    """A bar for each of the `most` largest effects on an output, by default the study's first."""
    outputs = require(study, Sensitivity, "sensitivity").outputs
    path = next(iter(outputs)) if output is None else one_of(output, outputs, "output")
    ranking = outputs[path]
    with located("most"):
        effects = ranking.effects[: int(_MOST.read(most))]
    effects = tuple(one for one in effects if abs(one.effect) > 1e-6 * abs(effects[0].effect))
    if not effects:
        raise ModelError(f"no input has any effect on {quoted(path)}, so there is nothing to rank.")

    ax, unit = axes_or_new(ax, (7.2, 1.2 + 0.28 * len(effects))), unit_for(ranking.effect_kind, effects[0].effect)
    bars = ax.barh(range(len(effects)), [unit.convert(one.effect) for one in effects], 0.68, edgecolor=INK, lw=0.5)
    for bar, one in zip(bars, effects, strict=True):
        bar.set(facecolor=BLUE if one.effect > 0 else ORANGE, hatch="" if one.effect > 0 else "///")
    values = ["+" * (one.effect > 0) + amount(one.effect, unit._replace(label="")) for one in effects]
    ax.bar_label(bars, values, padding=3, fontsize=SMALL)
    ax.axvline(0, color=INK, lw=0.8)
    ax.use_sticky_edges = False
    ax.margins(x=0.22)
    ax.set_ylim(len(effects) - 0.4, -0.6)
    dress(ax, f"{short(path, 36)} = {units.show(ranking.value, ranking.kind)}", with_unit("Change", unit), "")
    ax.grid(False, axis="y")
    set_ticks(ax.yaxis, range(len(effects)), [f"{short(one.input, 36)}  {one.step}" for one in effects])
    return ax
