import itertools

import numpy as np
import pytest

from mtzsolve.methods.shared.separation.sets import violated_sets
from mtzsolve.problem.rules import Load, Rules


def random_cover(rng, n, tours, cycles):
    """Arcs that enter and leave each city once: some tours, and cycles that miss the base."""
    ends = np.sort(rng.choice(np.arange(1, n), tours + cycles - 1, replace=False))
    parts = np.split(rng.permutation(n) + 1, ends)
    walks = [[0, *part] if k < tours or len(part) == 1 else part for k, part in enumerate(parts)]
    return np.concatenate(walks), np.concatenate([np.roll(walk, -1) for walk in walks])


def mixture(rng, n, covers, tours, cycles):
    arcs = [random_cover(rng, n, tours, rng.integers(cycles + 1)) for _ in range(covers)]
    shares = rng.dirichlet(np.ones(covers))
    tails, heads = np.concatenate(arcs, axis=1)
    return tails, heads, np.repeat(shares, [len(tails) for tails, _ in arcs])


def violations(sets, rules, tails, heads, values):
    load = 0 if rules.load is None else sets @ rules.load.demands
    needed = rules.tours_needed(sets.sum(axis=1), load)
    return 2 * needed - (sets[:, tails] != sets[:, heads]) @ values


def every_set(n):
    return np.array([(False, *mask) for mask in itertools.product([False, True], repeat=n)])


def worst_found_and_worst(seed, p, covers, cycles, unit=0):
    """With a `unit`, the cities have demands of about that size, and a third of them have none."""
    rng, load = np.random.default_rng(seed), None
    if unit:
        demands = np.r_[0, rng.integers(1, 9 * unit, 11) * (rng.random(11) < 0.67)]
        load = Load(demands, int(max(demands.max(), demands.sum() // rng.integers(2, 5), 1)))
    rules = Rules(11, p, 1, 11, load=load)
    tours = rules.tours_needed(11, load.demands.sum()) if unit else max(1, 11 // p)
    arcs = mixture(rng, 11, covers, tours, cycles)
    sets = violated_sets(rules, *arcs, 20)
    found = violations(sets, rules, *arcs)
    assert not sets[:, 0].any()
    assert len(np.unique(sets, axis=0)) == len(sets)
    assert (found > 0).all()
    assert unit or (np.diff(found) < 1e-6).all()
    return found.max(initial=0), violations(every_set(11), rules, *arcs).max()


@pytest.mark.parametrize("covers", [1, 2, 4])
def test_finds_the_worst_subtour(covers):
    for seed in range(100):
        found, worst = worst_found_and_worst(seed, 11, covers, 3)
        assert found == pytest.approx(worst, abs=2e-4)


@pytest.mark.parametrize("p", [1, 2, 3, 5, 8])
def test_misses_nothing_in_whole_numbers(p):
    for seed in range(100):
        found, worst = worst_found_and_worst(seed, p, 1, 0 if p == 1 else seed % 2)
        assert (found > 0) == (worst > 0.5)


@pytest.mark.parametrize("p", [2, 3, 4, 5])
def test_seldom_misses_a_capacity_cut(p):
    pairs = [worst_found_and_worst(seed, p, 4, 0) for seed in range(100)]
    assert sum(found > 0 for found, _ in pairs) >= 0.97 * sum(worst > 1e-3 for _, worst in pairs)


@pytest.mark.parametrize("unit", [1, 2**36])
@pytest.mark.parametrize("p", [3, 5, 11])
def test_finds_capacity_cuts_for_demands_and_p_together(p, unit):
    for seed in range(60):
        found, worst = worst_found_and_worst(seed, p, 1, seed % 2, unit)
        assert (found > 0) == (worst > 0.5)
    pairs = [worst_found_and_worst(seed, p, 4, 0, unit) for seed in range(100)]
    assert sum(found > 0 for found, _ in pairs) >= 0.97 * sum(worst > 1e-3 for _, worst in pairs)


def test_finds_a_subtour_of_cities_with_no_demand():
    rules = Rules(4, 4, 1, 4, load=Load(np.array([0, 0, 0, 0, 5]), 5))
    sets = violated_sets(rules, np.array([1, 2, 3, 0, 4]), np.array([2, 3, 1, 4, 0]), np.ones(5), 9)
    assert sets.tolist() == [[False, True, True, True, False]]


def test_keeps_to_the_limit():
    tails = np.arange(1, 21)
    heads = tails + np.where(tails % 2, 1, -1)
    assert violated_sets(Rules(20, 20, 1, 1), tails, heads, np.ones(20), 4).shape == (4, 21)
    assert violated_sets(Rules(20, 20, 1, 1), tails, heads, np.ones(20), 0).shape == (0, 21)


def tours_round_a_ring(rng, n, size, joined):
    """Tours of `size` cities that take a ring's cities nearly in order. Two may be `joined`."""
    order = np.argsort((np.arange(n) + rng.integers(n) + rng.normal(size=n)) % n) + 1
    walk = np.c_[np.zeros(n // size, int), order.reshape(-1, size)].ravel()
    walk = np.delete(walk, (size + 1) * rng.integers(1, n // size)) if joined else walk
    return walk, np.roll(walk, -1)


def test_starting_from_earlier_cuts_finds_sets_that_growing_misses():
    rules, gains = Rules(120, 19, 1, 120), []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        covers = [tours_round_a_ring(rng, 120, 20, joined) for joined in (True, False, False)]
        tails, heads = np.concatenate(covers, axis=1)
        arcs = tails, heads, np.full(len(tails), 1 / 3)
        grown = violated_sets(rules, *arcs, 20)
        nothing, everything = np.zeros(121, bool), np.ones(121, bool)
        sets = violated_sets(rules, *arcs, 20, np.r_[grown, [nothing, everything]])
        assert not sets[:, 0].any() and sets.any(axis=1).all()
        assert (violations(sets, rules, *arcs) > 0).all()
        gains.append(violations(sets, rules, *arcs).sum() - violations(grown, rules, *arcs).sum())
    assert min(gains) > -1e-6 and sum(gain > 0.1 for gain in gains) >= 3
