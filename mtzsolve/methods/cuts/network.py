"""Every problem as one undirected graph, in which each node but the base has degree 2."""

from typing import NamedTuple

import numpy as np

from mtzsolve.problem.integer import NO_ARC, Problem
from mtzsolve.problem.itinerary import Tours, legs


class Quota(NamedTuple):
    """What decides how many tours a set needs. Node v counts for `sizes[v]` of the n cities."""

    sizes: np.ndarray
    n: int
    p: int
    min_tours: int


class Tariff(NamedTuple):
    """The edge (u, v) costs matrix[city[u], city[v]] − rebate[u] − rebate[v]."""

    matrix: np.ndarray
    city: np.ndarray
    rebate: np.ndarray


def edge_codes(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    return tails.astype(np.int32) << 16 | heads.astype(np.int32)


def ends(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return edges >> 16, edges & 0xFFFF


class Network:
    """Node 0 is the base, and an edge is the code of its two ends.

    Where direction matters, a city is two nodes, one to arrive at and one to leave from, joined
    by a `forced` edge that costs nothing (Jonker and Volgenant, 1983). That is the model on
    arcs, in a form to which every cut for edges applies. A single tour whose costs differ by
    direction only at the base, as an open one's do, needs only the base split.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        cities = np.arange(problem.size)
        self.directed = not (
            problem.symmetric or (problem.symmetric_cities and problem.max_tours == 1)
        )
        split = cities[1:] if self.directed else cities[: 0 if problem.symmetric else 1]
        self.city = np.r_[cities, split]
        self.size = len(self.city)
        self._arrival = cities.copy()
        self._arrival[split] = np.arange(problem.size, self.size)
        self.forced = edge_codes(split, self._arrival[split])
        sizes = np.zeros(self.size, np.int64)
        sizes[1 : problem.size] = 1
        self.quota = Quota(sizes, problem.n, problem.p, problem.min_tours)
        self.least_degree, self.most_degree = np.full((2, self.size), 2)
        self.least_degree[0], self.most_degree[0] = 2 * problem.min_tours, 2 * problem.max_tours
        exists = problem.dense != NO_ARC
        arcs = problem.dense[exists]
        # Every total is a multiple of this.
        self.step = int(np.gcd.reduce(arcs)) or 1
        self.tariff = Tariff(problem.dense, self.city, self._rebates(exists))
        self.dearest = int(np.abs(arcs).max(initial=1) + 2 * np.abs(self.tariff.rebate).max())
        # What the rebates take off every itinerary.
        unforced = 2 - np.bincount(np.r_[ends(self.forced)], minlength=self.size)
        self.offset = int(self.tariff.rebate @ unforced)

    def edges(self) -> np.ndarray:
        """All but the forced edges, with those of one tail together."""
        exists = self.problem.dense != NO_ARC
        if not self.directed:
            homeward = exists[:, 0] & (not self.problem.symmetric)
            exists = np.triu(exists)
            exists[:, 0] = homeward
        tails, heads = np.nonzero(exists)
        return edge_codes(tails, self._arrival[heads])

    def costs(self, edges: np.ndarray) -> np.ndarray:
        matrix, city, rebate = self.tariff
        tails, heads = ends(edges)
        costs = matrix[city[tails], city[heads]] - rebate[tails] - rebate[heads]
        return np.where(city[tails] == city[heads], 0, costs)

    def capacities(self, edges: np.ndarray) -> np.ndarray:
        """How often each edge can be used: twice, if it can make a tour by itself."""
        problem = self.problem
        alone = problem.symmetric and problem.n - 1 <= (problem.max_tours - 1) * problem.p
        return np.where(alone & (ends(edges)[0] == 0), 2.0, 1.0)

    def edges_of(self, tours: Tours) -> np.ndarray:
        """The edge of each leg."""
        tails, heads = legs(tours, 0)
        heads = self._arrival[heads]
        if not self.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        return edge_codes(tails, heads)

    def tours_of(self, edges: np.ndarray) -> Tours:
        """The walks from the base along these edges, which give every node its degree."""
        adjacent: list[list[int]] = [[] for _ in range(self.size)]
        for tail, head in zip(*(end.tolist() for end in ends(edges)), strict=True):
            adjacent[tail].append(head)
            adjacent[head].append(tail)
        # Walks start along the edges that leave the base, which this puts last.
        size = self.problem.size
        adjacent[0].sort(key=lambda node: (node >= size) == self.directed)
        tours = []
        while adjacent[0]:
            walk = [0]
            while len(walk) == 1 or walk[-1]:
                walk.append(adjacent[walk[-1]].pop())
                adjacent[walk[-1]].remove(walk[-2])
            tours.append([node for node in walk if 0 < node < size])
        return tours

    def _rebates(self, exists: np.ndarray) -> np.ndarray:
        """What each city's edges all cost, which would only blur the LP's view of the rest."""
        matrix, size = self.problem.dense, self.problem.size
        rebate = np.zeros(self.size, np.int64)
        leaving = np.where(exists.any(axis=1), matrix.min(axis=1), 0)
        if self.directed:
            leaving[0] = 0
            arriving = (matrix[1:] - leaving[1:, None]).min(axis=0)
            rebate[:size] = leaving
            rebate[size:] = np.where(exists[1:].any(axis=0), arriving, 0)[1:]
        else:
            inner = matrix[1:, 1:].min(axis=1)
            rebate[1:size] = np.where(inner == NO_ARC, 0, inner // 2)
        return rebate
