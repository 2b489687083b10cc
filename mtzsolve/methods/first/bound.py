"""A bound from each city's cheapest arcs."""

import numpy as np

from mtzsolve.methods.shared.neighbours import nearest
from mtzsolve.problem.integer import Problem


def first_bound(problem: Problem) -> int:
    """Every city is left once and entered once, and the base once a tour."""
    cities, base = np.arange(1, problem.size), np.zeros(problem.n, np.int64)
    out, home = problem.costs(base, cities), problem.costs(cities, base)
    if problem.matrix is None:
        closest = problem.costs(cities, nearest(problem, 1)[1:, 0])
        leave, enter = np.minimum(closest, home), np.minimum(closest, out)
    else:
        leave, enter = problem.matrix[1:].min(axis=1), problem.matrix[:, 1:].min(axis=0)
    return max(
        sum(leave.tolist()) + _base_arcs(problem, out),
        sum(enter.tolist()) + _base_arcs(problem, home),
    )


def _base_arcs(problem: Problem, costs: np.ndarray) -> int:
    count = int(np.clip(np.count_nonzero(costs < 0), problem.min_tours, problem.max_tours))
    return sum(np.sort(costs)[:count].tolist())
