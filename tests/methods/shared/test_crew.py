import pytest

from mtzsolve.methods.shared.board import Board, Stopped
from mtzsolve.methods.shared.crew import Crew
from tests.methods.cuts.cases import make_problem


class Slices:
    """A search that does one unit of work a slice, and finds nothing."""

    count = 0

    def advance(self):
        self.count += 1
        return 1.0


def make_crew(workers=1, patience=1000):
    search, board = Slices(), Board(make_problem([[0, 1], [1, 0]]))
    crew = Crew(board, workers, lambda lane, wait: search)
    crew.patience = patience
    return crew, search


@pytest.mark.parametrize(
    ("workers", "patience", "slices"), [(1, 1000, 50), (1, 0, 6), (2, 1000, 0)]
)
def test_one_lane_takes_turns_by_work_and_gives_a_stale_search_less(workers, patience, slices):
    crew, search = make_crew(workers, patience)
    for _ in range(200):
        crew.spend(0.25)
    assert search.count == slices


def test_a_better_itinerary_freshens_the_search():
    crew, search = make_crew(patience=5)
    crew.search_until_stale(100)
    assert crew.stale and search.count == 6
    crew.board.offer([[1]], "search")
    crew.search(1)
    assert not crew.stale


def test_a_proof_does_not_wait_for_the_searchs_kernels():
    waits = []
    Crew(make_crew()[0].board, 1, lambda lane, wait: waits.append(wait)).spend(10)
    assert waits == [False]


def test_a_spare_lane_turns_to_the_proof_once_the_search_is_stale():
    crew, search = make_crew(2, patience=5)
    calls = []

    def job():
        calls.append(search.count)
        if len(calls) == 4:
            crew.board.stop(None)
        return len(calls) in (1, 2)

    with crew.enlist(job), pytest.raises(Stopped):
        crew.serve(1)
    assert calls == [6, 6, 6, 7]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_report_of_work_is_where_a_proof_stops(workers):
    crew, _ = make_crew(workers)
    crew.board.stop("interrupt")
    with pytest.raises(Stopped):
        crew.spend(0)
