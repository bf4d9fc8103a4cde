"""Two equal boiling tubes share a flow. Will they share it evenly?"""

import hydronet as hn

network = hn.Network("water")
network.add_node("feed", inflow="0.133 kg/s", temperature="60 degC")
network.add_node("drum", pressure="30 bar")
for name in ("left", "right"):
    network.add_edge(
        name, "feed", "drum", type="pipe", length="20 m", diameter="10 mm", heat="60 kW", loss_coefficient=30
    )

print(hn.states(network))
