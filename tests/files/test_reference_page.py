import re
import tomllib
from pathlib import Path

import pytest

import hydronet as hn
from hydronet import components, limits
from hydronet.components.base import COMPONENT_TYPES
from hydronet.network import Node

PAGE = (Path(__file__).parents[2] / "docs/model-file.md").read_text("utf-8")
BUILT_IN = {name: kind for name, kind in COMPONENT_TYPES.items() if kind.__name__ in components.__all__}


def words_under(heading):
    section = re.search(rf"^#+ [^\n]*{heading}.*?(?=^#|\Z)", PAGE, re.M | re.S)[0]
    return set(re.findall(r"`(\w+)`", section))


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_field_of_an_edge_is_described(name):
    shared = words_under("Edges") | (words_under("Any tube") if issubclass(BUILT_IN[name], components.Tube) else set())
    assert set(BUILT_IN[name].model_fields) <= words_under(f"`{name}`") | shared


def test_every_field_of_a_node_is_described():
    assert set(Node.model_fields) <= words_under("Nodes")


@pytest.mark.parametrize("limit", ["NESTING", "NAME_CHARACTERS", "EDGES", "TUBES", "TURNS", "CELLS", "CURVE_POINTS"])
def test_the_limits_are_those_in_force(limit):
    assert f"| {getattr(limits, limit):,} " in PAGE


def test_the_examples_are_valid():
    loop, bank = map(tomllib.loads, re.findall(r"```toml\n(.*?)```", PAGE, re.S))
    bank |= {"fluid": "water", "nodes": {"inlet": {}, "outlet": {}}}
    assert [list(hn.Network.from_dict(model).edges) for model in (loop, bank)] == [["pump", "receiver"], ["wall"]]
