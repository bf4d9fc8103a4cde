"""What an edge can be: each component's fields, geometry and law."""

from hydronet.components.base import Component, Flow, Notice, component_from
from hydronet.components.orifice import Orifice
from hydronet.components.pipe import Pipe
from hydronet.components.pump import Pump
from hydronet.components.resistance import Resistance
from hydronet.components.tube import Tube
from hydronet.components.tube_bank import TubeBank
from hydronet.components.valve import CheckValve, ControlValve, Valve

__all__ = [
    "CheckValve",
    "Component",
    "ControlValve",
    "Flow",
    "Notice",
    "Orifice",
    "Pipe",
    "Pump",
    "Resistance",
    "Tube",
    "TubeBank",
    "Valve",
    "component_from",
]
