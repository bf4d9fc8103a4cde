"""Reading and writing files."""

from hydronet.files.model import load, save

__all__ = ["load", "save"]
