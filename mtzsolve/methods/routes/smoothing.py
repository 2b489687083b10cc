"""Dual smoothing (Wentges, 1997): pricing at a mix of the master's duals and the best so far."""

import math
from collections.abc import Iterator

import numpy as np

from mtzsolve.methods.routes.bound import on_grid, row_sides
from mtzsolve.methods.routes.coefficients import reduced_costs
from mtzsolve.methods.routes.master import Master
from mtzsolve.methods.routes.rows import Duals, active_rows

# The first and least share of the master's own duals in the mix. Less is steadier, and slower.
_FIRST_SHARE, _LEAST_SHARE = 0.2, 0.1
# That share is multiplied by this after a mix that is the best so far, and otherwise divided.
_BOLDER, _WARIER = 1.4, 1.4
# And by this when a mix gives the master no tour.
_AFTER_MISPRICE = 3


class Smoothing:
    """Judges duals by an estimate of their Lagrangian bound, which proves nothing.

    `estimate` is that of the best duals so far, which the master keeps as `stable`.
    """

    def __init__(self) -> None:
        self.estimate, self._share = -math.inf, _FIRST_SHARE
        self._least: float | None = None

    def shares(self, master: Master) -> Iterator[float]:
        """The master's shares in the mixes to try in turn, which end with its own duals."""
        if master.stable is not None:
            if self._least is None:
                yield 0.0
            # The master may have new tours, or fewer rows.
            known = reduced(master, master.stable, master.basic_tours())
            least = known.min(initial=self._least or 0.0)
            self.estimate, share = _estimate(master, master.stable, least), self._share
            while share < 1:
                yield share
                share *= _AFTER_MISPRICE
        yield 1.0

    def mix(self, master: Master, duals: Duals, share: float) -> Duals:
        if master.stable is None or share >= 1:
            return duals
        cities = share * duals.cities + (1 - share) * master.stable.cities
        return on_grid(
            master.context, cities, share * duals.rows + (1 - share) * master.stable.rows
        )

    def record(self, master: Master, duals: Duals, least: float) -> None:
        """Take note of the least reduced cost that pricing found at these duals."""
        estimate = _estimate(master, duals, least)
        if master.stable is None or estimate > self.estimate:
            master.stable, self.estimate, self._least = duals, estimate, least
            self._share = min(self._share * _BOLDER, 1.0)
        else:
            self._share = max(self._share / _WARIER, _LEAST_SHARE)


def reduced(master: Master, duals: Duals, tours: np.ndarray) -> np.ndarray:
    return reduced_costs(active_rows(master.rows, duals), tours, master.context.costs(tours))


def _estimate(master: Master, duals: Duals, least: float) -> float:
    context = master.context
    tours = max(master.n / context.model.typical_cities, context.problem.rules.min_tours)
    return duals.cities.sum() + duals.rows @ row_sides(master.rows, duals) + tours * least
