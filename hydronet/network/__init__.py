"""Nodes and edges, the paths that name their inputs, and checks on how they are joined."""

from hydronet.network.network import Edge, Network
from hydronet.network.node import Node

__all__ = ["Edge", "Network", "Node"]
