"""Published formulas as plain functions of arrays, one module for each family.

Each carries its `source`, its `valid` ranges and its stated `error`. Friction factors are Darcy's.
"""

from hydronet.correlations import (
    corrugated,
    critical,
    helical,
    orifice,
    rifled,
    spiral,
    straight,
    two_phase,
    u_bend,
    void,
)
from hydronet.correlations.catalogue import register_correlation
from hydronet.correlations.record import Correlation

__all__ = [
    "Correlation",
    "corrugated",
    "critical",
    "helical",
    "orifice",
    "register_correlation",
    "rifled",
    "spiral",
    "straight",
    "two_phase",
    "u_bend",
    "void",
]
