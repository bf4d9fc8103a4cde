from concurrent.futures import ProcessPoolExecutor
from math import hypot, sqrt

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm
from support.laminar import HEAT_CAPACITY, bank, parallel, resistance

import hydronet as hn

DROP = 0.1 * resistance()


def half_width(interval):
    return (interval[1] - interval[0]) / 2


def test_tolerances_add_in_squares_and_samples_agree():
    tolerances = {"p0.diameter": "0.1 mm", "p0.length": "±3 %"}
    band = hn.uncertainty(parallel(), "p0.pressure_drop", tolerances, samples=4000)["p0.pressure_drop"]
    assert band.sources == approx({"p0.length": 0.03 * DROP, "p0.diameter": 0.02 * DROP}, rel=1e-5)
    assert half_width(band.linearised) == approx(hypot(0.03, 0.02) * DROP, rel=1e-5)
    assert half_width(band.sampled) == approx(hypot(0.03, 0.02) * DROP, rel=0.05)
    assert band.deviation == approx(hypot(0.03, 0.02) * DROP / norm.ppf(0.975), rel=0.04)


def test_tubes_that_share_a_law_err_together():
    """Grądziel and Majewski state 5 %. It moves the drop, and not the split."""
    rifled = {"type": "rifled_tube", "diameter": 0.0349, "ribs": 6, "rib_height": 1e-3, "rib_width": 4.5e-3}
    rifled["helix_angle"] = "30 deg"
    network = parallel(rifled, rifled, inflow=2.5).with_values({"fluid.viscosity": 1e-3})
    study = hn.uncertainty(network, ["p0.pressure_drop", "p0.mass_flow"], samples=100)
    assert half_width(study["p0.pressure_drop"].linearised) == approx(0.05 * study["p0.pressure_drop"].value, rel=1e-5)
    assert study["p0.mass_flow"].sampled == approx((1.25, 1.25))
    walled = bank(2, rifled).with_values({"fluid.viscosity": 1e-3, "a.inflow": 2.5})
    in_bank = hn.uncertainty(walled, "bank.pressure_drop", samples=0)["bank.pressure_drop"]
    assert in_bank.linearised == approx(study["p0.pressure_drop"].linearised, rel=1e-4)


def test_each_tube_alone():
    tubes, rise = 4, 2000 / (0.1 * HEAT_CAPACITY)
    report = ["bank.heat", "bank.outlet_temperature.1"]
    study = hn.uncertainty(bank(tubes, {"heat": 2000}), report, each_tube={"bank.tube.heat": "10 %"}, samples=600)
    assert half_width(study["bank.heat"].linearised) == approx(200 * sqrt(tubes), rel=1e-5)
    assert half_width(study["bank.outlet_temperature.1"].linearised) == approx(0.1 * rise, rel=1e-4)
    hottest = study["bank.highest_outlet_temperature"]
    assert hottest.linearised is None
    median_of_most = norm.ppf(0.5 ** (1 / tubes)) * 0.1 * rise / norm.ppf(0.975)
    assert hottest.median - hottest.value == approx(median_of_most, rel=0.1)
    assert study.hottest["bank"] == approx([0.25] * 4, abs=0.06)


def test_how_often_the_hotter_of_two_is_the_hottest():
    network = bank(2, {"heat": 2000}, heat_factors=[1.0, 1.05])
    study = hn.uncertainty(network, each_tube={"bank.tube.heat": "10 %"}, samples=1000)
    chance = norm.cdf(0.05 / (hypot(1, 1.05) * 0.1 / norm.ppf(0.975)))
    assert study.hottest["bank"][1] == approx(chance, abs=0.04)


def test_the_seed_alone_decides_the_samples():
    def samples(**options):
        return hn.uncertainty(parallel(), "a.pressure", {"*.diameter": "2 %"}, **options).samples["a.pressure"]

    with ProcessPoolExecutor(1) as executor:
        assert np.array_equal(samples(seed=3), samples(seed=3, executor=executor))
    assert not np.array_equal(samples(seed=3), samples(seed=4))


def test_failed_and_held_samples_are_counted():
    network = parallel({"loss_coefficient": 0}, {}).with_values({"p1.roughness": "9 mm"})
    study = hn.uncertainty(network, "a.pressure", {"p1.roughness": "2 mm", "p0.loss_coefficient": 1})
    assert sorted(study.failures) == np.flatnonzero(np.isnan(study.samples["a.pressure"])).tolist()
    assert len(study.failures) / 400 == approx(norm.sf(norm.ppf(0.975) / 2), abs=0.06)
    assert {"failed_samples", "held_at_limit"} <= {warning.code for warning in study.warnings}
    assert f"{400 - len(study.failures)} of 400 samples" in str(study)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({}, "nothing is uncertain"),
        ({"tolerances": {"temperature": "1 %"}}, "depend on the scale"),
        ({"tolerances": {"bank.tube.diameter": 0.05}}, "reaches down to zero"),
        ({"tolerances": {"bank.tube.diameter": "1 kW"}}, "the tolerance of"),
        ({"tolerances": {"bank.tube.diameter": "-1 mm"}}, "not be negative"),
        ({"tolerances": {"bank.tube.roughness": "10 %"}}, "share of zero"),
        ({"tolerances": {"bank.tube.heat": "10 %"}}, "not stated"),
        ({"each_tube": {"bank.spacing": "10 %"}}, "no field of a bank's tubes"),
        ({"each_tube": {"bank.orifices": "10 %"}}, "not stated"),
        ({"each_tube": {"bank.tube.diameter": "1 %"}, "samples": 5}, "too few"),
        ({"samples": 10**9}, "limit"),
    ],
)
def test_refusals(options, says):
    with pytest.raises(hn.ModelError, match=says):
        hn.uncertainty(bank(2), "a.pressure", **options)
