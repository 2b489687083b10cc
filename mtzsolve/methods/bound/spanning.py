"""The minimum spanning tree of the cities under prices, on the network's arcs or on all."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.bound.boruvka import Edges, blank_edges, lightest, merge
from mtzsolve.methods.bound.network import Network
from mtzsolve.methods.bound.scan import NOBODY, Labels
from mtzsolve.methods.kernels.jit import kernel


class Tolls(NamedTuple):
    """The arc from i to j weighs its cost + leave[i] + enter[j] − |heights[i] − heights[j]|."""

    leave: np.ndarray
    enter: np.ndarray
    heights: np.ndarray


def spanning_tree(network: Network, tolls: Tolls, exact: bool) -> Edges:
    """The tree takes no notice of its arcs' directions. An `exact` one joins the network."""
    edges = Edges(network.tails, network.heads, np.empty(len(network.tails)))
    live = _weigh(edges, network.costs, tolls, network.directed)
    groups, count = np.arange(network.n, dtype=np.int32), 0
    tree, best = blank_edges(network.n - 1), blank_edges(network.n)
    network.spend(2e-8 * len(live) + 6e-8 * network.n + 1e-4)
    while count < network.n - 1:
        live = live[: lightest(edges, live, groups, best)]
        for inward in (False, True)[: exact * (1 + network.directed)]:
            _undercut(network, tolls, groups, best, inward)
        count = merge(best, groups, tree, count)
    if exact:
        network.add(tree.tails, tree.heads)
    return tree


@kernel
def _weigh(edges: Edges, costs: np.ndarray, tolls: Tolls, directed: bool) -> np.ndarray:
    """Fill in the weights, and list the edges. One direction stands for both if they are alike."""
    live, count = np.empty(len(costs), np.uint32), 0
    for edge in range(len(costs)):
        tail, head = edges.tails[edge], edges.heads[edge]
        climb = abs(tolls.heights[tail] - tolls.heights[head])
        edges.weights[edge] = costs[edge] + tolls.leave[tail] + tolls.enter[head] - climb
        live[count] = edge
        count += directed | (tail < head)
    return live[:count]


def _undercut(
    network: Network, tolls: Tolls, groups: np.ndarray, best: Edges, inward: bool
) -> None:
    """Replace each group's lightest edge wherever some arc out of it, or into it, is lighter."""
    own, far = (tolls.enter, tolls.leave) if inward else (tolls.leave, tolls.enter)
    found = _anonymous(best.weights[groups] - own)
    network.scan(_anonymous(far), tolls.heights, groups, found, inward)
    cities = np.flatnonzero(found.sources[:, 0] != NOBODY)
    weights = found.values[cities, 0] + own[cities]
    order = np.argsort(weights, kind="stable")
    named, firsts = np.unique(groups[cities[order]], return_index=True)
    winners = cities[order[firsts]]
    ends = winners, found.sources[winners, 0]
    best.tails[named], best.heads[named] = ends[::-1] if inward else ends
    best.weights[named] = weights[order[firsts]]


def _anonymous(values: np.ndarray) -> Labels:
    return Labels(np.stack([values, values], 1), np.full((len(values), 2), NOBODY, np.int32))
