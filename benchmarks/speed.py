"""hydronet beside its peers on the same work, in one run. Needs the `benchmarks` extra.

`hn.solve` is timed on a freshly loaded network, with the flows and pressures read from its result. Loading, and
the warnings with their test of stability, are timed apart.
"""

import argparse
import compileall
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

import hydronet as hn
from benchmarks import peers, work
from benchmarks.timing import best_time, in_turns, peak_bytes

ROOT = Path(__file__).parents[1]
# The peers' friction laws differ from ours below Re 4000, and EPANET's approximates Colebrook's.
AGREEMENT = 0.02


def solve_and_read(network):
    result = hn.solve(network)
    return result, result.edges.array("mass_flow"), result.nodes.array("pressure")


class Ours:
    def __init__(self, table, repeats):
        self.loading, network = best_time(hn.Network.from_dict, lambda: table, 1)
        self.seconds, (result, self.flows, *_) = best_time(solve_and_read, lambda: hn.Network.from_dict(table), repeats)
        megabytes = peak_bytes(lambda: solve_and_read(network)) / 1e6
        warning, _ = best_time(lambda result: result.warnings, lambda: hn.solve(network), min(repeats, 3))
        apart = f"loading {1e3 * self.loading:.0f} ms, warnings {1e3 * warning:.1f} ms"
        self.remark = f"{result.iterations} iterations, {megabytes:.1f} MB, {apart}"


def report(title, seconds, peer, peer_seconds, must, remark="", flows=None):
    """`must` is the least that the peer's time over ours may be."""
    ratio = peer_seconds / seconds
    if flows is not None:
        apart = np.abs(flows[0] - flows[1]).sum() / np.abs(flows[1]).sum()
        if not apart < AGREEMENT:
            sys.exit(f"{title}: the flows differ from {peer}'s by {apart:.1%}.")
        remark = f"flows within {apart:.2%}; {remark}"
    target = "" if must is None else f"must be {must:g}{'' if ratio >= must else ', MISSED'}; "
    times = f"{title:<26}{1e3 * seconds:9.3f} ms  {peer:<18}{1e3 * peer_seconds:9.1f} ms"
    print(f"{times} {ratio:8.2f} x  ({target}{remark})", flush=True)


def grids():
    for side, rounds in ((10, 200), (32, 30), (100, 4)):
        grid = work.Grid(side)
        table, net, title = grid.table(), peers.pandapipes_grid(grid), f"grid of {len(grid.tails):,} pipes"
        loaded = partial(hn.Network.from_dict, table)
        times = in_turns(rounds, (solve_and_read, loaded), (peers.pandapipes_flows, lambda net=net: net))
        ours, (seconds, theirs) = Ours(table, 1), times.min(axis=0)
        remark = f"median of the turns {np.median(times[:, 1] / times[:, 0]):.1f} x, {ours.remark}"
        report(title, seconds, "pandapipes", theirs, 10, remark, (ours.flows, peers.pandapipes_flows(net)))
    theirs, flows = peers.in_epanet(grid, 6)
    report(title, seconds, "EPANET", theirs, 0.5, "its iterations alone", (ours.flows, flows))


def large_grid():
    grid = work.Grid(225)
    ours = Ours(grid.table(), 1)
    seconds, flows = peers.in_epanet(grid, 1)
    script = (
        "import hydronet as hn; from benchmarks import work; hn.solve(hn.Network.from_dict(work.Grid(225).table()))"
    )
    remark = f"{ours.remark}; the whole process {process(['-c', script])[1] / 1e6:.0f} MB"
    report(f"grid of {len(grid.tails):,} pipes", ours.seconds, "EPANET", seconds, None, remark, (ours.flows, flows))


def sweep():
    grid, demands = work.Grid(3), np.linspace(1, 20, 10_000)

    def run(network):
        return hn.sweep(network, {"n8.outflow": demands}, report=["p0.mass_flow"])["p0.mass_flow"]

    seconds, flows = best_time(run, lambda: hn.Network.from_dict(grid.table()), 3)
    each, theirs = peers.sweep_in_pandapipes(grid, demands[::400])
    remark = f"{peak_bytes(lambda: run(hn.Network.from_dict(grid.table()))) / 1e6:.1f} MB"
    report("each of 10,000 cases", seconds / len(demands), "pandapipes", each, 200, remark, (flows[::400], theirs))


def heated():
    table = work.heated_tubes(60)
    ours, (seconds, flows) = Ours(table, 10), peers.in_tespy(table, 2)
    report("60 heated tubes", ours.seconds, "TESPy", seconds, 20, ours.remark, (ours.flows, flows))


def boiling():
    ours = Ours(work.boiling_bank(1000), 4)
    report(
        "1,000 boiling tubes",
        ours.seconds,
        "40,000 densities",
        peers.coolprop_densities(40_000, 4)[0],
        0.2,
        ours.remark,
    )


def start_up():
    # As pip does on installing, and did for the peer.
    compileall.compile_dir(ROOT / "hydronet", quiet=1)
    commands = ["-m", "hydronet", "solve", "models/dish_receiver.toml"], ["-c", "import pandapipes"]
    (seconds, memory), (theirs, _) = (min(process(command) for _ in range(7)) for command in commands)
    report(
        "hydronet solve, the dish", seconds, "import pandapipes", theirs, 4, f"the whole process {memory / 1e6:.0f} MB"
    )


def process(arguments):
    """The wall time and peak memory of a new Python process."""
    # A child's peak starts from its parent's size, so a small process in between does the measuring.
    watcher = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    command = [sys.executable, "-c", watcher, sys.executable, *arguments]
    seconds, peak = subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.split()
    return float(seconds), int(peak) * (1 if sys.platform == "darwin" else 1024)


PARTS = {part.__name__: part for part in (grids, large_grid, sweep, heated, boiling, start_up)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    print(f"{'work':<26}{'hydronet':>12}  {'peer':<30} {'peer / ours':>11}")
    for name in parser.parse_args().parts or PARTS:
        PARTS[name]()
