"""Chooses how to split a node, by trying the best candidates on the master."""

from functools import cached_property

import numpy as np

from mtzsolve.methods.routes.clusters import clusters
from mtzsolve.methods.routes.flows import WHOLE
from mtzsolve.methods.routes.ground import Ground
from mtzsolve.methods.routes.pool import Pool
from mtzsolve.methods.routes.relaxation import Relaxation
from mtzsolve.methods.routes.rows import ONCE, Rows
from mtzsolve.methods.routes.split import Split, link
from mtzsolve.methods.routes.trials import Trials

# Of each family, the most fractional so many are candidates.
_LOOKED_AT = 60
_FINALISTS = 4
# Pricing the finalists pays only in a tree with more splits than this.
_SMALL_TREE = 6


class Brancher:
    """Remembers how well each split has done, to know which are worth trying again."""

    def __init__(self, ground: Ground) -> None:
        self._ground = ground
        self._scores: dict[bytes, float] = {}
        self._splits_made = 0

    def choose(self, relaxation: Relaxation, flows: np.ndarray) -> Split | None:
        """Many candidates get a few pivots, and the best few get many. None if all is decided."""
        count = 6 if isinstance(relaxation.space, Pool) else 10
        splits = self._shortlist(self._families(flows, relaxation.master.rows), count)
        if not splits or relaxation.stuck:
            return _undecided_edge(relaxation, flows)
        trials = Trials(relaxation, splits)
        scores = [trials.glance(k) for k in range(len(splits))]
        best = np.argsort(scores, kind="stable")[::-1][:_FINALISTS].tolist()
        self._splits_made += 1
        closer = trials.study if self._splits_made <= _SMALL_TREE else trials.price
        studied = [closer(k) for k in best]
        chosen = best[int(np.argmax(studied))]
        trials.end()
        top = scores[best[0]] / max(studied)
        for k, value in zip(best, studied, strict=True):
            scores[k] = top * value
        self._scores |= {split.key: value for split, value in zip(splits, scores, strict=True)}
        return splits[chosen]

    @cached_property
    def _clusters(self) -> np.ndarray:
        return clusters(self._ground.problem.dense)

    def _families(self, flows: np.ndarray, rows: Rows) -> list[list[Split]]:
        """The number of tours, the borders of sets, and single edges or arcs, where fractional."""
        size, cities = len(flows), np.arange(len(flows))
        tours = np.array([flows[0].sum()])
        families = [[Split(cities == 0, cities > 0, tours[k]) for k in _most_fractional(tours)]]
        tails, heads = np.nonzero(flows)
        for sets in rows.inside[rows.cuts & (rows.divisor <= ONCE)] > 0, self._clusters:
            values = (~sets[:, tails] & sets[:, heads]) @ flows[tails, heads]
            families.append([Split(~sets[k], sets[k], values[k]) for k in _most_fractional(values)])
        for both_ways in (True,) if self._ground.problem.symmetric else (True, False):
            values = (np.triu(flows + flows.T) if both_ways else flows).ravel()
            arcs = _most_fractional(values)
            families.append([link(size, *divmod(k, size), values[k], both_ways) for k in arcs])
        return families

    def _shortlist(self, families: list[list[Split]], count: int) -> list[Split]:
        """The best of those that were tried before, and some new ones from each family."""
        known: dict[bytes, Split] = {}
        fresh: dict[bytes, Split] = {}
        for family in families:
            keyed = [(split.key, split) for split in family]
            known |= {key: split for key, split in keyed if key in self._scores}
            fresh |= [(key, split) for key, split in keyed if key not in known][:count]
        best = sorted(known, key=self._scores.__getitem__, reverse=True)[:count]
        return [*(known[key] for key in best), *fresh.values()]


def _most_fractional(values: np.ndarray) -> list[int]:
    doubt = np.abs(values - np.rint(values))
    fractional = np.flatnonzero(doubt > WHOLE)
    return fractional[np.argsort(-doubt[fractional], kind="stable")[:_LOOKED_AT]].tolist()


def _undecided_edge(relaxation: Relaxation, flows: np.ndarray) -> Split | None:
    """Any edge between cities that is neither barred nor required, when the master is no guide."""
    arcs, rows = relaxation.space.arcs(), relaxation.master.rows
    undecided = np.triu(arcs | arcs.T, 1)
    undecided[0] = False
    for row in np.flatnonzero(~rows.cuts & (rows.before == rows.inside).all(axis=1)):
        undecided[tuple(np.flatnonzero(rows.inside[row]))] = False
    tail, head = divmod(int(np.argmax(undecided * (1 + flows + flows.T))), len(flows))
    return link(len(flows), tail, head, 0.5, True) if undecided.any() else None
