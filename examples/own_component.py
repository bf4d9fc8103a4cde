"""A component of your own: a packed bed of spheres, by Ergun's equation. The solver finds the slopes."""

from typing import ClassVar

import hydronet as hn
from hydronet.fields import Fraction, Length


class PackedBed(hn.Component):
    type: ClassVar[str] = "packed_bed"  # model files can now name it
    length: Length
    diameter: Length
    grain: Length
    porosity: Fraction = 0.4

    def loss(self, flow: hn.Flow):
        # Fields and flows are arrays, with an entry for each bed.
        speed, solid = flow.volume_flow / self.flow_area, (1 - self.porosity) / self.grain
        resistance = 150 * flow.viscosity * solid + 1.75 * flow.density * abs(speed)
        return self.length * solid / self.porosity**3 * resistance * speed


network = hn.Network(fluid="therminol_66", temperature="250 degC")
network.add_node("tank", pressure="2 bar")
network.add_edge("pump", "tank", "top", type="pump", curve=[["20 m3/h", "2 m"]])
network.add_edge("fine", "top", "tank", PackedBed(length="4 m", diameter="0.5 m", grain="4 mm"))
network.add_edge("coarse", "top", "tank", type="packed_bed", length="4 m", diameter="0.5 m", grain="8 mm")
print(hn.solve(network))
