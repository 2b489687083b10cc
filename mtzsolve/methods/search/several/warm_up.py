"""Compiles the kernels of the search for several tours."""

import numpy as np

from mtzsolve.methods.search.several.start import start
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import NO_ARC, Problem


def warm_up() -> None:
    matrix = np.arange(49).reshape(7, 7) ** 2 % 11
    np.fill_diagonal(matrix, NO_ARC)
    board = Board(Problem(6, 3, 2, 6, matrix))
    board.offer([[1, 2, 3], [4, 5, 6]], "search")
    start(board, Settings(), 0).advance()
