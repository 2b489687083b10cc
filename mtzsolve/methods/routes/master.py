"""The restricted master: the set-partitioning LP, which gives each known tour a share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mtzsolve.methods.lp.choice import new_program
from mtzsolve.methods.lp.dense.simplex import DenseSimplex
from mtzsolve.methods.lp.program import LinearProgram
from mtzsolve.methods.routes.bound import on_grid
from mtzsolve.methods.routes.coefficients import columns
from mtzsolve.methods.routes.context import RoutesContext
from mtzsolve.methods.routes.rows import ONCE, Duals, Rows
from mtzsolve.methods.routes.tables import stacked, trimmed
from mtzsolve.methods.shared.sparse import Sparse

# The tours in a solution, and their shares, each of which is more than USED.
Support = tuple[np.ndarray, np.ndarray]
USED = 1e-6
# Up to this many cities, a dense inverse beats the sparse factors of HiGHS.
_DENSE_CITIES = 700
# Past this a dual is a failed solve's noise, and sums of such would overflow.
_LARGEST_DUAL = 1e50


class MasterSolution(NamedTuple):
    """A solution of the master. `slack` is how much of the rows is met by no tour."""

    value: float
    shares: np.ndarray
    slack: float
    duals: Duals
    reduced: np.ndarray
    work: float


class BoxCentre(NamedTuple):
    """The middle of the duals' box: a dual for each city, and the sum for the rows on arcs."""

    cities: np.ndarray
    arcs: float = 0.0


class SavedMaster(NamedTuple):
    rows: Rows
    tours: np.ndarray
    basis: Any
    stable: Duals | None = None

    @property
    def nbytes(self) -> int:
        return self.tours.nbytes + sum(part.nbytes for part in self.rows)


def new_master_program(context: RoutesContext, spend: Callable[[float], None]) -> LinearProgram:
    dense = context.problem.n <= _DENSE_CITIES and not context.highs_only
    return new_program(DenseSimplex if dense else None, spend, context.unit)


def signed(context: RoutesContext, rows: Rows, duals: np.ndarray) -> Duals:
    """An LP's duals for the cities and then the rows, made finite and of valid sign."""
    lowest = np.where(np.isfinite(rows.upper), -np.inf, 0.0)
    highest = np.where(np.isfinite(rows.lower), np.inf, 0.0)
    duals, n = np.where(np.abs(duals) < _LARGEST_DUAL, duals, 0.0), context.problem.n
    of_rows = np.minimum(np.maximum(duals[n:], lowest), highest)
    of_rows[np.abs(of_rows) < 1e-8 * context.unit] = 0.0
    return on_grid(context, np.concatenate([[0.0], duals[:n]]), of_rows)


def _rows_with_slack(rows: Rows) -> np.ndarray:
    """The rows that the shared slack helps to meet. With no tours at all, the others hold."""
    return np.flatnonzero(rows.lower > -np.inf)


class Master:
    """The LP over the known tours. Its first rows visit each city once, and `rows` follow.

    Columns of slack come before the tours: one above and one below for each city, and one for all
    the rows that count arcs. They keep the program feasible, and hold the duals in a box.
    """

    def __init__(self, context: RoutesContext, saved: SavedMaster) -> None:
        self.context, self.n = context, context.problem.n
        self.work, self._idle = 0.0, np.zeros(saved.rows.height, np.int64)
        self.lp = new_master_program(context, self._spend)
        self.rows, self.tours = saved.rows, saved.tours[:0]
        self.slacks, self._banned = 2 * self.n + 1, np.zeros(0, bool)
        self._primal = False
        # The best duals that smoothing has seen, kept in step with the rows.
        self.stable = saved.stable
        ones, n = np.ones(self.n), self.n
        self.lp.add_rows(np.r_[ones, self.rows.lower], np.r_[ones, self.rows.upper])
        counting = n + _rows_with_slack(self.rows)
        lines = Sparse(
            np.r_[: self.slacks, 2 * n + len(counting)],
            np.r_[:n, :n, counting],
            np.r_[ones, -ones, np.ones(len(counting))],
        )
        zeros = np.zeros(self.slacks)
        self.lp.add_columns(zeros, zeros, zeros + np.inf, lines)
        self.add_tours(saved.tours)
        if saved.basis is not None:
            self.lp.set_basis(saved.basis)
            self._primal = False

    def save(self) -> SavedMaster:
        return SavedMaster(self.rows, self.tours, self.lp.basis(), self.stable)

    def basic_tours(self) -> np.ndarray:
        return self.tours[self.lp.basic()[0][self.slacks :] & ~self._banned]

    def centre_at(self, duals: Duals) -> BoxCentre:
        return BoxCentre(duals.cities, float(duals.rows[_rows_with_slack(self.rows)].clip(0).sum()))

    def box(self, centre: BoxCentre, half_width: float) -> None:
        """Hold each city's dual within `half_width` of its centre."""
        cities = centre.cities[1:]
        costs = np.r_[cities + half_width, half_width - cities, centre.arcs + half_width * self.n]
        self.lp.change_costs(np.arange(self.slacks), costs)

    def add_tours(self, tours: np.ndarray) -> None:
        zeros, lines = np.zeros(len(tours)), Sparse(*columns(self.rows, tours, self.n))
        self.lp.add_columns(self.context.costs(tours), zeros, zeros + np.inf, lines)
        self.tours = stacked(self.tours, tours)
        self._banned = np.concatenate([self._banned, zeros > 0])
        self._primal = True

    def add_rows(self, rows: Rows) -> None:
        starts, indices, values = columns(rows, self.tours, 0)
        owners = self.slacks + np.repeat(np.arange(len(self.tours)), np.diff(starts))
        counting = _rows_with_slack(rows)
        indices = np.r_[counting, indices].astype(np.int16)
        owners = np.r_[np.full(len(counting), self.slacks - 1), owners]
        order = np.argsort(indices, kind="stable")
        lines = Sparse(
            np.searchsorted(indices[order], np.arange(rows.height + 1)),
            owners[order],
            np.r_[np.ones(len(counting)), values][order],
        )
        self.lp.add_rows(rows.lower, rows.upper, lines)
        self.rows, self._primal = self.rows.joined(rows), False
        self._idle = np.concatenate([self._idle, np.zeros(rows.height, np.int64)])
        if self.stable is not None:
            self.stable = self.stable._replace(rows=np.r_[self.stable.rows, np.zeros(rows.height)])

    def bound_row(self, row: int, lower: float, upper: float) -> None:
        self.lp.bound_row(self.n + row, lower, upper)
        self.rows.lower[row], self.rows.upper[row], self._primal = lower, upper, False

    def ban(self, banned: np.ndarray) -> None:
        """Hold these tours at 0. They leave once they are out of the basis."""
        fresh = np.flatnonzero(banned & ~self._banned)
        if len(fresh):
            self.lp.bound_columns(self.slacks + fresh, np.zeros(len(fresh)), np.zeros(len(fresh)))
            self._banned[fresh], self._primal = True, False

    def drop_tours(self, reduced: np.ndarray, most: int) -> None:
        """Keep the basis, and at most so many tours besides with the least reduced costs."""
        rank = np.where(self._banned, np.inf, reduced)
        gone = self._banned.copy()
        gone[np.argsort(rank, kind="stable")[most:]] = True
        gone &= ~self.lp.basic()[0][self.slacks :]
        if gone.any():
            self.lp.delete_columns(self.slacks + np.flatnonzero(gone))
            self.tours, self._banned = trimmed(self.tours[~gone]), self._banned[~gone]

    def drop_rows(self, gone: np.ndarray) -> None:
        if gone.any():
            self.lp.delete_rows(self.n + np.flatnonzero(gone))
            self.rows, self._idle = self.rows.take(~gone), self._idle[~gone]
            if self.stable is not None:
                self.stable = self.stable._replace(rows=self.stable.rows[~gone])

    def retire_cuts(self) -> None:
        """Drop the rank-1 cuts that are slack, and other cuts that were at the last three calls."""
        self._idle = (self._idle + 1) * (self.rows.cuts & self.lp.basic()[1][self.n :])
        self.drop_rows(self._idle >= np.where(self.rows.divisor > ONCE, 1, 3))

    def _spend(self, work: float) -> None:
        self.work += work
        self.context.scheduler.spend(work)

    def solve(self) -> MasterSolution:
        """Solve the LP. If the solver fails, the duals are poor but still give a true bound."""
        before = self.work
        solved = self.lp.solve(primal=self._primal) == "optimal"
        (values, duals), reduced = self.lp.solution(), self.lp.reduced_costs()
        self._primal = True
        return MasterSolution(
            self.lp.objective(),
            values[self.slacks :],
            float(values[: self.slacks].sum()) if solved else np.inf,
            signed(self.context, self.rows, duals),
            reduced[self.slacks :],
            self.work - before,
        )
