"""Redraw the README's pictures: python docs/draw_images.py"""

import io
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image

import hydronet as hn

DOCS = Path(__file__).parent
MODELS = DOCS.parent / "models"


def save(figure: Figure, name: str) -> None:
    """With a small palette, to keep the file small."""
    picture = io.BytesIO()
    figure.savefig(picture, dpi=100)
    Image.open(picture).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(DOCS / "images" / name)


dish = hn.solve(hn.load(MODELS / "dish_receiver.toml"))
figure = Figure((9.6, 4.8), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=[5, 4])
hn.plots.spiral(dish, ax=left)
hn.plots.profile(dish, "receiver", "reynolds", ax=right)
save(figure, "spiral_zones.png")

wall = hn.solve(hn.load(MODELS / "once_through_wall.toml"))
figure = Figure((9, 3.4), layout="constrained")
for ax, quantity in zip(figure.subplots(1, 2), ("mass_flow", "outlet_temperature"), strict=True):
    hn.plots.bank(wall, quantity=quantity, ax=ax)
save(figure, "wall.png")
