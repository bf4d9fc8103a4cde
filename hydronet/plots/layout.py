"""Where a network's nodes and edges lie in a drawing. The same network always gets the same layout."""

from collections import defaultdict

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import spsolve

from hydronet.arrays import Array, Index, Mask
from hydronet.network import Network

_PIVOTS = 30
_MOST_NODES_RELAXED, _MOST_NODES_FANNED = 150, 2000
_WIDTH_OVER_HEIGHT = 1.5


def node_positions(network: Network) -> Array:
    """The nodes' `coordinates`; those without are placed so that distances follow the number of edges between."""
    given = np.array([node.coordinates or (np.nan, np.nan) for node in network.nodes.values()])
    fixed = np.isfinite(given[:, 0])
    if fixed.sum() > 1 and not np.ptp(given[fixed], axis=0).any():
        fixed[:] = False  # all in one spot: placeholders, not a map
    if fixed.all():
        return given
    tail, head = network._ends()
    links = sparse.coo_matrix((np.ones(len(tail)), (tail, head)), shape=(len(given), len(given)))
    graph = ((links + links.T) > 0).astype(float).tocsr()
    labels = csgraph.connected_components(graph)[1]
    parts = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    positions = np.empty_like(given)
    positions[np.concatenate(parts)] = _side_by_side([_folded(_with_fans(graph[part][:, part])) for part in parts])
    elevation = np.array([node.elevation for node in network.nodes.values()])
    if (elevation - elevation.mean()) @ (positions[:, 1] - positions[:, 1].mean()) < -1e-6:
        positions[:, 1] *= -1
    return _pinned(graph, positions, given, fixed) if fixed.any() else positions


def edge_paths(network: Network, positions: Array, points: int) -> Array:
    """So many points along each edge, from `from` to `to`. Edges between the same two nodes bow apart."""
    tail, head = network._ends()
    _, pair, counts = np.unique(
        np.minimum(tail, head) * len(positions) + np.maximum(tail, head), return_inverse=True, return_counts=True
    )
    rank = np.argsort(np.argsort(pair, kind="stable")) - (np.cumsum(counts) - counts)[pair]
    bow = ((counts[pair] - 1) / 2 - rank) * np.minimum(0.3, 0.7 / counts[pair]) * np.sign(head - tail)
    chord, share = positions[head] - positions[tail], np.linspace(0, 1, points)[:, None]
    across = bow[:, None] * chord[:, ::-1] * [-1, 1]
    return positions[tail, None] + share * chord[:, None] + 4 * share * (1 - share) * across[:, None]


def _with_fans(graph: sparse.csr_matrix) -> Array:
    """Like branches between two manifolds would close up to a star, so one is laid out and the rest fan around it."""
    fans = _like_branches(graph) if graph.shape[0] <= _MOST_NODES_FANNED else []
    kept = np.ones(graph.shape[0], dtype=bool)
    for fan in fans:
        kept[fan[1:, 1:-1]] = False
    positions = np.zeros((len(kept), 2))
    positions[kept] = _connected(graph[kept][:, kept])
    for fan in fans:
        line = positions[fan[0]]
        across = (line[-1] - line[0])[::-1] * [-1, 1]
        positions[fan[:, 1:-1]] = line[1:-1] + np.linspace(0.4, -0.4, len(fan))[:, None, None] * across
    return positions


def _like_branches(graph: sparse.csr_matrix) -> list[Index]:
    """Each set of three or more equally long chains between the same two nodes, with a chain's nodes in each row."""
    links = nx.from_scipy_sparse_array(graph)
    chains = defaultdict(list)
    for inner in nx.connected_components(links.subgraph(node for node, degree in links.degree if degree == 2)):
        if len(ends := sorted(nx.node_boundary(links, inner))) == 2:
            first = next(node for node in inner if ends[0] in links[node])
            chains[*ends, len(inner)].append([ends[0], *nx.dfs_preorder_nodes(links.subgraph(inner), first), ends[1]])
    return [np.array(like) for like in chains.values() if len(like) > 2]


def _connected(graph: sparse.csr_matrix) -> Array:
    """Edges come out about one long, the long side level, and the first node to the left."""
    size = graph.shape[0]
    if size <= 2:
        return np.column_stack([np.arange(size), np.zeros(size)])
    positions = _from_pivots(graph)
    # Nodes with the same neighbours would lie on each other.
    positions += 0.1 * _edge_length(graph, positions) * np.random.default_rng(0).normal(size=(size, 2))
    if size <= _MOST_NODES_RELAXED:
        relaxed = nx.kamada_kawai_layout(nx.from_scipy_sparse_array(graph), pos=dict(enumerate(positions)))
        positions = np.array([relaxed[node] for node in range(size)])
    positions = (positions - positions.mean(axis=0)) / _edge_length(graph, positions)
    _, extents, directions = np.linalg.svd(positions, full_matrices=False)
    if extents[0] < 1.05 * extents[1] and (first := np.hypot(*positions[0])) > 0.1:
        directions = np.array([positions[0], positions[0, ::-1] * [-1, 1]]) / first
    positions = positions @ directions.T
    off_axis = np.argmax(np.abs(positions) > 0.1, axis=0)
    return positions * np.where(positions[off_axis, [0, 1]] > 0, [-1, 1], [1, -1])


def _folded(positions: Array) -> Array:
    """A long, thin layout winds to and fro in rows, to leave room for its labels."""
    length, thickness = np.ptp(positions, axis=0)
    along, across = positions[:, 0] - positions[:, 0].min(), positions[:, 1] - np.median(positions[:, 1])
    if thickness < 0.1 * length and len(positions) < length + 1.5:
        across = 0 * across  # a plain chain
    radius = np.abs(across).max() + 2 / np.pi
    rows = int(np.sqrt(length / (2 * radius * _WIDTH_OVER_HEIGHT)) + 0.7)
    if rows < 2 or length < 5 * radius + 1.5:
        return np.column_stack([along, across])
    period = (length + np.pi * radius) / rows
    straight, row = period - np.pi * radius, along // period
    turned = np.maximum(along % period - straight, 0) / radius
    reach = radius + across * (-1) ** row
    onward = np.minimum(along % period, straight) + reach * np.sin(turned)
    return np.column_stack([np.where(row % 2, straight - onward, onward), reach * np.cos(turned) - 2 * radius * row])


def _from_pivots(graph: sparse.csr_matrix) -> Array:
    """Multidimensional scaling on the distances to a few far-flung nodes, in time linear in the edges."""
    distances = [csgraph.dijkstra(graph, indices=0)]
    while len(distances) < min(_PIVOTS, graph.shape[0]):
        distances.append(csgraph.dijkstra(graph, indices=np.min(distances, axis=0).argmax()))
    squares = np.square(distances).T
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, values, _ = np.linalg.svd(centred, full_matrices=False)
    return vectors[:, :2] * np.sqrt(values[:2])


def _edge_length(graph: sparse.csr_matrix, positions: Array) -> float:
    tail, head = graph.nonzero()
    return float(np.hypot(*(positions[tail] - positions[head]).T).mean())


def _side_by_side(parts: list[Array]) -> Array:
    """Unconnected parts in rows."""
    sizes = np.array([np.ptp(part, axis=0) + 1 for part in parts])
    width = max(sizes[:, 0].max(), np.sqrt(_WIDTH_OVER_HEIGHT * sizes.prod(axis=1).sum()))
    placed, left, top, bottom = [], 0.0, 0.0, 0.0
    for part, (across, down) in zip(parts, sizes, strict=True):
        if left + across > width:
            left, top = 0.0, bottom
        placed.append(part - [part[:, 0].min() - left, part[:, 1].max() - top])
        left, bottom = left + across, min(bottom, top - down)
    return np.concatenate(placed)


def _pinned(graph: sparse.csr_matrix, free: Array, given: Array, fixed: Mask) -> Array:
    """Turn and scale the free layout on to the given nodes, then let each pull its neighbours along."""
    moved, wanted = free @ [1, 1j], given[fixed] @ [1, 1j]
    moved -= moved[fixed].mean()
    turn = np.vdot(moved[fixed], wanted - wanted.mean())
    if spread := moved[fixed].std():
        moved *= np.exp(1j * np.angle(turn)) * wanted.std() / spread
    moved += wanted.mean()
    stiffness = (csgraph.laplacian(graph) + 1e-6 * sparse.identity(len(free))).tocsr()[~fixed]
    moved[~fixed] -= spsolve(stiffness[:, ~fixed].astype(complex), stiffness[:, fixed] @ (wanted - moved[fixed]))
    return np.where(fixed[:, None], given, np.column_stack([moved.real, moved.imag]))
