import numpy as np
import pytest

import mtzsolve
from mtzsolve.methods.first.bound import first_bound
from mtzsolve.methods.first.itinerary import first_itinerary
from mtzsolve.methods.first.radial import radial_bound
from mtzsolve.problem.distances import Points
from mtzsolve.problem.encoding import encode
from mtzsolve.problem.metrics import Metric
from tests.methods.samples import scattered, solved_cases


def test_it_never_exceeds_the_optimum():
    for problem, best in solved_cases(range(400)):
        assert best is None or first_bound(problem) <= best


def test_the_radial_bound_follows_short_cuts():
    # The far city is 100 away, but 2 by way of either other.
    rows = [[0, 1, 1, 100], [1, 0, 9, 1], [1, 9, 0, 1], [100, 1, 1, 0]]
    problem = encode(mtzsolve.Instance(rows)).problem
    assert radial_bound(problem) <= problem.total([[1, 3, 2]])


@pytest.mark.parametrize("metric", Metric)
@pytest.mark.parametrize("open", [False, True])
def test_with_no_matrix_it_is_no_higher_and_still_useful(metric, open):
    dense, bare = scattered(400, metric, p=4, open=open)
    assert 0.98 * radial_bound(dense) < radial_bound(bare) <= radial_bound(dense)
    assert first_bound(bare) > 0.75 * dense.total(first_itinerary(dense))


def test_rounding_that_makes_every_short_leg_free():
    spots = np.c_[0.49 * np.arange(3000), np.zeros(3000)]
    problem = encode(mtzsolve.Instance(Points(spots, Metric.EUC), t=2, open=True)).problem
    assert first_bound(problem) <= problem.total([[1], list(range(2, 3000))])
