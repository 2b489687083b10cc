import math

import numpy as np
import pytest

from mtzsolve.methods.routes import column_generation, method
from mtzsolve.methods.routes.master import Master
from tests.methods.cuts.cases import make_problem, plane_matrix
from tests.methods.routes.cases import context_of


def solve_root(problem, monkeypatch, slow):
    """The root's bound, and whether its box was ever narrowed."""
    reaches, box = [], Master.box

    def watched(master, centre, reach):
        reaches.append(reach)
        box(master, centre, reach)

    context = context_of(problem)
    root = method._root(context)
    with monkeypatch.context() as patch:
        patch.setattr(column_generation, "_SLOW", slow)
        patch.setattr(Master, "box", watched)
        solver = column_generation.ColumnGeneration(
            context, root.pricer, root.saved, root.centre, lambda _: None
        )
        solver.solve_heuristically()
        solver.solve_exactly(0.0)
    assert not solver.uses_slack
    return solver.dual_bound.value, reaches != sorted(reaches)


def test_narrowing_the_box_leaves_the_bound_as_it_is(monkeypatch):
    narrowed = []
    for seed in range(4):
        matrix = plane_matrix(np.random.default_rng(seed), 40).astype(np.int64)
        problem = make_problem(matrix, 14, (1, 40))
        wide, narrow = (solve_root(problem, monkeypatch, slow) for slow in (math.inf, 1))
        assert narrow[0] == pytest.approx(wide[0], abs=1e-3) and not wide[1]
        narrowed.append(narrow[1])
    assert any(narrowed)


def test_smoothing_and_the_two_index_start_leave_the_bound_as_it_is(monkeypatch):
    matrix = plane_matrix(np.random.default_rng(0), 30).astype(np.int64)
    context = context_of(make_problem(matrix, 12, (1, 30)))
    root, bounds = method._root(context), []
    assert root.saved.rows.cuts.any()
    for cities in 0, math.inf:
        monkeypatch.setattr(column_generation, "_SMOOTHED_CITIES", cities)
        start = root.pricer, root.saved, root.centre
        solver = column_generation.ColumnGeneration(context, *start, lambda _: None)
        solver.solve_heuristically()
        solver.solve_exactly(0.0)
        bounds.append(solver.dual_bound.value)
    assert bounds[0] == pytest.approx(bounds[1], abs=1e-3)


@pytest.mark.parametrize(("tours", "started"), [(12, True), (13, False)])
def test_the_two_index_start_is_only_for_few_tours(tours, started):
    n = 11 * tours
    matrix = plane_matrix(np.random.default_rng(0), n).astype(np.int64)
    root = method._root(context_of(make_problem(matrix, 11, (1, n))))
    assert root.saved.rows.cuts.any() == started
