"""Puts one model to an OR-Tools solver, and posts only what its answer proves."""

import math
import time
from dataclasses import replace

import numpy as np

from mtzsolve.methods.mtz.costs import within
from mtzsolve.methods.mtz.formulations import other_than
from mtzsolve.methods.mtz.model import Model
from mtzsolve.methods.mtz.solvers.job import Job, Listener, Report
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC
from mtzsolve.problem.itinerary import Tours

# The largest cost that a solver is given.
_LARGEST_COST = 2**26
# Up to this many rows, CP-SAT is never deaf to a stop for long, and runs in this process.
_PROMPT_ROWS = 6_000


def prove(
    board: Board,
    settings: Settings,
    model: Model,
    hint: Tours | None = None,
    others: float = math.inf,
) -> None:
    """Settle the model's itineraries. Those that it leaves out cost at least `others`.

    Coarse costs or a solver's tolerances can leave the bound just short. The best itinerary is
    then barred and the model solved again, since the runner-up's bound covers all the rest.
    """
    problem, gap = board.problem, settings.gap
    model = replace(model, integer_potentials=wants_integers(settings))
    arcs = problem.dense != NO_ARC if model.substituted else model.arcs
    while True:
        costs = within(_LARGEST_COST, problem.dense, arcs, board.cutoff)
        coefficients, constant = model.objective(costs.matrix)
        deadline = time.time() + board.remaining()
        job = Job(
            model,
            coefficients,
            int(constant),
            hint,
            settings.solver,
            deadline,
            gap,
            settings.seed,
            settings.verbose,
        )
        poster = _Poster(board, costs.unit, costs.offset, others)
        board.check()
        _solve(job, poster.post, board)
        board.check()
        if poster.bound >= min(board.cutoff, others) or poster.tours is None:
            return
        model = model.with_rows(other_than(model, poster.tours, problem.symmetric))
        hint, gap = None, 0


def wants_integers(settings: Settings) -> bool:
    """Potentials are real unless the user or the solver says otherwise."""
    return settings.potentials == "integer" or settings.solver in ("cp-sat", "gomory")


class _Poster:
    """Turns a solver's reports into the board's terms, and keeps the latest."""

    def __init__(self, board: Board, unit: int, offset: int, others: float) -> None:
        self._board, self._unit, self._offset, self._others = board, unit, offset, others
        self.tours: Tours | None = None
        self.bound = -math.inf

    def post(self, report: Report) -> None:
        if report.tours is not None and self._board.problem.total(report.tours) is not None:
            self.tours = report.tours
            self._board.offer(report.tours, "mtz")
        self.bound = max(self.bound, self._offset + self._unit * float(np.ceil(report.bound)))
        self._board.raise_bound(min(self.bound, self._others), "mtz")


def _solve(job: Job, listen: Listener, board: Board) -> None:
    if job.solver == "cp-sat" and job.model.constraints <= _PROMPT_ROWS:
        from mtzsolve.methods.mtz.solvers.cp_sat import solve
    else:
        from mtzsolve.methods.mtz.solvers.child import solve
    solve(job, listen, board.over.is_set)
