"""Integer problems, every itinerary of one, and a run of the method with no search beside it."""

import contextlib
import itertools

import numpy as np

from mtzsolve.methods.cuts.method import run
from mtzsolve.methods.shared.board import Board, Stopped
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC, Problem
from tests.oracle import Case, optimum

KINDS = ["symmetric", "open", "directed"]


def make_problem(matrix, p=None, t=(1, 1)):
    n, matrix = len(matrix) - 1, np.array(matrix, np.int64)
    np.fill_diagonal(matrix, NO_ARC)
    fewest = max(t[0], -(-n // (p or n)))
    return Problem(n, min(p or n, n - fewest + 1), fewest, max(fewest, min(t[1], n)), matrix)


def random_matrix(rng, n, kind, low=1, high=100, holes=0.0):
    matrix = rng.integers(low, high, (n + 1, n + 1))
    matrix[rng.random(matrix.shape) < holes] = NO_ARC
    if kind != "directed":
        matrix = np.triu(matrix) + np.triu(matrix, 1).T
    if kind == "open":
        matrix[:, 0] = 0
    return matrix


def plane_matrix(rng, n):
    spots = rng.random((n + 1, 2)) * 1000
    return np.rint(np.linalg.norm(spots[:, None] - spots, axis=2))


def itineraries(problem):
    """Each valid itinerary, once."""
    for order in itertools.permutations(range(1, problem.size)):
        for t in range(problem.min_tours, problem.max_tours + 1):
            for breaks in itertools.combinations(range(1, problem.n), t - 1):
                tours = [list(order[a:b]) for a, b in itertools.pairwise((0, *breaks, problem.n))]
                if tours == sorted(tours) and max(map(len, tours)) <= problem.p:
                    yield tours


def best_total(problem):
    rows = [[None if cost == NO_ARC else cost for cost in row] for row in problem.dense.tolist()]
    return optimum(Case(rows, p=problem.p, least=problem.min_tours, most=problem.max_tours))


def prove(problem, board=None, crew=Crew, **settings):
    board = board or Board(problem)
    with contextlib.suppress(Stopped):
        run(board, crew(board, 1, lambda lane, wait: None), Settings(**settings))
    return board


def assert_proven(problem):
    board, best = prove(problem), best_total(problem)
    assert board.infeasible == (best is None)
    assert board.total == best
    assert best is None or board.bound == best
