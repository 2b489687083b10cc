"""The search for more points than a matrix can hold: one region of the tour at a time."""

from collections.abc import Iterator

import numpy as np

from mtzsolve.methods.search.single.improve import Improver, survey
from mtzsolve.methods.search.single.piece import cut_out, stops_of, tour_of
from mtzsolve.methods.shared.board import Board
from mtzsolve.problem.metrics import embed


def search_regions(board: Board, rng: np.random.Generator) -> Iterator[float]:
    problem = board.problem
    assert problem.geometry is not None
    points = embed(problem.geometry.metric, problem.geometry.points)[0]
    while True:
        stops = stops_of(problem, board.tours[0] if board.tours else list(range(1, problem.size)))
        away = np.square(points - points[rng.integers(problem.size)]).sum(axis=1)[stops]
        inside = np.zeros(len(stops), np.bool_)
        inside[np.argsort(away)[:600]] = True
        piece = cut_out(stops, inside | np.roll(inside, -1))
        improver = Improver((yield from survey(piece.matrix(problem), False)), rng)
        yield from improver.kick(600)
        found = piece.rearranged(improver.order)
        if found is not None:
            board.offer([tour_of(found)], "search")
