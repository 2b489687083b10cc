"""The LP of one node of the tree: a core of edges, the degree equations and some cuts."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mtzsolve.methods.cuts.inequalities import NO_CUTS, Cuts, join, take
from mtzsolve.methods.cuts.network import Network, ends
from mtzsolve.methods.cuts.pool import Pool
from mtzsolve.methods.cuts.rows import incidence, shifted_rows, sparsify
from mtzsolve.methods.shared.lp import LinearProgram, Sparse

# A value this close to a whole number is that number.
WHOLE = 1e-6
# The key of a row that branching added, which holds only in its subtree and never leaves.
PERMANENT = 0
# A cut retires to the pool after so many rounds of being slack.
_IDLE = 4
# Steepest edges need fewer pivots, but their weights are worked out anew after each change.
_DEVEX = 1


class State(NamedTuple):
    """All that defines a node. States share their arrays, so none is ever written to.

    `edges` are the LP's columns, with bounds `lower` and `upper`. An itinerary of the node may
    also use the `spare` edges, which are priced, and no others.
    """

    edges: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    spare: np.ndarray
    cuts: Cuts = NO_CUTS
    basis: Any = None


class Relaxation:
    """Keeps the LP in step with `state`. Its rows are one for each node, then the cuts."""

    def __init__(
        self, network: Network, pool: Pool, spend: Callable[[float], None], unit: float
    ) -> None:
        self.network, self._pool = network, pool
        self.lp = LinearProgram(spend, unit)
        self.lp.option(simplex_dual_edge_weight_strategy=_DEVEX)
        # The LP cannot tell a reduced cost this small from zero.
        self.tolerance = 1e-6 * unit

    def load(self, state: State) -> None:
        network, none = self.network, np.zeros(0)
        self.lp.highs.clearModel()
        self.lp.add_rows(network.least_degree.astype(float), network.most_degree.astype(float))
        self.state = State(state.edges[:0], none, none, state.spare)
        self._idle = np.zeros(0, np.int64)
        self._add_columns(state.edges, state.lower, state.upper)
        self._add_rows(state.cuts)
        if state.basis is not None:
            self.lp.highs.setBasis(state.basis)

    def save(self) -> State:
        return self.state._replace(basis=self.lp.highs.getBasis())

    def value(self) -> float:
        """The LP's objective as a total. It is no bound: `Appraisal` gives those."""
        return self.lp.objective() + self.network.offset

    def ray(self) -> np.ndarray:
        """Duals that show the LP to be infeasible, or zeros."""
        _, found, ray = self.lp.highs.getDualRay()
        return ray / np.abs(ray).max() if found and ray.any() else np.zeros(self.lp.rows)

    def add_edges(self, edges: np.ndarray) -> None:
        self._add_columns(edges, np.zeros(len(edges)), self.network.capacities(edges))

    def drop_edges(self, unwanted: np.ndarray) -> None:
        """The mask must hold no basic column."""
        self.lp.delete_columns(np.flatnonzero(unwanted))
        edges, lower, upper = (array[~unwanted] for array in self.state[:3])
        self.state = self.state._replace(edges=edges, lower=lower, upper=upper)

    def bound_edges(self, lower: np.ndarray, upper: np.ndarray) -> None:
        changed = np.flatnonzero((lower != self.state.lower) | (upper != self.state.upper))
        if len(changed):
            self.lp.bound_columns(changed, lower[changed], upper[changed])
            self.state = self.state._replace(lower=lower, upper=upper)

    def add_cuts(self, cuts: Cuts) -> None:
        """This overwrites the shifts of `cuts`."""
        sparsify(cuts, incidence(self.network.size, self.state.edges))
        self._add_rows(cuts)

    def retire_cuts(self, slack: np.ndarray) -> None:
        """Count a round for the cuts whose slacks are basic, and pool those that have idled."""
        cuts = self.state.cuts
        self._idle = np.where(slack & (cuts.keys != PERMANENT), self._idle + 1, 0)
        if (idle := self._idle >= _IDLE).any():
            self._pool.keep(take(cuts, np.flatnonzero(idle)))
            self.drop_cuts(idle)

    def drop_cuts(self, unwanted: np.ndarray) -> None:
        """The mask must hold only cuts whose slacks are basic."""
        self.lp.delete_rows(self.network.size + np.flatnonzero(unwanted))
        self.state = self.state._replace(cuts=take(self.state.cuts, np.flatnonzero(~unwanted)))
        self._idle = self._idle[~unwanted]

    def _add_columns(self, edges: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        state, size = self.state, self.network.size
        starts, columns, values = shifted_rows(state.cuts, incidence(size, edges))
        rows = np.repeat(np.arange(size, size + len(starts) - 1), np.diff(starts))
        each = np.arange(len(edges))
        columns = np.concatenate([each, each, columns])
        order = np.argsort(columns, kind="stable")
        lines = Sparse(
            np.searchsorted(columns[order], np.arange(len(edges) + 1)),
            np.concatenate([*ends(edges), rows])[order],
            np.concatenate([np.ones(2 * len(edges)), values])[order],
        )
        self.lp.add_columns(self.network.costs(edges), lower, upper, lines)
        self.state = state._replace(
            edges=np.concatenate([state.edges, edges]),
            lower=np.concatenate([state.lower, lower]),
            upper=np.concatenate([state.upper, upper]),
        )

    def _add_rows(self, cuts: Cuts) -> None:
        lines = Sparse(*shifted_rows(cuts, incidence(self.network.size, self.state.edges)))
        shifted = shifted_by(cuts)
        self.lp.add_rows(cuts.lower - shifted, cuts.upper - shifted, lines)
        self.state = self.state._replace(cuts=join(self.state.cuts, cuts))
        self._idle = np.concatenate([self._idle, np.zeros(len(cuts.keys), np.int64)])


def cost_unit(costs: np.ndarray) -> float:
    """What to divide costs by, so that the LP sees a typical one as at most 100."""
    sizes = np.sort(np.abs(costs[costs != 0]))
    return max(1.0, float(sizes[len(sizes) // 2]) / 100) if len(sizes) else 1.0


def shifted_by(cuts: Cuts) -> np.ndarray:
    """How much less each row's sides are than its cut's."""
    sums = np.concatenate([[0], np.cumsum(cuts.shifts, dtype=np.int64)])
    return 2 * np.diff(sums[cuts.starts])
