"""Which tube of the boiler wall runs hottest, where does it dry out, and is the split stable?"""

from pathlib import Path

import hydronet as hn

result = hn.solve(hn.load(Path(__file__).parents[1] / "models" / "once_through_wall.toml"))
wall = result.banks["wall"]
worst = wall.tubes[wall.worst_tube]

print(f"Tube {wall.starved_tube} gets the least flow, {wall.lowest_flow:.3f} kg/s.")
print(f"Tube {wall.worst_tube} is the hottest, at {worst.outlet_temperature - 273.15:.0f} °C.")
print(f"It boils from {worst.boiling_start:.1f} m to {worst.boiling_end:.1f} m.")
print("The split is statically", "stable." if result.stable else "unstable.")
for warning in result.warnings:
    print(warning)
