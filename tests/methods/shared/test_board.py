import math

import pytest

from mtzsolve.methods.shared.board import Board, Stopped
from mtzsolve.problem.errors import InternalError
from tests.methods.cuts.cases import make_problem

PROBLEM = make_problem([[0, 1, 5], [5, 0, 1], [1, 5, 0]], t=(1, 2))
BEST, MIDDLE, WORST = [[1, 2]], [[2], [1]], [[2, 1]]


def test_it_keeps_the_best_itinerary_and_the_best_bound():
    board = Board(PROBLEM)
    assert board.cutoff > 15
    assert [board.offer(tours, "a") for tours in (WORST, MIDDLE, MIDDLE, WORST)] == [1, 1, 0, 0]
    for bound, method in (1.2, "b"), (1.9, "c"), (-4, "d"), (-math.inf, "e"), (math.nan, "f"):
        board.raise_bound(bound, method)
    assert (board.snapshot(), board.cutoff, board.bound_by) == (([[1], [2]], 12, 2), 12, "b")
    board.check()


@pytest.mark.parametrize("bound", [2.5, 50, math.inf])
def test_a_bound_that_meets_the_total_ends_the_solve(bound):
    board = Board(PROBLEM)
    board.offer(BEST, "a")
    board.raise_bound(bound, "b")
    assert (board.bound, board.infeasible, board.stopped) == (3, False, None)
    assert board.over.is_set() and board.halt[0]
    with pytest.raises(Stopped):
        board.check()


def test_only_a_bound_above_the_ceiling_proves_infeasibility():
    board = Board(PROBLEM)
    board.raise_bound(PROBLEM.ceiling, "a")
    assert not board.infeasible
    board.raise_bound(math.inf, "a")
    assert board.infeasible and board.over.is_set()


@pytest.mark.parametrize(("bound", "tours"), [(0, [[1]]), (4, BEST), (math.inf, WORST)])
def test_an_invalid_itinerary_or_a_false_bound_is_our_own_fault(bound, tours):
    board = Board(PROBLEM)
    board.raise_bound(bound, "a")
    with pytest.raises(InternalError):
        board.offer(tours, "b")


def test_the_first_reason_to_stop_stands():
    board = Board(PROBLEM, enough=lambda total, bound: "gap" if total - bound < 10 else None)
    board.offer(WORST, "a")
    board.raise_bound(3, "a")
    assert not board.over.is_set()
    board.offer(MIDDLE, "a")
    board.stop("time-limit")
    assert board.stopped == "gap"
