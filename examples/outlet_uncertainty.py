"""How far can the dish receiver's outlet temperature be trusted?"""

from pathlib import Path

import hydronet as hn

network = hn.load(Path(__file__).parents[1] / "models" / "dish_receiver.toml")
tolerances = {"receiver.heat": "5 %", "*.diameter": "0.2 mm", "tank.temperature": "1 K"}
print(hn.uncertainty(network, "receiver.outlet_temperature", tolerances, samples=200))
