"""Branch-and-cut on edges, for one tour or a few long ones."""

import math
from collections.abc import Callable

from mtzsolve.methods.cuts.branching import Brancher
from mtzsolve.methods.cuts.core import first_state
from mtzsolve.methods.cuts.network import Network
from mtzsolve.methods.cuts.node import Node, NodeSolver
from mtzsolve.methods.cuts.pool import Pool
from mtzsolve.methods.cuts.pseudocosts import Pseudocosts
from mtzsolve.methods.cuts.relaxation import Relaxation, cost_unit
from mtzsolve.methods.cuts.separator import Separator
from mtzsolve.methods.shared.board import Board
from mtzsolve.methods.shared.crew import Crew
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.methods.shared.tree import Tree

# The marks that the pools may hold for each node. More cost more to search than they save.
_CUT_MARKS, _SET_MARKS = 400, 60


def run(board: Board, crew: Crew, settings: Settings) -> None:
    network = Network(board.problem, crew.spend)
    board.check()
    root = Node(-math.inf, first_state(network, board.tours))
    unit = cost_unit(network.costs(root.state.edges))
    pool = Pool(_CUT_MARKS * network.size, settings.memory // 8)
    good_sets, pseudocosts = Pool(_SET_MARKS * network.size, settings.memory // 8), Pseudocosts()

    def improve(node: Node, bound: float) -> None:
        tree.improve(node, bound)
        crew.patience = _patience(board)

    def make_expander() -> Callable[[Node], list[Node]]:
        relaxation = Relaxation(network, pool, crew.spend, unit)
        separator = Separator(network, pool, crew.spend, settings.seed)
        brancher = Brancher(relaxation, pseudocosts, good_sets, settings.seed)
        return NodeSolver(board, relaxation, separator, brancher, improve, crew.spend).expand

    tree: Tree[Node] = Tree(board, crew, "cuts", make_expander, settings.memory * 3 // 4)
    tree.explore(root)


def _patience(board: Board) -> float:
    """The search soon gives way where a proof is near, and keeps its share where none is.

    How near shows in the gap, counted in average legs: the tree grows steeply with that.
    """
    _, total, bound = board.snapshot()
    if total is None or bound is None:
        return math.inf
    size = board.problem.size
    legs = (total - bound) / max(1, abs(total)) * size
    return (0.03 + 1e-6 * size**2) * (1 + legs**3 / 4)
