"""Puts a first run's wait for a proof's kernels to use."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace

from mtzsolve.methods.kernels.ready import compiling, is_ready, make_ready
from mtzsolve.methods.shared.board import Board, Stopped
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings

# Up to this many cities the model, which needs no kernels, may well finish before they compile.
_MODEL_CITIES = 150
_SEARCH_SLICE = 0.3


def await_kernels(group: str, board: Board, crew: Crew, settings: Settings) -> None:
    """Under `auto`, a small problem goes to the model meanwhile. A lone lane searches."""
    if not is_ready(group):
        modelled = settings.method == "auto" and board.problem.n <= _MODEL_CITIES
        beside = _model_beside(board, settings) if modelled else nullcontext(board.check)
        with compiling(group) as compiler, beside as trade:
            while not compiler.finished():
                trade()
                if settings.workers == 1:
                    crew.search(_SEARCH_SLICE, wait=not modelled)
    make_ready(group, board.check)


@contextmanager
def _model_beside(board: Board, settings: Settings) -> Iterator[Callable[[], None]]:
    """Solve the model on a board of its own, so that it can be stopped alone."""
    from mtzsolve.methods.mtz.method import run

    side = Board(board.problem, board.deadline)

    def solve() -> None:
        with suppress(Stopped, MemoryError):
            run(side, Crew(side, 1, lambda lane, wait: None), replace(settings, workers=1))

    def trade() -> None:
        if board.tours is not None:
            side.offer(board.tours, "search")
        tours, _, bound = side.snapshot()
        if tours is not None:
            board.offer(tours, "mtz")
        if bound is not None:
            board.raise_bound(bound, "mtz")
        board.check()

    trade()
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solve)
        try:
            yield trade
        finally:
            side.stop(None)
        solving.result()
