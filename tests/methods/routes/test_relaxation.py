import math

import numpy as np
import pytest

from mtzsolve.methods.routes import method, relaxation
from mtzsolve.methods.routes.master import Master
from tests.methods.cuts.cases import make_problem, plane_matrix
from tests.methods.routes.cases import ground_of


def solve_root(problem, monkeypatch, slow):
    """The root's bound, and whether its box was ever narrowed."""
    reaches, box = [], Master.box

    def watched(master, centre, reach):
        reaches.append(reach)
        box(master, centre, reach)

    ground = ground_of(problem)
    root = method._root(ground)
    with monkeypatch.context() as patch:
        patch.setattr(relaxation, "_SLOW", slow)
        patch.setattr(Master, "box", watched)
        solver = relaxation.Relaxation(ground, root.space, root.saved, root.centre, lambda _: None)
        solver.approach()
        solver.prove(0.0)
    assert not solver.stuck
    return solver.proof.bound, reaches != sorted(reaches)


def test_narrowing_the_box_leaves_the_bound_as_it_is(monkeypatch):
    narrowed = []
    for seed in range(4):
        matrix = plane_matrix(np.random.default_rng(seed), 40).astype(np.int64)
        problem = make_problem(matrix, 14, (1, 40))
        wide, narrow = (solve_root(problem, monkeypatch, slow) for slow in (math.inf, 1))
        assert narrow[0] == pytest.approx(wide[0], abs=1e-3) and not wide[1]
        narrowed.append(narrow[1])
    assert any(narrowed)
