"""Picks the search that suits the problem. It imports no numba until one is started."""

from importlib import import_module

from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Search
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.problem.integer import Problem


def kernel_group(problem: Problem) -> str:
    return f"{_package(problem)}.warm_up"


def start(board: Board, settings: Settings, lane: int) -> Search:
    search: Search = import_module(f"{_package(board.problem)}.start").start(board, settings, lane)
    return search


def _package(problem: Problem) -> str:
    return f"mtzsolve.methods.search.{'single' if problem.max_tours == 1 else 'several'}"
