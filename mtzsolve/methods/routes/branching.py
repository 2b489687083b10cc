"""Chooses how to split a node, by trying the best candidates on the master."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.routes.flows import WHOLE
from mtzsolve.methods.routes.ground import Ground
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


class Brancher:
    """Remembers what each split has gained, to know which are worth trying again."""

    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        self._scores: dict[bytes, float] = {}

    @cached_property
    def _clusters(self) -> np.ndarray:
        return clusters(self.ground.problem.dense)

    def choose(self, relaxation, flows: np.ndarray, gap: float, depth: int) -> Split:
        master, listed = relaxation.master, hasattr(relaxation.space, "tours")
        count = T("CANDS", 6) if listed else T("CANDG", 10)
        families = self._candidates(flows, master.rows)
        every = [split for family in families for split in family]
        known = sorted(
            (s for s in every if s.key in self._scores), key=lambda s: -self._scores[s.key]
        )
        splits = known[:count]
        for family in families:
            splits += [split for split in family if split.key not in self._scores][:count]
        splits = list({split.key: split for split in splits}.values())
        with Trials(master, splits) as trials:
            scores = [score(trials.gains(k, T("SBP", 15)), gap) for k in range(len(splits))]
            best = np.argsort(scores)[::-1][: T("FINAL", 4)].tolist()
            self._scores |= {s.key: value / gap**2 for s, value in zip(splits, scores, strict=True)}
            final = {k: trials.gains(k, T("SBP2", 150)) for k in best}
        k = max(best, key=lambda k: score(final[k], gap))
        log(1, "   gains", np.round(final[k], 1), "of", round(gap, 1), len(splits))
        return splits[k]

    def _candidates(self, flows: np.ndarray, rows: Rows) -> list[list[Split]]:
        """The number of tours, the borders of sets, and single edges or arcs, where fractional."""
        size, cities = len(flows), np.arange(len(flows))
        families = [[Split(cities == 0, cities > 0, float(flows[0].sum()))]]
        tails, heads = np.nonzero(flows)
        for sets in rows.inside[rows.cuts & (rows.divisor <= ONCE)] > 0, self._clusters:
            entering = (~sets[:, tails] & sets[:, heads]) @ flows[tails, heads]
            order = np.argsort(-_doubt(entering), kind="stable")[:_LOOKED_AT]
            families.append([Split(~sets[k], sets[k], float(entering[k])) for k in order])
        for both_ways in (True,) if self.ground.problem.symmetric else (True, False):
            values = np.triu(flows + flows.T) if both_ways else flows
            tails, heads = np.nonzero(_doubt(values) > WHOLE)
            order = np.argsort(-_doubt(values[tails, heads]), kind="stable")[:_LOOKED_AT]
            pairs = zip(tails[order], heads[order], strict=True)
            families.append([link(size, a, b, float(values[a, b]), both_ways) for a, b in pairs])
        return [[s for s in family if abs(s.value - round(s.value)) > WHOLE] for family in families]


_LOOKED_AT = 60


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


class Trials:
    def __init__(self, master: Master, splits: list[Split]) -> None:
        self.master, self.splits, self.first = master, splits, master.rows.height

    def __enter__(self):
        free = [arc_row(split.tails, split.heads, -np.inf, np.inf) for split in self.splits]
        self.master.add_rows(Rows(*map(np.concatenate, zip(*free, strict=True))))
        self.master.lp.solve()
        self.value, self.restore = self.master.lp.objective(), self.master.lp.checkpoint()
        return self

    def gains(self, k: int, pivots: int):
        lp, row, pair = self.master.lp, self.master.n + self.first + k, []
        for side in self.splits[k].sides():
            lp.bound_row(row, side.lower[0], side.upper[0])
            lp.solve(pivots=pivots)
            pair.append(lp.objective() - self.value)
            lp.bound_row(row, -np.inf, np.inf)
            self.restore()
        return pair

    def __exit__(self, *a):
        if a[0] is None:
            self.master.drop_rows(np.arange(self.master.rows.height) >= self.first)
