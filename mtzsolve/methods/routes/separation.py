"""Separation: rounds of rounded capacity cuts and rank-1 cuts, until they tail off."""

import math
from functools import reduce

import numpy as np
from numpy.random import Generator

from mtzsolve.methods.routes.column_generation import ColumnGeneration
from mtzsolve.methods.routes.context import RoutesContext
from mtzsolve.methods.routes.master import USED, Support
from mtzsolve.methods.routes.rank1 import PATTERNS, separate_rank1, smallest_memories
from mtzsolve.methods.routes.rows import ONCE, Rows, capacity_rows, entering_rows, rank1_rows
from mtzsolve.methods.shared.separation.sets import violated_sets

# The families: capacity cuts, and rank-1 cuts on three cities and on up to five.
CAPACITY, TRIPLES, LARGER = range(3)
_VIOLATED = 0.02
# The most capacity cuts in a round, besides one for every five cities.
_CAPACITY_CUTS = 20
# The share of the gap that a round must close, by family and in a pool. More branches sooner.
_WANTED, _WANTED_OF_A_POOL = (0.05, 0.1, 0.07), 0.11
# Labelled nodes are dear, so there cutting goes on while a few rounds close this share on average,
# unless exact pricing has come to take so many nominal seconds.
_WINDOW, _WANTED_ON_AVERAGE, _DEAR_PRICING = 5, 0.015, 0.06
# For each city: the searches for larger rows in a round, and the new rows that it may be in.
_LARGER_SEEDS, _CUTS_PER_CITY = 10, 4


class CutRounds:
    """One node's rounds of cuts. Each family comes in as the one before it tails off."""

    def __init__(self, relaxation: ColumnGeneration, depth: int) -> None:
        self.family = LARGER if depth else CAPACITY
        self._relaxation, self._rng = relaxation, np.random.default_rng(depth)
        self._strictness = 1.5 if depth else 1.0
        self._last, self._slow = -np.inf, 0
        self._values: list[float] = []

    def restart(self) -> None:
        """Forget the earlier rounds' gains, which say little once the master or the gap is new."""
        self.family, self._last, self._slow = max(self.family, TRIPLES), -np.inf, 0
        self._values = []

    def cut(self, flows: np.ndarray) -> bool:
        """Add cuts and grow the ng-neighbourhoods. False means that it is time to branch."""
        relaxation, pricer = self._relaxation, self._relaxation.pricer
        if self._tailing_off():
            return False
        support = relaxation.support()
        cuts, tighter = self._separate(support, flows), pricer.without_cycles(support[0])
        if tighter is pricer and not cuts.height:
            return False
        relaxation.purge()
        if tighter is not pricer:
            relaxation.restrict(tighter)
        if cuts.height:
            relaxation.master.add_rows(cuts.lifted() if relaxation.enumerated else cuts)
        return True

    def _tailing_off(self) -> bool:
        relaxation, value = self._relaxation, self._relaxation.solution.value
        wanted = _WANTED_OF_A_POOL if relaxation.enumerated else _WANTED[self.family]
        wanted *= self._strictness
        self._slow += value - self._last < wanted * min(relaxation.gap(), relaxation.scale())
        self._last = value
        if self._slow and self.family < LARGER:
            self.family, self._slow = self.family + 1, 0
        self._values.append(value)
        if self._slow < 2 or relaxation.enumerated or relaxation.exact_work > _DEAR_PRICING:
            return self._slow >= 2
        gain = value - self._values[max(-len(self._values), -1 - _WINDOW)]
        rounds = min(len(self._values) - 1, _WINDOW)
        return gain <= rounds * _WANTED_ON_AVERAGE * self._strictness * relaxation.gap()

    def _separate(self, support: Support, flows: np.ndarray) -> Rows:
        context, held = self._relaxation.context, self._relaxation.master.rows
        cuts = capacity_cuts(context, flows)
        if self._relaxation.dual_bound is not None:
            cuts = cuts.joined(length_cuts(context, flows, self._relaxation.dual_bound.value))
        if not cuts.height:
            self.family = max(self.family, TRIPLES)
        while self.family > CAPACITY:
            more = rank1_cuts(context, support, held, self.family == LARGER, self._rng)
            # Stronger cuts are worth their slower pricing only where length binds most.
            if context.model.resources.travel[0]:
                more = more.with_node_memory()
            if more.height or self.family == LARGER:
                return cuts.joined(more)
            self.family += 1
        return cuts


def capacity_cuts(context: RoutesContext, flows: np.ndarray) -> Rows:
    """Violated rounded capacity cuts, for the rules and for the loads that a length implies."""
    problem, (tails, heads) = context.problem, np.nonzero(flows)
    values, most, found = flows[tails, heads], _CAPACITY_CUTS + problem.n // 5, []
    for rules in problem.rules, *context.length_loads:
        sets = violated_sets(
            rules, tails, heads, values, most if rules is problem.rules else most // 3
        )
        context.scheduler.spend(1e-4 * problem.size)
        cuts, entering = capacity_rows(sets, rules), (~sets[:, tails] & sets[:, heads]) @ values
        found.append(cuts.take(cuts.lower - entering > _VIOLATED))
    return reduce(Rows.joined, found)


def length_cuts(context: RoutesContext, flows: np.ndarray, bound: float) -> Rows:
    """If violated, the cut that a total of at least `bound` takes so many tours of limited length.

    It holds only in the node that has this bound, and below it.
    """
    problem, limit = context.problem, context.problem.rules.max_length
    length = math.ceil(max(bound, 0)) + int(problem.service.sum())
    needed = min(-(-length // limit), problem.size) if limit else 0
    cuts = entering_rows(np.arange(problem.size)[None] > 0, np.array([needed]))
    return cuts.take(cuts.lower - flows[0].sum() > _VIOLATED)


def rank1_cuts(
    context: RoutesContext, support: Support, held: Rows, larger: bool, rng: Generator
) -> Rows:
    """Violated rank-1 cuts on three cities or, if `larger`, on up to five. Few share a city."""
    size, partial = context.problem.size, support[1] < 1 - USED
    tours, shares = support[0][partial], support[1][partial]
    seeds = np.ascontiguousarray(_seeds(size, tours, larger, rng))
    found, violations, keys = separate_rank1(tours, shares, size, seeds)
    context.scheduler.spend(1e-5 * len(seeds))
    # Cuts on fewer cities make the master sparser and pricing lighter.
    scores = violations / np.where(seeds[:, 0] == 0, 1.0, 1.3)
    distinct = np.unique(keys, return_index=True)[1]
    distinct = distinct[violations[distinct] > _VIOLATED]
    ranked = distinct[np.argsort(-scores[distinct], kind="stable")]
    chosen = ranked[_spread(found[ranked], size, 30 + size * 3 // 10)]
    patterns = PATTERNS[seeds[chosen, 0]]
    weights = np.zeros((len(chosen), size), np.uint8)
    np.put_along_axis(weights, found[chosen], patterns[:, 1:], axis=1)
    divisors = np.ascontiguousarray(patterns[:, 0])
    cuts = rank1_rows(smallest_memories(tours, weights, divisors), weights, divisors)
    _inherit_memories(cuts, held)
    return cuts


def _seeds(size: int, tours: np.ndarray, larger: bool, rng: Generator) -> np.ndarray:
    """Starts for the search: each pair that shares a tour for three cities, and some for more."""
    together = np.zeros((size, size), bool)
    together[tours[:, :, None], tours[:, None, :]] = True
    pairs = np.argwhere(np.triu(together[1:, 1:], 1)) + 1
    seeds = np.column_stack([np.zeros(len(pairs), np.int64), pairs])
    if not (larger and len(pairs)):
        return seeds
    count = _LARGER_SEEDS * size
    picked = rng.permuted(pairs[rng.integers(len(pairs), size=count)], axis=1)
    more = np.column_stack([rng.integers(1, len(PATTERNS), count), picked])
    return np.concatenate([seeds, more])


def _spread(sets: np.ndarray, size: int, most: int) -> list[int]:
    uses, chosen = [0] * size, []
    for k, cities in enumerate(sets[: 20 * most].tolist()):
        if all(uses[city] < _CUTS_PER_CITY for city in cities):
            chosen.append(k)
            for city in filter(None, cities):
                uses[city] += 1
            if len(chosen) == most:
                break
    return chosen


def _inherit_memories(cuts: Rows, held: Rows) -> None:
    """Give each cut the memory of its earlier copy in the master, which then falls idle."""
    known = {
        (held.inside[row].tobytes(), held.divisor[row]): row
        for row in np.flatnonzero(held.divisor > ONCE)
    }
    for row in range(cuts.height):
        old = known.get((cuts.inside[row].tobytes(), cuts.divisor[row]))
        if old is not None:
            cuts.before[row] |= held.before[old]
