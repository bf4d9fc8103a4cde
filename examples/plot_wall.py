"""Which tube of the wall runs hottest, and where does it boil? Writes wall.png to the current folder."""

from pathlib import Path

from matplotlib.figure import Figure

import hydronet as hn

result = hn.solve(hn.load(Path(__file__).parents[1] / "models" / "once_through_wall.toml"))
worst = result.banks["wall"].worst_tube

figure = Figure((11, 7.5), layout="constrained")
axes = figure.subplots(2, 2)
hn.plots.bank(result, "wall", "mass_flow", ax=axes[0, 0])
hn.plots.bank(result, "wall", "outlet_temperature", ax=axes[0, 1])
hn.plots.profile(result, "wall", "temperature", tube=worst, ax=axes[1, 0])
hn.plots.drop_curve(result, "wall", tube=worst, ax=axes[1, 1])
figure.savefig("wall.png")
print(f"Tube {worst} is the worst. Wrote wall.png.")
