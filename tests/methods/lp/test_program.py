"""One suite for every `LinearProgram`. Each answer must carry its own proof, and match SciPy's."""

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from mtzsolve.methods.lp.dense.simplex import DenseSimplex
from mtzsolve.methods.lp.highs import HighsProgram
from mtzsolve.methods.lp.sparse.simplex import SparseSimplex
from mtzsolve.methods.shared.sparse import by_line
from mtzsolve.methods.shared.state import Stopped

CLOSE = 1e-5

pytestmark = pytest.mark.parametrize("solver", [DenseSimplex, HighsProgram, SparseSimplex])


def sparse(lines):
    indices, owners = np.nonzero(lines.T)
    return by_line(len(lines), owners, indices, lines[owners, indices])


class Twin:
    """A program kept both in a solver and as plain arrays. This one partitions, like a master."""

    def __init__(self, solver, seed, spend=lambda work: None):
        self.rng, self.unit = np.random.default_rng(seed), [1.0, 0.01, 1e6][seed % 3]
        self.lp, self.spread = solver(spend, self.unit), [3, 100][seed % 2]
        self.matrix = np.zeros((0, 0))
        self.costs, self.most, self.lower, self.upper = np.zeros((4, 0))
        self.fill(seed)

    def fill(self, seed):
        m = 4 + seed % 17
        self.matrix, self.lower, self.upper = np.zeros((m, 0)), np.ones(m), np.ones(m)
        self.lp.add_rows(self.lower, self.upper)
        self.add_columns(np.eye(m))
        self.add_columns()

    def draw(self, *shape):
        return self.rng.choice([0.0, 1, 2], shape, p=[0.7, 0.27, 0.03])

    def draw_columns(self, count):
        return self.rng.integers(self.spread, size=count) * self.unit, np.full(count, np.inf)

    def draw_limits(self, lines):
        return np.array([[1, -np.inf], [np.inf, 2]])

    def add_columns(self, lines=None):
        lines = self.draw(10, len(self.lower)) if lines is None else lines
        costs, most = self.draw_columns(len(lines))
        self.lp.add_columns(costs, np.zeros(len(lines)), most, sparse(lines))
        self.matrix = np.c_[self.matrix, lines.T]
        self.costs, self.most = np.r_[self.costs, costs], np.r_[self.most, most]

    def add_rows(self, count=2):
        lines = self.draw(count, len(self.costs))
        lower, upper = self.draw_limits(lines)
        self.lp.add_rows(lower, upper, sparse(lines))
        self.matrix = np.r_[self.matrix, lines]
        self.lower, self.upper = np.r_[self.lower, lower], np.r_[self.upper, upper]

    def delete_columns(self):
        gone = ~self.lp.basic()[0] & (self.rng.random(len(self.costs)) < 0.3)
        self.lp.delete_columns(np.flatnonzero(gone))
        self.matrix = self.matrix[:, ~gone]
        self.costs, self.most = self.costs[~gone], self.most[~gone]

    def delete_rows(self):
        gone = self.lp.basic()[1] & (self.lower < self.upper)
        self.lp.delete_rows(np.flatnonzero(gone))
        self.matrix = self.matrix[~gone]
        self.lower, self.upper = self.lower[~gone], self.upper[~gone]

    def ban(self):
        banned = np.sort(self.rng.choice(len(self.costs), 2, replace=False))
        self.lp.bound_columns(banned, np.zeros(2), np.zeros(2))
        self.most[banned] = 0

    def change_costs(self):
        changed = np.sort(self.rng.choice(len(self.costs), 3, replace=False))
        self.costs[changed] = self.draw_columns(3)[0]
        self.lp.change_costs(changed, self.costs[changed])

    def reload(self):
        self.lp.set_basis(self.lp.basis())

    def optimum(self):
        rows = LinearConstraint(self.matrix, self.lower, self.upper)
        return milp(self.costs / self.unit, constraints=rows, bounds=Bounds(0, self.most)).fun

    def dual_value(self, costs, duals):
        reduced, priced = costs - duals @ self.matrix, np.abs(duals) > 1e-7
        limits, gains = np.where(duals > 0, self.lower, self.upper), reduced < -CLOSE / 10
        return duals[priced] @ limits[priced] + reduced[gains] @ self.most[gains]

    def check(self):
        """Whether it is feasible. The duals must prove the optimum, or the ray that none exists."""
        best, outcome = self.optimum(), self.lp.solve(primal=self.rng.random() < 0.3)
        assert (self.lp.rows, self.lp.columns) == self.matrix.shape
        assert outcome == ("infeasible" if best is None else "optimal")
        if best is None:
            assert self.dual_value(0, self.lp.ray()) > 1e-6
            return False
        values, duals = self.lp.solution()
        sums, reduced = self.matrix @ values, (self.costs - duals @ self.matrix) / self.unit
        assert sums == pytest.approx(sums.clip(self.lower, self.upper), abs=CLOSE)
        assert values == pytest.approx(values.clip(0, self.most), abs=CLOSE)
        assert self.lp.reduced_costs() / self.unit == pytest.approx(reduced, abs=CLOSE)
        proven = self.dual_value(self.costs / self.unit, duals / self.unit)
        assert [self.lp.objective() / self.unit, proven] == pytest.approx([best, best], abs=CLOSE)
        return True


class BoxedTwin(Twin):
    """Columns between 0 and 1 with costs of any sign, as in branch-and-cut. All at ½ fit."""

    def fill(self, seed):
        self.add_columns(np.zeros((70, 0)))
        self.add_rows(40)

    def draw(self, *shape):
        return self.rng.integers(-2, 4, shape) * (self.rng.random(shape) < 0.2) / 1

    def draw_columns(self, count):
        return self.rng.normal(0, 10, count) * self.unit, np.ones(count)

    def draw_limits(self, lines):
        return lines.sum(axis=1) / 2 + self.rng.choice([0, 1, np.inf], (2, len(lines))) * [
            [-1],
            [1],
        ]


@pytest.mark.parametrize(("kind", "seeds"), [(Twin, 12), (BoxedTwin, 4)])
def test_it_follows_any_sequence_of_changes(solver, kind, seeds):
    changes = [Twin.add_columns] * 3 + [Twin.add_rows] * 2
    changes += [Twin.delete_columns, Twin.delete_rows, Twin.ban, Twin.change_costs, Twin.reload]
    feasible = []
    for seed in range(seeds):
        twin = kind(solver, seed)
        for change in twin.rng.choice(changes, 20):
            feasible.append(twin.check())
            change(twin)
    assert np.mean(feasible) > 0.5


def test_far_more_columns_than_rows(solver):
    for seed in range(6):
        twin = Twin(solver, seed + 8)
        for _ in range(3):
            twin.add_columns(twin.draw(300, len(twin.lower)))
            assert twin.check()


@pytest.mark.parametrize("kind", [Twin, BoxedTwin])
def test_a_ray_proves_infeasibility(solver, kind):
    for seed in range(5):
        twin = kind(solver, seed)
        assert twin.check()
        twin.lower[0], twin.upper[0] = -200, -100
        twin.lp.bound_row(0, -200, -100)
        assert not twin.check()


def test_it_mends_any_basis_and_needs_no_pivot_from_its_own(solver):
    twin, other = BoxedTwin(solver, 0), BoxedTwin(solver, 0)
    twin.check()
    basis = twin.lp.basis()
    for share in 0, 0.3, 0.6, 1:
        status = np.where(twin.rng.random(110) < share, 0, np.where(basis.status < 0, -1, 1))
        free = np.isinf(twin.lower) | np.isinf(twin.upper)
        rows = slice(70, None) if solver is SparseSimplex else slice(40)
        status[rows][free] = basis.status[rows][free]
        if solver is not DenseSimplex or share == 0:
            twin.lp.set_basis(
                basis._replace(status=status.astype(np.int8), weights=0 * basis.weights)
            )
            assert twin.check()
    other.lp.set_basis(basis)
    assert (other.check(), other.lp.pivots) == (True, 0)


def test_a_probe_finds_the_gain_and_changes_nothing(solver):
    twin = BoxedTwin(solver, 1)
    twin.check()
    lp, best, values = twin.lp, twin.optimum(), twin.lp.solution()[0].copy()
    columns, rows = (np.flatnonzero(mask)[:5].tolist() for mask in lp.basic())
    trials = [(column, twin.most, column, 0.0, 0.0) for column in columns]
    for row in rows:
        trials.append(
            (70 + row, twin.upper, row, twin.lower[row], twin.matrix[row] @ values - 0.05)
        )
    for variable, uppers, line, lower, upper in trials:
        held, uppers[line] = uppers[line], upper
        gain, uppers[line] = (twin.optimum() - best) * twin.unit, held
        assert lp.probe(variable, lower, upper, 60, np.inf) == pytest.approx(gain)
        assert lp.probe(variable, lower, upper, 60, gain / 2) >= gain / 2
        assert 0 < lp.probe(variable, lower, upper, 1, np.inf) <= gain + 1e-9
    pivots = lp.pivots
    assert (twin.check(), lp.pivots) == (True, pivots)


def test_a_trial_can_be_cut_short_and_undone(solver):
    twin = Twin(solver, 13)
    for _ in range(10):
        twin.add_columns()
    assert twin.check()
    line = (twin.lp.solution()[0] > CLOSE).astype(float)[None]
    twin.lp.add_rows(np.array([-np.inf]), np.array([np.inf]), sparse(line))
    twin.lp.solve()
    value, restore, row = twin.lp.objective(), twin.lp.checkpoint(), len(twin.lower)
    twin.lp.bound_row(row, -np.inf, 0.0)
    assert twin.lp.solve(pivots=1) == "limit"
    twin.lp.add_columns(np.array([1e4]), np.zeros(1), np.ones(1), sparse(np.eye(1, row)))
    twin.lp.bound_row(row, -np.inf, np.inf)
    restore()
    pivots = twin.lp.pivots
    assert twin.lp.solve() == "optimal"
    assert (twin.lp.pivots, twin.lp.objective()) == (pivots, pytest.approx(value))


def test_a_solve_ends_on_a_stop(solver):
    def stop(work):
        raise Stopped

    with pytest.raises(Stopped):
        Twin(solver, 0, stop).lp.solve()
