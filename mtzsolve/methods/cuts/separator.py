"""Gathers violated cuts from the pool and from each way of finding new ones."""

from collections.abc import Callable

import numpy as np

from mtzsolve.methods.cuts.combs.search import violated_combs
from mtzsolve.methods.cuts.combs.shrinking import shrunk
from mtzsolve.methods.cuts.inequalities import Cuts, join, take
from mtzsolve.methods.cuts.network import Network, ends
from mtzsolve.methods.cuts.packing import pack
from mtzsolve.methods.cuts.pool import Pool
from mtzsolve.methods.cuts.rows import incidence, left_sides
from mtzsolve.methods.shared.separation.sets import violated_sets

_VIOLATED = 1e-3
_MOST = 60


class Separator:
    def __init__(
        self, network: Network, pool: Pool, spend: Callable[[float], None], seed: int
    ) -> None:
        self._network, self._pool, self._spend = network, pool, spend
        self._rng = np.random.default_rng(seed)
        self._most = _MOST + network.problem.size // 10

    def violated(self, edges: np.ndarray, values: np.ndarray) -> Cuts:
        """Cuts that these positive values violate. For whole values, none means an itinerary."""
        network, problem = self._network, self._network.problem
        graph = incidence(network.size, edges)

        def worst(cuts: Cuts) -> Cuts:
            violations = cuts.lower - left_sides(cuts, graph, values)
            which = np.flatnonzero(violations > _VIOLATED)
            which = which[np.unique(cuts.keys[which], return_index=True)[1]]
            merit = violations[which] / np.sqrt(cuts.lower[which])
            return take(cuts, which[np.argsort(-merit, kind="stable")[: self._most]])

        tails, heads = (network.city[end] for end in ends(edges))
        sets = violated_sets(problem.size, problem.p, tails, heads, values, self._most)
        cuts = join(pack(sets[:, network.city], network.quota), worst(pooled := self._pool.cuts))
        self._spend(
            3e-4 + 1e-8 * len(pooled.nodes) + 5e-6 * network.size * (1 + 3 * problem.capped)
        )
        if len(sets) < self._most // 4:
            support, owners = shrunk(network.quota, edges, values)
            marks = violated_combs(support, self._rng, self._most)
            cuts = join(cuts, pack(marks[:, owners], network.quota))
            self._spend(5e-4 + 3e-5 * len(support.degrees))
        return worst(cuts)
