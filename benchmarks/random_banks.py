"""Random heated tube banks, from 1 to 30 MPa, each answer checked apart from the solver.

The tubes are upright, sloped or level, and fed at the foot. A bank counts as having no solution only where the solver
converged on an overheated or choked state, and either every tube's drop rose with its flow all the way there or the
search for other states found no valid one. Anything else that gives no answer counts as a failure.
"""

from collections.abc import Iterator

import numpy as np
import seuif97

import hydronet as hn
from benchmarks import reference_tube
from benchmarks.campaign import FAILED, NO_SOLUTION, RIGHT, WRONG, Trial, run_campaign
from benchmarks.random_networks import GRAVITY, between

RIBS = {"ribs": 6, "rib_height": "1 mm", "rib_width": "4.5 mm", "helix_angle": "30 deg"}


def random_bank(seed, downward=False):
    random = np.random.default_rng(seed)
    tubes, pressure = round(between(random, 2, 200)), random.uniform(1e6, 30e6)
    bore, length, flux = random.uniform(0.012, 0.045), random.uniform(5, 40), between(random, 150, 2500)
    # At low pressure steam is so light that the fastest flows would choke.
    flux = min(flux, 4e-4 * pressure)
    boiling = 1e3 * seuif97.px(min(pressure, 21e6) / 1e6, 0, 4)
    inlet = max(boiling - between(random, 2e4, 9e5), 1e5)
    flow, outlet = flux * np.pi / 4 * bore**2, random.uniform(boiling - 1e4, 2.9e6)
    tube = {"type": "pipe", "length": length, "diameter": bore, "roughness": random.choice([0, 3e-5])}
    if bore > 0.025 and random.random() < 0.4:
        tube = {"type": "rifled_tube", "length": length, "diameter": bore, **RIBS}
    tube |= {"heat": flow * (outlet - inlet), "loss_coefficient": random.choice([0, 1.5, 10, 100])}
    slope = random.choice([1, 1, 1, 0.4, 0, 0])
    network = hn.Network("water")
    network.add_node("inlet", inflow=tubes * flow, enthalpy=inlet)
    network.add_node("outlet", pressure=pressure, elevation=length * (-1 if downward else slope))
    network.add_edge(
        "bank",
        "inlet",
        "outlet",
        type="tube_bank",
        tubes=tubes,
        tube=tube,
        layout=str(random.choice(["U", "Z"])),
        header_diameter=bore * np.sqrt(tubes * random.uniform(1, 6)),
        spacing=1.5 * bore,
        heat_factors=1 + random.uniform(0, 0.5) * random.uniform(-1, 1, tubes),
    )
    return network


def faults(network, result) -> Iterator[str]:
    """Mass and energy over the bank, and for the extreme tubes the drop by an independent march."""
    bank, part, feed = result.banks["bank"], network.edges["bank"].component, network.nodes["inlet"]
    lift, heat = network.nodes["outlet"].elevation, part.tube.heat * np.array(part.heat_factors)
    if abs(bank.mass_flow.sum() - feed.inflow) > 1e-10 * feed.inflow:
        yield "the tubes' flows do not add up"
    taken_up = feed.inflow * (result.nodes["outlet"].enthalpy - feed.enthalpy + GRAVITY * lift)
    if abs(taken_up - heat.sum()) > 1e-8 * heat.sum():
        yield f"energy is off by {taken_up / heat.sum() - 1:.2g}"
    if part.tube.type != "pipe":
        return
    for number in {bank.worst_tube, bank.starved_tube, int(bank.mass_flow.argmax())}:
        tube = bank.tubes[number]
        sign, end = (1, 0) if tube.mass_flow > 0 else (-1, -1)
        # Below this the solver bridges from laminar to turbulent flow, where `fluids` jumps.
        if tube.profile.reynolds.min() < 4000:
            continue
        state = tube.profile.pressure[end], tube.profile.enthalpy[end]
        expected = sign * reference_tube.drop(part.tube, heat[number], abs(tube.mass_flow), sign * lift, *state)
        if abs(expected - tube.pressure_drop) > 0.01 * (
            abs(tube.gravity_drop) + abs(tube.pressure_drop - tube.gravity_drop)
        ):
            yield f"tube {number} drops {tube.pressure_drop:.6g} Pa, not {expected:.6g}"


def trial(seed, downward=False):
    network = random_bank(seed, downward)
    try:
        result = hn.solve(network)
    except hn.SolveError as error:
        if "no steady state was found" in str(error):
            return Trial(FAILED, str(error))
        if "Other steady states" not in str(error):
            return Trial(NO_SOLUTION, str(error))
        try:
            hn.states(network, most=1)
        except hn.SolveError:
            return Trial(NO_SOLUTION, str(error))
        return Trial(FAILED, f"a valid state exists, but: {error}")
    if found := list(faults(network, result)):
        return Trial(WRONG, "; ".join(found))
    return Trial(RIGHT, "" if result.stable else "were unstable, and said so", result.iterations)


if __name__ == "__main__":
    run_campaign(trial, __doc__, 1000, {"downward": "feed the tubes at the top instead"})
