import pytest

from mtzsolve.methods.shared.scheduler import Scheduler
from mtzsolve.methods.shared.state import SearchState, Stopped
from tests.methods.cuts.cases import make_problem


class Slices:
    """A search that does one unit of work a slice, and finds nothing."""

    count = 0

    def advance(self):
        self.count += 1
        return 1.0


def make_scheduler(workers=1, patience=1000):
    search, state = Slices(), SearchState(make_problem([[0, 1], [1, 0]]))
    scheduler = Scheduler(state, workers, lambda worker, wait: search)
    scheduler.patience = patience
    return scheduler, search


@pytest.mark.parametrize(
    ("workers", "patience", "slices"), [(1, 1000, 50), (1, 0, 6), (2, 1000, 0)]
)
def test_one_worker_takes_turns_by_work_and_gives_a_stale_search_less(workers, patience, slices):
    scheduler, search = make_scheduler(workers, patience)
    for _ in range(200):
        scheduler.spend(0.25)
    assert search.count == slices


def test_a_better_itinerary_freshens_the_search():
    scheduler, search = make_scheduler(patience=5)
    scheduler.search_until_stale(100)
    assert scheduler.stale and search.count == 6
    scheduler.state.offer([[1]], "search")
    scheduler.search(1)
    assert not scheduler.stale


def test_a_proof_does_not_wait_for_the_searchs_kernels():
    waits = []
    Scheduler(make_scheduler()[0].state, 1, lambda worker, wait: waits.append(wait)).spend(10)
    assert waits == [False]


def test_a_spare_worker_turns_to_the_proof_once_the_search_is_stale():
    scheduler, search = make_scheduler(2, patience=5)
    calls = []

    def job():
        calls.append(search.count)
        if len(calls) == 4:
            scheduler.state.stop(None)
        return len(calls) in (1, 2)

    with scheduler.enlist(job), pytest.raises(Stopped):
        scheduler.serve(1)
    assert calls == [6, 6, 6, 7]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_report_of_work_is_where_a_proof_stops(workers):
    scheduler, _ = make_scheduler(workers)
    scheduler.state.stop("interrupt")
    with pytest.raises(Stopped):
        scheduler.spend(0)


def test_a_call_for_help_takes_each_spare_worker_once_and_waits_for_none():
    scheduler, numbers = make_scheduler(3)[0], []

    def job(number):
        numbers.append(number)
        for _ in range(4 if number == 0 else 0):
            scheduler.help_out()

    scheduler.together(job)
    scheduler.together(numbers.append)
    scheduler.help_out()
    assert numbers == [0, 1, 2, 0]


@pytest.mark.parametrize(("patience", "searched"), [(0, 1), (5, 6)])
def test_a_spare_worker_helps_only_once_the_search_is_stale(patience, searched):
    (scheduler, search), calls = make_scheduler(2, patience), []

    def job(number):
        if number == 0:
            scheduler.serve(1)
        calls.append((number, search.count))
        scheduler.state.stop(None)

    with pytest.raises(Stopped):
        scheduler.together(job)
    assert calls == [(1, searched)]
