"""Looks at every arc, so that a bound found on a few arcs holds for all of them.

Cities are numbered from 0 here, and the base is left out. City j's offer to city i is

    value[j] + cost(i, j) − |height[i] − height[j]|

with j's second value in place of its first if the first came from i. Cities of one group make
each other no offers.
"""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.bound.boxes import LEAF, Boxes, least, least_cost
from mtzsolve.methods.kernels.costs import Costs, cost
from mtzsolve.methods.kernels.jit import hot, inner, kernel

NOBODY = -1
# What a missing arc is taken to cost. It is more than any itinerary's total.
HOLE = 2**53
_SLICE = 4_000_000


class Labels(NamedTuple):
    """Each city's two least values, and the two different cities that they came from."""

    values: np.ndarray
    sources: np.ndarray


class Offers(NamedTuple):
    """Row b of `summary` holds box b's least value, and the range of its heights and groups."""

    labels: Labels
    heights: np.ndarray
    groups: np.ndarray
    summary: np.ndarray


def offers_of(boxes: Boxes, labels: Labels, heights: np.ndarray, groups: np.ndarray) -> Offers:
    summary = np.empty((0, 5))
    if len(boxes.spots):
        summary = least(np.stack([labels.values[:, 0], heights, -heights, groups, -groups], 1))
    return Offers(labels, heights, groups, summary)


@kernel
def scan(costs: Costs, boxes: Boxes, offers: Offers, best: Labels, first: int) -> tuple[int, int]:
    """Lower `best` by every offer, for one slice of cities. Return the next city and the work."""
    count, work = len(offers.groups), 0
    pending, floors = np.empty(64, np.int64), np.empty(64)
    while first < count and work < _SLICE:
        if len(boxes.spots):
            work += _scan_boxes(costs, boxes, offers, best, first, pending, floors)
        else:
            row = costs.matrix[first + 1, 1:]
            for other in range(count):
                _consider(offers, best, first, other, min(row[other], HOLE))
            work += count
        first += 1
    return first, work


@hot
def _scan_boxes(
    costs: Costs,
    boxes: Boxes,
    offers: Offers,
    best: Labels,
    city: int,
    pending: np.ndarray,
    floors: np.ndarray,
) -> int:
    """Depth first, into the more promising half first."""
    leaves, waiting, work = len(boxes.low) // 2, 1, 0
    pending[0], floors[0] = 1, -np.inf
    while waiting:
        waiting -= 1
        box = pending[waiting]
        if floors[waiting] >= best.values[city, 1]:
            continue
        if box < leaves:
            left = _floor(boxes, offers, city, 2 * box)
            right = _floor(boxes, offers, city, 2 * box + 1)
            pending[waiting], floors[waiting] = 2 * box + (left < right), max(left, right)
            pending[waiting + 1], floors[waiting + 1] = 2 * box + (left >= right), min(left, right)
            waiting, work = waiting + 2, work + 16
            continue
        start = (box - leaves) * LEAF
        for other in range(start, min(start + LEAF, len(offers.groups))):
            floor = least_cost(boxes, city, boxes.spots, boxes.spots, other)
            if _offer(offers, city, other, floor) < best.values[city, 1]:
                _consider(offers, best, city, other, _measured(costs, city + 1, other + 1))
        work += 3 * LEAF
    return work


@hot
def _floor(boxes: Boxes, offers: Offers, city: int, box: int) -> float:
    """No city in the box offers less."""
    summary, height = offers.summary, offers.heights[city]
    if summary[box, 0] == np.inf or summary[box, 3] == -summary[box, 4] == offers.groups[city]:
        return np.inf
    climb = max(height - summary[box, 1], -summary[box, 2] - height)
    return summary[box, 0] + least_cost(boxes, city, boxes.low, boxes.high, box) - climb


@hot
def _offer(offers: Offers, city: int, other: int, arc: float) -> float:
    return offers.labels.values[other, 0] + arc - abs(offers.heights[city] - offers.heights[other])


@hot
def _consider(offers: Offers, best: Labels, city: int, other: int, arc: float) -> None:
    offer = _offer(offers, city, other, arc)
    if offer >= best.values[city, 1] or offers.groups[other] == offers.groups[city]:
        return
    if offers.labels.sources[other, 0] == city:
        offer += offers.labels.values[other, 1] - offers.labels.values[other, 0]
    if offer < best.values[city, 1] and best.sources[city, 0] != other:
        slot = 0 if offer < best.values[city, 0] else 1
        best.values[city, 1], best.sources[city, 1] = best.values[city, 0], best.sources[city, 0]
        best.values[city, slot], best.sources[city, slot] = offer, other


@inner
def _measured(costs: Costs, tail: int, head: int) -> int:
    return cost(costs, tail, head)
