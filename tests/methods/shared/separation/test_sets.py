import itertools

import numpy as np
import pytest

from mtzsolve.methods.shared.separation.sets import violated_sets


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


def violations(sets, p, tails, heads, values):
    return 2 * np.ceil(sets.sum(axis=1) / p) - (sets[:, tails] != sets[:, heads]) @ values


def every_set(n):
    return np.array([(False, *mask) for mask in itertools.product([False, True], repeat=n)])


def worst_found_and_worst(seed, p, covers, cycles):
    rng = np.random.default_rng(seed)
    arcs = mixture(rng, 11, covers, max(1, 11 // p), cycles)
    sets = violated_sets(12, p, *arcs, 20)
    found = violations(sets, p, *arcs)
    assert not sets[:, 0].any()
    assert len(np.unique(sets, axis=0)) == len(sets)
    assert (found > 0).all()
    assert (np.diff(found) < 1e-6).all()
    return found.max(initial=0), violations(every_set(11), p, *arcs).max()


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


def test_keeps_to_the_limit():
    tails = np.arange(1, 21)
    heads = tails + np.where(tails % 2, 1, -1)
    assert violated_sets(21, 20, tails, heads, np.ones(20), 4).shape == (4, 21)
    assert violated_sets(21, 20, tails, heads, np.ones(20), 0).shape == (0, 21)
