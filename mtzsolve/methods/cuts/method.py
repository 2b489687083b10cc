"""Branch-and-cut on edges."""

import math
from collections.abc import Callable

import numpy as np

from mtzsolve.methods.cuts.branching import Brancher, Pseudocosts
from mtzsolve.methods.cuts.core import first_state
from mtzsolve.methods.cuts.network import Network
from mtzsolve.methods.cuts.node import Node, NodeSolver
from mtzsolve.methods.cuts.pool import Pool
from mtzsolve.methods.cuts.relaxation import Relaxation
from mtzsolve.methods.cuts.separator import Separator
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.methods.shared.tree import Tree


def run(board: Board, crew: Crew, settings: Settings) -> None:
    network = Network(board.problem)
    board.check()
    root = Node(-math.inf, first_state(network, board.tours))
    costs = np.abs(network.costs(root.state.edges))
    unit = max(1.0, float(np.median(costs[costs > 0])) / 100) if costs.any() else 1.0
    pool, pseudocosts = Pool(network.size, settings.memory // 8), Pseudocosts()

    def make_expander() -> Callable[[Node], list[Node]]:
        relaxation = Relaxation(network, crew.spend, unit)
        separator = Separator(network, pool, crew.spend, settings.seed)
        brancher = Brancher(relaxation, pseudocosts)
        return NodeSolver(
            board, relaxation, separator, brancher, pool, tree.improve, crew.spend, 1e-6 * unit
        ).expand

    tree: Tree[Node] = Tree(board, crew, "cuts", make_expander, settings.memory * 3 // 4)
    tree.explore(root)
