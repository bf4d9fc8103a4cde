"""What does the dish loop look like? Writes dish_loop.png and dish_loop.html to the current folder."""

from pathlib import Path

from matplotlib.figure import Figure

import hydronet as hn

result = hn.solve(hn.load(Path(__file__).parents[1] / "models" / "dish_receiver.toml"))

figure = Figure((12, 10), layout="constrained")
axes = figure.subplots(2, 2)
hn.plots.network(result, ax=axes[0, 0])
hn.plots.spiral(result, ax=axes[0, 1])
hn.plots.pump(result, ax=axes[1, 0])
hn.plots.profile(result, "receiver", "reynolds", ax=axes[1, 1])
figure.savefig("dish_loop.png")

hn.plots.write_report(result, "dish_loop.html")
print("Wrote dish_loop.png and dish_loop.html.")
