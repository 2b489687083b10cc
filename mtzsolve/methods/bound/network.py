"""The arcs between cities that an ascent works on, and the scans that add to them."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from mtzsolve.methods.bound.boxes import boxes_of
from mtzsolve.methods.bound.scan import HOLE, Labels, offers_of, scan
from mtzsolve.methods.first.walks import along_curve
from mtzsolve.methods.kernels.costs import costs_of
from mtzsolve.methods.shared.assignment import assign, new_assignment, reduced
from mtzsolve.problem.integer import Problem

_SCAN_STEP = 1.5e-9


class Network:
    """Cities are numbered from 0, and renumbered along a curve where there is no matrix.

    The arcs are sorted by tail. Unless the costs are `directed`, each has its reverse.
    A visit to a city costs its `offsets` more in the problem that was given than it does here.
    """

    def __init__(self, problem: Problem, spend: Callable[[float], None]) -> None:
        geometry = problem.geometry if problem.matrix is None else None
        if geometry is not None:
            geometry = geometry._replace(points=geometry.points[np.r_[0, along_curve(geometry)]])
            problem = replace(problem, geometry=geometry)
        self.directed, self.offsets = not problem.symmetric_cities, np.zeros(problem.size, np.int64)
        if self.directed:
            problem, self.offsets = _with_duals_off(problem, spend)
        self.problem, self.spend, self.n = problem, spend, problem.n
        self._boxes, onward = boxes_of(geometry), costs_of(problem)
        inward = np.ascontiguousarray(onward.matrix.T) if self.directed else onward.matrix
        spend(1e-8 * inward.size * self.directed)
        self._costs = onward, onward._replace(matrix=inward)
        cities, base = np.arange(self.n), np.full(self.n, -1)
        self.out, self.home = self.between(base, cities), self.between(cities, base)
        self._keys = np.empty(0, np.int64)
        self.add(cities[:-1], cities[1:])

    def between(self, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
        return np.minimum(self.problem.costs(tails + 1, heads + 1), HOLE).astype(float)

    def add(self, tails: np.ndarray, heads: np.ndarray) -> None:
        tails, heads = tails.astype(np.int64), heads.astype(np.int64)
        reverses = [] if self.directed else [heads * self.n + tails]
        keys = np.sort(np.concatenate([self._keys, tails * self.n + heads, *reverses]))
        self._keys = keys[np.diff(keys, prepend=-1) > 0]
        self.tails, self.heads = (part.astype(np.int32) for part in np.divmod(self._keys, self.n))
        self.costs = self.between(self.tails, self.heads)
        self.spend(5e-8 * len(keys))

    def scan(
        self, labels: Labels, heights: np.ndarray, groups: np.ndarray, best: Labels, inward: bool
    ) -> None:
        """Lower `best` by the offers over all arcs out of each city, or all arcs into it."""
        offers, city = offers_of(self._boxes, labels, heights, groups), 0
        while city < self.n:
            city, work = scan(self._costs[inward], self._boxes, offers, best, city)
            self.spend(_SCAN_STEP * work)


def _with_duals_off(problem: Problem, spend: Callable[[float], None]) -> tuple[Problem, np.ndarray]:
    """The ascent then starts from the assignment bound, which is often most of the way."""
    duals = new_assignment(problem.size)
    for work in assign(problem.dense, duals):
        spend(work)
    # The base has no fixed number of arcs, so its own duals stay on.
    leave, enter = np.r_[0, duals.leave[1:]], np.r_[0, duals.enter[1:]]
    matrix = reduced(problem.dense, leave, enter)
    return replace(problem, matrix=matrix, geometry=None), leave + enter
