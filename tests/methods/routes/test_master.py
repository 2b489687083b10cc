import numpy as np
import pytest

from mtzsolve.methods.routes.master import Centre, Master, Saved
from mtzsolve.methods.routes.rows import arc_row
from mtzsolve.methods.routes.split import link
from tests.methods.cuts.cases import make_problem
from tests.methods.routes.cases import ground_of

CITIES = np.arange(5)


def make_master(tours):
    ground = ground_of(make_problem(np.full((5, 5), 10), 2, (2, 4)))
    master = Master(
        ground, Saved(arc_row(CITIES == 0, CITIES > 0, 2, 4), ground.table(tours), None)
    )
    master.box(Centre(np.zeros(5)), 100.0)
    return master


def test_it_stays_feasible_under_splits_that_its_tours_cannot_meet():
    """Otherwise it would have no duals to price the missing tours with."""
    master = make_master([[1, 2], [3, 4]])
    master.add_rows(link(5, 1, 2, 0.5, True).sides()[0])
    master.add_rows(link(5, 2, 3, 0.5, True).sides()[1])
    assert 0 < master.solve().slack < np.inf
    master.add_tours(master.ground.table([[2, 3], [1, 4]]))
    solution = master.solve()
    assert (solution.value, solution.slack) == pytest.approx((60, 0))
    assert solution.duals.worth(master.rows)[0] == pytest.approx(60)


def test_a_saved_master_resumes_at_its_basis():
    master = make_master([[1, 2], [2, 3], [3, 1], [4], [1], [2]])
    value = master.solve().value
    resumed = Master(master.ground, master.save())
    resumed.box(Centre(np.zeros(5)), 100.0)
    assert (resumed.solve().value, resumed.lp.pivots) == (pytest.approx(value), 0)
