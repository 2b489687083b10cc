"""Works on one node: price, narrow, cut, and split when that stops paying."""

import math

import numpy as np

from mtzsolve.methods.routes.branching import Brancher
from mtzsolve.methods.routes.cutting import capacity_cuts, subset_cuts
from mtzsolve.methods.routes.flows import arc_flows, whole_itinerary
from mtzsolve.methods.routes.graph import Graph
from mtzsolve.methods.routes.ground import METHOD, Ground
from mtzsolve.methods.routes.master import Master, Saved
from mtzsolve.methods.routes.node import Node
from mtzsolve.methods.routes.pool import Pool
from mtzsolve.methods.routes.relaxation import Closed, Relaxation
from mtzsolve.methods.routes.tune import T, log
from mtzsolve.methods.shared.tree import Tree, closed

# The families of cuts, in the order in which they are brought in.
CAPACITY, TRIPLES, LARGER = range(3)


def expand(ground: Ground, tree: Tree[Node], brancher: Brancher, node: Node) -> list[Node]:
    try:
        return _Expansion(ground, tree, node).children(brancher)
    except Closed:
        return []


class _Expansion:
    def __init__(self, ground: Ground, tree: Tree[Node], node: Node) -> None:
        self.ground, self.tree, self.node, self.board = ground, tree, node, ground.board
        self.relaxation = Relaxation(ground, node.space, node.saved, node.centre, self._on_bound)
        self.rng = np.random.default_rng(node.depth)
        self.narrowed_at = self.covered_at = math.inf
        self.unlisted = node.unlisted
        self.family = LARGER if node.depth else CAPACITY
        space = node.space
        if node.split is not None:
            self.relaxation.master.add_rows(node.split.sides()[node.more])
            space = space.without(node.split.barred(node.more))
        self.relaxation.restrict(space)

    def children(self, brancher: Brancher) -> list[Node]:
        self._strengthen()
        relaxation, node = self.relaxation, self.node
        relaxation.prove(0.0)
        flows = self._flows()
        gap = relaxation.gap()
        relaxation.tidy()
        self._narrow()
        split = brancher.choose(relaxation, flows, gap, node.depth)
        log(
            1,
            f"node {self.tree.expanded} depth {node.depth} waiting {self.tree.waiting} bound {node.bound:.2f} ub {self.board.cutoff} split {split.tails.sum()}/{split.heads.sum()} {split.value:.2f}",
            f"pool {len(relaxation.space.tours)}" if isinstance(relaxation.space, Pool) else "",
        )
        inherited = node.bound, relaxation.space, relaxation.master.save(), relaxation.centre
        return [
            Node(*inherited, split, more, node.depth + 1, self.unlisted) for more in (False, True)
        ]

    def _strengthen(self) -> None:
        rel = self.relaxation
        slow, last = 0, -math.inf
        for rounds in range(self.ground.budget.cut_rounds + 1):
            rel.approach()
            sp = rel.space
            listed = isinstance(sp, Pool)
            due = rel.gap() < T("NARROW", 0.75) * self.narrowed_at
            if due:
                rel.prove(T("CLOSELY", 0.1))
            flows, (tours, shares), value, gap = (
                self._flows(),
                rel.support(),
                rel.solution.value,
                rel.gap(),
            )
            log(
                2,
                f"round {rounds} fam {self.family} lp {value:.2f} ub {self.board.cutoff} rows {rel.master.rows.height} src {(rel.master.rows.divisor > 1).sum()} cols {len(rel.master.tours)} its {rel.its} piv {rel.master.lp.pivots} eff {rel._effort:.0f}",
                f"pool {len(sp.tours)}" if listed else f"arcs {sp.alive.sum()}",
            )
            if due:
                self._narrow()
            if not listed and self._list():
                slow, last = 0, -math.inf
                continue
            wanted = (
                T("TAILC", 0.05),
                T("TAIL3", 0.1),
                T("TAILP", 0.1) if listed else T("TAIL", 0.06),
            )[self.family]
            slow += value - last < wanted * min(gap, rel._scale()) * (
                T("TAILN", 1.5) if self.node.depth else 1
            )
            last = value
            if slow >= (2 if self.family == LARGER else 1):
                if self.family == LARGER:
                    return
                self.family, slow = self.family + 1, 0
            if rounds == self.ground.budget.cut_rounds:
                return
            cuts = self._cuts(tours, shares, flows)
            grown = not listed and (graph := rel.space.without_cycles(tours)) is not rel.space
            if not (cuts.height or grown):
                return
            rel.tidy()
            if grown:
                rel.restrict(graph)
            if cuts.height:
                rel.master.add_rows(cuts.lifted() if listed else cuts)

    def _cuts(self, tours, shares, flows):
        cuts, held = capacity_cuts(self.ground, flows), self.relaxation.master.rows
        if not cuts.height:
            self.family = max(self.family, TRIPLES)
        while self.family > CAPACITY:
            more = subset_cuts(self.ground, tours, shares, held, self.family == LARGER, self.rng)
            if more.height or self.family == LARGER:
                return cuts.joined(more)
            self.family += 1
        return cuts

    def _on_bound(self, bound: float) -> None:
        self.tree.improve(self.node, bound)
        if closed(self.node.bound, self.board):
            raise Closed

    def _flows(self) -> np.ndarray:
        problem = self.ground.problem
        flows = arc_flows(problem.size, *self.relaxation.support())
        whole = whole_itinerary(flows, problem.symmetric)
        if whole is not None and problem.total(whole) is not None:
            self.board.offer(whole, METHOD)
            self._on_bound(self.node.bound)
        return flows

    def _narrow(self) -> None:
        rel = self.relaxation
        if rel.proof is None:
            raise MemoryError
        bound, rows, duals = rel.proof
        limit = self.board.cutoff - 1 - bound
        if limit > 0.9 * self.narrowed_at and isinstance(rel.space, Graph):
            return
        self.narrowed_at = limit
        rel.restrict(rel.space.narrowed(rows, duals, limit))
        if isinstance(rel.space, Pool):
            self.narrowed_at = math.inf
            self._cover(limit)

    def _list(self) -> bool:
        rel, ground = self.relaxation, self.ground
        bound, rows, duals = rel.proof
        limit = self.board.cutoff - 1 - bound
        if limit >= self.unlisted or (self.family == CAPACITY and not T("EARLY", 1)):
            return False
        log(2, "   listing")
        room = min(ground.budget.listed_tours, T("LIST", 200000))
        tours, excess = rel.space.listed(rows, duals, limit, room)
        log(
            2,
            f"   listed at {limit:.2f} room {room} excess {excess:.1f}",
            None if tours is None else len(tours),
        )
        if tours is None:
            self.unlisted = limit * min(0.8, max(excess**-0.25, 0.4))
            return False
        pool = Pool(ground, tours, ground.costs(tours)).narrowed(
            rows.lifted()._replace(divisor=rows.divisor), duals, limit
        )
        rel.master = Master(ground, Saved(rel.master.rows.lifted(), pool.tours[: rel.room()], None))
        rel.space, self.family, self.narrowed_at = pool, max(self.family, T("PFAM", 1)), math.inf
        self._cover(limit)
        return True

    def _cover(self, limit: float) -> None:
        pool = self.relaxation.space
        if len(pool.tours) > min(T("COVERED", 2000), T("RECOVER", 0.6) * self.covered_at):
            return
        self.covered_at = len(pool.tours)
        _, rows, duals = self.relaxation.proof
        done = pool.covered(rows, duals, limit, T("STEPS", 3_000_000))
        log(2, "   cover", len(pool.tours), done)
        if done:
            raise Closed
