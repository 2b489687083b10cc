"""A first itinerary: one walk through every city, cut into equal tours."""

import numpy as np

from mtzsolve.problem.integer import NO_ARC, Problem
from mtzsolve.problem.itinerary import Tours


def first_itinerary(problem: Problem) -> Tours | None:
    """None if missing arcs get in the way."""
    walk = np.arange(1, problem.size) if problem.matrix is None else _nearest_next(problem.matrix)
    tours = [part.tolist() for part in np.array_split(walk, problem.min_tours)]
    return None if problem.total(tours) is None else tours


def _nearest_next(matrix: np.ndarray) -> np.ndarray:
    visited, walk = np.zeros(len(matrix), np.int64), [0]
    for _ in range(len(matrix) - 1):
        visited[walk[-1]] = 2 * NO_ARC
        walk.append(int((matrix[walk[-1]] + visited).argmin()))
    return np.array(walk[1:])
