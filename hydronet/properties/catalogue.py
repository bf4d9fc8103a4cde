"""From what a user writes to a fluid."""

from collections.abc import Callable, Mapping
from functools import lru_cache

from hydronet.element import plain_keys
from hydronet.errors import ModelError, quoted
from hydronet.fields import is_list
from hydronet.properties import heat_transfer
from hydronet.properties.fluid import Fluid
from hydronet.properties.liquid import Columns, ConstantLiquid, TabulatedLiquid
from hydronet.properties.specs import GLYCOLS, Constants, FluidSpec, Glycol, PropertyTable
from hydronet.properties.spelling import FluidName, squeezed
from hydronet.properties.water import Water

# Made once, so that its table outlives a sweep over more fluids than the cache holds.
_WATER = Water()
_BUILT_IN: dict[str, Callable[[], Fluid]] = {
    "water": lambda: _WATER,
    "solar_salt": heat_transfer.solar_salt,
    "therminol_vp1": heat_transfer.therminol_vp1,
    "therminol_66": heat_transfer.therminol_66,
    "syltherm_800": heat_transfer.syltherm_800,
}
_OUR_NAMES = (*_BUILT_IN, *GLYCOLS)
_WATER_NAMES = dict.fromkeys(("water", "steam", "h2o", "r718"), "water")
_INCOMP_NAMES = {
    "tvp1": "therminol_vp1",
    "t66": "therminol_66",
    "s800": "syltherm_800",
    "meg": "ethylene_glycol",
    "mpg": "propylene_glycol",
}
# By CoolProp's back end, the spellings that mean one of our own fluids.
_SPELLINGS = {
    "": {squeezed(name): name for name in _OUR_NAMES} | _WATER_NAMES | _INCOMP_NAMES,
    "if97": _WATER_NAMES,
    "incomp": _INCOMP_NAMES,
    "heos": {},
}


def read_fluid(given: object) -> FluidSpec:
    """A fluid as a network holds it, from a name or a table of fields.

    >>> read_fluid("Therminol VP-1"), read_fluid("propylene glycol 30 %").to_dict()
    ('therminol_vp1', {'name': 'propylene_glycol', 'fraction': 0.3})
    """
    if isinstance(given, Constants | PropertyTable | Glycol):
        return given
    if isinstance(given, str):
        return _named(FluidName.read(given))
    if not isinstance(given, Mapping):
        raise ModelError(f'must be a name such as "water", or a table of fields, not {quoted(given)}.')
    fields = {name: value for name, value in plain_keys(given).items() if value is not None}
    if "name" in fields or "fraction" in fields:
        if not isinstance(name := fields.get("name"), str):
            return Glycol(**fields)
        if len(fields) == 1:
            return read_fluid(name)
        if fields.keys() & PropertyTable.model_fields.keys():
            raise ModelError("has both a name and properties of its own. Keep one or the other.")
        return Glycol.from_fields(fields | {"name": _SPELLINGS[""].get(squeezed(name).removeprefix("incomp::"), name)})
    if "temperature" in fields and not any(map(is_list, fields.values())):
        raise ModelError(
            "temperature belongs here only as a list, beside lists of properties. "
            "State the network's temperature outside the fluid."
        )
    return PropertyTable(**fields) if any(map(is_list, fields.values())) else Constants(**fields)


def _named(wanted: FluidName) -> FluidSpec:
    name = _SPELLINGS[wanted.back_end].get(wanted.key)
    if name in GLYCOLS and wanted.fraction is not None:
        return Glycol(name=name, fraction=wanted.fraction)
    if name in GLYCOLS or (name is None and "glycol" in wanted.key and not wanted.back_end):
        example = name or GLYCOLS["prop" in wanted.key]
        raise ModelError(
            f"{quoted(wanted.text)} needs the kind of glycol and its share of the mass. "
            f'Write it like "{example} 30 %" or {{ name = "{example}", fraction = 0.3 }}.'
        )
    if name is not None:
        wanted.refuse_fraction()
        return name
    if wanted.back_end == "if97":
        raise ModelError(f'{quoted(wanted.text)}: IF97 describes only water. Write "water".')
    from hydronet.properties.coolprop.names import coolprop_name

    return coolprop_name(wanted, _OUR_NAMES)


@lru_cache(maxsize=256)
def fluid_for(spec: FluidSpec) -> Fluid:
    """The properties of a fluid that `read_fluid` returned."""
    if isinstance(spec, Constants):
        return ConstantLiquid(**spec.given())
    if isinstance(spec, PropertyTable):
        return TabulatedLiquid("the fluid", "the table in the model", Columns(**spec.given()))
    if isinstance(spec, Glycol):
        return heat_transfer.glycol(spec.name, spec.fraction)
    if spec in _BUILT_IN:
        return _BUILT_IN[str(spec)]()
    from hydronet.properties.coolprop.names import coolprop_fluid

    return coolprop_fluid(spec)
