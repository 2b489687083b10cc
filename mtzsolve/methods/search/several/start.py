"""The search for itineraries of several tours."""

from collections.abc import Iterator

import numpy as np

from mtzsolve.methods.search.several.anneal import anneal
from mtzsolve.methods.search.several.rings import load, write_walk
from mtzsolve.methods.search.several.state import BEST, new_draft
from mtzsolve.methods.search.several.terrain import survey
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Search
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.itinerary import from_walk, legs


def start(board: Board, settings: Settings, lane: int) -> Search:
    return _Search(board, np.random.default_rng([settings.seed, lane]))


class _Search:
    def __init__(self, board: Board, rng: np.random.Generator) -> None:
        self._slices = _run(board, rng)

    def advance(self) -> float:
        return next(self._slices)


def _run(board: Board, rng: np.random.Generator) -> Iterator[float]:
    """Anneal from the board's itinerary again and again, for longer each time."""
    problem = board.problem
    terrain, grain = survey(problem)
    draft = new_draft(problem.n, problem.max_tours, int(rng.integers(2**63)))
    cities = np.arange(1, problem.size, dtype=np.uint32)
    walk = np.empty(problem.n + problem.max_tours, np.uint32)
    slices, fine = 4 + problem.n // 100, 10 * grain
    while True:
        tours = board.tours or [
            part.tolist() for part in np.array_split(rng.permutation(cities), problem.min_tours)
        ]
        load(terrain, draft, legs(tours, 0)[1].astype(np.uint32))
        for index, heat in enumerate(np.geomspace(0.6 * grain, 0.02 * grain, slices)):
            operations = 0
            for _ in range(8):
                done, within = anneal(terrain, draft, cities, 500, heat, fine)
                fine = min(max(fine * (0.95 if within > 250 else 1.05), 1.0), 2.0**43)
                operations += done
            due = (slices - 1 - index) % (1 + problem.n // 1000) == 0
            if due and draft.tally[BEST]["total"] < board.cutoff:
                board.offer(from_walk(walk[: write_walk(problem.n, draft.best, walk)]), "search")
            yield 2e-9 * operations
        if board.tours is None and not problem.complete:
            terrain = terrain._replace(hole=min(2 * terrain.hole, 2**46))
        slices += slices // 3
