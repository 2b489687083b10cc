"""Chooses the Lagrangian relaxations for a problem, and works on each until its bound stalls."""

import math
from collections.abc import Iterator
from functools import partial

from mtzsolve.methods.bound.candidates import CandidateGraph
from mtzsolve.methods.bound.held_karp import HeldKarp
from mtzsolve.methods.bound.q_routes import QRoutes
from mtzsolve.methods.bound.resource import single_resource
from mtzsolve.methods.bound.subgradient import ascend
from mtzsolve.methods.first.bound import with_tours_for
from mtzsolve.methods.kernels.ready import is_ready, make_ready
from mtzsolve.methods.shared.scheduler import Scheduler
from mtzsolve.methods.shared.settings import Settings
from mtzsolve.methods.shared.state import SearchState
from mtzsolve.problem.rules import Load

# q-routes beat Held-Karp up to so many cities in a tour.
_SHORT_TOURS = 40
# q-routes have at most so many layers, of so many bytes a city. More lose less to rounding.
_LAYERS, _LAYER_BYTES = 200, 64
# ng-routes are priced for up to so many cities, so many in a tour, and so many units of load.
_NG_CITIES, _NG_TOURS, _NG_UNITS = 2_500, 70, 2**18
_NG_KERNELS = "mtzsolve.methods.bound.columns.warm_up"
# A bound has stalled if it closes less than this share of the gap. Two in a row end a relaxation.
# Rounds of column generation are far dearer than subgradient steps, so they must close more.
_WORTHWHILE, _WORTH_ROUNDS = 0.02, 0.05
# A gap narrower than this share of the bound counts as this wide.
_NARROW_GAP = 0.005
# The fewest and the most subgradient steps, and rounds of column generation.
_STEPS, _ROUNDS = (90, 4000), (40, 1000)
# The same for Held-Karp and for q-routes, where ng-routes are about to outdo them.
_QUICK_TREES, _QUICK_ROUTES = (90, 400), (0, 30)
# Nominal seconds that `run_briefly` may take from the proof that follows it.
_BRIEF_WORK = 2.0


def run(state: SearchState, scheduler: Scheduler, settings: Settings, brief: bool = False) -> None:
    """Raise the bound until that stops paying. A `brief` run precedes a proof that may not end.

    Under loads no run is brief, since q-routes alone would leave a wide gap if the proof is slow.
    """
    brief = brief and state.problem.rules.load is None
    problem, job = state.problem, _Job(state, scheduler, _BRIEF_WORK if brief else math.inf)
    rules = problem.rules
    coarse = single_resource(rules, min(_LAYERS, settings.memory // (2 * _LAYER_BYTES * rules.n)))
    fine = single_resource(rules, _NG_UNITS) if rules.n <= _NG_CITIES else None
    ready = is_ready(_NG_KERNELS)
    too_slow = _tour_size(fine) > _NG_TOURS or brief
    fine = None if too_slow or problem.matrix is None else fine
    long_tours = min(_tour_size(coarse), _tour_size(fine)) > _SHORT_TOURS
    # The others only give an early bound where ng-routes can follow at once.
    quick = fine is not None and ready
    if long_tours or (rules.active and fine is None):
        job.ascend(HeldKarp(job.graph()), _QUICK_TREES if quick else _STEPS)
    if coarse is not None and job.budget > 0 and not (quick and long_tours):
        job.ascend(QRoutes(job.graph(), coarse), _QUICK_ROUTES if quick else _STEPS)
    if fine is not None and job.budget > 0:
        make_ready(_NG_KERNELS, state.check)
        job.generate_columns(fine, settings.memory // 3)


run_briefly = partial(run, brief=True)


def _tour_size(resource: Load | None) -> float:
    return math.inf if resource is None else resource.capacity / resource.demands[1:].mean()


class _Job:
    """Posts the bounds of one relaxation after another, within a budget of work."""

    def __init__(self, state: SearchState, scheduler: Scheduler, budget: float) -> None:
        self._state, self._scheduler, self.budget = state, scheduler, budget
        self._graph: CandidateGraph | None = None

    def graph(self) -> CandidateGraph:
        problem = with_tours_for(self._state.problem, self._state.bound)
        self._graph = self._graph or CandidateGraph(problem, self._spend)
        return self._graph

    def ascend(self, relaxation: HeldKarp | QRoutes, steps: tuple[int, int]) -> None:
        graph = relaxation.graph
        offset = int(graph.offsets.sum())
        # The ascent may never get back up to the assignment bound that it starts from.
        if graph.directed:
            value = relaxation.solve(relaxation.start, exact=True)[0]
            self._state.raise_bound(math.ceil(value) + offset, "bound")
        values = ascend(relaxation, first_check=12 + graph.n // 4000)
        for _ in self._posted(values, offset, steps, _WORTHWHILE):
            # Without a matrix, the graph has the cities in another order.
            if isinstance(relaxation, QRoutes) and self._state.problem.matrix is not None:
                self._state.city_duals = relaxation.city_duals

    def generate_columns(self, resource: Load, memory: int) -> None:
        from mtzsolve.methods.bound.columns.generation import NgColumnGeneration

        problem = with_tours_for(self._state.problem, self._state.bound)
        generation = NgColumnGeneration(problem, resource, memory, self._spend)
        for _ in self._posted(generation.bounds(), 0, _ROUNDS, _WORTH_ROUNDS):
            self._state.city_duals = generation.city_duals

    def _posted(
        self, values: Iterator[tuple[int, float]], offset: int, steps: tuple[int, int], share: float
    ) -> Iterator[None]:
        """Post each bound and yield, until they stall or the steps or the budget run out."""
        state, best, stalls = self._state, -math.inf, 0
        for step, value in values:
            bound = math.ceil(value) + offset
            state.raise_bound(bound, "bound")
            yield
            gap = abs(bound) / 10 if state.total is None else state.total - bound
            gap = max(gap, _NARROW_GAP * abs(bound))
            stalls = stalls + 1 if bound - best <= share * gap else 0
            best = max(best, bound)
            if (stalls >= 2 and step >= steps[0]) or step >= steps[1] or self.budget <= 0:
                return

    def _spend(self, work: float) -> None:
        self.budget -= work
        self._scheduler.spend(work)
