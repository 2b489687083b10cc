"""The restricted master, solved by the proximal method of multipliers (Rockafellar, 1976).

Each step maximises the dual objective less a quadratic penalty on leaving the last duals. That
stabilises column generation, needs no feasible start, and takes time linear in the routes' size.
"""

from collections.abc import Callable

import numpy as np

from mtzsolve.methods.bound.columns.descent import (
    WORD,
    ProximalRows,
    RouteValues,
    descend,
    fill_columns,
)
from mtzsolve.methods.shared.separation.sets import violated_sets
from mtzsolve.methods.shared.sparse import Sparse
from mtzsolve.problem.integer import Problem

# Passes of coordinate descent in a step. More solve it better, and leave less time for pricing.
_PASSES = 60
# Routes that are kept for each city. More spare pricing, and slow each step.
_KEPT_ROUTES = 8
# A cut goes once its dual has been 0 for so many steps.
_CUT_AGE = 25
# New cuts are also sought near the latest ones: as many as make so many cuts times cities.
_START_CELLS = 500_000
# How many times a city's step a cut takes. Its dual has further to go.
_CUT_STEP = 6
# As in Rprop, a row's step grows while its dual keeps its direction, up to so many times the least.
_FASTER, _SLOWER, _FASTEST = 1.4, 0.6, 30


class ProximalMaster:
    """`duals` has the tours' count, the cities, and then the capacity cuts on `sets`.

    A row of `routes` lists a route's cities, followed by at least one 0.
    """

    _lower: np.ndarray
    _upper: np.ndarray
    _ages: np.ndarray

    def __init__(self, problem: Problem, duals: np.ndarray, spend: Callable[[float], None]) -> None:
        self._problem, self._spend, self.duals = problem, spend, duals
        self._rng = np.ones(1, np.uint64)
        self.routes, self._held = np.zeros((0, 1), np.int16), RouteValues(*np.zeros((3, 0)))
        self._set_cuts(np.zeros((0, problem.size), bool), np.zeros(0, np.int64))
        self._room, self._rates, self._moves = 0, np.ones(len(duals)), np.zeros(len(duals))

    def objective(self, duals: np.ndarray) -> np.ndarray:
        """The terms of the dual objective."""
        return duals * np.where(duals < 0, self._upper, self._lower)

    def add_routes(self, routes: np.ndarray) -> None:
        """Repeats are left out, and the routes of the highest reduced cost make room."""
        held, most = self._held, _KEPT_ROUTES * self._problem.n
        rank = np.where(held.values > 0, -np.inf, held.reduced)
        kept = np.sort(np.argsort(rank, kind="stable")[: max(most, np.count_nonzero(held.values))])
        parts = self.routes[kept], routes[routes[:, 0] > 0]
        width = 1 + max(int(np.count_nonzero(part.any(axis=0))) for part in parts)
        table = np.zeros((len(kept) + len(parts[1]), width), np.int16)
        for rows, part in zip((table[: len(kept)], table[len(kept) :]), parts, strict=True):
            rows[:, : part.shape[1]] = part[:, :width]
        tails, heads = _legs(parts[1][:, :width])
        costs = self._problem.dense[tails, heads].sum(axis=1, where=tails != heads)
        added = costs, *np.zeros((2, len(costs)))
        joined = [np.r_[old[kept], new] for old, new in zip(held, added, strict=True)]
        # The same cities at the same cost are all but always the same route, or its reverse.
        keys = _keys(table) + joined[0].astype(np.int64)
        distinct = np.sort(np.unique(keys, return_index=True)[1])
        self.routes, self._held = table[distinct], RouteValues(*(part[distinct] for part in joined))
        self._spend(1e-8 * table.size + 3e-4)

    def step(self, size: float) -> None:
        """Move the duals. A row that is violated by 1 moves its dual by `size` or more."""
        steps = self._rates * size
        steps[self._problem.size :] *= _CUT_STEP
        steps[0] /= self._problem.rules.min_tours
        low, high = self.duals + steps * self._lower, self.duals + steps * self._upper
        duals = low.clip(min=0) + high.clip(max=0)
        rows = ProximalRows(self._lower, self._upper, steps, self.duals.copy(), duals)
        columns = self._columns()
        work = descend(rows, columns, self._held, _PASSES, self._rng)
        moves = duals - self.duals
        self._rates *= np.where(moves * self._moves > 0, _FASTER, np.where(moves, _SLOWER, 1))
        self.duals, self._moves, self._rates = duals, moves, self._rates.clip(1, _FASTEST)
        self._ages = (self._ages + 1) * (duals[self._problem.size :] == 0)
        self._spend(1.2e-9 * work + 5e-9 * int(columns.starts[-1]) + 1e-4)

    def retreat(self) -> None:
        """Take the last step back, as in a bundle method's null step, and slow down again."""
        self.duals = self.duals - self._moves
        self.duals[self._problem.size :].clip(min=0, out=self.duals[self._problem.size :])
        self._moves[:], self._rates[:] = 0, 1

    def separate(self, most: int) -> np.ndarray:
        """Add violated capacity cuts and drop idle ones. Return the rows that were kept."""
        problem, used = self._problem, np.flatnonzero(self._held.values)
        tails, heads = _legs(self.routes[used])
        legs = tails != heads
        values = np.broadcast_to(self._held.values[used, None], legs.shape)[legs]
        starts = self.sets[-(_START_CELLS // problem.size) :]
        found = violated_sets(problem.rules, tails[legs], heads[legs], values, most, starts)
        kept = self._ages < _CUT_AGE
        known = {mask.tobytes() for mask in self.sets[kept]}
        found = found[[mask.tobytes() not in known for mask in found]] if len(found) else found
        rows = np.flatnonzero(np.r_[np.ones(problem.size, bool), kept])
        self._set_cuts(np.r_[self.sets[kept], found], np.r_[self._ages[kept], [0] * len(found)])
        new = np.zeros(len(found))
        self.duals, self._moves = np.r_[self.duals[rows], new], np.r_[self._moves[rows], new]
        self._rates = np.r_[self._rates[rows], new + 1]
        self._spend((5e-5 + 4e-7 * len(starts)) * problem.n)
        return rows

    def _set_cuts(self, sets: np.ndarray, ages: np.ndarray) -> None:
        rules, self.sets, self._ages = self._problem.rules, sets, ages
        loads = 0 if rules.load is None else (sets * rules.load.demands).sum(axis=1)
        needed, once = rules.tours_needed(sets.sum(axis=1), loads), np.ones(rules.n)
        self._lower = np.r_[rules.min_tours, once, needed]
        self._upper = np.r_[rules.max_tours, once, np.full(len(sets), np.inf)]
        self.members = np.zeros((rules.n + 1, -(-len(sets) // WORD)), np.int64)
        for word in range(self.members.shape[1]):
            block = sets[WORD * word : WORD * (word + 1)]
            self.members[:, word] = (block.T << np.arange(len(block))).sum(axis=1)

    def _columns(self) -> Sparse:
        while True:
            starts = np.zeros(len(self.routes) + 1, np.uint32)
            columns = Sparse(starts, np.empty(self._room, np.uint16), np.empty(self._room, "f4"))
            if fill_columns(self.routes, self.members, columns):
                return columns
            self._room = 2 * self._room + self.routes.size + len(self.duals)


def _legs(routes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The tails and heads. Those past a route's end lead from 0 to 0."""
    return np.roll(routes, 1, axis=1), routes


def _keys(routes: np.ndarray) -> np.ndarray:
    return (
        np.random.default_rng(0).integers(2**48, size=routes.max(initial=0) + 1)[routes].sum(axis=1)
    )
