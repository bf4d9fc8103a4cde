"""How does the flow divide among three helical coils of different sizes? The network is built in code."""

import hydronet as hn

network = hn.Network(fluid="water", temperature="60 degC")
network.add_node("supply", inflow="1.5 m3/h")
network.add_node("return", pressure="1.5 barg")
for size in (200, 300, 400):
    coil = hn.HelicalCoil(diameter="12 mm", coil_diameter=f"{size} mm", pitch="20 mm", turns=15)
    network.add_edge(f"coil_{size}", "supply", "return", coil)

print(hn.solve(network))
