"""Figures in matplotlib, and the HTML report. Each plot draws on `ax`, or on a new pyplot figure, and returns it."""

from hydronet.plots.across_bank import bank
from hydronet.plots.along_tube import profile
from hydronet.plots.coil import spiral
from hydronet.plots.curves import drop_curve, pump
from hydronet.plots.diagram import network
from hydronet.plots.rankings import sensitivity
from hydronet.plots.report import write_report
from hydronet.plots.sweeps import sweep

__all__ = ["bank", "drop_curve", "network", "profile", "pump", "sensitivity", "spiral", "sweep", "write_report"]
