"""Chooses how to split a node, by trying the best candidates on the master."""

import math
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.routes.flows import WHOLE
from mtzsolve.methods.routes.master import Master
from mtzsolve.methods.routes.rows import ONCE, Rows, arc_row
from mtzsolve.methods.routes.tune import T, log


class Split(NamedTuple):
    """The arcs from `tails` to `heads` now carry `value`, and must carry less or more."""

    tails: np.ndarray
    heads: np.ndarray
    value: float

    @property
    def key(self) -> bytes:
        return np.packbits([self.tails, self.heads]).tobytes()

    def sides(self) -> tuple[Rows, Rows]:
        below = math.floor(self.value)
        return (
            arc_row(self.tails, self.heads, -np.inf, below),
            arc_row(self.tails, self.heads, below + 1, np.inf),
        )

    def barred(self, more: bool) -> np.ndarray:
        """The arcs that one side rules out by itself."""
        size = len(self.tails)
        barred = np.zeros((size, size), bool)
        if self.value < 1 and not more:
            barred[np.ix_(self.tails, self.heads)] = True
        elif more and self.tails.sum() == self.heads.sum() == 1:
            tail, head = self.tails.argmax(), self.heads.argmax()
            barred[tail], barred[:, head] = tail > 0, head > 0
            barred[tail, head] = False
        np.fill_diagonal(barred, False)
        return barred


def link(size: int, tail: int, head: int, value: float, both_ways: bool) -> Split:
    cities = np.arange(size)
    tails, heads = cities == tail, cities == head
    return Split(tails | heads, tails | heads, value) if both_ways else Split(tails, heads, value)


def _doubt(values: np.ndarray) -> np.ndarray:
    return np.abs(values - np.rint(values))


def candidates(
    flows: np.ndarray, rows: Rows, apart: np.ndarray, symmetric: bool, count: int
) -> list[Split]:
    """The number of tours, the borders of sets, and single edges or arcs, where fractional."""
    size = len(flows)
    splits = [Split(np.arange(size) == 0, np.arange(size) > 0, float(flows[0].sum()))]
    sets = np.concatenate([rows.inside[rows.cuts & (rows.divisor <= ONCE)] > 0, _clusters(apart)])
    tails, heads = np.nonzero(flows)
    entering = (~sets[:, tails] & sets[:, heads]) @ flows[tails, heads]
    order = np.argsort(-_doubt(entering), kind="stable")[:count]
    splits += [Split(~sets[k], sets[k], float(entering[k])) for k in order]
    for both_ways in (True,) if symmetric else (True, False):
        values = np.triu(flows + flows.T) if both_ways else flows
        tails, heads = np.nonzero(_doubt(values) > WHOLE)
        order = np.argsort(-_doubt(values[tails, heads]), kind="stable")[:count]
        pairs = zip(tails[order], heads[order], strict=True)
        splits += [link(size, a, b, float(values[a, b]), both_ways) for a, b in pairs]
    return list({s.key: s for s in splits if _doubt(np.array(s.value)) > WHOLE}.values())


def _clusters(sets: np.ndarray) -> np.ndarray:
    return sets


def clusters(matrix: np.ndarray) -> np.ndarray:
    """Masks of the groups of cities that stand furthest apart, by single linkage."""
    size = len(matrix)
    apart = np.minimum(matrix, matrix.T)[1:, 1:].astype(float)
    reach, nearest, links = apart[0].copy(), np.zeros(size - 1, np.int64), []
    outside = np.arange(size - 1) > 0
    for _ in range(size - 2):
        city = int(np.where(outside, reach, np.inf).argmin())
        links.append((reach[city], int(nearest[city]), city))
        outside[city] = False
        nearest[apart[city] < reach] = city
        np.minimum(reach, apart[city], out=reach)
    groups, formed, found = np.arange(size - 1), np.zeros(size - 1), []
    for length, a, b in sorted(links):
        for group in groups[a], groups[b]:
            members = groups == group
            if members.sum() > 2:
                found.append(((length - formed[group]) * math.sqrt(members.sum()), members))
        formed[groups[a]] = length
        groups[groups == groups[b]] = groups[a]
    best = sorted(found, key=lambda entry: -entry[0])[: size // 3]
    return np.array([np.r_[False, members] for _, members in best], bool).reshape(-1, size)


def score(gains: tuple[float, float], gap: float) -> float:
    return math.prod(min(max(gain, 1e-3 * gap), gap) for gain in gains)


def try_splits(master: Master, splits: list[Split], pivots: int) -> list[tuple[float, float]]:
    """What each side adds to the master's value, with the tours that it has."""
    first, lp = master.rows.height, master.lp
    free = [arc_row(split.tails, split.heads, -np.inf, np.inf) for split in splits]
    master.add_rows(Rows(*map(np.concatenate, zip(*free, strict=True))))
    lp.solve()
    value, basis, gains = lp.objective(), lp.highs.getBasis(), []
    for row, split in enumerate(splits, master.n + first):
        pair = []
        for side in split.sides():
            lp.bound_row(row, side.lower[0], side.upper[0])
            lp.solve(pivots=pivots)
            pair.append(lp.objective() - value)
            lp.bound_row(row, -np.inf, np.inf)
            lp.highs.setBasis(basis)
        gains.append((pair[0], pair[1]))
    master.drop_rows(np.arange(master.rows.height) >= first)
    return gains
