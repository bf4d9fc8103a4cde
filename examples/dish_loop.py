"""What does the dish loop's pump deliver, and where does the receiver turn turbulent?"""

from pathlib import Path

import hydronet as hn

result = hn.solve(hn.load(Path(__file__).parents[1] / "models" / "dish_receiver.toml"))
pump, receiver = result.edges["pump"], result.edges["receiver"]

print(f"The pump delivers {60e3 * pump.volume_flow:.2f} L/min at {pump.pump_head:.2f} m.")
print(f"The receiver loses {receiver.pressure_drop / 1e3:.1f} kPa.")
print(f"Its outlet is at {receiver.outlet_temperature - 273.15:.1f} °C.")
for zone in receiver.zones:
    print(f"  {zone.regime} from {zone.start:.2f} m to {zone.end:.2f} m")
for warning in result.warnings:
    print(warning)
