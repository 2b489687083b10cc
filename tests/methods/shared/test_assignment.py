import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from mtzsolve.methods.shared.assignment import assign, new_assignment, reduced
from mtzsolve.problem.integer import NO_ARC


@pytest.mark.parametrize(("low", "high"), [(0, 3), (-50, 50), (-9, -1), (0, 2**40)])
@pytest.mark.parametrize("size", [2, 7, 60])
def test_it_is_the_cheapest_and_its_duals_prove_it(low, high, size):
    matrix = np.random.default_rng(size).integers(low, high, (size, size))
    np.fill_diagonal(matrix, NO_ARC)
    found = new_assignment(size)
    assert sum(assign(matrix, found)) > 0
    least = matrix[linear_sum_assignment(np.minimum(matrix, 2**47))].sum()
    assert matrix[np.arange(size), found.successor].sum() == least
    assert found.leave.sum() + found.enter.sum() == least
    assert reduced(matrix, found.leave, found.enter).min() == 0
