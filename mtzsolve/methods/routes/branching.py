"""Branching: picks the candidates for strong branching, and the winner among them."""

from functools import cached_property

import numpy as np

from mtzsolve.methods.routes.branch import Branch, edge_branch, tours_branch
from mtzsolve.methods.routes.clusters import clusters
from mtzsolve.methods.routes.column_generation import ColumnGeneration
from mtzsolve.methods.routes.context import RoutesContext
from mtzsolve.methods.routes.flows import WHOLE
from mtzsolve.methods.routes.rows import ONCE, Rows
from mtzsolve.methods.routes.strong_branching import StrongBranching

# Candidates from each family, and finalists. More give smaller trees and slower nodes.
_CANDIDATES = 60
_FINALISTS = 4
# Pricing the finalists pays only in a tree with more branches than this.
_SMALL_TREE = 6
# Or where a node that is still priced by labelling has had so many nominal seconds.
_DEAR = 1.0
# The root splits off the fewest tours at once if it has about so few, and this share of short ones.
_FEW_MORE, _SHORT = 0.3, 0.1
# Past so many cities, one child cuts for so long that the other would hold the bound down.
_SPLIT_CITIES = 400


class BranchSelector:
    """Keeps each branch's last strong-branching score, to shortlist it again."""

    def __init__(self, context: RoutesContext) -> None:
        self._context = context
        self._scores: dict[bytes, float] = {}
        self._branchings = 0

    def choose(self, relaxation: ColumnGeneration, flows: np.ndarray) -> Branch | None:
        """Try many candidates briefly and the best few at length. None if no edge is undecided."""
        count = 6 if relaxation.enumerated else 10
        branches = self._shortlist(self._families(flows, relaxation.master.rows), count)
        if not branches or relaxation.uses_slack:
            return _undecided_edge(relaxation, flows)
        trials = StrongBranching(relaxation, branches)
        scores = [trials.few_pivots(k) for k in range(len(branches))]
        best = np.argsort(scores, kind="stable")[::-1][:_FINALISTS].tolist()
        self._branchings += 1
        small = self._branchings <= _SMALL_TREE and (
            relaxation.enumerated or relaxation.work < _DEAR
        )
        closer = trials.many_pivots if small else trials.price
        studied = [closer(k) for k in best]
        chosen = best[int(np.argmax(studied))]
        trials.end()
        top = scores[best[0]] / max(studied)
        for k, value in zip(best, studied, strict=True):
            scores[k] = top * value
        self._scores |= {branch.key: value for branch, value in zip(branches, scores, strict=True)}
        return branches[chosen]

    @cached_property
    def _clusters(self) -> np.ndarray:
        return clusters(self._context.problem.dense)

    def _families(self, flows: np.ndarray, rows: Rows) -> list[list[Branch]]:
        """Fractional candidates: the number of tours, cutsets, and single edges or arcs."""
        size, tours = len(flows), np.array([flows[0].sum()])
        families = [[tours_branch(size, tours[k]) for k in _most_fractional(tours)]]
        tails, heads = np.nonzero(flows)
        for sets in rows.inside[rows.cuts & (rows.divisor <= ONCE)] > 0, self._clusters:
            values = (~sets[:, tails] & sets[:, heads]) @ flows[tails, heads]
            chosen = _most_fractional(values)
            families.append([Branch(~sets[k], sets[k], values[k]) for k in chosen])
        for both_ways in (True,) if self._context.problem.symmetric else (True, False):
            # A tour that is barred from an arc would only turn round.
            if not both_ways and self._context.nearly_symmetric and any(families):
                break
            values = (np.triu(flows + flows.T) if both_ways else flows).ravel()
            arcs = [(*divmod(k, size), values[k]) for k in _most_fractional(values)]
            families.append([edge_branch(size, *arc, both_ways) for arc in arcs])
        return families

    def _shortlist(self, families: list[list[Branch]], count: int) -> list[Branch]:
        """The best of those that were tried before, and some new ones from each family."""
        known: dict[bytes, Branch] = {}
        fresh: dict[bytes, Branch] = {}
        for family in families:
            keyed = [(branch.key, branch) for branch in family]
            known |= {key: branch for key, branch in keyed if key in self._scores}
            fresh |= [(key, branch) for key, branch in keyed if key not in known][:count]
        best = sorted(known, key=self._scores.__getitem__, reverse=True)[:count]
        return [*(known[key] for key in best), *fresh.values()]


def fewest_tours_branch(relaxation: ColumnGeneration) -> Branch | None:
    """The branch between the fewest tours and more, if it would rule out tours in the master.

    The master can have just so many tours, and yet give a share to one that is too short for that.
    """
    context, (tours, shares) = relaxation.context, relaxation.support()
    rules = context.problem.rules
    if rules.n > _SPLIT_CITIES:
        return None
    short = np.count_nonzero(tours, axis=1) < rules.least_cities(rules.min_tours)
    useful = context.model.counts_cities and rules.min_tours < rules.max_tours
    if useful and shares.sum() < rules.min_tours + _FEW_MORE and shares[short].sum() > _SHORT:
        return tours_branch(context.problem.size, rules.min_tours + 0.5)
    return None


def _most_fractional(values: np.ndarray) -> list[int]:
    doubt = np.abs(values - np.rint(values))
    fractional = np.flatnonzero(doubt > WHOLE)
    return fractional[np.argsort(-doubt[fractional], kind="stable")[:_CANDIDATES]].tolist()


def _undecided_edge(relaxation: ColumnGeneration, flows: np.ndarray) -> Branch | None:
    """Any edge between cities that is neither barred nor required, when the master is no guide."""
    arcs, rows = relaxation.pricer.arcs(), relaxation.master.rows
    undecided = np.triu(arcs | arcs.T, 1)
    undecided[0] = False
    for row in np.flatnonzero(~rows.cuts & (rows.before == rows.inside).all(axis=1)):
        undecided[tuple(np.flatnonzero(rows.inside[row]))] = False
    tail, head = divmod(int(np.argmax(undecided * (1 + flows + flows.T))), len(flows))
    return edge_branch(len(flows), tail, head, 0.5, True) if undecided.any() else None
