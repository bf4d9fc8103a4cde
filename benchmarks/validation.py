"""Regenerate the tables and pictures of docs/validation.md, and the catalogue in docs/correlations.md.

python benchmarks/validation.py
"""

import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
from fluids.friction import oregon_smooth_data
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from hydronet.arrays import Array
from hydronet.components import CorrugatedPipe, HelicalCoil, Pipe, RifledTube, SpiralCoil, Tube
from hydronet.components.fittings import DARBY_ROWS
from hydronet.correlations import corrugated, critical, spiral
from hydronet.correlations.catalogue import CRITICAL_REYNOLDS
from hydronet.correlations.listing import error_in_words, ranges_in_words, sections
from hydronet.correlations.quantities import Quantities
from hydronet.files.text import write_text

ROOT = Path(__file__).parents[1]
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#777777", "#000000"]
DENSITY, VISCOSITY = 1000.0, 1e-3
RIFLED = RifledTube(length=1, diameter="34.9 mm", ribs=6, rib_height="1 mm", rib_width="4.5 mm", helix_angle="30 deg")
HOSE = {"diameter": "9.3 mm", "corrugation_depth": "1.2 mm", "corrugation_pitch": "4.2 mm"}
RECEIVER = SpiralCoil(inner_radius="25 mm", outer_radius="202 mm", pitch="13.6 mm", inlet="outer", **HOSE)
# From Smusz and Wilk's review: curvature ratio, the last laminar and the first turbulent Reynolds number.
TRANSITIONS = [
    ("Taylor and Yarrow", 0.177**2, 5010, 6350),
    ("Taylor and Yarrow", 0.232**2, 5830, 7100),
    ("Webster and Humphrey", 0.055, 5060, 6330),
]


def published(name: str) -> np.ndarray:
    return np.genfromtxt(
        ROOT / "tests" / "data" / f"{name}.csv", delimiter=",", names=True, dtype=None, encoding="utf-8"
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in [header, ["---"] * len(header), *rows])


def per_cent(share: float) -> str:
    return f"{round(100 * float(share), 1) + 0.0:+.1f} %"


def errors_row(errors: Array) -> list[str]:
    return [per_cent(errors.mean()), per_cent(np.abs(errors).mean())[1:], per_cent(errors[np.abs(errors).argmax()])]


ERRORS = ["mean error", "mean size of error", "worst"]


def mean_factor(tube: Tube, reynolds: Array | float) -> Array:
    """Darcy's f from the drop that a user would get."""
    velocity = np.asarray(reynolds) * VISCOSITY / (DENSITY * tube.diameter)
    drop = tube.pressure_drop(DENSITY * velocity * tube.flow_area, {"density": DENSITY, "viscosity": VISCOSITY})
    return drop / (tube.path_length / tube.diameter * DENSITY * velocity**2 / 2)


def smooth_pipe(axes: Axes) -> str:
    reynolds, measured = map(np.array, oregon_smooth_data)
    pipe = Pipe(length=1, diameter=0.01)
    errors = {law: mean_factor(pipe.replace(correlation=law), reynolds) / measured - 1 for law in pipe.alternatives()}
    # The measurements are not ours to reprint, so the picture sums them up by bands.
    axes.use_sticky_edges = False
    edges = [10, 300, 1000, 2300, 4000, 1e4, 1e5, 1.1e6]
    bands = [errors["colebrook"][np.digitize(reynolds, edges) == band] * 100 for band in range(1, len(edges))]
    spans = [np.ptp(band) for band in bands]
    axes.bar(
        edges[:-1],
        spans,
        np.diff(edges),
        [band.min() for band in bands],
        align="edge",
        alpha=0.3,
        ec="w",
        label="range",
    )
    axes.hlines([band.mean() for band in bands], edges[:-1], edges[1:], lw=2, label="mean")
    axes.axhline(0, color="k", lw=0.8)
    axes.set(xscale="log", xlabel="Reynolds number", ylabel="default law less measured f, %")
    laminar, turbulent = reynolds <= 2300, reynolds >= 4000
    rows = [
        ("laminar", "64 / Re", laminar, errors["colebrook"]),
        ("Re 2300 to 4000", "the bridge", ~laminar & ~turbulent, errors["colebrook"]),
        *(("turbulent", f"`{law}`", turbulent, values) for law, values in errors.items()),
    ]
    cells = ([flow, law, where.sum(), *errors_row(values[where])] for flow, law, where, values in rows)
    return table(["flow", "law", "points", *ERRORS], cells)


def _rifled_drops(law: str) -> Array:
    tube = RIFLED.replace(correlation=law)
    rows = published("gradziel_2019_table3")
    return np.array([tube.pressure_drop(f"{row[0]} m3/h", "water", f"{row[1]} degC") for row in rows])


def rifled_fitted(axes: Axes) -> str:
    rows, drops = published("gradziel_2019_table3"), _rifled_drops("gradziel")
    order = rows["flow_m3_h"].argsort()
    axes.plot(rows["flow_m3_h"][order], drops[order], label="hydronet, default settings")
    axes.plot(rows["flow_m3_h"], rows["pressure_drop_Pa"], "o", color="k", ms=4, label="Grądziel and Majewski, Table 3")
    axes.set(xlabel="flow, m³/h", ylabel="pressure drop over 1 m, Pa")
    return table(
        ["law", "points", *ERRORS], [["`gradziel`", len(rows), *errors_row(drops / rows["pressure_drop_Pa"] - 1)]]
    )


def rifled_others(axes: Axes) -> str:
    rows, cells = published("gradziel_2019_table3"), []
    for law, marker in zip(RIFLED.alternatives()[1:], "os^vDx", strict=True):
        errors = _rifled_drops(law) / rows["pressure_drop_Pa"] - 1
        axes.plot(rows["flow_m3_h"], 100 * errors, marker, ms=4, label=law)
        cells.append([f"`{law}`", *errors_row(errors)])
    axes.axhline(0, color="k", lw=0.8)
    axes.set(xlabel="flow, m³/h", ylabel="predicted less measured drop, %")
    return table(["law", *ERRORS], cells)


def _murakami_coil(row: np.void, reynolds: Array) -> tuple[float, Array]:
    """Length and mean f of a coil as he built it: a flat one has a circular turn at its inner end."""
    bore, inner = row["diameter_mm"] / 1000, row["inner_diameter_mm"] / 1000
    sizes = {
        "inner_radius": inner / 2,
        "outer_radius": row["outer_diameter_mm"] / 2000,
        "pitch": row["pitch_mm"] / 1000,
    }
    parts: list[Tube] = [SpiralCoil(diameter=bore, cone_angle=f"{row['cone_angle_deg']} deg", inlet="outer", **sizes)]
    if row["cone_angle_deg"] == 180:
        parts.append(HelicalCoil(diameter=bore, coil_diameter=inner, pitch=0, turns=1))
    length = sum(part.path_length for part in parts)
    return length, sum(mean_factor(part, reynolds) * part.path_length for part in parts) / length


def murakami(axes: Axes) -> str:
    rows, cells = published("murakami_1972_table1"), []
    for row in rows:
        ratio = row["diameter_mm"] / row["mean_diameter_mm"]
        length, (slow, fast) = _murakami_coil(row, np.array([2000, 25_000]))
        gaps = slow / spiral.murakami_laminar(2000, ratio) - 1, fast / spiral.murakami_turbulent(25_000, ratio) - 1
        cells.append([row["coil"], row["length_mm"], f"{1000 * length:.1f}", *map(per_cent, gaps)])
    ratio = rows[0]["diameter_mm"] / rows[0]["mean_diameter_mm"]
    everywhere, limit = np.geomspace(300, 5e4, 200), critical.ito_critical(ratio)
    slow, fast = everywhere[everywhere <= limit], everywhere[everywhere >= limit]
    axes.plot(everywhere, _murakami_coil(rows[0], everywhere)[1], label="hydronet's march, coil 1")
    axes.plot(slow, spiral.murakami_laminar(slow, ratio), "k--", label="Murakami's fits, eqs. 8 and 10")
    axes.plot(fast, spiral.murakami_turbulent(fast, ratio), "k--")
    _friction_axes(axes, [0.03, 0.05, 0.1, 0.2, 0.3])
    header = ["coil", "listed length, mm", "hydronet, mm", "laminar, Re 2000", "turbulent, Re 25,000"]
    return table(header, cells)


def djordjevic(axes: Axes) -> str:
    reynolds, cells = np.geomspace(150, 15_000, 300), []
    for inlet, pieces in (("outer", RECEIVER.pieces[:2]), ("inner", RECEIVER.pieces[2:])):
        coil = RECEIVER.replace(inlet=inlet)
        slow, fast = (piece.of(Quantities(coil.shape, reynolds=reynolds)) for piece in pieces)
        lines, marched = np.where(reynolds < pieces[0].valid["reynolds"][1], slow, fast), mean_factor(coil, reynolds)
        axes.plot(reynolds, marched, label=f"marched, fed at the {inlet} turn")
        axes.plot(reynolds, lines, "k--", lw=0.9, label="eqs. 19 to 22" if inlet == "inner" else None)
        limits = coil.stacked().transition(np.array([[0.0], [1.0]]), np.array([True]))[0]
        second = getattr(corrugated, f"djordjevic_{inlet}_critical").of(Quantities(coil.shape))
        gaps = marched / lines - 1
        zones = f"{limits.min():.0f} to {limits.max():.0f}"
        cells.append([inlet, f"{per_cent(gaps.min())} to {per_cent(gaps.max())}", f"1300 and {second:.0f}", zones])
    axes.plot(
        reynolds, mean_factor(CorrugatedPipe(length=1, **HOSE), reynolds), label="straight hose, eqs. 10 to 13 bridged"
    )
    _friction_axes(axes, [0.05, 0.1, 0.2, 0.4, 0.8])
    return table(["fed at", "march against the lines", "critical Re, eqs. 23 to 26", "Re with both zones"], cells)


def critical_numbers(axes: Axes) -> str:
    def numbers(name: str, ratios: Iterable[float]) -> list[float]:
        coils = (
            HelicalCoil(diameter=ratio, coil_diameter=1, pitch=0, turns=1, critical_reynolds=name) for ratio in ratios
        )
        return [float(coil.transition(0.5, np.array(True))[0]) for coil in coils]

    _, ratios, lows, highs = zip(*TRANSITIONS, strict=True)
    along, names = np.geomspace(0.002, 0.1, 80), [name for name in CRITICAL_REYNOLDS if name != "mishra_gupta"]
    for name, dashes in zip(names, ["-", "--", "-.", ":"] * 2, strict=False):
        axes.plot(along, numbers(name, along), dashes, label=name)
    axes.vlines(ratios, lows, highs, color="k", lw=3, label="observed transition")
    axes.set(xscale="log", xlabel="curvature ratio", ylabel="critical Reynolds number")
    header = ["", *(f"{authors}, δ = {ratio:.3f}" for authors, ratio, *_ in TRANSITIONS)]
    observed = ["observed", *(f"{low} to {high}" for low, high in zip(lows, highs, strict=True))]
    return table(header, [observed, *([f"`{name}`", *(f"{n:.0f}" for n in numbers(name, ratios))] for name in names)])


def _friction_axes(axes: Axes, ticks: list[float]) -> None:
    axes.set(xscale="log", yscale="log", xlabel="Reynolds number", ylabel="Darcy friction factor", yticks=ticks)
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())


def catalogue() -> str:
    blocks, described = [], set()
    for section in sections():
        rows = []
        for place, (name, pieces) in enumerate(section.choices.items()):
            if not pieces[-1].__module__.startswith("hydronet."):
                continue
            for piece in pieces:
                facts = [piece.source, "; ".join(ranges_in_words(piece)), error_in_words(piece)]
                choice = f"`{name}`{' (default)' * (place == 0)}" if piece is pieces[0] else ""
                function = f"`{piece.__module__.rpartition('.')[2]}.{piece.name}`"
                rows.append([choice, function, *(["as above", "", ""] if piece in described else facts)])
                described.add(piece)
        header = [f"`{section.field}`", "function", "source", "range", "stated error"]
        blocks.append(f"### {section.title}\n\n{table(header, rows)}")
    return "\n\n".join(blocks)


def fittings() -> str:
    return table(["name", "row of Darby's table"], ([f"`{name}`", row] for name, row in DARBY_ROWS.items()))


COMPARISONS: list[Callable[[Axes], str]] = [
    smooth_pipe,
    rifled_others,
    murakami,
    critical_numbers,
    rifled_fitted,
    djordjevic,
]


def regenerated() -> tuple[dict[Path, str], dict[Path, Figure]]:
    """The pages and the pictures as they should be."""
    blocks, figures = {"catalogue": catalogue(), "fittings": fittings()}, {}
    for comparison in COMPARISONS:
        figure = Figure(figsize=(8, 3.8), layout="constrained")
        axes = figure.add_subplot()
        axes.set_prop_cycle(color=COLOURS)
        blocks[comparison.__name__] = comparison(axes)
        axes.grid(alpha=0.25)
        figure.legend(loc="outside right upper", frameon=False, fontsize=9)
        figures[ROOT / "docs" / "images" / f"validation_{comparison.__name__}.png"] = figure

    def filled(match: re.Match[str]) -> str:
        return f"<!-- generated: {match[1]} -->\n{blocks[match[1]]}\n<!-- end -->"

    marked = re.compile(r"<!-- generated: (\w+) -->.*?<!-- end -->", re.DOTALL)
    pages = [ROOT / "docs" / name for name in ("validation.md", "correlations.md")]
    return {page: marked.sub(filled, page.read_text(encoding="utf-8")) for page in pages}, figures


if __name__ == "__main__":
    pages, pictures = regenerated()
    for path, text in pages.items():
        write_text(path, text)
    for path, picture in pictures.items():
        picture.savefig(path, dpi=100, metadata={"Software": None})
    print("Wrote", *(path.relative_to(ROOT) for path in [*pages, *pictures]), sep="\n  ")
