"""Whole tubes against their papers, closed forms and `fluids`."""

import fluids
import numpy as np
import pytest
from fluids import friction
from scipy.integrate import quad
from support.tubes import (
    HELIX,
    HOSE,
    PIPE,
    RECEIVER,
    RIFLED,
    SPIRAL,
    TRAIN,
    drop,
    flowing,
    mean_factor,
    published,
    range_warnings,
)

from hydronet.components import HelicalCoil, Pipe, SpiralCoil
from hydronet.correlations import corrugated, helical, rifled, spiral, straight, u_bend

WATER = {"density": 1000, "viscosity": 1e-3}


def smooth(reynolds):
    return friction.Clamond(reynolds, 0)


def test_a_pipe_follows_poiseuille_then_colebrook():
    rough = PIPE.replace(roughness="0.05 mm")
    expected = [64 / 100, 64 / 2300, *(friction.Clamond(reynolds, 1e-3) for reynolds in (4000, 1e5, 1e8))]
    assert mean_factor(rough, [100, 2300, 4000, 1e5, 1e8]) == pytest.approx(expected, rel=1e-13)


def test_a_square_duct_takes_its_velocity_on_its_area():
    duct = Pipe(length=5, diameter=0.1, area=0.01)
    assert duct.pressure_drop(20, WATER) == pytest.approx(smooth(2e5) * 50 * 1000 * 2**2 / 2)


@pytest.mark.parametrize("flow", [1e-6, 1e-4, 0.05, 2.0])
def test_hazen_williams_and_manning_follow_their_power_laws_down_to_very_low_flows(flow):
    main = Pipe(length=300, diameter=0.3, correlation="hazen_williams", hazen_williams_c=120, manning_n=0.012)
    velocity = flow / (np.pi / 4 * 0.3**2)

    def head(pipe):
        return pipe.pressure_drop(1000 * flow, WATER) / (1000 * 9.80665)

    # EPANET's constant, in feet.
    feet = 4.727 * (300 / 0.3048) * (flow / 0.3048**3) ** 1.852 / (120**1.852 * (0.3 / 0.3048) ** 4.871)
    assert head(main) == pytest.approx(feet * 0.3048, rel=1e-4)
    assert fluids.V_Manning(0.3 / 4, head(main.replace(correlation="manning")) / 300, 0.012) == pytest.approx(velocity)


def test_beyond_its_range_blasius_keeps_its_ratio_to_a_smooth_pipe():
    expected = friction.Blasius(1e5) * smooth(1e7) / smooth(1e5)
    assert mean_factor(PIPE.replace(correlation="blasius"), 1e7) == pytest.approx(expected)


def test_a_hose_follows_its_four_pieces():
    expected = [64 / 1200, 0.0045 * np.exp(2.6), 0.0045 * np.exp(3), 0.0942 * (0.054 - 0.18 + 1.081), 0.0942, 0.0942]
    assert mean_factor(HOSE, [1200, 1300, 1500, 3000, 4300, 1e6]) == pytest.approx(expected)


def test_the_rifled_tube_meets_the_measured_drops_with_default_settings():
    errors = [
        RIFLED.pressure_drop(f"{row['flow_m3_h']} m3/h", "water", f"{row['temperature_C']} degC")
        / row["pressure_drop_Pa"]
        - 1
        for row in published("gradziel_2019_table3")
    ]
    assert len(errors) == 25
    assert np.mean(np.abs(errors)) < 0.035
    assert np.max(np.abs(errors)) < 0.12


def test_the_rifled_tubes_outline_is_the_measured_one():
    assert RIFLED.flow_area == pytest.approx(924.34e-6, rel=2e-3)
    assert RIFLED.friction_diameter == pytest.approx(32.305e-3, rel=2e-3)


def test_each_rifled_law_has_its_own_diameter_and_area():
    flow, bore = 1.0, 0.0349
    plain, open_area, hydraulic = np.pi / 4 * bore**2, 924.34e-6, 0.032305
    measured = RIFLED.replace(area=open_area, hydraulic_diameter=hydraulic)
    webb = rifled.webb(flow * bore / plain / 1e-3, 6, 1 / 34.9, 30) / (bore * plain**2)
    carnavos = rifled.carnavos(flow * hydraulic / open_area / 1e-3, open_area / plain, 30) / (hydraulic * open_area**2)

    for law, expected in (("webb", webb), ("carnavos", carnavos)):
        assert measured.replace(correlation=law).pressure_drop(flow, WATER) == pytest.approx(expected / 2000)


@pytest.mark.parametrize(("reynolds", "edge"), [(6000, 20_000), (1e6, 95_000)])
def test_beyond_its_data_the_rifled_tube_keeps_its_ratio_to_a_smooth_one(reynolds, edge):
    assert mean_factor(RIFLED, reynolds) == pytest.approx(0.377 * edge**-0.255 * smooth(reynolds) / smooth(edge))


@pytest.mark.parametrize("row", published("murakami_1972_table2"), ids=lambda row: row["coil"])
def test_helices_have_murakamis_lengths_and_curvatures(row):
    sizes = {name: row[f"{name}_mm"] / 1000 for name in ("diameter", "coil_diameter", "pitch")}
    coil = HelicalCoil(**sizes, turns=1)

    assert 1000 * coil.path_length == pytest.approx(row["turn_length_mm"], abs=0.15)
    assert 1000 * coil.diameter / coil.curvature_ratio(0.5) == pytest.approx(row["curvature_diameter_mm"], abs=0.1)


@pytest.mark.parametrize(
    ("law", "reynolds", "reference"),
    [
        ("white", 3000, friction.helical_laminar_fd_White),
        ("schmidt", 3000, friction.helical_laminar_fd_Schmidt),
        ("schmidt", 12_000, friction.helical_turbulent_fd_Schmidt),
        ("schmidt", 80_000, friction.helical_turbulent_fd_Schmidt),
    ],
)
def test_a_helix_follows_the_chosen_law(law, reynolds, reference):
    coil = HELIX.replace(correlation=law, pitch_correction="none")
    assert mean_factor(coil, reynolds) == pytest.approx(reference(reynolds, 0.01, 0.25))


def test_a_helix_changes_regime_at_the_chosen_critical_number():
    coil = HELIX.replace(critical_reynolds="srinivasan", pitch_correction="none").stacked()
    expected = friction.helical_transition_Re_Srinivasan(0.01, 0.25)
    assert np.ravel(coil.transition(0.5, np.array([True]))) == pytest.approx([expected, expected])


def test_a_nearly_straight_helix_turns_turbulent_no_sooner_than_a_pipe():
    assert HELIX.replace(coil_diameter=100).stacked().transition(0.5, np.array([True]))[0] == 2300


def test_roughness_scales_only_a_coils_turbulent_friction():
    ratio = drop(HELIX.replace(roughness="0.05 mm"), [2000, 50_000]) / drop(HELIX, [2000, 50_000])
    assert ratio == pytest.approx([1, friction.Clamond(50_000, 0.005) / smooth(50_000)])


def murakami_spiral(row):
    return SpiralCoil(
        diameter=row["diameter_mm"] / 1000,
        inner_radius=row["inner_diameter_mm"] / 2000,
        outer_radius=row["outer_diameter_mm"] / 2000,
        pitch=row["pitch_mm"] / 1000,
        cone_angle=f"{row['cone_angle_deg']} deg",
        inlet="outer",
    )


@pytest.mark.parametrize("row", published("murakami_1972_table1"), ids=lambda row: str(row["coil"]))
def test_spirals_have_murakamis_lengths(row):
    is_flat = row["cone_angle_deg"] == 180
    circular_turn = np.pi * row["inner_diameter_mm"] * is_flat
    length = 1000 * murakami_spiral(row).path_length + circular_turn
    assert length == pytest.approx(row["length_mm"], abs=0.35 if is_flat else 0.003 * row["length_mm"])


@pytest.mark.parametrize("cone", ["180 deg", "60 deg", "3 deg"])
@pytest.mark.parametrize("inlet", ["inner", "outer"])
def test_a_spirals_length_and_curvature_are_those_of_its_centre_line(cone, inlet):
    coil = SPIRAL.replace(cone_angle=cone, inlet=inlet, outer_radius="60 mm").stacked()
    position = np.linspace(0, 1, 40_001)[:, None]
    points = np.hstack(coil.centre_line(position))
    step = coil.path_length[0] / 40_000

    assert np.linalg.norm(np.diff(points, axis=0), axis=1) == pytest.approx(step, rel=1e-5)
    bending = np.linalg.norm(np.diff(points, 2, axis=0), axis=1) / step**2
    assert np.allclose(bending * 0.0102 / 2, coil.curvature_ratio(position)[1:-1, 0], rtol=1e-4)
    assert coil.radius_at(0.0) == pytest.approx(0.0331 if inlet == "inner" else 0.06)


@pytest.mark.parametrize(("reynolds", "law"), [(2000, helical.ito_laminar), (25_000, helical.ito_turbulent)])
def test_the_march_is_the_integral_of_the_local_law(reynolds, law):
    b = 0.026 / (2 * np.pi)

    def friction_length(r):
        return law(reynolds, 0.0102 / 2 * (r**2 + 2 * b**2) / (r**2 + b**2) ** 1.5) * np.hypot(1, r / b)

    expected = quad(friction_length, 0.0331, 0.1631)[0] / SPIRAL.path_length
    assert mean_factor(SPIRAL, reynolds) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("reynolds", "law"), [(2000, spiral.murakami_laminar), (25_000, spiral.murakami_turbulent)])
def test_a_whole_coil_takes_its_mean_diameter(reynolds, law):
    mean_diameter = SPIRAL.path_length / (np.pi * 5)
    assert mean_factor(SPIRAL.replace(method="whole_coil"), reynolds) == pytest.approx(
        law(reynolds, 0.0102 / mean_diameter)
    )


def test_rennels_and_hudsons_spiral_is_that_of_fluids():
    factor = mean_factor(SPIRAL.replace(correlation="rennels_hudson"), 30_000)
    assert factor * SPIRAL.path_length / 0.0102 == pytest.approx(
        fluids.spiral(0.0102, 0.1631, 0.0331, 0.026, smooth(3e4))
    )


@pytest.mark.parametrize(
    ("inlet", "lines"), [("outer", (34.83, -0.63, 0.042, 0.241)), ("inner", (38.74, -0.6, 0.032, 0.261))]
)
def test_the_corrugated_spiral_stays_on_its_measured_lines(inlet, lines):
    reynolds = np.geomspace(150, 15_000, 200)
    group = 0.0136 * 0.0093**0.5 * (1.2 / 4.2) ** 0.25 / (0.202 * 0.177) ** 0.75
    line = np.maximum(lines[0] * reynolds ** lines[1], lines[2] * reynolds ** lines[3])
    expected = line / group * 2 * 1000 * (reynolds * 1e-6 / 0.0093) ** 2
    marched = drop(RECEIVER.replace(inlet=inlet), reynolds) / expected

    assert drop(RECEIVER.replace(inlet=inlet, method="whole_coil"), reynolds) == pytest.approx(expected)
    assert marched[[0, -1]] == pytest.approx(1, abs=1e-6)
    assert np.all((marched > 1 - 1e-6) & (marched < 1.075))


def test_flow_against_a_corrugated_spiral_is_fed_at_its_other_end():
    reynolds = np.array([800, 9000])
    assert drop(RECEIVER, -reynolds) == pytest.approx(-drop(RECEIVER.replace(inlet="inner"), reynolds))


def test_beyond_its_data_a_corrugated_spiral_keeps_its_factor_and_says_so():
    assert mean_factor(RECEIVER, 60_000) == pytest.approx(mean_factor(RECEIVER, 15_000))
    assert "still rising" in range_warnings(RECEIVER, 60_000)[0]


def test_a_wide_corrugated_spiral_loses_no_less_than_its_hose():
    assert mean_factor(RECEIVER.replace(outer_radius=3), 5000) >= corrugated.djordjevic_rough(5000) * (1 - 1e-12)


@pytest.mark.parametrize(("forward", "second"), [(True, 2218), (False, 3660)])
def test_a_corrugated_spiral_turns_turbulent_from_its_outer_end(forward, second):
    critical, _ = RECEIVER.stacked().transition(np.array([[0.0], [1.0]]), np.array([forward]))
    assert critical.ravel() == pytest.approx([1300, second], abs=0.5)


def bends_factor(train, reynolds):
    """With the spacers taken out, as Das reduces his measurements."""
    curved = train.bends * np.pi * train.bend_radius
    spacers = mean_factor(PIPE, reynolds) * (train.path_length - curved)
    return (mean_factor(train, reynolds) * train.path_length - spacers) / curved


def test_a_tested_train_follows_das_and_popiel():
    assert bends_factor(TRAIN, 10_000) == pytest.approx(u_bend.das(10_000, 50.8 / 7.9, 25 / 7.9, 15))
    assert bends_factor(TRAIN, 1000) == pytest.approx(u_bend.popiel_wojtkowiak(1000, 50.8 / 7.9))
    assert TRAIN.law_name == "das"


def test_many_bends_lose_no_more_each_than_the_most_that_das_tested():
    assert bends_factor(TRAIN.replace(bends=100), 10_000) == pytest.approx(bends_factor(TRAIN, 10_000))


@pytest.mark.parametrize("changes", [{"spacer_length": 0.9}, {"bend_radius": 0.01}, {"bend_radius": 0.1}, {"bends": 1}])
def test_far_from_the_tested_trains_each_bend_acts_alone(changes):
    train = TRAIN.replace(**changes)
    expected = fluids.bend_rounded(0.0079, 180, fd=smooth(10_000), rc=train.bend_radius, method="Rennels")

    assert bends_factor(train, 10_000) * np.pi * train.bend_radius / 0.0079 == pytest.approx(expected)
    assert train.law_name == "lone_bends"


@pytest.mark.parametrize("reynolds", [800, 10_000])
def test_between_the_two_a_train_is_blended_with_a_warning(reynolds):
    train = TRAIN.replace(spacer_length="100 mm")
    extremes = [drop(train.replace(correlation=law), reynolds)[0] for law in ("das", "lone_bends")]

    assert min(extremes) < drop(train, reynolds)[0] < max(extremes)
    assert "spacer length / diameter is 12.66 (range: 3.16 to 6.41)" in range_warnings(train, reynolds)[0]


def test_a_trains_drop_is_continuous_in_its_shape():
    for field, sizes in (
        ("spacer_length", np.geomspace(0.01, 0.4, 150)),
        ("bend_radius", np.geomspace(0.012, 0.1, 150)),
    ):
        drops = [drop(TRAIN.replace(**{field: size}), 10_000)[0] for size in sizes]
        assert np.abs(np.diff(np.log(drops))).max() < 0.03


@pytest.mark.parametrize(
    ("tube", "reynolds"),
    [(PIPE, 500), (PIPE, 3000), (PIPE, 1e6), (HOSE, 1250), (RIFLED, 5e4), (HELIX, 5), (HELIX, 2e4), (TRAIN, 8000)],
)
def test_inside_its_ranges_a_law_is_silent(tube, reynolds):
    assert range_warnings(tube, reynolds) == []


def test_one_warning_names_the_correlation_and_each_quantity_with_its_value_and_range():
    (message,) = range_warnings(RIFLED.replace(ribs=8), 200_000)

    assert "gradziel" in message
    assert "Reynolds number is 200000 (range: 20000 to 95000)" in message
    assert "number of ribs is 8 (range: only 6)" in message


def test_a_smooth_law_warns_that_it_leaves_roughness_out():
    rough = PIPE.replace(correlation="blasius", roughness="0.1 mm")

    assert mean_factor(rough, 5e4) == pytest.approx(straight.blasius(5e4))
    assert "roughness is left out" in range_warnings(rough, 5e4)[0]


def test_a_gap_in_the_ranges_of_a_critical_number_is_flagged_only_near_that_number():
    coil = HELIX.replace(critical_reynolds="cioncolini_santini", coil_diameter="270 mm")

    assert "cioncolini" in range_warnings(coil, 5000)[0]
    assert range_warnings(coil, 30_000) == []


def test_only_the_tubes_that_are_outside_a_range_are_marked():
    copies, flow = flowing(RIFLED, [5e4, 2e5, 0, -1e4])
    (notice,) = copies.range_notices(copies.local(flow, np.array([[0.5]])))

    assert notice.where.tolist() == [False, True, False, True]
    assert "is 10000 " in notice.message(3)
