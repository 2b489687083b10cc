"""The tight method: cut at the root, then solve on the arcs that the gap leaves."""

import math

import numpy as np

from mtzsolve.methods.mtz.formulations import tight
from mtzsolve.methods.mtz.model import Rules, trace
from mtzsolve.methods.mtz.prove import prove
from mtzsolve.methods.mtz.root import Root
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC
from mtzsolve.problem.itinerary import legs

# Arcs for each city in the first model.
_FIRST_ARCS = 5


def run_tight(board: Board, crew: Crew, settings: Settings) -> None:
    """A poor incumbent rules few arcs out, so the most promising ones are solved first."""
    problem = board.problem
    rules = Rules(problem.p, problem.min_tours, problem.max_tours)
    root = solved_root(board, crew)
    floors, room = root.prices.floors, int(_FIRST_ARCS * problem.size)
    if np.count_nonzero(floors < board.cutoff) > room:
        crew.search_until_stale(1e-4 * problem.size**2, wait=False)
    while True:
        hint, total, _ = board.snapshot()
        useful = floors[floors < (board.cutoff if total is None else total)]
        others = math.inf if len(useful) <= 1.5 * room else np.partition(useful, room)[room] + 1
        arcs = floors < min(others, useful.max(initial=-NO_ARC) + 1)
        if hint is not None:
            arcs[legs(hint, 0)] = True
        prove(board, settings, tight(arcs, rules, root.sets), hint, others)
        if others == math.inf:
            return
        room *= 3


def solved_root(board: Board, crew: Crew) -> Root:
    """Cut and price the root LP, and post its bounds and any itinerary that it lands on."""
    root = Root(board.problem, crew.spend)
    for bound in root.rounds():
        tours = trace(root.flow > 0.5)
        if board.problem.total(tours) is not None:
            board.offer(tours, "mtz")
        # The last step of a proof is left to the solver that the result names.
        if board.cutoff - bound > 1e-6 * abs(bound):
            board.raise_bound(bound, "mtz")
    return root
