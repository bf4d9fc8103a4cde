import numpy as np
import pytest
from support.networks import build, model, parabola_pump, pipe

import hydronet as hn


def line(ax, label):
    (found,) = (line for line in ax.lines if line.get_label() == label)
    return found


def stretches(ax, regime):
    return [path for artist in ax.collections if artist.get_label() == regime for path in artist.get_segments()]


def test_a_spiral_is_drawn_to_scale_with_each_zone_at_its_length(ax, solved):
    result = solved("dish_receiver")
    hn.plots.spiral(result, ax=ax).figure.draw_without_rendering()
    for regime, start, end in result.edges["receiver"].zones:
        (path,) = stretches(ax, regime)
        assert np.hypot(*np.diff(path, axis=0).T).sum() == pytest.approx(1e3 * (end - start), rel=1e-3)
    assert np.hypot(*line(ax, "inlet").get_xydata()[0]) == pytest.approx(25)
    assert np.hypot(*line(ax, "outlet").get_xydata()[0]) == pytest.approx(202)
    points_in_a_mm = ax.bbox.width / np.ptp(ax.get_xlim()) * 72 / ax.figure.dpi
    assert ax.collections[0].get_linewidth() == pytest.approx([9.3 * points_in_a_mm])
    assert (ax.get_aspect(), ax.get_xlabel()) == (1, "x (mm)")


def test_the_inlet_is_where_the_fluid_really_enters(ax, solved):
    result = solved("hydraulics/receiver_backwards")
    assert result.network.value("part.inlet") == "outer" and result.edges["part"].mass_flow < 0
    assert np.hypot(*line(hn.plots.spiral(result, ax=ax), "inlet").get_xydata()[0]) == pytest.approx(25)


def test_a_steep_cone_is_seen_from_the_side(ax):
    hn.plots.spiral(hn.solve(model("dish_receiver").with_values({"receiver.cone_angle": "60 deg"})), ax=ax)
    heights = np.concatenate([*stretches(ax, "laminar"), *stretches(ax, "turbulent")])[:, 1]
    assert np.ptp(heights) == pytest.approx((202 - 25) / np.tan(np.radians(30)))


@pytest.mark.parametrize(
    ("quantity", "label", "shown"),
    [
        ("pressure", "Absolute pressure (bar)", lambda pascals: pascals / 1e5),
        ("temperature", "Temperature (°C)", lambda kelvins: kelvins - 273.15),
        ("void_fraction", "Void fraction", lambda share: share),
    ],
)
def test_a_profile_of_a_bank_is_its_worst_tube_with_where_it_boils(ax, solved, quantity, label, shown):
    result = solved("once_through_wall")
    tube = result.banks["wall"].tubes[result.banks["wall"].worst_tube]
    curve, *limits = hn.plots.profile(result, "wall", quantity, ax=ax).lines
    assert curve.get_xdata() == pytest.approx(tube.profile.distance)
    assert curve.get_ydata() == pytest.approx(shown(getattr(tube.profile, quantity)))
    assert [limit.get_xdata()[0] for limit in limits] == [tube.boiling_start, tube.boiling_end]
    assert (ax.get_ylabel(), ax.get_title("left")) == (label, tube.name)


def test_the_zones_change_where_reynolds_crosses_the_critical_number(ax, solved):
    hn.plots.profile(solved("dish_receiver"), "receiver", "reynolds", ax=ax)
    ((distance, reynolds),) = (text.xy for text in ax.texts)
    for label in ("Reynolds number", "end of laminar flow"):
        assert np.interp(distance, *line(ax, label).get_data()) == pytest.approx(reynolds, rel=1e-3)


def test_a_slight_change_is_not_blown_up_into_a_trend(ax, solved):
    hn.plots.bank(solved("salt_tower"), "panel_2", "heat", ax=ax)
    assert np.ptp(ax.get_ylim()) > 0.01 * 140


def test_a_bank_shows_each_tube_and_names_the_worst_and_the_starved(ax, solved):
    result = solved("once_through_wall")
    flows, temperatures = result.banks["wall"].mass_flow, result.banks["wall"].outlet_temperature
    hn.plots.bank(result, ax=ax)
    assert ax.lines[0].get_ydata() == pytest.approx(flows)
    assert line(ax, "mean, 0.8333 kg/s").get_ydata()[0] == pytest.approx(100 / 120)
    named = [text.get_text().split("\n")[0] for text in ax.texts]
    assert named == [f"tube {temperatures.argmax()}: worst", f"tube {flows.argmin()}: least flow"]
    other = hn.plots.bank(result, "wall", "outlet_temperature", ax=ax.figure.add_subplot())
    assert other.lines[0].get_ydata() == pytest.approx(temperatures - 273.15)
    assert other.get_ylabel() == "Outlet temperature (°C)"


def test_the_duty_point_lies_on_the_pumps_curve_and_the_systems(ax, solved):
    result = solved("dish_receiver")
    ((flow, head),) = line(hn.plots.pump(result, ax=ax), "duty point").get_xydata()
    assert (flow, head) == pytest.approx((6e4 * result.edges["pump"].volume_flow, result.edges["pump"].pump_head))
    for label in ("pump", "system"):
        assert np.interp(flow, *line(ax, label).get_data()) == pytest.approx(head, rel=2e-3)
    assert np.interp([4, 8], *line(ax, "pump").get_data()) == pytest.approx([5.5, 1], rel=1e-3)
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_ylim()[0]) == ("Volume flow (L/min)", "Head (m)", 0)


def test_steady_states_lie_on_the_boiling_curve_and_the_unstable_one_is_told_apart(ax, solved):
    hn.plots.drop_curve(hn.states(solved("heat/ledinegg").network), "left", ax=ax)
    stable, unstable = line(ax, "stable state"), line(ax, "unstable state")
    assert stable.get_marker() != unstable.get_marker()
    assert (*unstable.get_xdata(), stable.get_xdata().sum()) == pytest.approx((0.133 / 2, 0.133))
    (flows, rising), falling = line(ax, "drop rises with flow").get_data(), line(ax, "drop falls with flow").get_ydata()
    assert np.nanmax(np.diff(falling)) < 0
    assert np.interp(unstable.get_xdata(), flows, falling) == pytest.approx(unstable.get_ydata(), rel=1e-3)
    assert np.interp(stable.get_xdata(), flows, np.fmax(rising, falling)) == pytest.approx(stable.get_ydata(), rel=1e-3)


def test_no_system_curve_is_invented_where_a_demand_fixes_the_flow(ax):
    edges = {"pump": ("a", "m", parabola_pump(3e5, 2)), "line": ("m", "b", pipe())}
    result = hn.solve(build({"a": {"pressure": 2e5}, "b": {"outflow": 0.912}}, edges))
    assert np.isnan(hn.system_curve(result).system_head).all()
    legend = hn.plots.pump(result, ax=ax).get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["pump", "no state found", "duty point"]
