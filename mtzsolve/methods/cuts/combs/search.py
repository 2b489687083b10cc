"""From a fractional itinerary to the marks of cuts that it violates."""

import numpy as np

from mtzsolve.methods.cuts.combs.dominoes import pair_up
from mtzsolve.methods.cuts.combs.family import Family, grow
from mtzsolve.methods.cuts.combs.parity import cycles_of, mark_sums, odd_sums
from mtzsolve.methods.cuts.combs.shrinking import Support

# Two parts of any domino in a violated cut have less excess than 1.
_EXCESS = 0.99
# How many sets and dominoes are kept for each node.
_SETS, _DOMINOES = 5, 5
# What a domino, and each node of a set, adds to a weight, so that sparse cuts are preferred.
_PER_DOMINO, _PER_NODE = 5e-3, 1e-3
# Each trial shakes the order of the terms by one of these amounts.
_SHAKES = np.linspace(1e-3, 0.2, 5)


def violated_combs(support: Support, rng: np.random.Generator, most: int) -> np.ndarray:
    """Up to `most` rows of marks for the nodes of the shrunk graph, the most promising first."""
    size, edges = len(support.degrees), len(support.values)
    cycles, family = cycles_of(support), _tightest_sets(support, rng)
    dominoes = pair_up(support, family, cycles.labels)
    light = np.argsort(dominoes.weights + dominoes.bulk, kind="stable")[: _DOMINOES * size]
    pairs = dominoes.sets[light]
    weights = np.concatenate([support.values, dominoes.weights[light]])
    odd = np.concatenate([np.zeros(edges, np.int64), dominoes.odd[light]])
    bulk = np.concatenate([np.zeros(edges), 5 * dominoes.bulk[light] + _PER_DOMINO])
    orders = np.argsort(weights + bulk + rng.random((len(_SHAKES), len(bulk))) * _SHAKES[:, None])
    sums, totals = odd_sums(support, family, pairs, cycles.through, weights, odd, orders)
    used = np.logical_and.accumulate(sums >= 0, axis=1)
    promise = (1 - totals) / (bulk[sums * used] * used).sum(axis=1) ** 0.75
    return mark_sums(
        support, family, pairs, cycles, sums[np.argsort(-promise, kind="stable")], most
    )


def _tightest_sets(support: Support, rng: np.random.Generator) -> Family:
    size, family = len(support.degrees), grow(support, _EXCESS, int(rng.integers(1 << 20)))
    bulk = _PER_NODE * np.minimum(family.lengths, size - family.lengths)
    return family.only(np.argsort(family.excess + bulk, kind="stable")[: _SETS * size])
