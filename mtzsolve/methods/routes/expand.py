"""Solves one node of the tree: price, fix, cut, and branch once the cuts tail off."""

import math

from mtzsolve.methods.routes.branch import Branch
from mtzsolve.methods.routes.branching import BranchSelector, fewest_tours_branch
from mtzsolve.methods.routes.column_generation import ColumnGeneration, NodeClosed
from mtzsolve.methods.routes.context import RoutesContext
from mtzsolve.methods.routes.diving import Diver
from mtzsolve.methods.routes.node import RoutesNode
from mtzsolve.methods.routes.reduction import Reducer
from mtzsolve.methods.routes.separation import CutRounds
from mtzsolve.methods.shared.tree import Tree, closed

# A round's bound, and a node's last one, are proven to within these shares of the gap.
_CLOSELY, _FINALLY = 0.1, 0.02


def expand(
    context: RoutesContext,
    tree: Tree[RoutesNode],
    selector: BranchSelector,
    diver: Diver,
    node: RoutesNode,
) -> list[RoutesNode]:
    def on_bound(bound: float) -> None:
        tree.improve(node, bound)
        if closed(node.bound, context.state):
            raise NodeClosed

    relaxation = ColumnGeneration(context, node.pricer, node.saved, node.centre, on_bound)
    relaxation.work += node.work
    pricer = node.pricer
    if node.branch is not None:
        relaxation.master.add_rows(node.branch.sides()[node.more])
        pricer = pricer.without(node.branch.barred(node.more))
        if node.branch.counts_tours and not node.more:
            most_tours = math.floor(node.branch.value)
            pricer = pricer.without_short(context.problem.rules.least_cities(most_tours))
    relaxation.restrict(pricer)
    reducer = Reducer(relaxation, node.estimate, node.fixed_at)
    cuts = CutRounds(relaxation, node.depth)
    try:
        while True:
            work = relaxation.work
            if (branch := _cut(relaxation, reducer, cuts, node)) is not None:
                # These children have the root's cutting still before them.
                return _children(node, relaxation, reducer, branch, node.depth)
            relaxation.solve_exactly(_FINALLY)
            flows = relaxation.flows()
            relaxation.purge()
            reducer.fix()
            if not diver.improves(relaxation, relaxation.work - work, reducer):
                break
            # Against a smaller gap, cuts may pay again.
            on_bound(node.bound)
            cuts.restart()
        on_bound(node.bound)
        branch = selector.choose(relaxation, flows)
        if branch is None:
            reducer.exhaust()
    except NodeClosed:
        return []
    return _children(node, relaxation, reducer, branch, node.depth + 1)


def _children(
    node: RoutesNode, relaxation: ColumnGeneration, reducer: Reducer, branch: Branch, depth: int
) -> list[RoutesNode]:
    inherited = node.bound, relaxation.pricer, relaxation.master.save(), relaxation.centre
    history = depth, relaxation.work, reducer.estimate, reducer.fixed_at
    return [RoutesNode(*inherited, branch, more, *history) for more in (False, True)]


def _cut(
    relaxation: ColumnGeneration, reducer: Reducer, cuts: CutRounds, node: RoutesNode
) -> Branch | None:
    """Add rounds of cuts for as long as they close enough of the gap, or a branch cannot wait."""
    rounds, proven_at = 0, -math.inf
    while True:
        relaxation.solve_heuristically()
        due = reducer.due() or relaxation.uses_slack
        # The root's bound is the one on show, so it is kept fresh.
        if due or (node.depth == 0 and rounds - proven_at >= 4):
            relaxation.solve_exactly(_CLOSELY)
            proven_at = rounds
        flows = relaxation.flows()
        if due:
            reducer.fix()
        if reducer.enumerate_if_few():
            cuts.restart()
        elif node.branch is None and (branch := fewest_tours_branch(relaxation)) is not None:
            relaxation.purge()
            return branch
        elif rounds >= relaxation.context.budget.cut_rounds or not cuts.cut(flows):
            return None
        rounds += 1
