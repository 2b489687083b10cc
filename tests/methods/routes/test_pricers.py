"""Pricing, fixing and enumeration, against every tour of a small graph under random prices."""

import itertools
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from mtzsolve.methods.routes.labelling_pricer import LabellingPricer
from mtzsolve.methods.routes.ng_routes import NgNeighbourhoods, nearest_neighbourhoods
from mtzsolve.methods.routes.pool import EnumeratedPool
from mtzsolve.methods.routes.pricer import EXACT_EFFORT
from mtzsolve.methods.routes.rows import Duals, Rows
from mtzsolve.methods.routes.tables import table_of
from mtzsolve.methods.shared.state import Stopped
from mtzsolve.problem.integer import NO_ARC
from tests.methods.cuts.cases import KINDS, make_problem, random_matrix
from tests.methods.routes.cases import RULE_MIXES, context_of, with_rules
from tests.methods.routes.plain import arcs_of, coefficient, lines, random_rows

CLOSE = 1e-6
# Samples before this one have no rule but p.
PLAIN = 36


class Sample(NamedTuple):
    """`reduced` has the reduced cost of every tour."""

    graph: LabellingPricer
    rows: Rows
    duals: Duals
    reduced: dict

    def cost(self, tour):
        return sum(int(self.graph.context.problem.dense[arc]) for arc in arcs_of(tour))

    def price(self, tour):
        earned = sum(y * coefficient(self.rows, row, tour) for row, y in enumerate(self.duals.rows))
        return self.cost(tour) - self.duals.cities[list(tour)].sum() - earned

    def limit(self, share):
        """A limit that about this share of the tours are below, and none is near."""
        values = np.unique(np.round(list(self.reduced.values()), 5))
        return values[int(share * (len(values) - 1))] + 5e-6 + CLOSE


def make_sample(seed):
    rng = np.random.default_rng(seed)
    n, p = [(7, 1), (9, 2), (8, 3), (7, 4), (6, 5), (6, 6)][seed % 6]
    low, high = (0, 4) if seed % 5 == 0 else (-20, 100)
    matrix = random_matrix(rng, n, KINDS[seed // 6 % 3], low, high, holes=0.2)
    matrix[0, 1] = matrix[1, 0] = 1
    problem = make_problem(matrix, p, (1, n))
    if seed >= PLAIN:
        names, p = RULE_MIXES[seed % len(RULE_MIXES)], None if n < 7 else p
        problems = (with_rules(problem, rng, names, p) for _ in range(100))
        problem = next((ruled for ruled in problems if ruled.rules.consistent), problem)
    rules = problem.rules
    # Pricing leaves p to the number of tours where that implies it.
    rules = rules if rules.capped or not (rules.load or rules.length) else replace(rules, p=n)
    ng = nearest_neighbourhoods(problem, rng.integers(1, n + 1))
    graph = LabellingPricer(context_of(problem), problem.dense < NO_ARC, ng)
    # Past 15 rank-1 cuts, the counters take a second word.
    rows = random_rows(rng, problem, rng.choice([0, 3, 20]))
    signs = np.where(rows.upper < np.inf, -1, 1)
    cities = np.r_[0, rng.uniform(0, 0.8 * high, n)]
    duals = Duals(cities, signs * rng.uniform(0, high / 6, rows.height))
    sample = Sample(graph, rows, duals, {})
    for length in range(1, rules.p + 1):
        for tour in itertools.permutations(range(1, n + 1), length):
            if all(graph.alive[arc] for arc in arcs_of(tour)) and rules.fits(
                tour, sample.cost(tour)
            ):
                sample.reduced[tour] = sample.price(tour)
    return sample


@pytest.fixture(scope="module")
def samples():
    made = [make_sample(seed) for seed in range(PLAIN + 84)]
    return [sample for sample in made if sample.reduced]


def elementary(graph):
    return replace(
        graph, ng=nearest_neighbourhoods(graph.context.problem, graph.context.problem.size)
    )


def least_together(sample):
    """The least that as many tours as t allows, with no city in common, can add up to."""
    sets, best = {}, {frozenset(): 0.0}
    for tour, reduced in sample.reduced.items():
        if reduced < sets.get(frozenset(tour), 0):
            sets[frozenset(tour)] = reduced
    for _ in range(sample.graph.context.problem.rules.max_tours):
        for (cities, total), (more, reduced) in itertools.product(list(best.items()), sets.items()):
            if cities.isdisjoint(more):
                best[cities | more] = min(best.get(cities | more, 0), total + reduced)
    return min(best.values())


@pytest.mark.parametrize("effort", [1, 3, EXACT_EFFORT])
def test_pricing_reports_true_reduced_costs_and_limits(samples, effort):
    exact = set()
    for sample in samples:
        priced = sample.graph.price(sample.rows, sample.duals, effort)
        assert sample.graph.allows(priced.tours).all()
        assert priced.reduced == pytest.approx([sample.price(t) for t in lines(priced.tours)])
        exact.add(priced.exact)
        if priced.exact:
            assert priced.reduced.min(initial=0) <= min(0, *sample.reduced.values()) + CLOSE
            assert priced.least <= least_together(sample) + CLOSE
    assert exact == ({True} if effort == EXACT_EFFORT else {True, False})


def test_with_full_neighbourhoods_pricing_finds_the_best_tour(samples):
    for sample in samples:
        priced = elementary(sample.graph).price(sample.rows, sample.duals, EXACT_EFFORT)
        assert set(lines(priced.tours)) <= set(sample.reduced)
        assert priced.reduced.min(initial=0) == pytest.approx(min(0, *sample.reduced.values()))


@pytest.mark.parametrize("least", [2, 3, 5])
def test_without_short_tours_the_others_are_all_still_found(samples, least):
    narrowed = 0
    for sample in samples:
        kept = {tour: cost for tour, cost in sample.reduced.items() if len(tour) >= least}
        if not (kept and sample.graph.context.model.counts_cities):
            continue
        sample = sample._replace(graph=sample.graph.without_short(least), reduced=kept)
        terms, best = (sample.rows, sample.duals), min(0, *kept.values())
        relaxed = sample.graph.price(*terms, EXACT_EFFORT)
        assert sample.graph.allows(relaxed.tours).all()
        assert relaxed.least <= least_together(sample) + CLOSE
        priced = elementary(sample.graph).price(*terms, EXACT_EFFORT)
        assert set(lines(priced.tours)) <= set(kept)
        assert priced.reduced.min(initial=0) == pytest.approx(best)
        limit = sample.limit(0.1)
        needed = {arc for tour in kept if kept[tour] < limit for arc in arcs_of(tour)}
        assert all(map(sample.graph.fixed(*terms, limit).arcs().__getitem__, needed))
        listed = lines(sample.graph.enumerated(*terms, 1e9, 10_000)[0])
        assert set(map(frozenset, listed)) == set(map(frozenset, kept))
        narrowed += 1
    assert narrowed > 5


def test_cities_that_share_a_bit_do_not_bar_each_other(samples):
    for seed, sample in enumerate(samples):
        rng, size = np.random.default_rng(seed), len(sample.graph.alive)
        colours, at = rng.integers(2, size=size), np.eye(size, dtype=bool)
        for place in range(1, size):
            others = np.flatnonzero(colours[1:] != colours[place]) + 1
            at[rng.permutation(others)[:1], place] = True
        graph = replace(sample.graph, ng=NgNeighbourhoods(1 << colours, at))
        priced = graph.price(sample.rows, sample.duals, EXACT_EFFORT)
        assert graph.allows(priced.tours).all()
        assert priced.reduced.min(initial=0) <= min(0, *sample.reduced.values()) + CLOSE


def test_growing_the_neighbourhoods_forbids_cycles_and_no_tour(samples):
    grown = 0
    for sample in samples:
        tours = sample.graph.price(sample.rows, sample.duals, EXACT_EFFORT).tours
        tighter = sample.graph.without_cycles(tours)
        assert tighter.allows(table_of(list(sample.reduced))).all()
        if tighter is not sample.graph:
            assert not tighter.allows(tours).all()
            grown += 1
    assert grown


@pytest.mark.parametrize("share", [0, 0.03, 0.3])
def test_fixing_keeps_just_the_arcs_of_tours_below_the_limit(samples, share):
    for sample in samples:
        limit, needed = sample.limit(share), np.zeros_like(sample.graph.alive)
        for tour, reduced in sample.reduced.items():
            for arc in arcs_of(tour) if reduced < limit else ():
                needed[arc] = True
        terms = sample.rows, sample.duals, limit
        assert sample.graph.fixed(*terms).arcs()[needed].all()
        assert np.array_equal(elementary(sample.graph).fixed(*terms).arcs(), needed)


@pytest.mark.parametrize("share", [0, 0.1, 1])
def test_enumeration_has_each_set_whose_shortest_tours_are_below_the_limit(samples, share):
    for sample in samples:
        limit, by_set = sample.limit(share), {}
        table, _ = sample.graph.enumerated(sample.rows, sample.duals, limit, 10_000)
        listed = {frozenset(tour): tour for tour in lines(table)}
        assert len(listed) == len(table)
        assert all(sample.reduced[tour] < limit for tour in listed.values())
        for tour, reduced in sample.reduced.items():
            by_set.setdefault(frozenset(tour), []).append((sample.cost(tour), reduced))
        for cities, tours in by_set.items():
            shortest = min(tours)[0]
            fits = len(cities) <= sample.graph.context.problem.rules.p
            if fits and all(reduced < limit for cost, reduced in tours if cost == shortest):
                assert sample.cost(listed[cities]) == shortest


def test_enumeration_breaks_ties_alike_in_every_node(samples):
    """Otherwise each of two nodes could drop an optimal tour for one that is in the other."""
    for seed, sample in enumerate(samples):
        graph, symmetric = sample.graph, sample.graph.context.problem.symmetric
        chosen = lines(graph.enumerated(sample.rows, sample.duals, 1e9, 10_000)[0])
        barred = np.random.default_rng(seed).random(graph.alive.shape) < 0.15
        node, limit = graph.without(barred | barred.T), sample.limit(0.5)
        listed = set(lines(node.enumerated(sample.rows, sample.duals, limit, 10_000)[0]))
        for tour in chosen:
            if sample.reduced[tour] < limit and all(node.alive[arc] for arc in arcs_of(tour)):
                assert tour in listed or (symmetric and tour[::-1] in listed)


@pytest.mark.parametrize("room", [0, 1, 7, 40, 150])
def test_a_list_is_whole_or_not_given(samples, room):
    for sample in samples:
        terms = sample.rows, sample.duals, sample.limit(0.3)
        table, _ = sample.graph.enumerated(*terms, room)
        assert table is None or np.array_equal(table, sample.graph.enumerated(*terms, 10_000)[0])


def test_short_of_labels_nothing_is_claimed_or_dropped(samples):
    outcomes = set()
    for sample, label_bytes in itertools.product(samples[::5], [0, 500, 1_000, 2_000, 4_000]):
        ample, terms = elementary(sample.graph), (sample.rows, sample.duals, sample.limit(0.5))
        budget = replace(ample.context.budget, label_bytes=label_bytes)
        graph = replace(ample, context=replace(ample.context, budget=budget))
        assert graph.fixed(*terms).arcs()[ample.fixed(*terms).arcs()].all()
        table, _ = graph.enumerated(*terms, 10_000)
        assert table is None or np.array_equal(table, ample.enumerated(*terms, 10_000)[0])
        prices = sample.rows, sample.duals._replace(cities=3 * sample.duals.cities)
        with suppress(MemoryError):
            priced = graph.price(*prices, EXACT_EFFORT)
            assert not priced.exact or priced.least == ample.price(*prices, EXACT_EFFORT).least
            outcomes.add(priced.exact)
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("call", "more"), [("price", [9]), ("fixed", [50.0]), ("enumerated", [50.0, 999])]
)
def test_a_stop_at_any_report_gives_no_result(samples, call, more):
    sample = samples[3]
    whole = replace(sample.graph, context=context_of(sample.graph.context.problem))
    getattr(whole, call)(sample.rows, sample.duals, *more)
    for reports in range(1, whole.context.scheduler.reports + 1):
        graph = replace(whole, context=context_of(whole.context.problem, reports=reports))
        with pytest.raises(Stopped):
            getattr(graph, call)(sample.rows, sample.duals, *more)


@pytest.mark.parametrize("lifted", [False, True])
def test_a_pool_is_priced_and_fixed_tour_by_tour(samples, lifted):
    for sample in samples[::3]:
        context = sample.graph.context
        if lifted:
            sample = sample._replace(rows=sample.rows.lifted())
            sample = sample._replace(reduced={tour: sample.price(tour) for tour in sample.reduced})
        table, limit = table_of(list(sample.reduced)), sample.limit(0.2)
        pool = EnumeratedPool(context, table, context.costs(table))
        priced = pool.price(sample.rows, sample.duals, EXACT_EFFORT)
        assert priced.exact
        assert priced.reduced == pytest.approx([sample.reduced[t] for t in lines(priced.tours)])
        assert priced.reduced.min(initial=0) == pytest.approx(min(0, *sample.reduced.values()))
        assert priced.least <= least_together(sample) + CLOSE
        narrowed = pool.fixed(sample.rows, sample.duals, limit)
        below = [reduced < limit for reduced in sample.reduced.values()]
        assert set(lines(narrowed.tours)) == set(lines(table[below]))
        assert narrowed.allows(table).tolist() == below
        barred = np.zeros_like(sample.graph.alive)
        barred[0, 1] = barred[2, 3] = True
        kept = [t for t in sample.reduced if not any(barred[arc] for arc in arcs_of(t))]
        assert lines(pool.without(barred).tours) == kept


def test_a_symmetric_graph_loses_both_ways_of_a_barred_arc(samples):
    graph = next(sample.graph for sample in samples if sample.graph.context.problem.symmetric)
    barred = np.zeros_like(graph.alive)
    barred[0, 1] = True
    assert np.array_equal(graph.without(barred).arcs(), graph.arcs() & ~barred & ~barred.T)
