"""Fluids from CoolProp. Its import takes seconds, so these modules are imported only for a name that needs them."""
