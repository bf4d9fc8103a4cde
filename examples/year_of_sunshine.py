"""Over a year of cloudless days, how hot does the dish receiver get, and what does the pump use?"""

from pathlib import Path

import numpy as np

import hydronet as hn

LATITUDE = np.radians(43)
PEAK_HEAT = 8e3

# A made-up year. Measured hours would come from a file: hn.sweep(network, cases="hours.csv").
hour = np.arange(8760)
season = np.sin(2 * np.pi * (hour / 24 - 80) / 365)
declination, hour_angle = np.radians(23.45) * season, np.radians(15) * (hour % 24 - 11.5)
sun_height = np.sin(LATITUDE) * np.sin(declination) + np.cos(LATITUDE) * np.cos(declination) * np.cos(hour_angle)
day = sun_height > 0.05
hours = {
    "hour": hour[day],
    "receiver.heat": PEAK_HEAT * sun_height[day] ** 0.4,
    "tank.temperature [degC]": 25 + 10 * season[day],
}

network = hn.load(Path(__file__).parents[1] / "models" / "dish_receiver.toml")
table = hn.sweep(network, cases=hours, report=["receiver.outlet_temperature", "pump.shaft_power"])
table.to_csv("year_of_sunshine.csv")

outlet = table["receiver.outlet_temperature"]
print(f"{table.converged.sum():,} of {len(table):,} hours of sun were solved; year_of_sunshine.csv holds each.")
print(f"The outlet is hottest in hour {table['hour'][np.nanargmax(outlet)]}, at {np.nanmax(outlet) - 273.15:.1f} °C.")
used, gained = np.nansum(table["pump.shaft_power"]), table["receiver.heat"].sum()
print(f"The pump uses {used / 1e3:.0f} kWh for {gained / 1e6:.1f} MWh of heat.")
