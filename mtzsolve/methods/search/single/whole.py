"""The search where the whole tour fits in one matrix."""

from collections.abc import Iterator

import numpy as np

from mtzsolve.methods.search.single.improve import Improver, survey
from mtzsolve.methods.search.single.piece import cut_out, stops_of, tour_of
from mtzsolve.methods.shared.board import Board

_FIRST_POPULATION = 24
_LARGEST_POPULATION = 400


def search_whole(board: Board, rng: np.random.Generator) -> Iterator[float]:
    """Kicks for a quick start, then populations that grow, trading with the board throughout."""
    problem = board.problem
    stops = stops_of(problem, board.tours[0] if board.tours else list(range(1, problem.size)))
    piece = cut_out(stops, np.ones(len(stops), np.bool_))
    node_of = np.argsort(stops[: problem.size])
    graph = yield from survey(piece.matrix(problem), not problem.symmetric_cities)
    improver = Improver(graph, rng)
    posted, seen = improver.order, board.tours
    for work in _rounds(improver, len(stops)):
        if improver.order is not posted:
            found = piece.rearranged(improver.order)
            if found is not None and problem.total([tour_of(found)]) is not None:
                board.offer([tour_of(found)], "search")
        if board.tours is not seen and (seen := board.tours):
            order = np.arange(len(stops))
            order[1 : problem.size] = node_of[seen[0]]
            improver.consider(order)
        posted = improver.order
        yield work


def _rounds(improver: Improver, size: int) -> Iterator[float]:
    count = _FIRST_POPULATION
    while True:
        yield from improver.kick(size // 2)
        yield from improver.evolve(count)
        count = min(2 * count, _LARGEST_POPULATION)
