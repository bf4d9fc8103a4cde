"""Every selectable law can be trusted by Newton, at any flow and any allowed geometry."""

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from support.tubes import HELIX, HOSE, PIPE, RECEIVER, RIFLED, SPIRAL, TRAIN, drop, flowing, range_warnings

from hydronet import ModelError
from hydronet.components import CorrugatedPipe, Flow, HelicalCoil, Pipe, RifledTube, SpiralCoil, UBendTrain
from hydronet.components.stacking import stack, stacks
from hydronet.components.tube import Local
from hydronet.correlations.catalogue import CRITICAL_REYNOLDS, LAWS

# Fine where the laws change pieces, so that a small jump is not hidden in a bend.
REYNOLDS = np.unique(np.concatenate([np.geomspace(1e-9, 1e10, 1000), np.geomspace(1e3, 3e4, 4000)]))
STEEPEST_RISE = 30


def spread(low, high):
    return st.floats(np.log(low), np.log(high)).map(np.exp)


def tubes(kind, lengths, **others):
    """Tubes whose `lengths` are drawn in bores."""

    def build(diameter, ratios, fields):
        try:
            return kind(diameter=diameter, **{name: ratio * diameter for name, ratio in ratios.items()}, **fields)
        except ModelError:
            return None

    ratios = st.fixed_dictionaries({"roughness": st.just(0.0) | spread(1e-8, 0.49)} | lengths)
    return st.builds(build, spread(1e-3, 4), ratios, st.fixed_dictionaries(others)).filter(bool)


_SPIRAL = {"inner_radius": spread(0.55, 300), "outer_radius": spread(3, 3000), "pitch": spread(1, 100)}
_WINDING = {"inlet": st.sampled_from(["inner", "outer"]), "cone_angle": st.just(np.pi) | spread(0.02, 3)}
_CORRUGATIONS = {"corrugation_depth": spread(0.002, 0.9), "corrugation_pitch": spread(0.01, 10)}
_CRITICAL = st.sampled_from(list(CRITICAL_REYNOLDS))
GEOMETRIES = {
    "pipe": tubes(
        Pipe,
        {"length": spread(1, 1e5)},
        hazen_williams_c=spread(10, 160),
        manning_n=spread(0.005, 0.1),
        correlation=st.just("colebrook"),
    ),
    "corrugated_pipe": tubes(CorrugatedPipe, {"length": spread(1, 1e4)} | _CORRUGATIONS),
    "rifled_tube": tubes(
        RifledTube,
        {"length": spread(1, 1e4), "rib_height": spread(0.002, 0.45), "rib_width": spread(0.002, 0.3)},
        ribs=st.integers(1, 60),
        helix_angle=st.floats(0, 1.55),
    ),
    "helical_coil": tubes(
        HelicalCoil,
        {"coil_diameter": spread(1.01, 1e5), "pitch": spread(1, 1e3)},
        turns=spread(0.5, 100),
        critical_reynolds=_CRITICAL,
        pitch_correction=st.sampled_from(["curvature", "turn_length", "none"]),
    ),
    "marched_spiral": tubes(SpiralCoil, _SPIRAL, **_WINDING, critical_reynolds=_CRITICAL),
    "whole_spiral": tubes(SpiralCoil, _SPIRAL, **_WINDING, critical_reynolds=_CRITICAL, method=st.just("whole_coil")),
    "corrugated_spiral": tubes(
        SpiralCoil, _SPIRAL | _CORRUGATIONS, **_WINDING, method=st.sampled_from(["march", "whole_coil"])
    ),
    "u_bend_train": tubes(
        UBendTrain,
        {"bend_radius": spread(0.5, 300) | spread(1.5, 12), "spacer_length": st.just(0.0) | spread(0.1, 1e3)},
        bends=st.integers(1, 200),
    ),
}
_FAMILIES = LAWS | {"marched_spiral": LAWS["helical_coil"]}
EVERY_LAW = [(family, law) for family, laws in _FAMILIES.items() for law in laws]
PAPERS_TUBES = [PIPE.replace(roughness="0.05 mm"), HOSE, RIFLED, HELIX, SPIRAL, RECEIVER, TRAIN]
VARIANTS = [tube.replace(correlation=law) for tube in PAPERS_TUBES for law in tube.alternatives()]


def name_of(tube):
    return f"{tube.family}-{tube.law_name}"


@pytest.mark.parametrize(("family", "law"), EVERY_LAW)
@settings(max_examples=25)
@given(data=st.data())
def test_the_drop_is_continuous_rising_and_linear_through_zero(family, law, data):
    tube = data.draw(GEOMETRIES[family])
    assume(law in tube.alternatives())
    stacked = tube.replace(correlation=law).stacked()
    position, forward = data.draw(st.floats(0, 1)), np.array([data.draw(st.booleans())])

    def exponents(reynolds):
        factor = stacked.friction_factor(Local(reynolds[:, None], position, forward, np.array([1e-6]))).ravel()
        return np.diff(np.log(factor * reynolds**2)) / np.diff(np.log(reynolds))

    coarse = exponents(REYNOLDS)
    assert coarse.min() > 0.1
    assert coarse[:20] == pytest.approx(1, abs=1e-6)
    # A jump stands out from its neighbours, and grows steeper without bound under a magnifying glass.
    suspect = 1 + (coarse[1:-1] - np.maximum(coarse[:-2], coarse[2:])).argmax()
    assert exponents(np.geomspace(*REYNOLDS[suspect : suspect + 2], 1000)).max() < STEEPEST_RISE


@pytest.mark.parametrize(("family", "law"), [pair for pair in EVERY_LAW if pair[0] != "pipe"])
@settings(max_examples=8)
@given(data=st.data())
def test_no_tube_loses_less_than_a_straight_smooth_one_of_its_bore(family, law, data):
    tube = data.draw(GEOMETRIES[family]).replace(correlation=law)
    copies, flow = flowing(tube, np.geomspace(1, 1e8, 60))
    straight = Pipe(length=float(tube.path_length), diameter=tube.diameter).stacked()

    assert (copies.loss(flow) >= straight.loss(flow) * (1 - 1e-12)).all()


@pytest.mark.parametrize("tube", [tube for tube in VARIANTS if tube.family != "corrugated_spiral"], ids=name_of)
def test_the_drop_is_odd_in_the_flow(tube):
    reynolds = np.array([0, 1e-12, 3, 900, 2500, 7000, 4e4, 1e7])
    assert drop(tube, -reynolds) == pytest.approx(-drop(tube, reynolds), rel=1e-14, abs=0)


@pytest.mark.parametrize("tube", VARIANTS, ids=name_of)
def test_a_tube_at_rest_has_a_slope_and_no_warning(tube):
    copies, flow = flowing(tube, 0.0)
    loss, slope = copies.loss_and_slope(flow)

    assert loss == 0
    assert 0 < slope < np.inf
    assert range_warnings(tube, 0.0) == []


@pytest.mark.parametrize("tube", VARIANTS, ids=name_of)
def test_a_tube_is_not_changed_by_its_neighbours_in_a_stack(tube):
    members = [tube.replace(diameter=tube.diameter * scale) for scale in (1.0, 0.7, 1.2, 0.9, 1.1)]
    flows = np.array([1e-4, -0.02, 0.05, -9.0, np.nan])
    alone = [member.stacked().loss(Flow(flows[[i]], 1e3, 1e-3))[0] for i, member in enumerate(members[:-1])]

    assert stack(members).loss(Flow(flows, 1e3, 1e-3))[:-1] == pytest.approx(alone, rel=1e-12)


@pytest.mark.parametrize("tube", VARIANTS, ids=name_of)
def test_every_law_has_a_scatter_and_regime_limits(tube):
    copies, flow = flowing(tube, [500, 3000, -20_000])
    local = copies.local(flow, np.linspace(0, 1, 4)[:, None])
    laminar_end, turbulent_start = copies.transition(local.position, local.forward)

    assert np.all((np.greater_equal(laminar_end, 1300)) & np.less_equal(laminar_end, turbulent_start))
    assert np.all((copies.scatter(local)[..., -1] >= 0.03) & (copies.scatter(local)[..., -1] <= 0.1))


@given(spread(1e-6, 1e9), st.just(0.0) | spread(1e-7, 0.02), st.just(0.0) | spread(0.1, 100), st.sampled_from([-1, 1]))
@example(3000, 1e-4, 2.0, -1)
def test_a_pipes_exact_slope_is_that_of_its_loss(reynolds, roughness, coefficient, sign):
    tube = PIPE.replace(roughness=roughness, loss_coefficient=coefficient, friction_multiplier=1.3)
    copies, flow = flowing(tube, sign * reynolds * np.array([1 - 1e-6, 1, 1 + 1e-6]))
    loss, slope = copies.loss_and_slope(flow)

    assert loss == pytest.approx(copies.loss(flow), rel=1e-13)
    assert slope[1] == pytest.approx((loss[2] - loss[0]) / (flow.mass_flow[2] - flow.mass_flow[0]), rel=1e-6)


def test_a_subclass_of_pipe_keeps_its_own_law_in_the_solver():
    class Fouled(Pipe):
        def friction_factor(self, local):
            return 2 * super().friction_factor(local)

    copies, flow = flowing(Fouled(length=10, diameter="50 mm"), 1e5)
    assert copies.loss_and_slope(flow)[0] == pytest.approx(2 * drop(PIPE, 1e5))


def test_tubes_with_different_laws_fittings_or_sizes_do_not_share_a_stack():
    sized = [Pipe(length=1, size=size) for size in ("DN25", "DN50")]
    mixed = [PIPE, PIPE.replace(correlation="haaland"), PIPE.replace(fittings=["exit"]), *sized, PIPE]
    flow = Flow(np.array([1.0]), 1e3, 1e-3)

    for places, stacked in stacks(mixed):
        assert stacked.loss(flow) == pytest.approx([mixed[place].stacked().loss(flow)[0] for place in places])
