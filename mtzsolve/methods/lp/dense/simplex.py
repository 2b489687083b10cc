"""The dense simplex as a `LinearProgram`. Adding or deleting lines updates the inverse."""

from collections.abc import Callable

import numpy as np

from mtzsolve.methods.lp.dense.basis import DenseLp, Iterate
from mtzsolve.methods.lp.dense.pivoting import INFEASIBLE, LIMIT, OPTIMAL, run_simplex
from mtzsolve.methods.lp.program import Basis, Outcome
from mtzsolve.methods.shared.sparse import Sparse

# Work, in nominal seconds, of one pivot for each cell of the inverse and for each nonzero.
_PER_CELL, _PER_NONZERO = 4e-10, 16e-10
# A solve returns to Python about this often, so that a stop or the search gets its turn.
_SLICE = 0.15
# The nonbasic variables that a pivot prices, for each row. Fewer make pivots quicker, and more.
_SIFTED = 1.5


class DenseSimplex:
    _state: Iterate

    def __init__(self, spend: Callable[[float], None], unit: float = 1.0) -> None:
        self._spend, self._unit, self.pivots = spend, unit, 0
        none = self._norms = np.zeros(0)
        matrix = np.zeros(1, np.uint32), none.astype(np.uint16), none.astype(np.float32)
        basis = none.astype(np.int8), none.astype(np.int64), np.zeros((0, 0))
        self._program = DenseLp(*matrix, none, none, none, *basis)

    @property
    def rows(self) -> int:
        return len(self._program.heads)

    @property
    def columns(self) -> int:
        return len(self._program.costs) - self.rows

    def add_rows(self, lower: np.ndarray, upper: np.ndarray, lines: Sparse | None = None) -> None:
        old, m, count = self._program, self.rows, len(lower)
        new = np.arange(m, m + count)
        heads = np.concatenate([old.heads + count * (old.heads >= m), new])
        owners = self._owners()
        parts = [(owners + count * (owners >= m), old.indices, old.entries)]
        parts.append((new, new, np.full(count, -1)))
        inverse = np.zeros((m + count, m + count))
        inverse[:m, :m], inverse[new, new] = old.inverse, -1
        if lines is not None:
            rows = np.repeat(new, np.diff(lines.starts))
            parts.append((lines.indices + m + count, rows, lines.values))
            block = np.zeros((len(old.costs), count))
            block[lines.indices + m, rows - m] = lines.values
            inverse[:m, m:] = old.inverse @ block[old.heads]
        owners, indices, entries = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(owners.astype(np.uint16), kind="stable")
        self._program = DenseLp(
            _starts(np.bincount(owners, minlength=len(old.costs) + count)),
            indices[order].astype(np.uint16),
            entries[order].astype(np.float32),
            _spliced(old.costs, m, np.zeros(count)),
            _spliced(old.lower, m, lower),
            _spliced(old.upper, m, upper),
            _spliced(old.status, m, np.zeros(count)),
            heads,
            inverse,
        )
        self._norms = np.zeros(len(old.costs) + count)

    def add_columns(
        self, costs: np.ndarray, lower: np.ndarray, upper: np.ndarray, lines: Sparse
    ) -> None:
        old = self._program
        matrix = lines.starts[1:] + old.starts[-1], lines.indices, lines.values
        more = zip(
            old[:7], (*matrix, costs / self._unit, lower, upper, np.ones(len(costs))), strict=True
        )
        self._program = DenseLp._make([*(_spliced(a, len(a), b) for a, b in more), *old[7:]])
        self._norms = np.concatenate([self._norms, np.zeros(len(costs))])

    def delete_rows(self, rows: np.ndarray) -> None:
        old, kept = self._program, np.ones(self.rows, bool)
        kept[rows] = False
        self._delete(rows, kept[old.indices])
        indices = (np.cumsum(kept) - 1).astype(np.uint16)[self._program.indices]
        inverse = old.inverse[kept].compress(~np.isin(old.heads, rows), axis=1)
        self._program = self._program._replace(indices=indices, inverse=inverse)
        self._norms[:] = 0

    def delete_columns(self, columns: np.ndarray) -> None:
        self._delete(self.rows + columns, True)

    def bound_columns(self, columns: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> None:
        lp, variables = self._program, self.rows + columns
        lp.lower[variables], lp.upper[variables] = lower, upper

    def bound_row(self, row: int, lower: float, upper: float) -> None:
        self._program.lower[row], self._program.upper[row] = lower, upper

    def change_costs(self, columns: np.ndarray, costs: np.ndarray) -> None:
        self._program.costs[self.rows + columns] = costs / self._unit

    def solve(self, primal: bool = False, pivots: int | None = None) -> Outcome:
        end, outcome = self.pivots + (pivots or 100 * self.rows + 10_000), LIMIT
        while outcome == LIMIT and self.pivots < end:
            outcome = self._run(end - self.pivots)
        if outcome == INFEASIBLE:
            return "infeasible"
        return "optimal" if outcome == OPTIMAL else "limit" if pivots else "failed"

    def objective(self) -> float:
        return float(self._program.costs @ self._state.values) * self._unit

    def solution(self) -> tuple[np.ndarray, np.ndarray]:
        return self._state.values[self.rows :], self._state.duals * self._unit

    def reduced_costs(self) -> np.ndarray:
        return self._state.reduced[self.rows :] * self._unit

    def basic(self) -> tuple[np.ndarray, np.ndarray]:
        basic = self._program.status == 0
        return basic[self.rows :], basic[: self.rows]

    def ray(self) -> np.ndarray:
        return self._state.row / np.abs(self._state.row).max()

    def probe(self, variable: int, lower: float, upper: float, most: int, enough: float) -> float:
        lp, line = self._program, (variable + self.rows) % (self.rows + self.columns)
        state, value, restore = self._state, self.objective(), self.checkpoint()
        held = lp.lower[line], lp.upper[line]
        lp.lower[line], lp.upper[line] = lower, upper
        gain = np.inf if self.solve(pivots=most) == "infeasible" else self.objective() - value
        (lp.lower[line], lp.upper[line]), self._state = held, state
        restore()
        return gain

    def basis(self) -> Basis:
        return Basis(self._program.status.copy())

    def set_basis(self, basis: Basis) -> None:
        self._program.status[:] = basis.status
        self._run(0, afresh=True)

    def checkpoint(self) -> Callable[[], None]:
        held = [part.copy() for part in self._program[6:]]

        def restore() -> None:
            self._program.status[:] = 1
            for part, copy in zip(self._program[6:], held, strict=True):
                part[: len(copy)] = copy
            self._norms[:] = 0

        return restore

    def _run(self, most: int, afresh: bool = False) -> int:
        lp, m = self._program, self.rows
        values, reduced, line = np.zeros((3, len(lp.costs)))
        listed = np.empty(len(values), np.uint32)
        self._state = Iterate._make([values, reduced, self._norms, line, *np.zeros((5, m)), listed])
        each = _PER_CELL * m * m + _PER_NONZERO * len(lp.indices) + 1e-6
        most = min(most, 1 + int(_SLICE / each))
        outcome, done = run_simplex(lp, self._state, afresh, most, int(_SIFTED * m))
        self.pivots += done
        self._spend(each * (done + 5 + afresh * m // 2))
        return outcome

    def _owners(self) -> np.ndarray:
        counts = np.diff(self._program.starts)
        return np.repeat(np.arange(len(counts)), counts)

    def _delete(self, variables: np.ndarray, slots: np.ndarray | bool) -> None:
        old, owners = self._program, self._owners()
        kept = np.ones(len(old.costs), bool)
        kept[variables] = False
        slots = kept[owners] & slots
        starts = _starts(np.bincount(owners[slots], minlength=len(kept))[kept])
        heads = (np.cumsum(kept) - 1)[old.heads[kept[old.heads]]]
        matrix, vectors = (old.indices[slots], old.entries[slots]), (v[kept] for v in old[3:7])
        self._program = DenseLp._make([starts, *matrix, *vectors, heads, old.inverse])
        self._norms = self._norms[kept]


def _starts(counts: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(counts)]).astype(np.uint32)


def _spliced(held: np.ndarray, place: int, more: np.ndarray) -> np.ndarray:
    return np.concatenate([held[:place], more, held[place:]], dtype=held.dtype, casting="unsafe")
