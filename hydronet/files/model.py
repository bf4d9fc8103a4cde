"""Model files, in TOML or JSON."""

import json
import os
import tomllib
from pathlib import Path

from hydronet.errors import ModelError, located
from hydronet.files.text import read_text, write_text
from hydronet.network import Network


def load(path: str | os.PathLike[str]) -> Network:
    """Read a `.toml` or `.json` model file."""
    with located(str(path)):
        text = read_text(path)
        try:
            table = json.loads(text) if Path(path).suffix.lower() == ".json" else tomllib.loads(text)
        except ValueError as error:
            raise ModelError(str(error)) from None
        network = Network.from_dict(table)
    network.source = str(path)
    return network


def save(network: Network, path: str | os.PathLike[str]) -> None:
    """Write a model file that loads as an equal network."""
    import tomli_w

    table = network.to_dict()
    write_text(path, json.dumps(table, indent=2) if Path(path).suffix.lower() == ".json" else tomli_w.dumps(table))
