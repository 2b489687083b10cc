"""From a fractional itinerary to the marks of cuts that it violates."""

import numpy as np

from mtzsolve.methods.cuts.combs.dominoes import pair_up
from mtzsolve.methods.cuts.combs.family import grow
from mtzsolve.methods.cuts.combs.parity import cycles_of, mark_sums, odd_sums
from mtzsolve.methods.cuts.combs.shrinking import Support

_EXCESS, _SET_BULK, _SETS, _DOMINOES = 0.99, 1e-3, 10, 10
_TRIALS, _NOISE, _BULK, _POWER = 6, 0.2, 1.0, 0.5


def violated_combs(support: Support, rng: np.random.Generator, most: int) -> np.ndarray:
    """Up to `most` rows of marks for the nodes of the shrunk graph, the most promising first."""
    size, edges = len(support.degrees), len(support.values)
    cycles = cycles_of(support)
    if len(cycles.order) < size:
        return np.zeros((0, size), np.int64)
    family = grow(support, _EXCESS, int(rng.integers(1 << 20)))
    bulk = np.minimum(family.lengths, size - family.lengths)
    family = family.only(
        np.argsort(family.excess + _SET_BULK * bulk, kind="stable")[: _SETS * size]
    )
    dominoes = pair_up(support, family, cycles.labels)
    light = np.argsort(dominoes.weights + dominoes.bulk, kind="stable")[: _DOMINOES * size]
    pairs = dominoes.sets[light]
    weights = np.concatenate([support.values, dominoes.weights[light]])
    odd = np.concatenate([np.zeros(edges, np.int64), dominoes.odd[light]])
    bulk = np.concatenate([np.zeros(edges), dominoes.bulk[light] + 1e-3])
    noise = rng.random((_TRIALS, len(weights))) * np.linspace(1e-3, _NOISE, _TRIALS)[:, None]
    orders = np.argsort(weights + _BULK * bulk + noise, axis=1)
    sums, totals = odd_sums(support, family, pairs, cycles.through, weights, odd, orders)
    used = np.logical_and.accumulate(sums >= 0, axis=1)
    load = (bulk[np.where(used, sums, 0)] * used).sum(axis=1)
    best = np.argsort((totals - 1) / load**_POWER, kind="stable")
    return mark_sums(support, family, pairs, cycles, sums[best], most)
