"""The search for itineraries of several tours."""

import math
import threading
from weakref import WeakKeyDictionary

import numpy as np

from mtzsolve.methods.search.several.annealer import Sliced
from mtzsolve.methods.search.several.evolution import Evolution
from mtzsolve.methods.search.several.hunt import hunt
from mtzsolve.methods.search.several.passes import Ledger, make_passes
from mtzsolve.methods.search.several.population import Population
from mtzsolve.methods.search.several.state import Terrain
from mtzsolve.methods.search.several.terrain import survey
from mtzsolve.methods.search.slices import Slices
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Search
from mtzsolve.methods.shared.settings import Settings

# Up to this many cities are annealed together.
_WHOLE = 2_500
# Past this many a proof is not to be expected, so there is no need for runs to repeat.
_PROVABLE = 1_200

# What the lanes of one solve share.
_commons: WeakKeyDictionary[Board, Ledger | tuple[Terrain, Population]] = WeakKeyDictionary()
_making = threading.Lock()


def start(board: Board, settings: Settings, lane: int) -> Search:
    return Slices(_search(board, settings, np.random.default_rng([settings.seed, lane])))


def _search(board: Board, settings: Settings, rng: np.random.Generator) -> Sliced[None]:
    problem = board.problem
    if board.tours is None:
        yield from hunt(board, rng)
    with _making:
        if board not in _commons:
            whole = problem.matrix is not None and problem.n <= _WHOLE
            _commons[board] = (survey(problem), Population()) if whole else Ledger(problem)
        common = _commons[board]
    finish = math.inf
    if settings.method == "search" or problem.n > _PROVABLE:
        finish = board.deadline - 0.05 - 1e-5 * problem.n
    if isinstance(common, Ledger):
        lanes = max(1, settings.workers - (settings.method != "search"))
        yield from make_passes(board, common, rng, finish, lanes)
    else:
        yield from Evolution(board, *common, rng, finish).run()
