"""Chooses what runs on the first lane, beside the search."""

from importlib import import_module

from mtzsolve.methods.kernels.ready import is_ready, make_ready
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Crew, Search
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.integer import Problem

# Up to this many cities, the model is proven before kernels could even be loaded.
TINY = 12
# Tours up to this long are priced whole.
ROUTES_LONGEST = 25
ROUTES_CITIES = 1_200
CUTS_CITIES = 2_499


def refuse_oversized(size: int, settings: Settings) -> None:
    most = {"mtz": limits.MODEL_CITIES, "cuts": CUTS_CITIES + 1, "routes": CUTS_CITIES + 1}
    if size > most.get(settings.method, size):
        raise InputError(
            f"{size:,} cities are past the limit: --method {settings.method} takes at most "
            f"{most[settings.method]:,}; use --method auto"
        )


def proofs(problem: Problem, settings: Settings) -> list[str]:
    """The methods to run in turn, each until it ends the solve or has no more to give."""
    if settings.method != "auto":
        return [] if settings.method == "search" else [settings.method]
    if problem.n <= TINY:
        return ["mtz"]
    if problem.capped and problem.p <= ROUTES_LONGEST:
        return ["routes"] if problem.n <= ROUTES_CITIES else ["bound"]
    return ["cuts"] if problem.n <= CUTS_CITIES else ["bound"]


def searches_beside(problem: Problem, settings: Settings) -> bool:
    """The model's other forms run unaided, and a tiny model needs no aid."""
    if proofs(problem, settings) != ["mtz"]:
        return True
    return problem.n > TINY and settings.formulation == "tight" and settings.solver != "gomory"


def run_proof(method: str, board: Board, crew: Crew, settings: Settings) -> None:
    if method != "mtz":
        make_ready(f"mtzsolve.methods.{method}.warm_up", board.check)
    import_module(f"mtzsolve.methods.{method}.method").run(board, crew, settings)


def make_search(board: Board, settings: Settings, lane: int, wait: bool) -> Search | None:
    from mtzsolve.methods.search.method import kernel_group, start

    group = kernel_group(board.problem)
    if not (wait or is_ready(group)):
        return None
    make_ready(group, board.check)
    return start(board, settings, lane)
