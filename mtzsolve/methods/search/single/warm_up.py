"""Compiles the kernels of the search for one tour."""

import numpy as np

from mtzsolve.methods.search.single.start import start
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC, Problem


def warm_up() -> None:
    matrix = np.random.default_rng(0).integers(1000, size=(40, 40))
    np.fill_diagonal(matrix, NO_ARC)
    search = start(Board(Problem(39, 39, 1, 1, matrix)), Settings(), 0)
    for _ in range(20):
        search.advance()
