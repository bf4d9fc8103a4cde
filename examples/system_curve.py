"""What head must a pump give to drive 6, 12 or 18 L/min through the collector field?"""

from pathlib import Path

import hydronet as hn

network = hn.load(Path(__file__).parents[1] / "models" / "collector_field.toml")
print(hn.system_curve(network, "pump", ["6 L/min", "12 L/min", "18 L/min"]))
print(hn.drop_curve(network, "collector_1", ["2 L/min", "4 L/min", "6 L/min"]))
