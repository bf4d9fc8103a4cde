from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.quiver import Quiver
from matplotlib.text import Text
from scipy.spatial.distance import pdist
from support.networks import build, pipe, square_law

import hydronet as hn
from hydronet.plots.layout import node_positions
from hydronet.plots.style import SHADES

ENDS = {"a": {"pressure": 3e5, "coordinates": [0, 0]}, "b": {"pressure": 2e5, "coordinates": [10, 0]}}


def arrows(ax):
    return next(artist for artist in ax.collections if isinstance(artist, Quiver))


def labels(ax):
    return [text.get_text() for text in ax.texts]


def test_parallel_edges_lie_apart_and_point_the_way_that_the_fluid_flows(ax):
    edges = {"along": ("a", "b", square_law(1e5)), "against": ("b", "a", square_law(2.5e4))}
    assert hn.plots.network(hn.solve(build(ENDS, edges)), ax=ax) is ax
    assert arrows(ax).U.tolist() == [1, 1]
    assert arrows(ax).Y[0] == -arrows(ax).Y[1] != 0
    assert sorted(labels(ax)) == ["a\n3 bar", "against\n2 kg/s", "along\n1 kg/s", "b\n2 bar"]
    narrow, wide = ax.collections[0].get_linewidths()
    assert narrow < wide


def test_nodes_stand_at_their_coordinates_in_the_colour_of_their_pressure(ax):
    hn.plots.network(hn.solve(build(ENDS, {"line": ("a", "b", pipe())})), ax=ax)
    nodes = next(artist for artist in ax.collections if artist.get_label() == "set pressure")
    assert nodes.get_offsets().tolist() == [[0, 0], [10, 0]]
    assert nodes.get_facecolors() == pytest.approx(SHADES([1.0, 0.0]))
    assert ax.child_axes[0].get_ylim() == (2, 3)
    assert ax.child_axes[0].get_ylabel() == "Absolute pressure (bar)"


def test_a_shut_edge_is_marked_and_no_pressure_or_direction_is_invented(ax, solved):
    hn.plots.network(solved("hydraulics/shut_valve"), ax=ax)
    assert {"gate\nshut", "behind\ncut off", "feed\nno flow"} <= set(labels(ax))
    assert [(line.get_label(), len(line.get_xdata())) for line in ax.lines] == [("shut", 1)]
    assert not any(isinstance(artist, Quiver) for artist in ax.collections)


def test_only_a_valve_that_holds_its_setting_is_marked_active(ax, solved):
    hn.plots.network(solved("valves/sustain_then_reduce"), ax=ax)
    (marker,) = (line for line in ax.lines if line.get_label() == "active valve")
    assert marker.get_xydata().tolist() == [list(text.xy) for text in ax.texts if text.get_text().startswith("psv")]


@pytest.mark.parametrize("name", ["dish_receiver", "collector_field", "salt_tower"])
def test_every_label_of_a_small_network_is_shown_and_none_covers_another(ax, solved, name):
    result = solved(name)
    hn.plots.network(result, ax=ax).figure.draw_without_rendering()
    assert {text.get_text().split("\n")[0] for text in ax.texts if text.get_visible()} == {*result.nodes, *result.edges}
    boxes = [Text.get_window_extent(text) for text in ax.texts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_large_network_is_a_map_with_every_edge_and_few_labels(ax):
    edges = {f"{u}-{v}": (str(u), str(v), pipe()) for u, v in nx.grid_2d_graph(40, 40).edges}
    result = hn.solve(build({"(0, 0)": {"pressure": 3e5}, "(39, 39)": {"outflow": 0.5}}, edges))
    hn.plots.network(result, ax=ax)
    assert len(ax.collections[0].get_segments()) == len(edges)
    assert len(ax.texts) < 15 and len(arrows(ax).U) < 600
    assert any(label.startswith("(39, 39)\nlowest") for label in labels(ax))


@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 9)), min_size=1, max_size=16), st.integers(0, 3))
def test_any_graph_gets_one_layout_that_keeps_its_nodes_apart_and_its_coordinates(links, placed):
    edges = {f"e{at}": (f"n{u}", f"n{(u + step) % 10}", pipe()) for at, (u, step) in enumerate(links)}
    names = list(dict.fromkeys(end for edge in edges.values() for end in edge[:2]))
    nodes = {name: {"coordinates": [50 * at, 7 * at**2]} for at, name in enumerate(names[:placed])}
    network = build({name: {"pressure": 1e5} | nodes.get(name, {}) for name in names}, edges)
    positions = node_positions(network)
    assert np.array_equal(positions, node_positions(network))
    assert pdist(positions).min() > 1e-6
    assert positions[: len(nodes)].tolist() == [node["coordinates"] for node in nodes.values()]


def test_like_branches_fan_out_between_their_manifolds():
    edges = {f"{end}{k}": (end, f"n{k}", pipe()) for k in range(5) for end in "ab"}
    a, b, *middles = node_positions(build({"a": {"pressure": 3e5}, "b": {"pressure": 2e5}}, edges))
    assert all(a[0] < x < b[0] for x, _ in middles)
    assert pdist(middles).min() > 0.15 * (b[0] - a[0])
