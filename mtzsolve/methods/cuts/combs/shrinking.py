"""Padberg-Rinaldi shrinking of the support graph, which hides no violated comb."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.demands import NodeDemands
from mtzsolve.methods.cuts.network import EdgeNetwork, edge_codes, ends
from mtzsolve.methods.cuts.rows import Incidence, incidence
from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.shared.separation.graph import SupportGraph, contract, support

_ONE = 1 - 1e-6


class ShrunkGraph(NamedTuple):
    """The shrunk support graph. Edge k joins tails[k] to heads[k], and node 0 is the base alone."""

    graph: Incidence
    tails: np.ndarray
    heads: np.ndarray
    values: np.ndarray
    degrees: np.ndarray
    demands: NodeDemands


def shrunk(
    demands: NodeDemands, edges: np.ndarray, values: np.ndarray
) -> tuple[ShrunkGraph, np.ndarray]:
    """The shrunk support graph, and the node in it of each node that was given."""
    tails, heads = ends(edges.astype(np.int64))
    owners = _merge(len(demands.cities), tails, heads, values)
    nodes = int(owners.max()) + 1
    tails, heads = owners[tails], owners[heads]
    between = tails != heads
    codes = edge_codes(np.minimum(tails, heads), np.maximum(tails, heads))[between]
    edges, merged = np.unique(codes, return_inverse=True)
    values = np.bincount(merged, values[between])
    tails, heads = ends(edges)
    degrees = np.bincount(tails, values, nodes) + np.bincount(heads, values, nodes)
    graph = incidence(nodes, edges)
    tails, heads = tails.astype(np.uint32), heads.astype(np.uint32)
    return ShrunkGraph(graph, tails, heads, values, degrees, demands.merged(owners)), owners


def shrunk_by_city(
    network: EdgeNetwork, edges: np.ndarray, values: np.ndarray
) -> tuple[ShrunkGraph, np.ndarray]:
    """As `shrunk`, but with the two nodes of each city merged first if the network is directed."""
    if not network.directed:
        return shrunk(network.demands, edges, values)
    support, owners = shrunk(network.city_demands, edge_codes(*network.legs(edges)), values)
    return support, owners[network.city]


@hot
def _has_triangle(graph: SupportGraph, one: int, two: int) -> bool:
    """Whether some third city gets 1 from the two together."""
    for slot in range(graph.starts[one], graph.starts[one + 1]):
        third, value = graph.others[slot], graph.values[slot]
        for other in range(graph.starts[two], graph.starts[two + 1]):
            if graph.others[other] == third:
                value += graph.values[other]
        if value >= _ONE and third != two and third > 0:
            return True
    return False


@kernel
def _merge(size: int, tails: np.ndarray, heads: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Join the ends of an edge at 1 while they share a neighbour (Padberg and Rinaldi, 1990)."""
    graph, owners = support(size, tails, heads, values), np.empty(size, np.int64)
    for node in range(size):
        owners[node] = node
    while True:
        labels, nodes = np.full(len(graph.degrees), -1, np.int64), signed(0)
        for node in range(len(labels)):
            if labels[node] >= 0:
                continue
            labels[node] = nodes
            for slot in range(graph.starts[node], graph.starts[node + 1] if node else 0):
                mate = graph.others[slot]
                if labels[mate] >= 0 or graph.values[slot] < _ONE:
                    continue
                if _has_triangle(graph, node, mate) or _has_triangle(graph, mate, node):
                    labels[mate] = nodes
                    break
            nodes += 1
        if nodes == len(labels):
            return owners
        graph = contract(graph, labels, nodes)
        for node in range(size):
            owners[node] = labels[owners[node]]
