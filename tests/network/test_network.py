import pickle

import networkx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hydronet as hn
from hydronet import limits
from hydronet.network.structure import regions

PIPE = {"type": "pipe", "length": "20 m", "diameter": "25 mm"}
BANK = {"type": "tube_bank", "tubes": 2, "tube": PIPE, "layout": "U", "header_diameter": "0.1 m", "spacing": "0.1 m"}


@pytest.fixture
def network():
    network = hn.Network({"density": 900, "viscosity": "2 cP"}, "40 degC", "A loop")
    network.add_node("tank", pressure="2 bar", coordinates=[0, 1])
    network.add_edge("pump", "tank", "a", hn.Pump(curve=[["6 L/min", "10 m"]]))
    network.add_edge("line.1", "a", "b", **PIPE)
    network.add_edge("tank", "a", "b", type="valve", kv=4)
    network.add_edge("bank", "b", "tank", **BANK, orifices=["5 mm", "6 mm"])
    return network


def test_tables_graphs_and_pickles_give_it_back(network):
    assert hn.Network.from_dict(network.to_dict()) == network
    assert hn.Network.from_networkx(network.to_networkx()).to_dict() == network.to_dict()
    assert pickle.loads(pickle.dumps(network)) == network


def test_graph_attributes_serve_as_weights(network):
    assert network.to_networkx().edges["a", "b", "line.1"]["length"] == 20


def test_any_graph_becomes_a_network():
    grid = networkx.grid_2d_graph(2, 2)
    networkx.set_edge_attributes(grid, dict.fromkeys(grid.edges, PIPE))
    grid.nodes[0, 0]["pressure"], grid.nodes[1, 1]["outflow"] = "2 bar", 1.0
    result = hn.solve(hn.Network.from_networkx(grid))
    assert result.edges["0_0-0_1"].mass_flow == pytest.approx(0.5)


def test_a_graph_with_twin_names_is_refused():
    with pytest.raises(hn.ModelError, match="same name"):
        hn.Network.from_networkx(networkx.Graph([(1, "1")]))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda network: network.add_node("tank"), 'node "tank": is declared twice'),
        (lambda network: network.add_node("c", pressure=1e5, outflow=1), "exclude each other"),
        (lambda network: network.add_node("c", temperature=300), "none does"),
        (lambda network: network.add_node(" "), "not empty"),
        (lambda network: network.add_edge("pump", "a", "b", **PIPE), 'edge "pump": is declared twice'),
        (lambda network: network.add_edge("x", "a", "a", **PIPE), "two different nodes"),
        (lambda network: network.add_edge("x", "a", "c", **PIPE, lenght=1), 'Did you mean "length"'),
        (lambda network: network.add_edge("x", "a", "c", type="pip"), 'Did you mean "pipe"'),
        (lambda network: network.add_edge("x" * 201, "a", "c", **PIPE), "limit"),
    ],
)
def test_a_refused_part_leaves_it_as_it_was(network, build, message):
    before = network.to_dict(), list(network.nodes)
    with pytest.raises(hn.ModelError, match=message):
        build(network)
    assert (network.to_dict(), list(network.nodes)) == before


def test_too_many_edges_are_refused(network, monkeypatch):
    monkeypatch.setattr(limits, "EDGES", 3)
    with pytest.raises(hn.ModelError, match="has 4 edges; the limit is 3"):
        hn.Network.from_dict(network.to_dict())


def test_a_node_named_once_is_a_typo_unless_declared(network):
    network.add_edge("spur", "a", "tnak", **PIPE)
    with pytest.raises(hn.ModelError, match='Did you mean "tank"'):
        hn.Network.from_dict(network.to_dict())
    network.add_node("tnak")
    assert hn.Network.from_dict(network.to_dict()) == network


@pytest.mark.parametrize(
    ("path", "given", "value"),
    [
        ("pump.speed", "80 %", 0.8),
        ("line.1.Diameter", "1 in", 0.0254),
        ("edges.tank.kv", 2, 2),
        ("tank.pressure", "1 barg", 201325),
        ("tank.cv", 3, 3),
        ("a.outflow", "3.6 t/h", 1),
        ("bank.tube.length", "5 m", 5),
        ("bank.orifices.1", "7 mm", 0.007),
        ("temperature", "60 degC", 333.15),
        ("fluid.density", "0.8 g/cm3", 800),
    ],
)
def test_a_path_changes_a_copy(network, path, given, value):
    before = network.to_dict()
    assert network.with_values({path: given}).value(path) == pytest.approx(value)
    assert network.to_dict() == before


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pump.sped": 1}, 'Did you mean "speed"'),
        ({"pmp.speed": 1}, 'Did you mean "pump"'),
        ({"pump": 1}, "is not a path"),
        ({"bank.orifices.2": 0.001}, "entries 0 to 1"),
        ({"pump.speed": "3 m"}, 'edge "pump": speed'),
        ({"pump.speed": 1, "edges.pump.speed": 1}, "name the same input"),
    ],
)
def test_a_wrong_path_or_value_is_refused(network, changes, message):
    with pytest.raises(hn.ModelError, match=message):
        network.with_values(changes)


@given(st.lists(st.tuples(st.integers(0, 14), st.integers(0, 14)), max_size=25))
def test_regions_agree_with_networkx(pairs):
    graph = networkx.empty_graph(15)
    graph.add_edges_from(pairs)
    tail, head = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    assert regions(15, tail, head).tolist() == [min(networkx.node_connected_component(graph, n)) for n in graph]
