"""What column generation asks of a pricer, whether that labels a network or scans a pool."""

from typing import NamedTuple, Protocol, Self

import numpy as np

from mtzsolve.methods.routes.rows import Duals, Rows

# An effort at which pricing is exact, unless memory runs out.
EXACT_EFFORT = 2**30


class PricingResult(NamedTuple):
    """Tours of negative reduced cost. If `exact`, those of no itinerary sum below `least`."""

    tours: np.ndarray
    reduced: np.ndarray
    least: float
    exact: bool
    work: float


class Pricer(Protocol):
    @property
    def nbytes(self) -> int: ...

    def price(self, rows: Rows, duals: Duals, effort: int) -> PricingResult:
        """Find tours of negative reduced cost. More effort, from 1, does more until it is exact."""

    def fixed(self, rows: Rows, duals: Duals, limit: float) -> Self:
        """Reduced-cost fixing: without some or all tours whose reduced cost reaches the limit."""

    def arcs(self) -> np.ndarray:
        """A mask of the arcs that are still of use."""

    def without(self, arcs: np.ndarray) -> Self:
        """Without the tours that use an arc of this mask."""

    def without_short(self, least_cities: int) -> Self:
        """Without some or all tours of fewer cities."""

    def without_cycles(self, tours: np.ndarray) -> Self:
        """A pricer that forbids some of these tours' cycles, or else this one."""

    def allows(self, tours: np.ndarray) -> np.ndarray:
        """False for tours that the master should give up."""
