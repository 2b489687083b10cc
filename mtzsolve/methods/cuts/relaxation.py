"""The LP of one node of the tree: a core of edges, the degree equations and some cuts."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mtzsolve.methods.cuts.inequalities import NO_CUTS, Cuts, join, take
from mtzsolve.methods.cuts.network import Network, ends
from mtzsolve.methods.cuts.rows import incidence, shifted_rows, sparsify
from mtzsolve.methods.shared.lp import LinearProgram, Sparse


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

    def __init__(self, network: Network, spend: Callable[[float], None], unit: float) -> None:
        self.network = network
        self.lp = LinearProgram(spend, unit)
        self.lp.option(simplex_dual_edge_weight_strategy=1)

    def load(self, state: State) -> None:
        network, none = self.network, np.zeros(0)
        self.lp.highs.clearModel()
        self.lp.add_rows(network.least_degree.astype(float), network.most_degree.astype(float))
        self.state = State(state.edges[:0], none, none, state.spare)
        self.idle = np.zeros(0, np.int64)
        self.add_edges(state.edges, state.lower, state.upper)
        self._add_rows(state.cuts)
        if state.basis is not None:
            self.lp.highs.setBasis(state.basis)

    def save(self) -> State:
        return self.state._replace(basis=self.lp.highs.getBasis())

    def add_edges(self, edges: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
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

    def drop_cuts(self, unwanted: np.ndarray) -> None:
        """The mask must hold only cuts whose slacks are basic."""
        self.lp.delete_rows(self.network.size + np.flatnonzero(unwanted))
        self.state = self.state._replace(cuts=take(self.state.cuts, np.flatnonzero(~unwanted)))
        self.idle = self.idle[~unwanted]

    def _add_rows(self, cuts: Cuts) -> None:
        lines = Sparse(*shifted_rows(cuts, incidence(self.network.size, self.state.edges)))
        shifted = shifted_by(cuts)
        self.lp.add_rows(cuts.lower - shifted, cuts.upper - shifted, lines)
        self.state = self.state._replace(cuts=join(self.state.cuts, cuts))
        self.idle = np.concatenate([self.idle, np.zeros(len(cuts.keys), np.int64)])


def shifted_by(cuts: Cuts) -> np.ndarray:
    """How much less each row's sides are than its cut's."""
    sums = np.concatenate([[0], np.cumsum(cuts.shifts, dtype=np.int64)])
    return 2 * np.diff(sums[cuts.starts])
