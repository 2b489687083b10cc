"""One node's linear relaxation, solved by column generation."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.routes.coefficients import varied
from mtzsolve.methods.routes.flows import arc_flows, whole_itinerary
from mtzsolve.methods.routes.ground import METHOD, Ground
from mtzsolve.methods.routes.master import USED, Master, Saved, Solution
from mtzsolve.methods.routes.rows import Duals, Rows
from mtzsolve.methods.routes.space import UTMOST, Priced, Space
from mtzsolve.methods.routes.tune import T, log


class Proof(NamedTuple):
    """Every itinerary of the node costs at least `bound`, plus any one tour's reduced cost."""

    bound: float
    rows: Rows
    duals: Duals


class Closed(Exception):  # noqa: N818
    """The node holds nothing below the cutoff."""


class Relaxation:
    """`on_bound` hears each proven bound, and raises Closed if that settles the node.

    The duals are held in a box around where they last settled (Marsten, Hogan and Blankenship,
    1975), which moves and widens for as long as they press against it.
    """

    def __init__(
        self,
        ground: Ground,
        space: Space,
        saved: Saved,
        centre: np.ndarray,
        on_bound: Callable[[float], None],
    ) -> None:
        self.ground, self.space, self.centre = ground, space, centre
        self.master = Master(ground, saved)
        self.proof: Proof | None = None
        self.solution: Solution
        self._on_bound = on_bound
        self._effort = 6.0
        self.its = 0
        self.work = 0.0

    @property
    def stuck(self) -> bool:
        """Whether the master's solution breaks its own rows, so that its flows mean nothing."""
        return self.solution.slack > USED

    def restrict(self, space: Space) -> None:
        self.space = space
        self.master.ban(~space.allows(self.master.tours))

    def support(self) -> tuple[np.ndarray, np.ndarray]:
        used = np.flatnonzero(self.solution.shares > USED)
        return self.master.tours[used], self.solution.shares[used]

    def flows(self) -> np.ndarray:
        """The master's solution on the arcs. If that is an itinerary, the board gets it."""
        board, problem = self.ground.board, self.ground.problem
        flows = arc_flows(problem.size, *self.support())
        whole = whole_itinerary(flows, problem.symmetric)
        if whole is not None and problem.total(whole) is not None and board.offer(whole, METHOD):
            self.prove(0.0)
            return self.flows()
        return flows

    def gap(self) -> float:
        """How far the master's value is from closing the node."""
        return self.ground.board.cutoff - 1 - self.solution.value

    def approach(self) -> None:
        """Add tours by quick pricing for as long as they lower the master's value much."""
        reach = (
            T("R1", 0.3) if self.its or len(self.master.tours) > 50 else T("R0", 0.6)
        ) * self.ground.step
        self.master.box(self.centre, reach)
        self._solve()
        while True:
            before, tours = self.solution.value, self._improving(self._price(int(self._effort)))
            if len(tours):
                self._add(tours)
            if len(tours) and before - self.solution.value > T("APPROACH", 0.003) * self.scale():
                continue
            self.centre = self.solution.duals.cities
            if not self.stuck or reach > 100 * self.ground.step:
                return
            reach *= T("GROW", 2.0)
            self.master.box(self.centre, reach)
            self._solve()

    def prove(self, closely: float) -> None:
        """Go on until the proven bound is within this share of the gap from the master's value."""
        effort, reach = int(self._effort), self.ground.step
        while True:
            priced = self._price(effort)
            tours, pivots = self._improving(priced), self.master.lp.pivots
            near = -priced.least <= closely * min(self.gap(), self.scale())
            if len(tours) and not near:
                self._add(tours)
                if self.master.lp.pivots > pivots and self.solution.slack < math.inf:
                    harder = min(2 * effort, UTMOST) if len(tours) < 4 else effort
                    effort = int(self._effort) if len(tours) > 10 else harder
                    continue
            if not priced.exact and effort < UTMOST:
                effort = UTMOST if near or effort > 200 else 4 * effort
                continue
            self.centre = self.solution.duals.cities
            if not self.stuck or reach > 1e6 * (self.ground.problem.ceiling + self.ground.step):
                return
            reach *= 4
            self.master.box(self.centre, reach)
            self._solve()

    def sample(self, rounds: int) -> None:
        """Solve the master with a few rounds of quick pricing, and draw no conclusions."""
        solution = self.master.solve()
        for _ in range(rounds):
            priced = self.space.price(self.master.rows, solution.duals, max(2, int(self._effort * T("SEFF", 0.3))))
            self.master.add_tours(self._improving(priced))
            solution = self.master.solve()

    def tidy(self) -> None:
        """Shed the cuts and tours that the last solutions did not lean on."""
        self.master.drop_tours(self.solution.reduced, self.room())
        self.master.retire_cuts()

    def room(self) -> int:
        return int(T("ROOM", 2.0) * (self.master.n + self.master.rows.height)) + 100

    def scale(self) -> float:
        """The gap, kept within reason while the incumbent is poor or all but proven."""
        legs = self.ground.step * self.master.n
        return min(max(self.gap(), 1e-3 * legs), 0.05 * legs)

    def _solve(self) -> None:
        self.its += 1
        self.solution = self.master.solve()
        self.work += self.solution.work

    def _add(self, tours: np.ndarray) -> None:
        if len(self.master.tours) > self.room() * 3 // 2:
            self.master.drop_tours(self.solution.reduced, self.room())
        self.master.add_tours(tours)
        self._solve()

    def _price(self, effort: int) -> Priced:
        rows, duals = self.master.rows, self.solution.duals
        priced = self.space.price(rows, duals, effort)
        self.work += priced.work
        log(
            3,
            f"  it {self.its} lp {self.solution.value:.2f} least {priced.least:.2f} slack {self.solution.slack:.2f} eff {effort} ex {priced.exact} found {len(priced.tours)} cols {len(self.master.tours)} piv {self.master.lp.pivots} work {1e3 * self.solution.work:.1f} {1e3 * priced.work:.1f}",
        )
        if effort == int(self._effort):
            # Pricing gets about as much work as the master takes.
            ratio = T("BAL", 0.7) * (self.solution.work + 1e-3) / (priced.work + 1e-6)
            ratio = min(max(ratio, 0.8), 1.0 if priced.exact else 1.3)
            self._effort = min(max(T("MINEFF", 4.0), self._effort * ratio), UTMOST)
        if priced.exact:
            worth, magnitude = duals.worth(rows)
            # The margin is far above what rounding can have added.
            magnitude += self.ground.rebates - priced.least
            bound = worth + priced.least - 1e-7 - 1e-15 * (self.master.n + 100) * magnitude
            if math.isfinite(bound):
                self.proof = Proof(bound, rows, duals)
                self._on_bound(bound)
        return priced

    def _improving(self, priced: Priced) -> np.ndarray:
        """The best tours, with few alike."""
        count = np.count_nonzero(priced.reduced < -2e-7 * self.ground.unit)
        tours = priced.tours[np.argsort(priced.reduced, kind="stable")[:count]]
        return tours[varied(tours, self.master.n + 1, T("COVER", 6))]
