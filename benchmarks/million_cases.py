"""A million cases of a 12-pipe grid through the command, into a CSV file: is the time linear, the memory bounded?"""

import sys
import tempfile
from pathlib import Path

import hydronet as hn
from benchmarks import work
from benchmarks.speed import process

MOST_BYTES = 1e9


def run(folder, cases):
    model, rows = Path(folder, "grid.toml"), Path(folder, f"{cases}.csv")
    hn.save(hn.Network.from_dict(work.Grid(3).table()), model)
    options = ["--vary", f"n8.outflow=1:20:{cases}", "--report", "p0.mass_flow", "--report", "n8.pressure"]
    seconds, peak = process(["-m", "hydronet", "sweep", str(model), *options, "--csv", str(rows)])
    with rows.open() as stream:
        converged = sum(",true,true," in line for line in stream)
    print(f"{cases:>9,} cases, {converged:,} converged: {seconds:5.1f} s, {peak / 1e6:.0f} MB", flush=True)
    if converged < cases or peak > MOST_BYTES:
        sys.exit("MISSED: every case must converge, in under 1 GB.")
    return seconds, peak


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        small, large = run(folder, 100_000), run(folder, 1_000_000)
    print(f"Ten times the cases took {large[0] / small[0]:.1f} x the time and {large[1] / small[1]:.1f} x the memory.")
