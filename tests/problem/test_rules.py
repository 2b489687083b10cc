import itertools
from dataclasses import replace

import numpy as np
import pytest

from mtzsolve import Instance
from mtzsolve.problem.encoding import encode
from mtzsolve.problem.obstacles import obstacle
from mtzsolve.problem.resources import Rounding
from mtzsolve.problem.rules import Length, Load, Rules
from mtzsolve.problem.violations import violations
from tests.oracle import mixed_case, optimum

ONES = np.ones((6, 6))


def itineraries(n):
    for order in itertools.permutations(range(1, n + 1)):
        for cuts in itertools.product([False, True], repeat=n - 1):
            ends = [0, *(k + 1 for k in range(n - 1) if cuts[k]), n]
            tours = [list(order[a:b]) for a, b in itertools.pairwise(ends)]
            if tours == sorted(tours):
                yield tours


def test_each_limit_tightens_the_others():
    load = Load(np.array([0, 6, 6, 6, 1, 1, 0]), 10)
    rules = Rules.tightest(6, None, None, None, load=load, min_cities=2)
    assert (rules.min_tours, rules.max_tours, rules.p, rules.most_cities) == (3, 3, 2, 2)
    assert rules.active == {"capacity"}
    assert not Rules.tightest(6, None, None, 2, load=load).consistent


def test_the_tours_that_a_set_needs():
    rules = Rules(9, 4, 3, 9, load=Load(np.arange(10) % 3, 5))
    assert [rules.tours_needed(*asked) for asked in [(4, 5), (5, 0), (2, 11)]] == [1, 2, 3]
    assert rules.tours_needed(np.array([4, 5, 2]), np.array([5, 0, 11])).tolist() == [1, 2, 3]


@pytest.mark.parametrize(("p", "least"), [(2, 1), (3, 1), (4, 1), (4, 2)])
def test_the_fewest_cities_in_one_of_so_many_tours(p, least):
    rules = Rules.tightest(6, p, None, None, min_cities=least)
    sizes = [[len(tour) for tour in tours] for tours in itineraries(6)]
    valid = [each for each in sizes if least <= min(each) and max(each) <= p]
    for tours in range(rules.min_tours, rules.max_tours + 1):
        assert rules.least_cities(tours) == min(min(each) for each in valid if len(each) <= tours)


def test_a_tour_fits_at_each_limit_and_not_past_it():
    load, length = Load(np.array([0, 4, 6, 7, 0]), 10), Length(np.array([0, 1, 1, 1, 1]), 20)
    rules = Rules(4, 3, 2, 2, 2, load, length)
    assert rules.fits([1, 2], 18) and rules.fits([1, 2, 4], 17)
    assert not any(rules.fits(*asked) for asked in [([1, 2], 19), ([1, 3], 0), ([1], 0)])


def test_equal_demands_become_a_cap_and_roomy_limits_go():
    rules = encode(Instance(ONES, demands=[0, *[0.1] * 5], capacity=0.3)).problem.rules
    assert (rules.p, rules.active) == (3, set())
    roomy = Instance(ONES, demands=[0, 1, 2, 3, 4, 5], capacity=1e300, max_length=1e300)
    assert encode(roomy).problem.rules.active == set()


@pytest.mark.parametrize("seed", range(150))
def test_the_integer_problem_admits_the_valid_itineraries_and_their_arcs(seed):
    case = mixed_case(seed, 1, 4)
    instance = case.instance()
    if obstacle(instance):
        assert optimum(case) is None
        return
    encoding = encode(instance)
    problem = encoding.problem
    for tours in itineraries(instance.n):
        valid = not violations(instance, encoding.to_rows(tours))
        admitted = problem.total(tours) is not None
        assert admitted == valid or (admitted and encoding.in_doubt(tours))
        if admitted:
            arcs = [arc for tour in tours for arc in itertools.pairwise([0, *tour, 0])]
            assert all(problem.usable_arcs[arc] for arc in arcs)


@pytest.mark.parametrize("hair", [-1e-13, 0, 1e-13])
def test_rounding_a_limit_has_a_direction(hair):
    points = [[0, 0], [1, 1], [2, 0.5], [0.3, 2]]
    length = Instance(coordinates=points).distances.between(np.arange(4), np.array([1, 2, 3, 0]))
    instance = Instance(coordinates=points, max_length=float(length.sum()) + hair)
    relaxed, restricted = encode(instance), encode(instance, None, Rounding.restricted)
    assert relaxed.problem.total([[1, 2, 3]]) is not None and relaxed.in_doubt([[1, 2, 3]])
    assert restricted.problem.total([[1, 2, 3]]) is None
    assert not relaxed.in_doubt([[1], [2], [3]])


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "haversine"])
def test_ways_without_a_matrix_are_no_longer_than_with_one(metric):
    points = np.random.default_rng(1).integers(0, 9, (40, 2))
    instance = Instance(coordinates=points, metric=metric, t=3, minimize="longest", end=7)
    problem = encode(instance).problem
    for exact, bound in zip(problem.ways, replace(problem, matrix=None).ways, strict=True):
        assert (bound <= exact).all() and bound.sum() > 0.5 * exact.sum()
