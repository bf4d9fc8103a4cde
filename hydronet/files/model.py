"""Model files: TOML, JSON and EPANET's input, told apart by their suffix."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydronet.errors import ModelError, located, quoted
from hydronet.files.encodings import ILLEGIBLE, require_legible
from hydronet.files.layout import json_text, toml_text
from hydronet.files.syntax import parse_json, parse_toml
from hydronet.files.text import FilePath, read_text, write_text
from hydronet.network import Network


def _parse_epanet(text: str) -> dict[str, Any]:
    from hydronet.files.epanet import model_table

    return model_table(text)


_PARSERS: dict[str, Callable[[str], Any]] = {".toml": parse_toml, ".json": parse_json, ".inp": _parse_epanet}
_WRITERS = {".toml": toml_text, ".json": json_text}


def load(path: FilePath) -> Network:
    """Read a `.toml` or `.json` model file, or the state at time zero of an EPANET `.inp` file."""
    with located(str(path)), _without_collection():
        text = read_text(path)
        # Notepad adds .txt to a name that it does not know.
        suffix = Path(Path(path).name.lower().removesuffix(".txt")).suffix
        if suffix not in _PARSERS:
            raise ModelError("is not named as a model. End its name in .toml, .json or, for EPANET, .inp.")
        if not text.strip():
            raise ModelError("is empty. A model needs a fluid, nodes and edges.")
        table = _PARSERS[suffix](text)
        if ILLEGIBLE in text:
            _require_legible(table)
        network = Network.from_dict(table)
    network.source = str(path)
    return network


def save(network: Network, path: FilePath) -> None:
    """Write a `.toml` or `.json` model file that loads as an equal network, with units as they were written."""
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise ModelError(f"{path}: a model cannot be saved as {quoted(suffix)}. End the name in .toml or .json.")
    write_text(path, _WRITERS[suffix](network.to_dict()))


@contextmanager
def _without_collection() -> Iterator[None]:
    """Loading makes many objects and no cycles, and looking for cycles among them would cost more than linear time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _require_legible(value: Any) -> None:
    if isinstance(value, str):
        require_legible(value)
    elif isinstance(value, dict):
        _require_legible([entry for entry in value.items() if entry[0] != "title"])
    elif isinstance(value, list | tuple):
        for item in value:
            _require_legible(item)
