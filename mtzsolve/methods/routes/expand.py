"""Works on one node: price, narrow, cut, and split when that stops paying."""

import math

import numpy as np

from mtzsolve.methods.routes import branching
from mtzsolve.methods.routes.branching import Split
from mtzsolve.methods.routes.cutting import capacity_cuts, subset_cuts
from mtzsolve.methods.routes.flows import arc_flows, whole_itinerary
from mtzsolve.methods.routes.graph import Graph
from mtzsolve.methods.routes.ground import METHOD, Ground
from mtzsolve.methods.routes.master import Master, Saved
from mtzsolve.methods.routes.node import Node
from mtzsolve.methods.routes.pool import Pool
from mtzsolve.methods.routes.relaxation import Relaxation
from mtzsolve.methods.routes.space import EXACT
from mtzsolve.methods.routes.tune import T, log
from mtzsolve.methods.shared.tree import Tree, closed


class Expansion:
    def __init__(self, ground: Ground, tree: Tree[Node], node: Node, clusters) -> None:
        self.ground, self.tree, self.node, self.board = ground, tree, node, ground.board
        self.clusters = clusters
        self.relaxation = Relaxation(ground, node.space, node.saved, node.centre, self._on_bound)
        self.rng = np.random.default_rng(node.depth)
        self.narrowed_at = math.inf
        self.unlisted = node.unlisted
        self.covered_at = math.inf
        space = node.space
        if node.split is not None:
            self.relaxation.master.add_rows(node.split.sides()[node.more])
            space = space.without(node.split.barred(node.more))
        self.relaxation.restrict(space)

    def _on_bound(self, bound: float) -> bool:
        self.tree.improve(self.node, bound)
        return closed(self.node.bound, self.board)

    def run(self) -> list[Node]:
        rel, ground = self.relaxation, self.ground
        root = self.node.depth == 0
        if root and rel.generate(0, T("R0", 0.3), T("S0", 0.7)):
            return []
        subsets, larger, slow, last = not root, not root, 0, -math.inf
        rounds = 0
        while True:
            rounds += 1
            if rel.generate(EXACT if subsets or rounds == 1 else 0, T("R1", 1.0), T("S1", 0.0)):
                return []
            if rel.proof is None:
                raise MemoryError
            value = rel.solution.value
            tours, shares = rel.support()
            flows = arc_flows(ground.problem.size, tours, shares)
            whole = whole_itinerary(flows, ground.problem.symmetric)
            if whole is not None and ground.problem.total(whole) is not None:
                self.board.offer(whole, METHOD)
            if closed(self.node.bound, self.board):
                return []
            sp = rel.space
            log(
                2,
                f"round {rounds} lp {value:.2f} ub {self.board.cutoff} rows {rel.master.rows.height} src {(rel.master.rows.divisor > 1).sum()} cols {len(rel.master.tours)} its {rel.its} piv {rel.master.lp.pivots}",
                f"pool {len(sp.tours)}" if isinstance(sp, Pool) else f"arcs {sp.alive.sum()}",
            )
            gap = self.board.cutoff - value
            rel.tidy()
            if subsets or rounds == 1:
                if self._narrow(subsets):
                    return []
                if isinstance(rel.space, Pool) and isinstance(sp, Graph):
                    slow, last, subsets, larger = 0, -math.inf, True, True
                    continue
            if value - last < T("TAIL", 0.03) * gap * (1 if root else T("TAILN", 2.0)):
                slow += 1
            last = value
            if slow >= 2 and not larger:
                subsets, larger, slow = True, subsets, 0
            if (
                slow >= 2 or rounds > ground.budget.cut_rounds
            ) and rel.proof.duals is rel.solution.duals:
                break
            added = self._cut(tours, shares, flows, subsets, larger)
            if not added:
                if larger:
                    break
                subsets, larger, slow = True, subsets, 0
        return self._split(flows, gap)

    def _cut(self, tours, shares, flows, subsets, larger) -> bool:
        rel = self.relaxation
        listed = isinstance(rel.space, Pool)
        grown = False
        if isinstance(rel.space, Graph):
            graph = rel.space.without_cycles(tours)
            grown = graph is not rel.space
            if grown:
                rel.restrict(graph)
        cuts = capacity_cuts(self.ground, flows)
        if subsets:
            more = subset_cuts(self.ground, tours, shares, rel.master.rows, larger, self.rng)
            cuts = cuts.joined(more)
        if cuts.height:
            rel.master.add_rows(cuts.lifted() if listed else cuts)
        return grown or cuts.height > 0

    def _narrow(self, listing: bool) -> bool:
        rel, ground = self.relaxation, self.ground
        bound, rows, duals = rel.proof
        limit = self.board.cutoff - 1 - bound
        if isinstance(rel.space, Pool):
            rel.restrict(rel.space.narrowed(rows, duals, limit))
            return self._cover(limit)
        if limit > T("NARROW", 0.8) * self.narrowed_at or self.board.total is None:
            return False
        self.narrowed_at = limit
        room = (
            min(T("LIST", 200000), ground.budget.listed_tours)
            if listing and limit < T("RELIST", 0.75) * self.unlisted
            else 0
        )
        log(2, "   narrowing")
        graph, tours = rel.space.narrowed_or_listed(rows, duals, limit, room)
        log(
            2,
            f"   narrowed at {limit:.2f} to {graph.alive.sum()} room {room}",
            None if tours is None else len(tours),
        )
        if tours is None:
            self.unlisted = limit if room else self.unlisted
            rel.restrict(graph)
            return False
        pool = Pool(ground, tours, ground.costs(tours)).narrowed(
            rows.lifted()._replace(divisor=rows.divisor), duals, limit
        )
        lifted = rel.master.rows.lifted()
        rel.master = Master(ground, Saved(lifted, pool.tours[: rel._room()], None))
        rel.space = pool
        return self._cover(limit)

    def _cover(self, limit: float) -> bool:
        pool, problem = self.relaxation.space, self.ground.problem
        if len(pool.tours) > min(T("COVERED", 3000), T("RECOVER", 0.6) * self.covered_at):
            return False
        self.covered_at = len(pool.tours)
        _, rows, duals = self.relaxation.proof
        return pool.covered(rows, duals, limit, T("STEPS", 5_000_000))

    def _split(self, flows, gap) -> list[Node]:
        rel, node = self.relaxation, self.node
        splits = branching.candidates(
            flows, rel.master.rows, self.clusters, self.ground.problem.symmetric, T("CANDS", 8)
        )
        gains = branching.try_splits(rel.master, splits, T("SBP", 100))
        order = sorted(range(len(splits)), key=lambda k: -branching.score(gains[k], gap))
        split = splits[order[0]]
        log(
            1,
            f"node {self.tree.expanded} depth {node.depth} waiting {self.tree.waiting} bound {node.bound:.2f} ub {self.board.cutoff} split {split.tails.sum()}/{split.heads.sum()} {split.value:.2f} gains {gains[order[0]][0]:.1f} {gains[order[0]][1]:.1f}",
            f"pool {len(rel.space.tours)}" if isinstance(rel.space, Pool) else "",
        )
        saved = rel.master.save()
        return [
            Node(
                node.bound, rel.space, saved, rel.centre, split, more, node.depth + 1, self.unlisted
            )
            for more in (False, True)
        ]
