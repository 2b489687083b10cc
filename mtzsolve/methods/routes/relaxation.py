"""One node's linear relaxation, solved by column generation."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.routes.coefficients import reduced_costs
from mtzsolve.methods.routes.ground import Ground
from mtzsolve.methods.routes.master import USED, Master, Saved, Solution
from mtzsolve.methods.routes.rows import Duals, Rows, priced_rows
from mtzsolve.methods.routes.space import EXACT, Priced, Space
from mtzsolve.methods.routes.tune import T, log


class Proof(NamedTuple):
    """Every itinerary of the node costs at least `bound`, plus any one tour's reduced cost."""

    bound: float
    rows: Rows
    duals: Duals


class Relaxation:
    """`on_bound` hears each proven bound, and says whether the node is now closed."""

    def __init__(
        self,
        ground: Ground,
        space: Space,
        saved: Saved,
        centre: np.ndarray,
        on_bound: Callable[[float], bool],
    ) -> None:
        self.ground, self.space, self.centre = ground, space, centre
        self.master = Master(ground, saved)
        self.proof: Proof | None = None
        self.solution: Solution
        self._on_bound = on_bound
        self._tiny = 2e-7 * ground.step
        self.its = 0

    def restrict(self, space: Space) -> None:
        self.space = space
        self.master.ban(~space.allows(self.master.tours))

    def support(self) -> tuple[np.ndarray, np.ndarray]:
        used = np.flatnonzero(self.solution.shares > USED)
        return self.master.tours[used], self.solution.shares[used]

    def generate(self, most: int = EXACT, reach: float = 1.0, smooth: float = 0.0) -> bool:
        """Add tours until pricing with the `most` effort finds none. True if the node closed."""
        master, reach = self.master, reach * self.ground.step
        master.box(self.centre, reach)
        steady: Duals | None = None
        best, effort = -np.inf, 0
        while True:
            pivots = master.lp.pivots
            self.solution = solution = master.solve()
            self.its += 1
            stalled = master.lp.pivots - pivots == 0 and steady is not None
            if steady is None:
                steady = solution.duals._replace(cities=self.centre)
            share = 1 - smooth
            while True:
                duals = solution.duals if share >= 1 else steady.towards(solution.duals, share)
                priced = self.space.price(master.rows, duals, effort)
                value = self._value(duals, priced)
                if priced.exact and self._on_bound(value):
                    return True
                if value > best:
                    best, steady = value, duals
                tours = self._improving(priced, duals)
                if len(tours) and not stalled:
                    break
                if share < 1:
                    share += 1 - smooth
                elif effort < most and not priced.exact and solution.slack <= USED:
                    effort += 1
                elif effort < most and not priced.exact and reach > 1e3 * self.ground.step:
                    effort += 1
                else:
                    tours = tours[:0]
                    break
            log(
                3,
                f"  it {self.its} lp {solution.value:.2f} L {value:.2f} slack {solution.slack:.2f} eff {effort} ex {priced.exact} add {len(tours)} cols {len(master.tours)} piv {master.lp.pivots - pivots}",
            )
            if len(tours):
                if len(master.tours) > self._room() * 3 // 2:
                    master.drop_tours(solution.reduced, self._room())
                master.add_tours(tours)
                if len(tours) > 20 and effort > 0 and T("DOWN", 1):
                    effort -= 1
                continue
            self.centre = solution.duals.cities
            if solution.slack <= USED or reach > 1e6 * (
                abs(self.ground.board.cutoff) + self.ground.step
            ):
                return False
            if most < EXACT and reach > 100 * self.ground.step:
                return False
            reach *= T("GROW", 3.0)
            master.box(self.centre, reach)
            steady = None

    def tidy(self) -> None:
        """Shed the cuts and tours that the last solution does not lean on."""
        self.master.drop_tours(self.solution.reduced, self._room())
        self.master.drop_rows(self.master.idle_cuts())

    def _room(self) -> int:
        return int(T("ROOM", 2.0) * (self.master.n + self.master.rows.height)) + 100

    def _value(self, duals: Duals, priced: Priced) -> float:
        """The Lagrangian bound, less a margin far above what rounding can have added."""
        worth, magnitude = duals.worth(self.master.rows)
        bound = worth + priced.least - 1e-14 * self.master.n * (magnitude - priced.least) - 1e-7
        if priced.exact:
            self.proof = Proof(bound, self.master.rows, duals)
        return bound

    def _improving(self, priced: Priced, duals: Duals) -> np.ndarray:
        """The best tours by the master's own duals, with few alike."""
        tours, reduced = priced.tours, priced.reduced
        if duals is not self.solution.duals:
            prices = priced_rows(self.master.rows, self.solution.duals)
            reduced = reduced_costs(*prices, tours, self.ground.costs(tours))
        order = np.argsort(reduced, kind="stable")[: np.count_nonzero(reduced < -self._tiny)]
        return tours[order[varied(tours[order], self.master.n + 1, T("COVER", 6))]]


from mtzsolve.methods.routes.coefficients import varied
