"""The search for an itinerary of one tour."""

import threading
from collections.abc import Iterator
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np

from mtzsolve.methods.search.single.regions import Regions
from mtzsolve.methods.search.single.whole import Whole
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Search
from mtzsolve.methods.shared.settings import Settings

# A kick needs more cities than this.
_LISTED = 4
_SHORTEST_SLICE = 0.004
# What the lanes of one solve have in common.
_shared: WeakKeyDictionary[Board, Regions | Whole] = WeakKeyDictionary()
_sharing = threading.Lock()


def start(board: Board, settings: Settings, lane: int) -> Search:
    rng = np.random.default_rng([settings.seed, lane])
    if board.problem.n <= _LISTED:
        return _Slices(_list_all(board))
    with _sharing:
        if board not in _shared:
            kind = Regions if board.problem.matrix is None else Whole
            _shared[board] = kind(board.problem, board.tours)
        return _Slices(_shared[board].search(board, rng))


class _Slices:
    def __init__(self, steps: Iterator[float]) -> None:
        self._steps = steps

    def advance(self) -> float:
        work = 0.0
        while work < _SHORTEST_SLICE:
            work += next(self._steps)
        return work


def _list_all(board: Board) -> Iterator[float]:
    for tour in permutations(range(1, board.problem.size)):
        if board.problem.total([list(tour)]) is not None:
            board.offer([list(tour)], "search")
    while True:
        board.over.wait(_SHORTEST_SLICE)
        yield _SHORTEST_SLICE
