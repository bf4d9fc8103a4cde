"""Which inlet orifices even out the furnace wall, and how much is lost by drilling only four sizes?"""

from pathlib import Path

import hydronet as hn

network = hn.load(Path(__file__).parents[1] / "models" / "once_through_wall.toml")
exact = hn.balance(network)
drilled = hn.balance(network, sizes=4)
hn.save(drilled.network, "balanced_wall.toml")

print(drilled)
print(f"\nWith a bore for each tube, the outlets would differ by {exact.after.temperature_spread:.2f} K.")
