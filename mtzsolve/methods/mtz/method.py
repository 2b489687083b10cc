"""The paper's model, in the formulation and the solver that the settings name."""

from mtzsolve.methods.mtz.formulations import UNAIDED
from mtzsolve.methods.mtz.model import Rules
from mtzsolve.methods.mtz.prove import prove
from mtzsolve.methods.mtz.tight import run_tight
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC, Problem


def run(board: Board, crew: Crew, settings: Settings) -> None:
    problem = board.problem
    if settings.formulation == "tight":
        run_tight(board, crew, settings)
    else:
        model = UNAIDED[settings.formulation](problem.dense != NO_ARC, _stated_rules(problem))
        prove(board, settings, model)


def _stated_rules(problem: Problem) -> Rules:
    """Leave out the limits on t that only follow from n and p, since stating them is help."""
    n, p, fewest, most = problem.n, problem.p, problem.min_tours, problem.max_tours
    if fewest == most:
        return Rules(p, fewest, most)
    return Rules(p, fewest if (fewest - 1) * p >= n else None, most if most < n else None)
