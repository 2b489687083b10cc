"""The labelling pricer: pricing, reduced-cost fixing and enumeration on the arcs still alive."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mtzsolve.methods.routes.context import STEP, RoutesContext
from mtzsolve.methods.routes.enumerator import Enumerator
from mtzsolve.methods.routes.joins import join_halves, mark_useful_arcs, new_best_tours
from mtzsolve.methods.routes.labelling import OVERFILL, grow_labels
from mtzsolve.methods.routes.labelling_run import ENDED, LabellingRun, new_run, new_workspace
from mtzsolve.methods.routes.labels import Labels, label_bytes, new_labels
from mtzsolve.methods.routes.network import Network, build_network
from mtzsolve.methods.routes.ng_routes import NgNeighbourhoods
from mtzsolve.methods.routes.pricer import EXACT_EFFORT, PricingResult
from mtzsolve.methods.routes.rows import Duals, Rows, active_rows
from mtzsolve.methods.routes.tables import joined_tours, tour_sums

_TOURS_PER_CITY = 4
# One place in so many is for the labels that workers are drafting.
_DRAFTS = 8
# A round has too few tasks for more workers, and each would have less room for its drafts.
_MOST_WORKERS = 4


@dataclass(frozen=True, eq=False)
class LabellingPricer:
    """Prices ng-routes of at least `least_cities` on the arcs that are `alive`."""

    context: RoutesContext
    alive: np.ndarray
    ng: NgNeighbourhoods
    least_cities: int = 0

    @property
    def nbytes(self) -> int:
        return self.alive.nbytes + self.ng.at.nbytes

    def price(self, rows: Rows, duals: Duals, effort: int) -> PricingResult:
        """Find tours of negative reduced cost, keeping about `effort` labels in a node's bucket."""
        context, network = self.context, self._network(rows, duals)
        half = int(network.resources.limits[0]) // 2
        labels, run = self._label(network, half, 0.0, effort)
        while run.out_of_room:
            effort = min(effort // 4, 1 + run.room // labels.cheapest.size)
            if effort == 0:
                raise MemoryError
            del labels, run
            labels, run = self._label(network, half, 0.0, effort)
        best = new_best_tours(network.size, _TOURS_PER_CITY)
        joins = join_halves(network, labels, best, context.state.halt)
        context.scheduler.spend(STEP * joins)
        by_tours = context.problem.rules.max_tours * float(best.costs.min())
        by_rate = context.model.total_position(context.state.cutoff) * float(best.rate[0])
        found, work = best.costs < 0, STEP * (run.steps + joins)
        tours = joined_tours(labels.parents, labels.cities, best.pairs[found])
        return PricingResult(tours, best.costs[found], max(by_tours, by_rate), run.exact, work)

    def fixed(self, rows: Rows, duals: Duals, limit: float) -> Self:
        """The pricer without the arcs that are on no tour with a reduced cost below the limit."""
        network, alive = self._network(rows, duals), np.zeros_like(self.alive)
        labels, run = self._label(network, int(network.resources.limits[0]), limit, EXACT_EFFORT)
        if not run.exact:
            return self
        mark_useful_arcs(network, labels, limit, alive, self.context.state.halt)
        self.context.scheduler.spend(STEP * run.steps / 4)
        return replace(self, alive=alive)

    def enumerated(
        self, rows: Rows, duals: Duals, limit: float, room: int
    ) -> tuple[np.ndarray | None, float]:
        """The tours below the limit, or None if they overflow the room, and about how many."""
        network = self._network(rows, duals)
        labels, run = self._label(network, int(network.resources.limits[0]), limit, EXACT_EFFORT)
        if not run.exact:
            return None, 100.0 * room
        return Enumerator(self.context, network, labels, run.completion.bounds).within(limit, room)

    def arcs(self) -> np.ndarray:
        return self.alive

    def without(self, arcs: np.ndarray) -> Self:
        # Symmetric pricing walks each edge both ways, and a barred arc's reverse is of no use.
        arcs = arcs | arcs.T if self.context.problem.symmetric else arcs
        return replace(self, alive=self.alive & ~arcs)

    def without_short(self, least_cities: int) -> Self:
        least = self.context.model.resources_with(max(least_cities, self.least_cities)).least_cities
        return replace(self, least_cities=least)

    def allows(self, tours: np.ndarray) -> np.ndarray:
        long_enough = np.count_nonzero(tours, axis=1) >= self.least_cities
        return long_enough & (tour_sums(~self.alive, tours) == 0) & self.ng.allows(tours)

    def without_cycles(self, tours: np.ndarray) -> Self:
        ng = self.ng.without_cycles(tours)
        return self if ng is self.ng else replace(self, ng=ng)

    def _network(self, rows: Rows, duals: Duals) -> Network:
        problem = self.context.problem
        self.context.scheduler.spend(3 * STEP * problem.size**2)
        resources = self.context.model.resources_with(self.least_cities)
        graph = problem.dense, self.alive, problem.symmetric, resources
        return build_network(*graph, self.ng, active_rows(rows, duals))

    def _label(
        self, network: Network, depth: int, limit: float, width: int
    ) -> tuple[Labels, LabellingRun]:
        # One bucket more holds the labels that are waiting to be merged.
        buckets = 2 - (-depth >> network.resources.bucket_shift)
        scheduler, halt = self.context.scheduler, self.context.state.halt
        room = self.context.budget.label_bytes // (label_bytes(network) + 8)
        workers = min(scheduler.workers, _MOST_WORKERS)
        drafts = min(width, 1 + room // (_DRAFTS * workers))
        room = min(room - room // _DRAFTS, OVERFILL * network.nodes * buckets * width)
        labels = new_labels(network, room + workers * drafts, buckets)
        run = new_run(network, room, depth, limit, width)

        def label(worker: int) -> None:
            if worker >= workers:
                return
            try:
                work = new_workspace(network, room + 1 + worker * drafts, drafts, room // 2)
                grow_labels(network, labels, run, work, worker == 0, halt)
            finally:
                # Whichever worker leaves, for whatever reason, no other may wait for it.
                run.counts[ENDED] = 1

        scheduler.together(label)
        scheduler.spend(STEP * run.steps)
        return labels, run
