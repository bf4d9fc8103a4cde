import numpy as np
import pytest
from support.networks import build, pipe, square_law

import hydronet as hn

# The drop is 1e5 Pa times the square of the flow through each of `count`.
LOAD = build({"a": {"inflow": 1.0}, "b": {"pressure": 1e5}}, {"load": ("a", "b", square_law(1e5))})
PIPE = build({"a": {"inflow": 0.01}, "b": {"pressure": 1e5}}, {"_$x$": ("a", "b", pipe())})


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_sweep_has_a_line_for_each_value_of_the_other_input(ax):
    table = hn.sweep(LOAD, {"load.count": [1, 2], "a.inflow": [3, 1, 2]}, ["load.pressure_drop"])
    one, two = hn.plots.sweep(table, ax=ax).lines
    assert one.get_xdata().tolist() == [1, 2, 3]
    assert one.get_ydata() == pytest.approx([100, 400, 900], rel=1e-4)
    assert two.get_ydata() == pytest.approx([25, 100, 225], rel=1e-4)
    assert one.get_marker() != two.get_marker() and one.get_linestyle() != two.get_linestyle()
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a.inflow (kg/s)", "load.pressure_drop (kPa)")
    assert (ax.get_legend().get_title().get_text(), legend(ax)) == ("load.count", ["1", "2"])


def test_many_lines_get_a_colour_bar(ax):
    table = hn.sweep(LOAD, {"load.count": range(1, 11), "a.inflow": [1, 2]}, ["load.pressure_drop"])
    lines = hn.plots.sweep(table, against="a.inflow", ax=ax).collections[0].get_segments()
    assert [line[0, 1] for line in lines] == pytest.approx(100 / np.arange(1, 11) ** 2, rel=1e-3)
    assert ax.figure.axes[1].get_xlabel() == "load.count"


def test_a_failed_case_leaves_a_gap_and_a_mark(ax):
    table = hn.sweep(PIPE, {"_$x$.length": [-1, 1, 2]}, ["_$x$.pressure_drop"])
    curve, failed = hn.plots.sweep(table, ax=ax).lines
    assert np.isnan(curve.get_ydata()).tolist() == [True, False, False]
    assert (failed.get_xdata().tolist(), legend(ax)) == ([-1], ["1 failed"])


def test_unstable_cases_are_ringed(ax, solved):
    table = hn.sweep(solved("heat/ledinegg").network, {"a.inflow": [0.133, 0.25]}, ["left.pressure_drop"])
    assert hn.plots.sweep(table, ax=ax).lines[1].get_xdata().tolist() == [0.133]
    assert legend(ax) == ["statically unstable"]


def test_keywords_are_ticks_and_are_not_joined(ax):
    table = hn.sweep(PIPE, {"_$x$.correlation": ["colebrook", "haaland"]}, ["_$x$.pressure_drop"])
    assert hn.plots.sweep(table, ax=ax).lines[0].get_linestyle() == "None"
    assert [tick.get_text() for tick in ax.get_xticklabels()] == ["colebrook", "haaland"]


def test_rows_of_a_table_are_joined_only_along_an_ordered_column(ax, tmp_path):
    (tmp_path / "day.csv").write_text("hour,a.inflow\n1,3\n2,1\n3,2\n")
    table = hn.sweep(LOAD, cases=tmp_path / "day.csv", report=["load.pressure_drop"])
    assert hn.plots.sweep(table, ax=ax).lines[0].get_ydata() == pytest.approx([900, 100, 400], rel=1e-4)
    assert (ax.get_xlabel(), ax.lines[0].get_linestyle()) == ("hour", "-")
    assert hn.plots.sweep(table, against="a.inflow", ax=ax).lines[1].get_linestyle() == "None"


def test_sensitivities_are_ranked_from_the_top_as_poiseuille_has_them(ax):
    study = hn.sensitivity(PIPE, "_$x$.pressure_drop", ["_$x$.length", "_$x$.diameter", "b.pressure"])
    hn.plots.sensitivity(study, ax=ax).figure.draw_without_rendering()
    drop = 128 * 1e-3 * 10 * 1e-5 / (np.pi * 0.02**4)
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([-0.04 * drop, 0.01 * drop], rel=1e-3)
    assert [bool(bar.get_hatch()) for bar in ax.patches] == [True, False]
    ticks = [(tick.get_text(), tick.get_parse_math()) for tick in ax.get_yticklabels()]
    assert ticks == [("_$x$.diameter  +1 %", False), ("_$x$.length  +1 %", False)]
    assert ax.yaxis_inverted() and ax.get_xlabel() == "Change (Pa)"
