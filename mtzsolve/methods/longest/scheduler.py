"""The scheduler of a decision problem, which runs on the workers of the solve that poses it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mtzsolve.methods.shared.scheduler import Scheduler
from mtzsolve.methods.shared.state import SearchState, Stopped


class DecisionScheduler(Scheduler):
    """The search keeps working on the outer problem. `report` is called whenever work is spent."""

    def __init__(self, state: SearchState, outer: Scheduler, report: Callable[[], None]) -> None:
        super().__init__(state, outer.workers, lambda worker, wait: None)
        self._outer, self._report = outer, report

    @property
    def stale(self) -> bool:
        return self._outer.stale

    def search(self, work: float, wait: bool = True) -> None:
        self._outer.search(work, wait)
        self.spend(0)

    def search_until_stale(self, most: float, wait: bool = True) -> None:
        self._outer.search_until_stale(most, wait)
        self.spend(0)

    def spend(self, work: float) -> None:
        self.state.check()
        self._outer.spend(work)
        self._report()
        self.state.check()

    def together(self, job: Callable[[int], None]) -> None:
        self._outer.together(job)

    def help_out(self) -> None:
        self._outer.help_out()

    @contextmanager
    def enlist(self, job: Callable[[], bool]) -> Iterator[None]:
        def outlasting_job() -> bool:
            # The end of one decision problem must not end the worker that helped with it.
            try:
                return job()
            except Stopped:
                return False

        with self._outer.enlist(outlasting_job):
            yield
