"""Which inputs matter most to the circulation in the drum boiler's front wall?"""

from pathlib import Path

import hydronet as hn

network = hn.load(Path(__file__).parents[1] / "models" / "drum_boiler.toml")
print(hn.sensitivity(network, "front_wall.mass_flow"))
