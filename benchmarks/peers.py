"""The same work in pandapipes, EPANET and TESPy. Each `in_` function returns the best time and the flows."""

import logging
import os
import tempfile
import warnings
from pathlib import Path

import numpy as np

from benchmarks import work
from benchmarks.timing import best_time

# Of water at 20 °C and 6 bar, for the peers that must be told.
DENSITY, KINEMATIC_VISCOSITY = 998.4, 1.003e-6
_EPANET_VISCOSITY = 1.1e-5 * 0.3048**2


def pandapipes_grid(grid):
    import pandapipes

    net = pandapipes.create_empty_network(fluid="water")
    gauge = (work.SOURCE_PRESSURE - 101325) / 1e5
    pandapipes.create_junctions(net, grid.nodes, pn_bar=gauge, tfluid_k=work.TEMPERATURE)
    pandapipes.create_ext_grid(net, 0, p_bar=gauge, t_k=work.TEMPERATURE)
    pandapipes.create_sinks(net, np.arange(1, grid.nodes), grid.demands[1:])
    length, roughness = work.PIPE_LENGTH / 1e3, work.PIPE_ROUGHNESS * 1e3
    pandapipes.create_pipes_from_parameters(
        net, grid.tails, grid.heads, length, inner_diameter_mm=1e3 * grid.bores, k_mm=roughness
    )
    return net


def pandapipes_flows(net):
    import pandapipes

    with warnings.catch_warnings(action="ignore"):
        pandapipes.pipeflow(net, friction_model="colebrook", use_numba=True, max_iter_hyd=200, max_iter_colebrook=200)
    return net.res_pipe.mdot_from_kg_per_s.to_numpy()


def sweep_in_pandapipes(grid, demands):
    """The time for each case, and the first pipe's flow in each."""
    net = pandapipes_grid(grid)

    def every_case(net):
        flows = []
        for demand in demands:
            net.sink.loc[net.sink.index[-1], "mdot_kg_per_s"] = demand
            flows.append(pandapipes_flows(net)[0])
        return np.array(flows)

    seconds, flows = best_time(every_case, lambda: net, 2)
    return seconds / len(demands), flows


def in_epanet(grid, repeats):
    """Only the iterations are timed: not the reading, nor the ordering of the matrix."""
    from epanet import toolkit

    pipes = enumerate(zip(grid.tails, grid.heads, grid.bores, strict=True))
    lines = [
        "[JUNCTIONS]",
        *(f"n{node} 0 {1e3 * grid.demands[node] / DENSITY}" for node in range(1, grid.nodes)),
        f"[RESERVOIRS]\nn0 {(work.SOURCE_PRESSURE - 101325) / DENSITY / 9.80665}\n[PIPES]",
        *(f"p{at} n{a} n{b} {work.PIPE_LENGTH} {1e3 * bore} {1e3 * work.PIPE_ROUGHNESS}" for at, (a, b, bore) in pipes),
        "[OPTIONS]\nUNITS LPS\nHEADLOSS D-W\nACCURACY 1e-5",
        f"VISCOSITY {KINEMATIC_VISCOSITY / _EPANET_VISCOSITY}\n[END]",
    ]
    project = toolkit.createproject()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "grid.inp"
        path.write_text("\n".join(lines))
        toolkit.open(project, str(path), os.devnull, "")
    toolkit.openH(project)
    seconds, _ = best_time(lambda _: toolkit.runH(project), lambda: toolkit.initH(project, 10), repeats)
    flows = [toolkit.getlinkvalue(project, link + 1, toolkit.FLOW) for link in range(len(grid.tails))]
    toolkit.closeH(project)
    toolkit.deleteproject(project)
    return seconds, np.array(flows) * DENSITY / 1e3


def in_tespy(table, repeats):
    """Parallel heated pipes between a splitter and a merge, solved from a cold start like ours."""
    from tespy.components import Merge, Pipe, Sink, Source, Splitter
    from tespy.connections import Connection
    from tespy.networks import Network

    logging.disable(logging.WARNING)
    tubes, inlet = table["edges"], table["nodes"]["inlet"]

    def build():
        network = Network(iterinfo=False)
        splitter, merge = Splitter("splitter", num_out=len(tubes)), Merge("merge", num_in=len(tubes))
        feed, drain = (
            Connection(Source("feed"), "out1", splitter, "in1"),
            Connection(merge, "out1", Sink("drain"), "in1"),
        )
        feed.set_attr(fluid={"water": 1}, m=inlet["inflow"], T=inlet["temperature"])
        drain.set_attr(p=table["nodes"]["outlet"]["pressure"])
        entries = []
        for port, (name, tube) in enumerate(tubes.items(), 1):
            pipe = Pipe(name, L=tube["length"], D=tube["diameter"], ks=tube["roughness"], Q=tube["heat"])
            entries.append(Connection(splitter, f"out{port}", pipe, "in1", m0=inlet["inflow"] / len(tubes)))
            network.add_conns(entries[-1], Connection(pipe, "out1", merge, f"in{port}"))
        network.add_conns(feed, drain)
        return network, entries

    def solve(built):
        built[0].solve("design")
        return np.array([entry.m.val_SI for entry in built[1]])

    with warnings.catch_warnings(action="ignore"):
        return best_time(solve, build, repeats)


def coolprop_densities(count, repeats):
    """IF97 densities in one array call, over the states that the boiling bank passes through."""
    from CoolProp.CoolProp import PropsSI

    pressure, enthalpy = np.linspace(16.2e6, 16e6, count), np.linspace(1.34e6, 2.2e6, count)
    return best_time(lambda _: PropsSI("D", "P", pressure, "H", enthalpy, "IF97::Water"), lambda: None, repeats)
