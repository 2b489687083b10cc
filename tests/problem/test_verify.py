from fractions import Fraction

import numpy as np
import pytest

from mtzsolve import Instance
from mtzsolve.problem.encoding import encode
from mtzsolve.problem.errors import InternalError
from mtzsolve.problem.verify import make_result
from mtzsolve.problem.violations import violations

HOLED = [[0, 1, 1, 1, 1], [1, 0, 1, None, 1], [1, 1, 0, 1, 1], [1, 1, 1, 0, 1], [None, 1, 1, 1, 0]]


def there_and_back(out, home, bound, **rules):
    return make_result(Instance([[0, out], [home, 0]], **rules), [[1]], Fraction(bound))


@pytest.mark.parametrize(
    ("tours", "message"),
    [
        ([[1, 2], [3]], "city '4' is never visited"),
        ([[1, 2], [4, 3, 2]], "city '2' is visited 2 times"),
        ([[1, 2], [4, 3], []], "tour 3 is empty"),
        ([[1, 0, 2], [4, 3]], "tour 1 passes through the base '0'"),
        ([[4, 1, 2, 3]], "tour 1 has 4 cities, but p is 3"),
        ([[4, 1], [2], [3]], "there are 3 tours, but t is ..2"),
        ([[1, 3], [4, 2]], "there is no arc from '1' to '3'"),
        ([[1, 2], [3, 4]], "there is no arc from '4' to '0'"),
    ],
)
def test_a_broken_rule_is_caught_by_every_check(tours, message):
    instance = Instance(HOLED, p=3, t="..2")
    assert message in violations(instance, tours)
    assert encode(instance).problem.total(tours) is None
    with pytest.raises(InternalError):
        make_result(instance, tours, Fraction(0))


def test_an_open_tour_needs_no_arc_home():
    instance, tours = Instance(HOLED, p=2, open=True), [[1, 2], [3, 4]]
    assert not violations(instance, tours)
    assert (
        make_result(instance, tours, Fraction(4)).total
        == encode(instance).problem.total(tours)
        == 4
    )


def test_the_potentials_keep_every_row_of_the_model():
    tours, p = [[4, 0, 5], [1, 3]], 3
    u = make_result(Instance(np.ones((6, 6)), base=2, p=p), tours, Fraction(0)).potentials
    assert u == [2, 1, 0, 2, 1, 3]
    used, cities = {(4, 0), (0, 5), (1, 3)}, [0, 1, 3, 4, 5]
    assert all(u[i] - u[j] + p * ((i, j) in used) <= p - 1 for i in cities for j in cities)


@pytest.mark.parametrize(
    ("out", "home", "total"),
    [
        (1, 2, "3"),
        (1.0, 2.0, "3"),
        (0.1, 0.2, "0.3"),
        (0.5, 0.5, "1.0"),
        (2**60 + 1, 2, str(2**60 + 3)),
    ],
)
def test_totals_are_summed_from_the_users_numbers(out, home, total):
    result = there_and_back(out, home, 0)
    assert repr(result.total) == repr(result.tours[0].distance) == total


@pytest.mark.parametrize(
    ("out", "home", "bound", "expected"),
    [
        (4, 6, "9.01", ("optimal", 10, 0)),
        (4, 6, 9, ("feasible", 9, 0.1)),
        (-4, -6, -11, ("feasible", -11, 0.1)),
        (-4, 4, -1, ("feasible", -1, None)),
        (0, 0, 0, ("optimal", 0, 0)),
        (10**9, 1, 10**9, ("feasible", 10**9, pytest.approx(1e-9))),
        (9.999999, 0.000001, "9.999999", ("feasible", 9.999999, 1e-7)),
        (9.9999999, 0.0000001, "9.99999", ("optimal", 9.99999, 1e-6)),
        (9.9999999, 0.0000001, "9.99998", ("feasible", 9.99998, 2e-6)),
    ],
)
def test_optimal_allows_a_gap_only_past_six_decimal_places(out, home, bound, expected):
    result = there_and_back(out, home, bound)
    assert (result.status, result.bound, result.gap) == expected


def test_a_bound_above_the_total_is_our_own_fault():
    with pytest.raises(InternalError, match="above a total"):
        there_and_back(4, 6, 11)
