"""From what a user writes to a fluid."""

from functools import lru_cache

from hydronet.element import Element, plain_keys
from hydronet.errors import ModelError, quoted, suggestion
from hydronet.fields import keyword
from hydronet.properties.fluid import Fluid
from hydronet.properties.liquid import Columns, ConstantLiquid, TabulatedLiquid
from hydronet.properties.specs import Constants, FluidSpec, PropertyTable
from hydronet.properties.water import Water


def read_fluid(given: object) -> FluidSpec:
    if isinstance(given, Element):
        return given
    if isinstance(given, str):
        if keyword(given) in ("water", "steam"):
            return "water"
        raise ModelError(f"{quoted(given)} is not known. {suggestion(given, ['water'])}")
    fields = plain_keys(given)
    return PropertyTable(**fields) if "temperature" in fields else Constants(**fields)


@lru_cache(maxsize=64)
def fluid_for(spec: FluidSpec) -> Fluid:
    if isinstance(spec, Constants):
        return ConstantLiquid(**spec.given())
    if isinstance(spec, PropertyTable):
        return TabulatedLiquid("the fluid", "the table in the model", Columns(**spec.given()))
    return Water()
