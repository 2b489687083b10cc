"""What the search needs to know of a problem, worked out once."""

import numpy as np

from mtzsolve.methods.kernels.costs import costs_of
from mtzsolve.methods.search.several.state import Terrain
from mtzsolve.methods.shared.neighbours import nearest
from mtzsolve.problem.integer import NO_ARC, Problem

KNOBS = np.array([10, 10, 0.5, 5, 1, 8, 3, 0, 0.5, 0.03, 0.3, 1.2, 0, 60, 88, 0, 0, 0, 0, 0.0])


def survey(problem: Problem) -> tuple[Terrain, float]:
    """The terrain, and its grain: what a small change to an itinerary typically costs."""
    count = 48 if problem.n <= 20_000 else 20
    onward = nearest(problem, count).view(np.uint32)
    reversible = problem.symmetric_cities
    inward = onward if reversible else nearest(problem, count, inward=True).view(np.uint32)
    grain = _grain(problem, onward)
    hole = NO_ARC
    if not problem.complete:
        dearest = problem.dense.max(initial=0, where=problem.dense < NO_ARC)
        hole = int(dearest + 2 * grain)
    metric = _seems_metric(problem, onward)
    terrain = Terrain(
        problem.n,
        problem.p,
        problem.min_tours,
        costs_of(problem),
        hole,
        onward,
        inward,
        reversible,
        metric,
        KNOBS,
    )
    return terrain, grain


def _grain(problem: Problem, onward: np.ndarray) -> float:
    """The mean spread of costs to a city's few nearest, which no shift of all costs alters."""
    rows = np.arange(1, problem.size, 1 + problem.n // 2_000)
    near = np.column_stack([onward[rows], np.zeros(len(rows), np.uint32)])
    costs = problem.costs(rows[:, None], near)
    for width in (8, near.shape[1]):
        some = costs[:, :width]
        least = some.min(axis=1, keepdims=True)
        spread = np.where(some < NO_ARC, some - least, 0).max(axis=1)
        if spread.any():
            # A few prohibitive costs must not set the scale.
            return max(1.0, float(np.minimum(spread, 10 * np.median(spread[spread > 0])).mean()))
    return 1.0


def _seems_metric(problem: Problem, onward: np.ndarray) -> bool:
    """Whether no detour through a near city is a short cut, give or take rounding."""
    if problem.geometry is not None:
        return True
    if not problem.complete or problem.n < 3:
        return False
    cities, near = np.arange(1, problem.size)[:, None], onward[1:, :1]
    ends = np.column_stack([onward[1:, 1:], np.zeros_like(near)])
    detours = problem.dense[cities, near] + problem.dense[near, ends] - problem.dense[cities, ends]
    return bool(detours.min() >= -1)
