"""The networks that the benchmarks solve, as the tables of a model file."""

import numpy as np

PIPE_LENGTH, PIPE_ROUGHNESS, SOURCE_PRESSURE, TEMPERATURE = 100.0, 1e-4, 6e5, 293.15
HEATED_LENGTH, HEATED_BORE, HEATED_ROUGHNESS = 10.0, 0.02, 3e-5


class Grid:
    """A square of pipes of mixed bores, fed at one corner and drawn from at every other node."""

    def __init__(self, side):
        self.nodes = side * side
        place = np.arange(self.nodes).reshape(side, side)
        self.tails = np.concatenate([place[:, :-1].ravel(), place[:-1].ravel()])
        self.heads = np.concatenate([place[:, 1:].ravel(), place[1:].ravel()])
        random = np.random.default_rng(side)
        self.bores = random.choice([0.15, 0.2, 0.25, 0.3], len(self.tails)) * max(1.0, side / 30) ** 0.5
        self.demands = random.uniform(0.5, 1.5, self.nodes) * min(2.0, 200 * max(1.0, side / 30) ** 1.3 / self.nodes)
        self.demands[0] = 0.0

    def table(self):
        nodes = {f"n{node}": {"outflow": demand} for node, demand in enumerate(self.demands.tolist())}
        pipe = {"type": "pipe", "length": PIPE_LENGTH, "roughness": PIPE_ROUGHNESS}
        pipes = enumerate(zip(self.tails.tolist(), self.heads.tolist(), self.bores.tolist(), strict=True))
        return {
            "fluid": "water",
            "temperature": TEMPERATURE,
            "nodes": nodes | {"n0": {"pressure": SOURCE_PRESSURE}},
            "edges": {
                f"p{at}": pipe | {"from": f"n{a}", "to": f"n{b}", "diameter": bore} for at, (a, b, bore) in pipes
            },
        }


def uneven(tubes):
    return 1 + 0.2 * np.sin(7 * np.linspace(0, 1, tubes))


def heated_tubes(tubes=60):
    """Parallel pipes of liquid water, with uneven lengths and heat."""
    pipe = {"type": "pipe", "from": "inlet", "to": "outlet", "diameter": HEATED_BORE, "roughness": HEATED_ROUGHNESS}
    shares = enumerate(uneven(tubes).tolist())
    return {
        "fluid": "water",
        "nodes": {"inlet": {"inflow": 0.3 * tubes, "temperature": 323.15}, "outlet": {"pressure": 1e6}},
        "edges": {f"t{at}": pipe | {"length": HEATED_LENGTH * share, "heat": 2e4 * share} for at, share in shares},
    }


def boiling_bank(tubes=1000):
    """Rifled tubes 30 m high that take water from 300 °C to a quality of about one half, unevenly heated."""
    ribs = {"ribs": 6, "rib_height": 1e-3, "rib_width": 4.5e-3, "helix_angle": "30 deg"}
    tube = {"type": "rifled_tube", "length": 30, "diameter": 0.0349, "heat": 7e5, "loss_coefficient": 5, **ribs}
    headers = {"layout": "U", "header_diameter": 0.05 * tubes**0.5, "spacing": 0.06}
    bank = {"type": "tube_bank", "tubes": tubes, "tube": tube, "heat_factors": uneven(tubes).tolist(), **headers}
    return {
        "fluid": "water",
        "nodes": {
            "inlet": {"inflow": 0.9 * tubes, "temperature": 573.15},
            "outlet": {"pressure": 16e6, "elevation": 30},
        },
        "edges": {"wall": bank | {"from": "inlet", "to": "outlet"}},
    }
