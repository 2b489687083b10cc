"""Compiles the kernels of the search for several tours."""

import numpy as np

from mtzsolve.methods.search.several.start import start
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC, Problem


def warm_up() -> None:
    matrix = np.arange(49).reshape(7, 7) ** 2 % 11
    np.fill_diagonal(matrix, NO_ARC)
    start(Board(Problem(6, 3, 2, 6, matrix)), Settings(), 0).advance()
