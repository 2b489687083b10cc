"""How far apart the cities lie, which sets the first arcs and the size of each city's steps."""

import numpy as np

from mtzsolve.methods.bound.network import Network
from mtzsolve.methods.bound.scan import HOLE
from mtzsolve.methods.shared.neighbours import nearest

_MEASURED = 10


def join_neighbours(network: Network, count: int) -> np.ndarray:
    """Add the arcs to each city's nearest, and return the spacing of the cities around it."""
    cities, spreads = np.arange(network.n)[:, None], []
    for inward in (False, True)[: 1 + network.directed]:
        near = nearest(network.problem, _MEASURED, inward)[1:] - 1
        ends = np.broadcast_arrays(cities, near)
        tails, heads = ends[::-1] if inward else ends
        network.add(tails[:, :count].ravel(), heads[:, :count].ravel())
        costs = network.between(tails, heads)
        costs = np.where(costs < HOLE, costs, costs[:, :1])
        # A difference of costs is the same whatever constant has been added to them all.
        spreads.append((costs - costs[:, :1]).max(axis=1, initial=0))
    spread = np.mean(spreads, axis=0)
    spread = (spread + spread[np.c_[cities, near]].mean(axis=1)) / 2
    return spread + spread.mean() / 10 + 0.1
