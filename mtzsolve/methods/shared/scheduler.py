"""The scheduler, which shares the workers between a proof and the search.

The proof runs on the first worker. Every other worker searches, and takes nodes of the proof's
tree while the search has stagnated, or with no node waiting, helps with one. With one worker the
two alternate. Their time is counted in work, never by the clock, so that such a run can be repeated
exactly.

Work is in nominal seconds: operations counted, times what one typically takes.
"""

import itertools
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from mtzsolve.methods.shared.state import SearchState

# The search's share of a worker, against 1 for the proof, once it has gone stale.
_STALE_SHARE = 0.1
# Its work without an improvement, for each pair of cities, that makes it stale at first.
PATIENCE = 3e-5
# A stale search's share of a worker that helps with a node, against 1 for the help.
_HELPING_SHARE = 0.25
# Seconds for which a worker stands by after the last call for help, and between looks at the tree.
_STANDING_BY, _GLANCE = 0.05, 0.005


class Search(Protocol):
    def advance(self) -> float:
        """Search for some 5 to 50 ms, exchange incumbents with `state`, and return the work."""


class Scheduler:
    """`make_search(worker, wait)` gives None while its kernels compile, unless told to wait."""

    def __init__(
        self, state: SearchState, workers: int, make_search: Callable[[int, bool], Search | None]
    ) -> None:
        self.state = state
        self.workers = workers
        self._make_search = make_search
        self._searches: dict[int, Search] = {}
        self._job: Callable[[], bool] | None = None
        self._worker = threading.local()
        self._searched = 0.0
        self._improved_at = 0.0
        self._best: int | None = None
        # The calls for help that are open. Each gives its next helper a number.
        self._calls: list[tuple[Callable[[int], None], Iterator[int]]] = []
        self._called, self._called_at = threading.Condition(), -_STANDING_BY
        # The work without an improvement after which the search is stale. A proof may change it.
        self.patience = PATIENCE * state.problem.size**2

    @property
    def stale(self) -> bool:
        return self._searched - self._improved_at > max(self.patience, self._improved_at / 2)

    def search(self, work: float, wait: bool = True) -> None:
        """Search on the caller's worker until this much is done on all workers together."""
        goal = self._searched + work
        while self._searched < goal and self._advance(wait):
            pass

    def search_until_stale(self, most: float, wait: bool = True) -> None:
        """Search on the caller's worker until that stops paying, or for `most` work."""
        goal = self._searched + most
        while self._searched < goal and not self.stale and self._advance(wait):
            pass

    def spend(self, work: float) -> None:
        """A proof reports its work here, often. It may hand the worker to the search, or stop."""
        self.state.check()
        if self.workers > 1 and not getattr(self._worker, "number", 0):
            return
        owed = getattr(self._worker, "owed", 0.0) + work * (_STALE_SHARE if self.stale else 1.0)
        while owed > 0:
            owed -= self._advance(wait=False) or owed
        self._worker.owed = owed

    @contextmanager
    def enlist(self, job: Callable[[], bool]) -> Iterator[None]:
        """Let spare workers call `job`, which does one piece of work or says that there is none."""
        earlier, self._job = self._job, job
        try:
            yield
        finally:
            self._job = earlier

    def together(self, job: Callable[[int], None]) -> None:
        """Call job(0), while any idle workers call it with 1, 2 and so on, below `workers`.

        They may come late or never, and are not waited for. So job(0) must see the work through.
        """
        call = job, itertools.count(1)
        with self._called:
            self._calls.append(call)
            self._called_at = time.monotonic()
            self._called.notify_all()
        try:
            job(0)
        finally:
            with self._called:
                self._calls = [other for other in self._calls if other is not call]
                self._called_at = time.monotonic()

    def help_out(self) -> None:
        """Answer a call of `together`, if one is open or comes in a moment."""
        with self._called:
            if not self._called.wait_for(lambda: self._calls, _GLANCE):
                return
            job, numbers = self._calls[0]
            if (number := next(numbers)) >= self.workers - 1:
                del self._calls[0]
        job(number)

    def serve(self, worker: int) -> None:
        """The main loop of a worker with no proof of its own. It ends by raising Stopped."""
        self._worker.number, owed = worker, 0.0
        while True:
            self.state.check()
            job, began = self._job, time.monotonic()
            if job is not None and self.stale and job():
                continue
            wanted = self._calls or began < self._called_at + _STANDING_BY
            if self.stale and wanted and owed <= 0:
                self.help_out()
                owed += _HELPING_SHARE * (time.monotonic() - began)
            else:
                self._advance(wait=True)
                owed = max(owed - (time.monotonic() - began), -_STANDING_BY)

    def _advance(self, wait: bool) -> float:
        self.state.check()
        worker = getattr(self._worker, "number", 0)
        if worker not in self._searches:
            search = self._make_search(worker, wait)
            if search is None:
                return 0.0
            self._searches[worker] = search
        work = self._searches[worker].advance()
        self._searched += work
        if self.state.objective != self._best:
            self._best, self._improved_at = self.state.objective, self._searched
        return work
