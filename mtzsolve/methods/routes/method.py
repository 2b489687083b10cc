"""The entry point, and the root node."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from mtzsolve.methods.routes.branching import BranchSelector
from mtzsolve.methods.routes.context import METHOD, TREE_SHARE, Budget, RoutesContext
from mtzsolve.methods.routes.diving import Diver
from mtzsolve.methods.routes.expand import expand
from mtzsolve.methods.routes.labelling_pricer import LabellingPricer
from mtzsolve.methods.routes.master import BoxCentre, SavedMaster
from mtzsolve.methods.routes.ng_routes import nearest_neighbourhoods
from mtzsolve.methods.routes.node import RoutesNode
from mtzsolve.methods.routes.rows import arc_row
from mtzsolve.methods.routes.tables import table_of
from mtzsolve.methods.routes.two_index import two_index_start
from mtzsolve.methods.shared.scheduler import Scheduler
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.methods.shared.state import SearchState
from mtzsolve.methods.shared.tree import Tree
from mtzsolve.problem.integer import NO_ARC

# From so many cities in a typical tour, the root starts from the two-index LP.
_TWO_INDEX_CITIES = 11
# But only up to so many tours. With more, that LP is slow and stays far below the master.
_TWO_INDEX_TOURS = 12


def run(state: SearchState, scheduler: Scheduler, settings: Settings) -> None:
    budget = Budget.within(settings.memory, settings.workers, state.problem.size)
    context = RoutesContext(state, scheduler, budget, settings.highs_only)
    prove(context, int(TREE_SHARE * settings.memory))


def prove(context: RoutesContext, memory: int) -> None:
    def make_expander() -> Callable[[RoutesNode], list[RoutesNode]]:
        return partial(expand, context, tree, selector, diver)

    selector, diver = BranchSelector(context), Diver(context)
    tree: Tree[RoutesNode] = Tree(context.state, context.scheduler, METHOD, make_expander, memory)
    tree.explore(_root(context))


def _root(context: RoutesContext) -> RoutesNode:
    problem, cities = context.problem, np.arange(context.problem.size)
    ng = nearest_neighbourhoods(problem, context.budget.ng_size)
    usable = problem.usable_arcs
    pricer = LabellingPricer(context, usable & usable.T if problem.symmetric else usable, ng)
    pricer = pricer.without_short(problem.rules.least_cities(problem.rules.max_tours))
    count = arc_row(cities == 0, cities > 0, problem.rules.min_tours, problem.rules.max_tours)
    tours = table_of(context.state.tours or [])
    if _suits_two_index(context) and (start := two_index_start(context, count)):
        rows, duals = start
        centre = BoxCentre(duals.cities, float(duals.rows.clip(0).sum()))
        return RoutesNode(-math.inf, pricer, SavedMaster(rows, tours, None, duals), centre)
    centre = BoxCentre(_first_duals(context))
    return RoutesNode(-math.inf, pricer, SavedMaster(count, tours, None), centre)


def _suits_two_index(context: RoutesContext) -> bool:
    """Whether the tours are few and long, in a problem that the two-index LP models well."""
    cities = context.model.typical_cities
    few_long = cities >= _TWO_INDEX_CITIES and context.problem.n / _TWO_INDEX_TOURS <= cities
    return few_long and not context.model.resources.travel[0] and context.nearly_symmetric


def _first_duals(context: RoutesContext) -> np.ndarray:
    """First duals: the state's, or each city's share of a round trip and a typical leg near it."""
    problem = context.problem
    if context.state.city_duals is not None:
        return context.state.city_duals
    matrix = np.where(problem.dense < NO_ARC, problem.dense, np.nan)
    known = np.nan_to_num(matrix, nan=np.nanmax(matrix, initial=0))
    out, back = np.sort(known, axis=1)[:, :2], np.sort(known, axis=0)[:2]
    near, shares = (out.mean(axis=1) + back.mean(axis=0)) / 2, context.model.shares()
    duals = (known[0] + known[:, 0]) * shares + near * (1 - shares)
    duals[0] = 0
    return duals
