from functools import cache

import pytest
from matplotlib.figure import Figure
from support.networks import CASES, model

import hydronet as hn


@pytest.fixture
def ax():
    return Figure((8.4, 6), layout="constrained").add_subplot()


@pytest.fixture(scope="session")
def solved():
    """A shipped model by its name, or a case as "folder/name"."""
    return cache(lambda name: hn.solve(hn.load(CASES / f"{name}.toml") if "/" in name else model(name)))


@pytest.fixture(scope="session")
def oddly_named():
    """The dish loop, with names that are markup to matplotlib, to a browser or to a terminal."""
    names = {
        "tank": "_tank $x_1$",
        "discharge": "<script>alert(1)</script>",
        "receiver_in": "a\x1b[31m\nb",
        "receiver": r"集 приёмник $\frac{$",
        "pump": "p" * 100 + "q" * 100,
    }
    table = model("dish_receiver").to_dict() | {"title": '</title><img src="x"> & $5 or $6'}
    table["nodes"] = {names.get(name, name): node for name, node in table["nodes"].items()}
    table["edges"] = {
        names.get(name, name): edge | {end: names.get(edge[end], edge[end]) for end in ("from", "to")}
        for name, edge in table["edges"].items()
    }
    return hn.solve(hn.Network.from_dict(table))
