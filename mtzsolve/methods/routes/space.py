"""The tours that a node may still use, whether they are priced on a graph or read off a list."""

from typing import NamedTuple, Protocol

import numpy as np

from mtzsolve.methods.routes.rows import Duals, Rows

# An effort at which pricing is exact, unless memory runs out.
UTMOST = 2**30


class Priced(NamedTuple):
    """Tours of negative reduced cost, and the least that an itinerary's tours have together.

    `least` is a proven limit only if the pricing was `exact`.
    """

    tours: np.ndarray
    reduced: np.ndarray
    least: float
    exact: bool
    work: float


class Space(Protocol):
    @property
    def nbytes(self) -> int: ...

    def price(self, rows: Rows, duals: Duals, effort: int) -> Priced:
        """The work grows about in step with the effort, from 1, until pricing is exact."""

    def narrowed(self, rows: Rows, duals: Duals, limit: float) -> "Space":
        """Without some or all of the tours whose reduced cost is at least the limit."""

    def arcs(self) -> np.ndarray:
        """A mask of the arcs that are still of use."""

    def without(self, arcs: np.ndarray) -> "Space":
        """Without the tours that use an arc of this mask."""

    def allows(self, tours: np.ndarray) -> np.ndarray:
        """False for tours that the master should give up."""
