"""How do the dish receiver's flow and outlet temperature follow the pump's speed, in weak and in full sun?"""

from pathlib import Path

import hydronet as hn

network = hn.load(Path(__file__).parents[1] / "models" / "dish_receiver.toml")
table = hn.sweep(
    network,
    {"receiver.heat": ["4 kW", "8 kW"], "pump.speed": [0.8, 0.9, 1.0, 1.1, 1.2]},
    report=["receiver.volume_flow", "receiver.outlet_temperature", "pump.shaft_power"],
)
print(table)
