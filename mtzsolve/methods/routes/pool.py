"""The enumerated pool: every tour within the gap, priced by inspection."""

from typing import Self

import numpy as np

from mtzsolve.methods.routes.coefficients import reduced_costs
from mtzsolve.methods.routes.context import METHOD, RoutesContext
from mtzsolve.methods.routes.partition import best_partition
from mtzsolve.methods.routes.pricer import PricingResult
from mtzsolve.methods.routes.rows import Duals, Rows, active_rows
from mtzsolve.methods.routes.tables import legs_of, tour_sums

# So many of the most promising tours are looked at before all the others are.
_FRONT = 1_500
_PER_CITY, PARTITION_STEP = 4e-8, 6e-9
_OFFERED = 600
_BLOCK = 200_000


class EnumeratedPool:
    """One tour for each set of cities, the most promising first."""

    def __init__(self, context: RoutesContext, tours: np.ndarray, costs: np.ndarray) -> None:
        self.context, self.tours, self.costs = context, tours, costs
        self._last: tuple[Duals, np.ndarray] | None = None

    @property
    def nbytes(self) -> int:
        # The last reduced costs take as much as the costs.
        return self.tours.nbytes + 2 * self.costs.nbytes

    def price(self, rows: Rows, duals: Duals, effort: int) -> PricingResult:
        count = min(len(self.tours), _FRONT * effort)
        count = len(self.tours) if 2 * count > len(self.tours) else count
        reduced = self.reduced(rows, duals, count)
        found = np.flatnonzero(reduced < 0)
        rate = (reduced[found] / np.count_nonzero(self.tours[found], axis=1)).min(initial=0)
        problem = self.context.problem
        least = max(problem.rules.max_tours * reduced.min(initial=0), problem.n * rate)
        found = found[np.argsort(reduced[found], kind="stable")[:_OFFERED]]
        exact, work = (
            count == len(self.tours),
            _PER_CITY * count * self.context.model.typical_cities,
        )
        return PricingResult(self.tours[found], reduced[found], float(least), exact, work)

    def fixed(self, rows: Rows, duals: Duals, limit: float) -> Self:
        reduced = self.reduced(rows, duals, len(self.tours))
        kept = np.flatnonzero(reduced < limit)
        return self._take(kept[np.argsort(reduced[kept], kind="stable")])

    def arcs(self) -> np.ndarray:
        used = np.zeros_like(self.context.problem.dense, bool)
        for start in range(0, len(self.tours), _BLOCK):
            used[legs_of(self.tours[start : start + _BLOCK])] = True
        return used

    def without(self, arcs: np.ndarray) -> Self:
        return self._take(tour_sums(arcs, self.tours) == 0)

    def without_short(self, least_cities: int) -> Self:
        return self._take(np.count_nonzero(self.tours, axis=1) >= least_cities)

    def allows(self, tours: np.ndarray) -> np.ndarray:
        # Past this size, a few stray tours in the master cost less than finding them would.
        if len(self.tours) > 20 * _FRONT:
            return np.ones(len(tours), bool)
        return np.isin(_keys(tours), _keys(self.tours))

    def without_cycles(self, tours: np.ndarray) -> Self:
        return self

    def partitioned(self, rows: Rows, duals: Duals, limit: float, steps: int) -> bool:
        """Offer the best itinerary that so many steps find, and say if none can be better."""
        state, problem = self.context.state, self.context.problem
        reduced = np.maximum(self.reduced(rows, duals, len(self.tours)), 0)
        order = np.argsort(reduced, kind="stable")
        tours, counts = self.tours[order], (problem.rules.min_tours, problem.rules.max_tours)
        listed = tours, self.costs[order], reduced[order], problem.size
        best, left = best_partition(listed, counts, state.cutoff, limit, steps, state.halt)
        if len(best):
            state.offer([line[line > 0].tolist() for line in tours[best]], METHOD)
        self.context.scheduler.spend(PARTITION_STEP * (steps - left))
        return left >= 0

    def reduced(self, rows: Rows, duals: Duals, count: int) -> np.ndarray:
        # Another worker may be pricing the same pool.
        last = self._last
        if last and last[0] is duals and len(last[1]) >= count:
            return last[1][:count]
        active, reduced = active_rows(rows, duals), np.empty(min(count, len(self.tours)))
        cities = self.context.model.typical_cities + 1
        for start in range(0, len(reduced), _BLOCK):
            block = slice(start, min(start + _BLOCK, len(reduced)))
            reduced[block] = reduced_costs(active, self.tours[block], self.costs[block])
            self.context.scheduler.spend(_PER_CITY * cities * len(reduced[block]))
        self._last = duals, reduced
        return reduced

    def _take(self, chosen: np.ndarray) -> Self:
        return type(self)(self.context, self.tours[chosen], self.costs[chosen])


def _keys(tours: np.ndarray) -> np.ndarray:
    """A hash of each tour. A clash only leaves one more tour in the master."""
    return tours @ (0x5851F42D4C957F2D ** np.arange(1, tours.shape[1] + 1))
