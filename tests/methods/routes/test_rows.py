"""No row may cut off an itinerary, and the two sides of a branch must keep each between them."""

import numpy as np
import pytest

from mtzsolve.methods.routes.bound import dual_bound
from mtzsolve.methods.routes.branch import Branch, edge_branch
from mtzsolve.methods.routes.coefficients import columns
from mtzsolve.methods.routes.flows import arc_flows, whole_itinerary
from mtzsolve.methods.routes.rows import Duals
from mtzsolve.methods.routes.separation import capacity_cuts, rank1_cuts
from mtzsolve.methods.routes.tables import table_of
from tests.methods.cuts.cases import itineraries, make_problem
from tests.methods.routes.cases import context_of
from tests.methods.routes.plain import arcs_of, coefficient, lines, random_rows


def level_context(n, p):
    return context_of(make_problem(np.ones((n + 1, n + 1)), p, (1, n)))


def as_matrix(rows, table, cities=0):
    starts, indices, values = columns(rows, table, cities)
    matrix = np.zeros((len(table), cities + rows.height))
    np.add.at(matrix, (np.repeat(np.arange(len(table)), np.diff(starts)), indices), values)
    return matrix


@pytest.fixture(scope="module", params=[3, 4])
def everything(request):
    """A context, its itineraries, and a function that gives each one's value in each row."""
    context = level_context(6, request.param)
    every = list(itineraries(context.problem))
    table = table_of([tour for tours in every for tour in tours])
    starts = np.cumsum([0, *map(len, every[:-1])])
    return context, every, lambda rows: np.add.reduceat(as_matrix(rows, table), starts)


def holds(rows, values):
    return (rows.lower <= values) & (values <= rows.upper)


def fractional(context, rng):
    """Halves of walks that together visit each city once, but need not make itineraries."""
    n, p = context.problem.n, context.problem.rules.p
    visits = np.concatenate([rng.permutation(n) + 1 for _ in range(2)])
    walks = np.array_split(np.roll(visits, 1), -(-2 * n // p))
    tours = [walk for walk in walks if np.diff(walk).all()]
    return table_of(tours), np.full(len(tours), 0.5)


@pytest.mark.parametrize("n", [6, 20, 70])
def test_columns_follow_the_definition_of_the_rows(n):
    rng, context = np.random.default_rng(n), level_context(n, min(n, 18))
    rows = random_rows(rng, context.problem, 12)
    # More than one word of rows that count arcs.
    for _ in range(13):
        rows = rows.joined(random_rows(rng, context.problem, 0))
    walks = [
        rng.integers(1, n + 1, rng.integers(1, context.problem.rules.p + 1)) for _ in range(40)
    ]
    table = table_of([walk[np.r_[True, np.diff(walk) != 0]] for walk in walks])
    for form in rows, rows.lifted():
        expected = [
            [tour.count(city) for city in range(1, n + 1)]
            + [coefficient(form, row, tour) for row in range(form.height)]
            for tour in lines(table)
        ]
        assert as_matrix(form, table, n).tolist() == expected


def test_any_cut_holds_for_every_itinerary_and_prices_give_a_floor(everything):
    context, _, values = everything
    for seed in range(4):
        rng = np.random.default_rng(seed)
        rows = random_rows(rng, context.problem, 20)
        prices = np.where(rows.upper < np.inf, -1, 1) * rng.random(rows.height)
        duals = Duals(np.r_[0, rng.normal(size=6)], prices)
        for form in rows, rows.lifted():
            assert holds(form, values(form)).all()
            earned = duals.cities.sum() + (values(form) @ prices).min()
            assert dual_bound(form, duals, 0).value <= earned + 1e-9


def test_separated_rank1_cuts_are_valid_and_violated(everything):
    context, _, values = everything
    found = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        tours, shares = fractional(context, rng)
        cuts = rank1_cuts(context, (tours, shares), random_rows(rng, context.problem, 5), True, rng)
        for form in cuts, cuts.with_node_memory(), cuts.lifted():
            assert not holds(form, shares @ as_matrix(form, tours)).any()
            assert holds(form, values(form)).all()
        found += cuts.height
    assert found


def test_separated_capacity_rows_are_valid_and_violated(everything):
    context, _, values = everything
    flows = arc_flows(7, np.array([[1, 2, 3, 4, 5, 0], [6, 0, 0, 0, 0, 0]], np.int16), np.ones(2))
    cuts = capacity_cuts(context, flows)
    assert cuts.height
    assert not holds(cuts, np.einsum("ra,ab,rb->r", cuts.before, flows, cuts.inside)).any()
    assert holds(cuts, values(cuts)).all()


def test_each_itinerary_is_on_one_side_of_a_branch_with_none_of_its_arcs_barred(everything):
    _, every, values = everything
    cities = np.arange(7)
    used = np.zeros((len(every), 7, 7), bool)
    for k, tours in enumerate(every):
        used[k][tuple(np.transpose([arc for tour in tours for arc in arcs_of(tour)]))] = True
    branches = [
        edge_branch(7, *arc, 0.5, both)
        for arc in [(0, 2), (2, 0), (3, 1)]
        for both in (False, True)
    ]
    branches += [edge_branch(7, 0, 4, 1.5, True), Branch(cities == 0, cities > 0, 3.5)]
    branches += [Branch(cities < 4, cities >= 4, value) for value in (0.5, 1.5, 2.5)]
    for branch in branches:
        sides = [holds(side, values(side))[:, 0] for side in branch.sides()]
        assert (sides[0] != sides[1]).all()
        for more, kept in enumerate(sides):
            assert not (used[kept] & branch.barred(bool(more))).any()


def test_whole_flows_give_back_their_itinerary():
    table = table_of([[1, 3, 2], [2, 3, 1], [4]])
    one_way, both_ways = (arc_flows(5, table, np.array(s)) for s in ([1.0, 0, 1], [0.5, 0.5, 1]))
    assert sorted(whole_itinerary(one_way, False)) == [[1, 3, 2], [4]]
    assert whole_itinerary(both_ways, False) is None
    assert sorted(min(t, t[::-1]) for t in whole_itinerary(both_ways, True)) == [[1, 3, 2], [4]]
