"""Two-phase friction and void fractions against `fluids`, and their behaviour at the ends of boiling."""

import numpy as np
import pytest
from fluids import friction_factor, two_phase_voidage
from fluids import two_phase as reference
from hypothesis import given
from hypothesis import strategies as st

from hydronet.correlations import two_phase, void

BORE = 0.03
AREA = np.pi / 4 * BORE**2
# Densities and viscosities of liquid and vapour, and surface tension: about water at 0.5, 5, 70 and 180 bar.
STATES = [
    (970.9, 0.309, 3.5e-4, 1.16e-5, 0.062),
    (915.3, 2.67, 1.8e-4, 1.4e-5, 0.048),
    (739.7, 36.5, 9.1e-5, 1.9e-5, 0.018),
    (543.6, 133.4, 6.2e-5, 2.5e-5, 0.0024),
]
MODELS = ["friedel", "muller_steinhagen_heck", "chisholm"]


def friction(model, quality, flux, state):
    phases = zip(state[:2], state[2:4], strict=True)
    alone = [friction_factor(flux * BORE / viscosity) * flux**2 / (2 * density * BORE) for density, viscosity in phases]
    rest = {"friedel": (flux, BORE, *state), "chisholm": (flux,), "muller_steinhagen_heck": ()}[model]
    return getattr(two_phase, model)(quality, *alone, *rest), alone


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("flux", [200, 1000, 2500])
def test_friction_is_that_of_fluids(state, flux):
    qualities = [0.002, 0.3, 0.8, 0.998]
    expected = {
        "friedel": [reference.Friedel(flux * AREA, x, *state, BORE) for x in qualities],
        "chisholm": [reference.Chisholm(flux * AREA, x, *state[:4], BORE) for x in qualities],
        "muller_steinhagen_heck": [
            reference.Muller_Steinhagen_Heck(flux * AREA, x, *state[:4], BORE) for x in qualities
        ],
    }
    for model, values in expected.items():
        assert friction(model, qualities, flux, state)[0] == pytest.approx(values, rel=1e-9)


@pytest.mark.parametrize("state", STATES)
@pytest.mark.parametrize("x", [0.001, 0.3, 0.99])
def test_void_fractions_are_those_of_fluids(state, x):
    densities, viscosities, tension = state[:2], state[2:4], state[4]

    assert void.homogeneous(x, *densities) == pytest.approx(two_phase_voidage.homogeneous(x, *densities))
    assert void.zivi(x, *densities) == pytest.approx(two_phase_voidage.Zivi(x, *densities))
    assert void.thom(x, *densities, *viscosities) == pytest.approx(two_phase_voidage.Thom(x, *densities, *viscosities))
    drift_flux = two_phase_voidage.Rouhani_1(x, *densities, tension, 700 * AREA, BORE)
    assert void.rouhani(x, *densities, tension, 700) == pytest.approx(drift_flux)
    assert two_phase.mcadams_viscosity(x, *viscosities) == pytest.approx(two_phase_voidage.McAdams(x, *viscosities))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("state", STATES)
def test_friction_meets_each_phase_with_a_finite_slope(model, state):
    ends, alone = friction(model, [0, 1], 800, state)
    near, nearer = (friction(model, [step, 1 - step], 800, state)[0] - ends for step in (1e-7, 1e-9))

    assert ends.tolist() == alone
    assert near / nearer == pytest.approx(100, rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_at_the_critical_point_friction_is_finite_and_that_of_one_phase(model):
    mixed, (alone, _) = friction(model, np.linspace(0, 1, 21), 800, (322, 322, 4e-5, 4e-5, 0.0))
    assert mixed == pytest.approx(alone, rel=1e-9)


@given(st.floats(0, 1), st.floats(1, 5000))
def test_chisholms_b_has_no_jump(quality, flux):
    ratios, fluxes = np.geomspace(0.01, 1e4, 4000), np.geomspace(10, 1e4, 4000)

    assert np.abs(np.diff(np.log(two_phase.chisholm(quality, 1.0, ratios, flux)))).max() < 0.06
    assert np.abs(np.diff(np.log(two_phase.chisholm(quality, 1.0, 300.0, fluxes)))).max() < 0.002


def test_without_flow_there_is_no_friction_and_drift_flux_stays_a_fraction():
    assert two_phase.friedel(0.5, 0, 0, 0, BORE, *STATES[2]) == 0
    assert two_phase.chisholm(0.5, 0, 0, 0) == 0
    assert void.rouhani([0, 0.5, 1], 740, 36, 0.018, 0) == pytest.approx([0, 0, 1])
