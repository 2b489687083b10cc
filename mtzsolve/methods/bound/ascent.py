"""Subgradient ascent on a Lagrangian relaxation.

The steps are taken on the network's few arcs, where a value proves nothing. Now and then the
average of the recent prices is valued on all arcs. That is the bound, and the arcs that it
used join the network.
"""

from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

_MOMENTUM = 0.6
# Each check comes after this many times the steps of the one before.
_GROWTH = 1.7
_HALVED_AFTER = 50
# The average leans on about the last 1/_WINDOW of the steps.
_WINDOW = 6
# Far more than the share of the terms' sizes that floating point can lose.
_MARGIN = 1e-11


class Point(NamedTuple):
    """Multipliers: `prices` for the cities, and a few `dials` for the itinerary as a whole."""

    prices: np.ndarray
    dials: np.ndarray


class Relaxation(Protocol):
    start: Point
    # The first step of each dial, and the range that it stays in.
    dial_step: float
    dial_range: tuple[float, float]

    def solve(self, point: Point, exact: bool) -> tuple[float, Point]:
        """The value, and the way up: a full step for the prices, and slopes for the dials."""


def safe_sum(*terms: np.ndarray | float) -> float:
    """The sum of all the terms, less a margin for rounding."""
    return float(sum(np.sum(term) - _MARGIN * np.abs(term).sum() for term in terms))


def ascend(relaxation: Relaxation, first_check: int) -> Iterator[tuple[int, float]]:
    """Yield the steps taken and a true bound, at ever longer intervals and without end."""
    point = mean = relaxation.start
    heading, slopes = np.zeros_like(point.prices), np.zeros_like(point.dials)
    strides, step, due = np.full_like(slopes, relaxation.dial_step), 0, first_check
    while True:
        step += 1
        way = relaxation.solve(point, exact=False)[1]
        heading += (1 - _MOMENTUM) * (way.prices - heading)
        # A dial speeds up while its slope keeps its sign, and slows down when that changes.
        strides *= np.where(way.dials * slopes > 0, 1.2, 0.6)
        strides = np.clip(strides, relaxation.dial_step / (10 * step), 10 * relaxation.dial_step)
        slopes = np.sign(way.dials)
        point = Point(
            point.prices + heading / (1 + step / _HALVED_AFTER),
            np.clip(point.dials + strides * slopes, *relaxation.dial_range),
        )
        share = _WINDOW / (step + _WINDOW - 1)
        mean = Point(*(old + share * (new - old) for old, new in zip(mean, point, strict=True)))
        if step == due:
            yield step, relaxation.solve(mean, exact=True)[0]
            due = int(_GROWTH * due)
