"""The master's rows beyond "visit each city once": cuts, branches and the number of tours."""

from typing import NamedTuple

import numpy as np

from mtzsolve.problem.rules import Rules

# A row's `divisor` is one of these two, or 2 and more for a rank-1 cut.
ARCS, ONCE = 0, 1
EVERY_EDGE = np.uint16(0xFFFF)


class Rows(NamedTuple):
    """lower ≤ Σ coefficient(tour) · share(tour) ≤ upper, with one line of each array a row.

    An ARCS row counts the tour's arcs from `before` to `inside`, and a ONCE row whether it has
    any. A rank-1 cut adds up the weights `inside` along each stretch of the tour that it
    remembers, and counts the whole divisors in each stretch (Pecin, Pessoa, Poggi and Uchoa,
    2017). It remembers an edge if `before` has, at each end, the bit of the other end modulo 16.
    Rows that are not `cuts` define the node, and are never dropped.
    """

    before: np.ndarray
    inside: np.ndarray
    divisor: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    cuts: np.ndarray

    @property
    def height(self) -> int:
        return len(self.divisor)

    def take(self, chosen: np.ndarray) -> "Rows":
        return Rows(*(part[chosen] for part in self))

    def joined(self, other: "Rows") -> "Rows":
        return Rows(*map(np.concatenate, zip(self, other, strict=True)))

    def with_node_memory(self) -> "Rows":
        """Rank-1 cuts that remember every edge between the cities that they remember at all."""
        return self._replace(before=EVERY_EDGE * (self.before > 0))

    def lifted(self) -> "Rows":
        """The strongest form of each cut, which only an enumerated pool can be priced against."""
        before = self.before | EVERY_EDGE * (self.divisor > ONCE)[:, None]
        divisor = np.where(self.cuts & (self.divisor == ARCS), ONCE, self.divisor)
        return self._replace(before=before, divisor=divisor)


def _ends(tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return tails.astype(np.uint16), heads.astype(np.uint8)


def arc_row(tails: np.ndarray, heads: np.ndarray, lower: float, upper: float) -> Rows:
    """A row that defines the node: so many arcs lead from the one mask to the other."""
    bounds = np.array([lower], float), np.array([upper], float)
    kind = np.full(1, ARCS, np.int64)
    return Rows(*_ends(tails[None], heads[None]), kind, *bounds, np.zeros(1, bool))


def capacity_rows(sets: np.ndarray, rules: Rules) -> Rows:
    """Rounded capacity cuts: each set is entered at least as often as it needs tours."""
    load = 0 if rules.load is None else sets @ rules.load.demands
    return entering_rows(sets, rules.tours_needed(sets.sum(axis=1), load))


def entering_rows(sets: np.ndarray, needed: np.ndarray) -> Rows:
    """Cuts by which so many different tours enter each set."""
    kind, free = np.full(len(sets), ARCS, np.int64), np.full(len(sets), np.inf)
    return Rows(*_ends(~sets, sets), kind, needed.astype(float), free, np.ones(len(sets), bool))


def rank1_rows(memories: np.ndarray, weights: np.ndarray, divisors: np.ndarray) -> Rows:
    """Rank-1 (Chvátal-Gomory) cuts of the cities' rows, with multipliers weight ÷ divisor."""
    most = (weights.sum(axis=1, dtype=np.int64) // divisors).astype(float)
    free, cuts = np.full(len(most), -np.inf), np.ones(len(most), bool)
    return Rows(memories, weights, divisors, free, most, cuts)


class Duals(NamedTuple):
    """Duals of the cities (0 for the base) and of the rows: of valid sign, multiples of `grid`."""

    cities: np.ndarray
    rows: np.ndarray
    grid: float = 0.0


ActiveRows = tuple[Rows, np.ndarray, np.ndarray, float]


def active_rows(rows: Rows, duals: Duals) -> ActiveRows:
    """Rows with a nonzero dual, largest first, those duals, the cities', and the costs' grid."""
    order = np.argsort(-np.abs(duals.rows), kind="stable")[: np.count_nonzero(duals.rows)]
    return rows.take(order), duals.rows[order], duals.cities, max(duals.grid, 1.0)
