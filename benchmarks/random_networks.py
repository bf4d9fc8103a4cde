"""Random solvable networks of every component, each answer checked apart from the solver.

A tree that can always pass the demands joins every node to a set pressure. Further edges of any type and bore close
loops, so no setting can starve a demand.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

import hydronet as hn
from benchmarks.campaign import FAILED, RIGHT, WRONG, Trial, run_campaign

GRAVITY = 9.80665
TUBES = ["pipe"] * 5 + ["corrugated_pipe", "rifled_tube", "helical_coil", "spiral_coil", "u_bend_train"]
TWO_WAY = [*TUBES, "valve", "orifice", "resistance", "tube_bank", "pump"]
IN_THE_TREE = [*TWO_WAY, "check_valve", "outlet_pressure"]
IN_LOOPS = [*IN_THE_TREE, "pump", "check_valve", "shut", "flow", "inlet_pressure"]


def between(random, low, high):
    """Evenly spread in the logarithm."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def random_tube(random, kind, bore):
    length = bore * between(random, 10, 3000)
    corrugation = {"corrugation_depth": bore * random.uniform(0.05, 0.2), "corrugation_pitch": bore * 0.45}
    fields = {"type": kind, "diameter": bore, "loss_coefficient": random.choice([0, 0, 1.5, 20])}
    if kind == "pipe":
        return fields | {"length": length, "roughness": bore * random.choice([0, 1e-4, 1e-2, 0.04])}
    if kind == "corrugated_pipe":
        return fields | {"length": length} | corrugation
    if kind == "rifled_tube":
        ribs = {"ribs": int(random.integers(4, 9)), "rib_height": bore * 0.03, "rib_width": bore * 0.13}
        return fields | {"length": length, "helix_angle": f"{random.uniform(20, 45):.1f} deg"} | ribs
    if kind == "helical_coil":
        coil = {"coil_diameter": bore * between(random, 6, 200), "pitch": bore * random.uniform(1.4, 6)}
        return fields | coil | {"turns": random.uniform(2, 30)}
    if kind == "u_bend_train":
        bends = {"bend_radius": bore * between(random, 1, 15), "spacer_length": bore * between(random, 1, 100)}
        return fields | bends | {"bends": int(random.integers(1, 40))}
    inner = bore * random.uniform(2.5, 10)
    spiral = {"inner_radius": inner, "outer_radius": inner + bore * random.uniform(5, 25), "pitch": bore * 1.6}
    shape = [{}, corrugation, {"cone_angle": "70 deg"}, {"method": "whole_coil"}][random.integers(4)]
    return fields | spiral | shape | {"inlet": str(random.choice(["inner", "outer"]))}


def random_component(random, kind, bore, density, pressure):
    volume_flow = np.pi / 4 * bore**2 * random.uniform(0.5, 3)
    kv = 3600 * volume_flow * between(random, 0.5, 10)
    if kind in TUBES:
        return random_tube(random, kind, bore) | {"count": int(random.choice([1, 1, 1, 3]))}
    if kind == "tube_bank":
        header = {"header_diameter": bore, "spacing": bore, "layout": str(random.choice(["U", "Z"]))}
        tubes = int(random.integers(2, 9))
        return {"type": kind, "tubes": tubes, "tube": random_tube(random, "pipe", bore / np.sqrt(tubes))} | header
    if kind == "pump":
        head = between(random, 2, 80)
        shapes = [[(1, 1)], [(0, 1.3), (1, 1), (1.8, 0.2)], [(0, 1.2), (0.5, 1.17), (1, 1), (1.6, 0.5)]]
        points = [*shapes, [(0, 1.05), (0.4, 1.2), (1, 1), (1.6, 0.4)]][random.integers(4)]
        curve = [[f"{q * volume_flow!r} m3/s", f"{h * head!r} m"] for q, h in points]
        return {"type": kind, "curve": curve, "speed": random.uniform(0.5, 1.2)}
    if kind == "orifice":
        return {"type": kind, "diameter": bore, "bore": bore * random.uniform(0.3, 0.9)}
    if kind == "resistance":
        points = [[(1, 1)], [(0.3, 0.15), (1, 1), (2, 3.7)]][random.integers(2)]
        return {"type": kind, "curve": [[q * volume_flow * density, dp * 2e4] for q, dp in points]}
    if kind in ("valve", "shut", "check_valve"):
        opening = {"valve": random.uniform(0.2, 1), "shut": 0.0, "check_valve": 1.0}[kind]
        return {"type": "valve" if kind == "shut" else kind, "kv": kv, "opening": opening}
    setting = (
        volume_flow * density * between(random, 0.01, 2) if kind == "flow" else pressure * random.uniform(0.6, 1.1)
    )
    return {"type": "control_valve", kind: setting, "kv": kv}


def random_network(seed):
    random = np.random.default_rng(seed)
    density, viscosity = random.uniform(700, 1900), between(random, 2e-4, 0.3)
    network = hn.Network({"density": density, "viscosity": viscosity})
    nodes, sources = int(between(random, 3, 60)), int(random.choice([1, 1, 2, 3]))
    pressure, hills, usual_flow = between(random, 3e5, 3e6), random.choice([0, 3, 30]), between(random, 1e-6, 300)
    parents = [-1] * sources + [int(random.integers(node)) for node in range(sources, nodes + 1)]
    demands = [
        0.0 if parent < 0 or random.random() < 0.4 else usual_flow * between(random, 0.01, 1) for parent in parents
    ]
    for node, (parent, demand) in enumerate(zip(parents, demands, strict=True)):
        given = (
            {"pressure": pressure * random.uniform(0.8, 1.2)} if parent < 0 else {"outflow": demand} if demand else {}
        )
        network.add_node(f"n{node}", elevation=random.uniform(0, hills), **given)

    def join(tail, head, kind, bore):
        for _ in range(2 if kind == "pump" and random.random() < 0.4 else 1):
            fields = random_component(random, kind, bore, density, pressure)
            network.add_edge(f"e{len(network.edges)}", f"n{tail}", f"n{head}", **fields)

    carried = np.array(demands)
    for node in range(nodes, sources - 1, -1):
        carried[parents[node]] += carried[node]
        narrowest = np.clip(np.sqrt(carried[node] / density / 5), 0.002, 1.9)
        kind = random.choice(IN_THE_TREE)
        ends = (parents[node], node)[:: -1 if kind in TWO_WAY and kind != "pump" and random.random() < 0.5 else 1]
        join(*ends, kind, between(random, narrowest, 2 if random.random() < 0.3 else min(2, 4 * narrowest)))
    for _ in range(int(random.uniform(0, 1) * nodes) + sources - 1):
        join(*random.choice(nodes + 1, 2, replace=False), random.choice(IN_LOOPS), between(random, 0.002, 2))
    return network


def faults(network, record) -> Iterator[str]:
    """Each balance, recomputed from the JSON record and the components' own laws."""
    nodes, edges = record["nodes"], record["edges"]
    largest = max(abs(edge["mass_flow"]) for edge in edges.values())
    steepest = max(abs(edge["pressure_drop"] or 0) for edge in edges.values())
    arriving = Counter()
    for name, (tail, head, _) in network.edges.items():
        arriving[head] += edges[name]["mass_flow"]
        arriving[tail] -= edges[name]["mass_flow"]
    for name, node in network.nodes.items():
        if node.pressure is None and abs(arriving[name] - (node.outflow or 0)) > 1e-10 * largest + 1e-18:
            yield f"mass at {name} is off by {arriving[name] - (node.outflow or 0):.3g} of {largest:.3g} kg/s"
    for name, (tail, head, part) in network.edges.items():
        flow, status, ends = edges[name]["mass_flow"], edges[name]["status"], [nodes[tail], nodes[head]]
        inlet, outlet = (end["pressure"] for end in ends)
        if part.is_shut or (inlet is None or outlet is None):
            if flow and (part.is_shut or not any(warning["code"] == "isolated" for warning in record["warnings"])):
                yield f"{name} is cut off, yet passes {flow:.3g} kg/s"
            continue
        across = inlet - outlet
        across -= network.fluid.density * GRAVITY * (network.nodes[head].elevation - network.nodes[tail].elevation)
        if part.type == "tube_bank":
            if abs(sum(record["banks"][name]["mass_flow"]) - flow) > 1e-9 * largest:
                yield f"the tubes of {name} do not add up"
            continue
        slack = 1e-7 * abs(across) + 1e-13 * max(abs(inlet), abs(outlet), 1e6)
        # The law must hold within a hair of the largest flow, and within a hair of the largest drop.
        drops = part.pressure_drop(flow + largest * np.array([-1e-8, 0, 1e-8]), network.fluid)
        least, most = max(drops.min(), drops[1] - 1e-8 * steepest), min(drops.max(), drops[1] + 1e-8 * steepest)
        excess = overshoot(part, flow / largest if largest else 0.0, inlet, outlet, largest)
        if status == "open":
            holds = least - slack <= across <= most + slack and excess <= 1e-6
        elif status == "active":
            holds = abs(excess) <= 1e-6 and across >= least - slack - 1e-6 * inlet and least > -np.inf
        else:
            holds = flow == 0 and (across <= slack + 1e-6 * abs(inlet) or excess >= -1e-6)
        if not holds:
            yield f"{name} ({part.type}, {status}) loses {across:.9g} Pa, not {least:.9g} to {most:.9g}"


def overshoot(part, flow_share, inlet, outlet, largest):
    """By what share a control valve's held quantity lies on the side of its setting that calls for throttling."""
    if part.type != "control_valve":
        return -np.inf
    if part.flow is not None:
        return flow_share - part.flow / max(largest, 1e-300)
    return outlet / part.outlet_pressure - 1 if part.outlet_pressure else 1 - inlet / part.inlet_pressure


def trial(seed):
    network = random_network(seed)
    try:
        record = hn.solve(network).to_dict()
    except hn.HydronetError as error:
        return Trial(FAILED, str(error))
    if found := list(faults(network, record)):
        return Trial(WRONG, "; ".join(found[:3]))
    return Trial(RIGHT, "" if record["stable"] else "were unstable, and said so", record["iterations"])


if __name__ == "__main__":
    run_campaign(trial, __doc__, 10_000)
