"""A few tours that lie near each other, annealed as a problem of their own."""

from dataclasses import replace

import numpy as np

from mtzsolve.methods.search.several.annealer import Annealer, Sliced
from mtzsolve.methods.search.several.state import Cooling
from mtzsolve.methods.search.several.terrain import survey
from mtzsolve.problem.integer import Problem
from mtzsolve.problem.itinerary import Tours, from_walk

# A part of points gets a matrix up to this size.
_DENSE = 1_500
# Nominal seconds to set up a part, and more for each of its cities.
_SETUP, _SETUP_A_CITY = 8e-4, 1e-5


def anneal_part(
    problem: Problem,
    tours: Tours,
    others: int,
    prices: np.ndarray,
    rng: np.random.Generator,
    cooling: Cooling,
    steps: int,
    seconds: float = np.inf,
) -> Sliced[tuple[int, Tours]]:
    """Return a saving and the tours that make it, to stand beside `others` more.

    `prices` is brought up to date for the part's cities.
    """
    rows = np.concatenate([[0], *tours])
    if len(rows) < 3:
        return 0, tours
    part = _restricted(problem, rows, others)
    annealer = Annealer(survey(part), prices[rows], rng)
    annealer.load(np.insert(np.arange(1, len(rows)), np.cumsum([len(t) for t in tours]), 0))
    before = annealer.best()
    yield _SETUP + _SETUP_A_CITY * part.n
    yield from annealer.run(cooling, steps, seconds)
    after = annealer.best()
    assert before is not None and after is not None
    prices[rows] = annealer.prices
    return before.total - after.total, from_walk(rows[after.walk])


def _restricted(problem: Problem, rows: np.ndarray, others: int) -> Problem:
    n = len(rows) - 1
    fewest = max(-(-n // problem.p), problem.min_tours - others)
    most = min(n, problem.max_tours - others)
    geometry, matrix = problem.geometry, None
    if geometry is not None:
        geometry = geometry._replace(points=geometry.points[rows])
    part = Problem(n, min(problem.p, n - fewest + 1), fewest, most, None, geometry, problem.open)
    if problem.matrix is not None:
        matrix = problem.matrix[np.ix_(rows, rows)]
    elif n <= _DENSE:
        places = np.arange(n + 1)
        blocks = np.array_split(places, 1 + n * n // 2**16)
        matrix = np.concatenate([part.costs(block[:, None], places[None]) for block in blocks])
    return replace(part, matrix=matrix)
