"""Solves one node of the tree: price and cut while that pays, then branch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mtzsolve.methods.cuts.branching import WHOLE, Brancher, Choice, child
from mtzsolve.methods.cuts.core import Appraisal
from mtzsolve.methods.cuts.inequalities import take
from mtzsolve.methods.cuts.pool import Pool
from mtzsolve.methods.cuts.pricing import Prices
from mtzsolve.methods.cuts.relaxation import Relaxation, State
from mtzsolve.methods.cuts.separator import Separator
from mtzsolve.methods.shared.board import Board

_IDLE = 3
_TAIL, _ROOT_TAIL = (3, 0.02), (8, 0.005)


@dataclass
class Node:
    bound: float
    state: State
    depth: int = 0

    @property
    def nbytes(self) -> int:
        """Half of what the state holds, since a sibling shares it."""
        arrays = (*self.state[:4], *self.state.cuts)
        return 1000 + sum(array.nbytes for array in arrays) // 2


@dataclass
class NodeSolver:
    """One lane's means of expanding nodes. `improve` publishes a node's bound."""

    board: Board
    relaxation: Relaxation
    separator: Separator
    brancher: Brancher
    pool: Pool
    improve: Callable[[Node, float], None]
    spend: Callable[[float], None]
    tolerance: float

    def expand(self, node: Node) -> list[Node]:
        self.relaxation.load(node.state)
        return [Node(node.bound, state, node.depth + 1) for state in self._cut(node)]

    def _most(self) -> int:
        """The highest total that is still of interest."""
        step = self.relaxation.network.step
        return (self.board.cutoff - 1) // step * step

    def _cut(self, node: Node) -> list[State]:
        relaxation, lp = self.relaxation, self.relaxation.lp
        history: list[float] = []
        while True:
            status = lp.solve()
            if status == "infeasible":
                verdict = self._mend()
                if verdict == "mended":
                    continue
                return [] if verdict == "empty" else self._split_blindly()
            if status != "optimal":
                return self._split_blindly()
            values, duals = lp.solution()
            basic, slack = lp.basic()
            edges, used = relaxation.state.edges, values > WHOLE
            whole = bool(np.abs(values - np.rint(values)).max(initial=0) <= WHOLE)
            if whole:
                self._offer(values)
            appraisal = self._appraise(duals)
            self.improve(node, appraisal.bound)
            if appraisal.room < 0:
                return []
            entering = appraisal.entering(self.tolerance, relaxation.network.size)
            history.append(lp.objective() + relaxation.network.offset)
            stalled = not whole and self._stalled(history, node.depth)
            cuts = None
            if not stalled and len(entering) < relaxation.network.size // 4:
                cuts = self.separator.violated(edges[used], values[used])
            finished = not len(entering) and (cuts is None or not len(cuts.keys))
            self._retire(slack[relaxation.network.size :], 1 if finished else _IDLE)
            appraisal.admit(relaxation, entering, basic)
            if finished:
                return self._branch(whole)
            if cuts is not None:
                relaxation.add_cuts(cuts)

    def _branch(self, whole: bool) -> list[State]:
        lp = self.relaxation.lp
        if whole or lp.solve() != "optimal":
            return self._split_blindly()
        values = lp.solution()[0]
        if np.abs(values - np.rint(values)).max() <= WHOLE:
            return [self.relaxation.save()]
        room = self._most() + 0.01 - self.relaxation.network.offset - lp.objective()
        return self.brancher.split(values, max(room, self.tolerance))

    def _stalled(self, history: list[float], depth: int) -> bool:
        window, share = _TAIL if depth else _ROOT_TAIL
        if len(history) <= window:
            return False
        gap = min(self._most() + 1 - history[-1], 0.02 * abs(history[-1]) + 1)
        return history[-1] - min(history[-1 - window : -1]) < share * window * gap

    def _appraise(self, duals: np.ndarray, ray: bool = False) -> Appraisal:
        state = self.relaxation.state
        prices = Prices(self.relaxation.network, state.cuts, duals, ray)
        self.spend(3e-4 + 2e-8 * (len(state.spare) + len(state.cuts.nodes)))
        return Appraisal(state, prices, 0 if ray else self._most())

    def _mend(self) -> str:
        """Prove by the LP's ray that no spare edge makes it feasible, or add some that may."""
        _, found, ray = self.relaxation.lp.highs.getDualRay()
        if not found or not np.abs(ray).max() > 0:
            return "unknown"
        appraisal = self._appraise(ray / np.abs(ray).max(), ray=True)
        if appraisal.room < 0:
            return "empty"
        entering = appraisal.entering(1e-9, self.relaxation.network.size)
        appraisal.admit(self.relaxation, entering, None)
        return "mended" if len(entering) else "unknown"

    def _retire(self, slack: np.ndarray, patience: int) -> None:
        relaxation, cuts = self.relaxation, self.relaxation.state.cuts
        relaxation.idle = np.where(slack & (cuts.keys != 0), relaxation.idle + 1, 0)
        if (relaxation.idle >= patience).any():
            unwanted = relaxation.idle >= patience
            self.pool.retire(take(cuts, np.flatnonzero(unwanted)))
            relaxation.drop_cuts(unwanted)

    def _offer(self, values: np.ndarray) -> None:
        """Post whole values if they are an itinerary."""
        network = self.relaxation.network
        edges = np.repeat(self.relaxation.state.edges, np.rint(values).astype(np.int64))
        degrees = np.bincount(np.concatenate([edges >> 16, edges & 0xFFFF]), minlength=network.size)
        if (degrees[1:] == 2).all():
            tours = network.tours_of(edges)
            if network.problem.total(tours) is not None:
                self.board.offer(tours, "cuts")

    def _split_blindly(self) -> list[State]:
        """Branch with no trust in the LP, for when rounding keeps it from settling the node."""
        relaxation, state = self.relaxation, self.relaxation.state
        tails, heads = state.edges >> 16, state.edges & 0xFFFF
        size = relaxation.network.size
        degrees = np.bincount(tails, state.lower, size) + np.bincount(heads, state.lower, size)
        if (degrees[1:] >= 2).all():
            self._offer(state.lower)
            return []
        if not (state.lower < state.upper).any():
            if not len(state.spare):
                return []
            spare, relaxation.state = state.spare, state._replace(spare=state.spare[:0])
            relaxation.add_edges(spare, np.zeros(len(spare)), relaxation.network.capacities(spare))
        state = relaxation.save()
        values = np.zeros(len(state.edges))
        known = relaxation.lp.solution()[0]
        if len(known) == len(values):
            values = known
        column = int(np.argmax(np.where(state.lower < state.upper, values - state.lower, -np.inf)))
        choice = Choice(False, column, state.lower[column] + 0.5, 0)
        return [child(state, choice, up) for up in (False, True)]
