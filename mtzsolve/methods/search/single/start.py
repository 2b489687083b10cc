"""The search for an itinerary of one tour."""

import threading
from collections.abc import Iterator
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np

from mtzsolve.methods.search.single.regions import Regions
from mtzsolve.methods.search.single.whole import Whole
from mtzsolve.methods.search.slices import SHORTEST_SLICE, Slices
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Search
from mtzsolve.methods.shared.settings import Settings

# A kick needs more cities than this.
_LISTED = 4
# What the lanes of one solve have in common.
_shared: WeakKeyDictionary[Board, Regions | Whole] = WeakKeyDictionary()
_sharing = threading.Lock()


def start(board: Board, settings: Settings, lane: int) -> Search:
    rng = np.random.default_rng([settings.seed, lane])
    if board.problem.n <= _LISTED:
        return Slices(_list_all(board))
    with _sharing:
        if board not in _shared:
            kind = Regions if board.problem.matrix is None else Whole
            _shared[board] = kind(board.problem, board.tours)
        return Slices(_shared[board].search(board, rng))


def _list_all(board: Board) -> Iterator[float]:
    for tour in permutations(range(1, board.problem.size)):
        if board.problem.total([list(tour)]) is not None:
            board.offer([list(tour)], "search")
    while True:
        board.over.wait(SHORTEST_SLICE)
        yield SHORTEST_SLICE
