"""Works on one node: price, narrow, cut, and split when that stops paying."""

import math

from mtzsolve.methods.routes.branching import Brancher
from mtzsolve.methods.routes.cutting import Cutter
from mtzsolve.methods.routes.diving import Diver
from mtzsolve.methods.routes.ground import Ground
from mtzsolve.methods.routes.narrowing import Narrower
from mtzsolve.methods.routes.node import Node
from mtzsolve.methods.routes.relaxation import Closed, Relaxation
from mtzsolve.methods.routes.tune import T, log
from mtzsolve.methods.shared.tree import Tree, closed

# A round's bound is proven to within this share of the gap.
_CLOSELY = 0.1


def expand(
    ground: Ground, tree: Tree[Node], brancher: Brancher, diver: Diver, node: Node
) -> list[Node]:
    def on_bound(bound: float) -> None:
        tree.improve(node, bound)
        if closed(node.bound, ground.board):
            raise Closed

    relaxation = Relaxation(ground, node.space, node.saved, node.centre, on_bound)
    relaxation.work += node.work
    space = node.space
    if node.split is not None:
        relaxation.master.add_rows(node.split.sides()[node.more])
        space = space.without(node.split.barred(node.more))
    relaxation.restrict(space)
    narrower = Narrower(relaxation, node.crowd)
    try:
        _strengthen(relaxation, narrower, Cutter(relaxation, node.depth), node.depth)
        relaxation.prove(T("FINALC", 0.02))
        flows = relaxation.flows()
        relaxation.tidy()
        narrower.narrow()
        diver.consider(relaxation, relaxation.work - node.work, narrower.crowd)
        on_bound(node.bound)
        split = brancher.choose(relaxation, flows)
        if split is None:
            narrower.exhaust()
    except Closed:
        return []
    log(1, f"node {tree.expanded} depth {node.depth} waiting {tree.waiting} bound {node.bound:.2f} ub {ground.board.cutoff} split {split.tails.sum()}/{split.heads.sum()} {split.value:.2f}", len(getattr(relaxation.space, "tours", ())))
    state = node.bound, relaxation.space, relaxation.master.save(), relaxation.centre
    history = node.depth + 1, relaxation.work, narrower.crowd
    return [Node(*state, split, more, *history) for more in (False, True)]


def _strengthen(relaxation: Relaxation, narrower: Narrower, cutter: Cutter, depth: int) -> None:
    """Add rounds of cuts for as long as they close enough of the gap."""
    rounds, proven_at = 0, -math.inf
    while True:
        relaxation.approach()
        # The root's bound is the one on show, so it is kept fresh.
        due = narrower.due()
        if due or (depth == 0 and rounds - proven_at >= 4):
            relaxation.prove(_CLOSELY)
            proven_at = rounds
        flows = relaxation.flows()
        rel, sp = relaxation, relaxation.space
        log(2, f"round {rounds} fam {cutter.family} lp {rel.solution.value:.2f} ub {rel.ground.board.cutoff} rows {rel.master.rows.height} src {(rel.master.rows.divisor > 1).sum()} cols {len(rel.master.tours)} its {rel.its} piv {rel.master.lp.pivots} eff {rel._effort:.0f} work {rel.work:.2f}", f"pool {len(sp.tours)}" if hasattr(sp, "tours") else f"arcs {sp.alive.sum()}")
        if due:
            narrower.narrow()
        if narrower.list_if_few():
            cutter.restart()
        elif rounds >= relaxation.ground.budget.cut_rounds or not cutter.cut(flows):
            return
        rounds += 1
