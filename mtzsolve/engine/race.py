"""Runs the methods on one integer problem, in threads, until the board says stop."""

import threading
import time
from collections.abc import Callable
from functools import partial

from mtzsolve.engine import plan
from mtzsolve.methods.first.bound import first_bound
from mtzsolve.methods.first.itinerary import first_itinerary
from mtzsolve.methods.shared.board import Board, Stopped
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings

_TICK = 0.05
# How long a lane gets to notice a stop. One that is deep in native code ends on its own later.
_GRACE = 0.5


def race(board: Board, settings: Settings, tick: Callable[[], None]) -> None:
    """`tick` is called on this thread several times a second, and may stop the board."""
    problem, proofs = board.problem, plan.proofs(board.problem, settings)
    # Gomory's algorithm is there to be watched, so nothing may finish ahead of it.
    if settings.solver != "gomory":
        tours = first_itinerary(problem)
        if tours is not None:
            board.offer(tours, "search")
        board.raise_bound(first_bound(problem), proofs[-1] if proofs else "search")
    elif board.tours is not None:
        board.raise_bound(first_bound(problem), "mtz")
    aided = plan.searches_beside(problem, settings)
    make_search = partial(plan.make_search, board, settings)
    crew = Crew(board, settings.workers, make_search if aided else lambda lane, wait: None)

    def lead() -> None:
        for method in proofs:
            plan.run_proof(method, board, crew, settings)
        if aided:
            crew.serve(0)
        board.stop(None)

    def spare(lane: int) -> None:
        board.over.wait(min(plan.head_start(problem, settings), board.remaining() / 4))
        crew.serve(lane)

    jobs = [lead, *(partial(spare, lane) for lane in range(1, settings.workers) if aided)]
    faults: list[BaseException] = []
    lanes = [threading.Thread(target=_guard, args=(j, board, faults), daemon=True) for j in jobs]
    try:
        _watch(board, tick)
        for lane in [] if board.over.is_set() else lanes:
            lane.start()
        while not board.over.wait(min(_TICK, board.remaining())):
            _watch(board, tick)
    finally:
        board.stop("interrupt")
        grace = time.monotonic() + _GRACE
        for lane in filter(threading.Thread.is_alive, lanes):
            lane.join(max(0.0, grace - time.monotonic()))
    if faults:
        raise faults[0]


def _watch(board: Board, tick: Callable[[], None]) -> None:
    tick()
    if board.remaining() == 0:
        board.stop("time-limit")


def _guard(job: Callable[[], None], board: Board, faults: list[BaseException]) -> None:
    try:
        job()
    except Stopped:
        pass
    except MemoryError:
        board.stop("memory")
    except BaseException as fault:
        faults.append(fault)
        board.stop(None)
