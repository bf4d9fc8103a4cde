"""Which pump speed brings the dish receiver's outlet to 75 °C?"""

from pathlib import Path

import hydronet as hn

network = hn.load(Path(__file__).parents[1] / "models" / "dish_receiver.toml")
sized = hn.size(network, "pump.speed", {"receiver.outlet_temperature": "75 degC"})

print(sized)
print(f"\nThe pump then gives {sized.result.edges['pump'].pump_head:.2f} m of head.")
