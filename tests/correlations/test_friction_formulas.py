"""Each friction formula and critical number against `fluids`, or against figures from its paper."""

import math
import pickle

import fluids
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import friction
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from support.tubes import published

from hydronet.correlations import corrugated, critical, helical, orifice, rifled, spiral, straight, u_bend

TABLE_3 = published("gradziel_2019_table3")
# Djordjević's coil and Murakami's first, in bores: inner and outer radius, pitch and length.
RECEIVER = np.array([25, 202, 13.6, 9284]) / 9.3
COIL_1 = np.array([33.1, 163.1, 26, 3085.2]) / 10.2


@given(st.floats(2, 10), st.just(0.0) | st.floats(1e-8, 0.49))
def test_colebrook_is_solved_to_round_off(log_reynolds, roughness):
    root = math.sqrt(straight.colebrook(10**log_reynolds, roughness))
    assert 1 / root == pytest.approx(-2 * math.log10(roughness / 3.7 + 2.51 / (10**log_reynolds * root)), rel=1e-13)


@pytest.mark.parametrize(
    ("ours", "reference", "tolerance"),
    [
        (straight.colebrook, friction.Colebrook, 1e-12),
        (straight.churchill, friction.Churchill_1977, 1e-12),
        (straight.chen, friction.Chen_1979, 1e-4),
        (straight.swamee_jain, friction.Swamee_Jain_1976, 1e-5),
        (straight.moody, friction.Moody, 1e-12),
        (straight.haaland, friction.Haaland, 1e-12),
        (straight.modified_churchill, friction.Colebrook, 1e-2),
    ],
)
@pytest.mark.parametrize(("reynolds", "roughness"), [(8e3, 0.0), (1e5, 1e-4), (1e7, 1e-2)])
def test_rough_pipe_formulas(ours, reference, tolerance, reynolds, roughness):
    assert ours(reynolds, roughness) == pytest.approx(reference(reynolds, roughness), rel=tolerance)


def test_smooth_and_fully_rough_formulas():
    assert straight.poiseuille(800) == friction.friction_laminar(800)
    assert straight.blasius(3e4) == pytest.approx(friction.Blasius(3e4))
    assert straight.mcadams(1e5) == pytest.approx(0.0184)
    assert straight.fully_rough(1e-3) == pytest.approx(friction.von_Karman(1e-3), rel=2e-3)


@pytest.mark.parametrize("formula", [straight.churchill, straight.modified_churchill])
def test_churchills_formulas_are_laminar_in_slow_flow(formula):
    assert formula([1e-6, 20, 1000], 0.05) == pytest.approx(64 / np.array([1e-6, 20, 1000]))


def test_water_main_formulas():
    def slope(factor):
        return factor * 1.5**2 / (2 * 9.80665 * 0.4)

    # Hazen and Williams' own form is V = 0.849 C R^0.63 S^0.54.
    assert 0.849 * 130 * 0.1**0.63 * slope(straight.hazen_williams(1.5, 0.4, 130)) ** 0.54 == pytest.approx(
        1.5, rel=1e-3
    )
    assert fluids.V_Manning(0.1, slope(straight.manning(0.4, 0.013)), 0.013) == pytest.approx(1.5)


def test_the_hoses_pieces_jump_as_published():
    at_1300 = corrugated.djordjevic_laminar(1300), corrugated.djordjevic_onset(1300)
    at_1600 = corrugated.djordjevic_onset(1600), corrugated.djordjevic_transition(1600)
    at_4000 = corrugated.djordjevic_transition(4000), corrugated.djordjevic_rough(4000)
    assert [*at_1300, *at_1600, *at_4000] == pytest.approx([0.049, 0.061, 0.110, 0.094, 0.088, 0.094], abs=5e-4)


@pytest.mark.parametrize(
    ("laminar", "turbulent", "second", "crossing", "critical_number"),
    [
        (
            corrugated.djordjevic_outer_laminar,
            corrugated.djordjevic_outer_turbulent,
            corrugated.djordjevic_outer_critical,
            2244,
            2218,
        ),
        (
            corrugated.djordjevic_inner_laminar,
            corrugated.djordjevic_inner_turbulent,
            corrugated.djordjevic_inner_critical,
            3808,
            3660,
        ),
    ],
)
def test_djordjevics_lines_cross_near_his_second_critical_number(laminar, turbulent, second, crossing, critical_number):
    shape = (*RECEIVER, 1.2 / 4.2)
    found = brentq(lambda reynolds: laminar(reynolds, *shape) - turbulent(reynolds, *shape), 1000, 6000)

    assert found == pytest.approx(crossing, abs=1)
    assert second(RECEIVER[0], RECEIVER[2], 1.2 / 4.2) == pytest.approx(critical_number, abs=1)


def test_djordjevics_water_takes_celsius():
    assert corrugated.djordjevic_water_density(40) == pytest.approx(
        PropsSI("D", "T", 313.15, "P", 1e5, "Water"), rel=1e-3
    )
    assert corrugated.djordjevic_water_viscosity(20) == pytest.approx(
        PropsSI("V", "T", 293.15, "P", 1e5, "Water"), rel=0.02
    )


def test_ali_and_seshadris_lines():
    group = 0.026 * 0.0102**0.5 / (0.1631 * 0.13) ** 0.75
    for formula, reynolds, line in (
        (spiral.ali_seshadri_laminar, 2000, 49 * 2000**-0.67),
        (spiral.ali_seshadri_turbulent, 20_000, 0.65 * 20_000**-0.18),
    ):
        assert formula(reynolds, *COIL_1) * COIL_1[3] / 4 * group == pytest.approx(line)
    assert spiral.ali_seshadri_laminar(6779, *COIL_1) == pytest.approx(
        spiral.ali_seshadri_turbulent(6779, *COIL_1), rel=1e-4
    )


def test_kubair_and_kuloors_formulas():
    laminar = 50.96 * (0.0102**2 / (3.0852 * 0.1962)) ** 0.3 / math.sqrt(2500)
    assert spiral.kubair_kuloor_laminar(2500, *COIL_1[[0, 1, 3]]) == pytest.approx(laminar)
    assert spiral.kubair_kuloor_turbulent(1e4, *COIL_1[:2]) == pytest.approx(0.0316 + 0.41 * (10.2 / 196.2) ** 0.9)


def test_rennels_and_hudsons_spiral():
    expected = fluids.spiral(0.0102, 0.1631, 0.0331, 0.026, 0.025)
    assert spiral.rennels_hudson(0.025, *COIL_1) * COIL_1[3] == pytest.approx(expected)


def test_murakamis_equations_in_his_own_coordinates():
    # f √(D1 / d) at Re √(d / D1) = 1000 and Re (d / D1)² = 32.
    assert helical.ito_laminar(5000, 0.04) * 5 == pytest.approx(1376 / 4.56**5.73)
    assert spiral.murakami_laminar(5000, 0.04) * 5 == pytest.approx(1376 / 4.56**5.76)
    assert spiral.ito_power_law(20_000, 0.04) * 5 == pytest.approx(0.316 / 2)
    assert spiral.murakami_turbulent(20_000, 0.04) * 5 == pytest.approx(0.273 / 2)


@pytest.mark.parametrize(
    ("ours", "reference", "reynolds", "tolerance"),
    [
        (helical.white_laminar, friction.helical_laminar_fd_White, 2500, 1e-12),
        (helical.white_laminar, friction.helical_laminar_fd_White, 20, 1e-12),
        (helical.schmidt_laminar, friction.helical_laminar_fd_Schmidt, 2500, 1e-12),
        (helical.schmidt_transition, friction.helical_turbulent_fd_Schmidt, 15_000, 1e-12),
        (helical.schmidt_turbulent, friction.helical_turbulent_fd_Schmidt, 60_000, 1e-12),
        # fluids lacks these, so they are set against their neighbours.
        (helical.ito_laminar, friction.helical_laminar_fd_White, 2500, 0.04),
        (helical.mishra_gupta_laminar, friction.helical_laminar_fd_White, 2500, 0.03),
        (helical.ito_turbulent, friction.helical_turbulent_fd_Mori_Nakayama, 30_000, 0.03),
        (helical.mishra_gupta_turbulent, friction.helical_turbulent_fd_Schmidt, 30_000, 0.08),
    ],
)
def test_helical_formulas(ours, reference, reynolds, tolerance):
    assert ours(reynolds, 0.04) == pytest.approx(reference(reynolds, 0.01, 0.25), rel=tolerance)


def test_helical_formulas_at_round_numbers():
    assert helical.ito_turbulent(1e4, 0.04) == pytest.approx(0.0304 + 0.0058)
    assert helical.mishra_gupta_turbulent(1e4, 0.04) == pytest.approx(0.03164 + 0.006)
    assert helical.mishra_gupta_laminar(500, 0.04) == pytest.approx(0.128 * (1 + 0.033 * 16))


def test_pitch_corrections_give_murakamis_table_2():
    table = published("murakami_1972_table2")
    sizes = table["coil_diameter_mm"], table["pitch_mm"]

    assert helical.curvature_diameter(*sizes) == pytest.approx(table["curvature_diameter_mm"], abs=0.1)
    assert np.pi * helical.turn_diameter(*sizes) == pytest.approx(table["turn_length_mm"], abs=0.15)


@pytest.mark.parametrize(
    ("ours", "expected"),
    [
        (critical.ito_critical, friction.helical_transition_Re_Ito(1, 100)),
        (critical.mishra_gupta_critical, friction.helical_transition_Re_Ito(1, 100)),
        (critical.srinivasan_critical, friction.helical_transition_Re_Srinivasan(1, 100)),
        (critical.schmidt_critical, friction.helical_transition_Re_Schmidt(1, 100)),
        (critical.kubair_varrier_critical, friction.helical_transition_Re_Kubair_Kuloor(1, 100)),
        (critical.wojtkowiak_popiel_critical, 2300 * (1 + 12 * 10**-1.16)),
        (critical.cioncolini_strong_critical, 30_000 * 10**-0.94),
        (critical.cioncolini_lower_critical, 12_500 * 10**-0.62),
        (critical.cioncolini_upper_critical, 120_000 * 10**-1.14),
        (critical.cioncolini_mild_critical, 2300 * (1 + 210 * 10**-2.24)),
    ],
)
def test_critical_numbers(ours, expected):
    assert ours(0.01) == pytest.approx(expected)


def test_das_is_fannings_in_base_ten():
    dean = 10_000 * math.sqrt(1 / 6.43)
    logarithm = -0.252 * math.log10(dean) - 1.1 * math.log10(3.16) + 1.3e-3 * 15**1.7 - 0.54

    assert math.log10(u_bend.das(10_000, 6.43, 3.16, 15) / 4) == pytest.approx(logarithm)


def test_the_laminar_bend_formulas_lie_near_the_peaks_that_das_measured():
    assert u_bend.popiel_wojtkowiak(2000, [13.026, 6.43]) / 0.032 == pytest.approx([3.0, 4.5], rel=0.12)


def test_wojtkowiaks_three_terms():
    assert u_bend.wojtkowiak(1000, 10, 0) == pytest.approx(0.121433 - 0.010311 * math.log(100) + 0.1668855)
    assert u_bend.wojtkowiak(10, 10, 10) == pytest.approx(0.121433 - 0.0182313 + 16.68855 - 1.6757)


@pytest.mark.parametrize("radius", [0.6, 3, 40])
def test_a_lone_bend(radius):
    expected = fluids.bend_rounded(1, 180, fd=0.03, rc=radius, method="Rennels")
    assert u_bend.lone_bends(0.03, 2 * radius) * np.pi * radius == pytest.approx(expected)


def test_gradziels_corrected_fit_meets_his_table():
    errors = np.abs(rifled.gradziel(TABLE_3["Re"]) / TABLE_3["f_darcy"] - 1)

    assert errors.mean() < 0.031
    assert errors.max() < 0.11
    assert rifled.gradziel(1) == pytest.approx(0.037 * 6**1.371 * (1 / 34.9) ** 0.785 * 30**0.78, rel=2e-3)


@pytest.mark.parametrize(
    ("formula", "shape", "mean_ratio"),
    [
        (rifled.carnavos, (1 - 27 / (np.pi / 4 * 34.9**2), 30), 0.98),
        (rifled.zdaniuk, (6, 1 / 34.9, 30), 1.49),
        (rifled.zdaniuk_groups, (6, 1 / 34.9, 30), 1.30),
        (rifled.zdaniuk_network, (6, 1 / 34.9, 30), 1.27),
        (rifled.webb, (6, 1 / 34.9, 30), 1.10),
    ],
)
def test_other_rifled_formulas_stand_to_gradziels_table_as_in_his_figure_10(formula, shape, mean_ratio):
    assert np.mean(formula(TABLE_3["Re"], *shape) / TABLE_3["f_darcy"]) == pytest.approx(mean_ratio, abs=0.006)


def test_ravigururajan_and_bergles():
    # At a pitch of one bore and square-on ribs, the powers of those two ratios drop out.
    ribbing = 29.1 * 1e4**0.12 * 0.05**1.213 * 2.47
    expected = 4 / (1.58 * math.log(1e4) - 3.28) ** 2 * (1 + ribbing ** (15 / 16)) ** (16 / 15)
    assert rifled.ravigururajan_bergles(1e4, 0.05, 1, 90) == pytest.approx(expected)
    ribbing = 29.1 * 1e5**0.305 * 0.1**1.056 * 2**-0.331 * 0.5**4.701 * 2.47
    expected = 4 / (1.58 * math.log(1e5) - 3.28) ** 2 * (1 + ribbing ** (15 / 16)) ** (16 / 15)
    assert rifled.ravigururajan_bergles(1e5, 0.1, 2, 45) == pytest.approx(expected)


@pytest.mark.parametrize("bore", [0.1, 0.5, 0.9])
def test_an_orifices_lasting_loss(bore):
    assert orifice.iso_5167(bore, 0.61) == pytest.approx(fluids.discharge_coefficient_to_K(1, bore, 0.61))


def test_a_correlation_is_a_plain_function_that_carries_its_record():
    assert straight.blasius(reynolds=[1e4, 16e4]) == pytest.approx([0.03164, 0.01582])
    assert straight.blasius.valid["reynolds"] == (4000, 1e5)
    assert pickle.loads(pickle.dumps(straight.blasius)) is straight.blasius
