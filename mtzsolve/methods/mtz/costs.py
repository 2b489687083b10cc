"""Costs small enough for a solver to be trusted with."""

from typing import NamedTuple

import numpy as np


class Costs(NamedTuple):
    """An itinerary costs `offset` + `unit` × its coarse total + its fine total.

    That is exact below the cutoff, and otherwise too low but not below the cutoff. A missing arc
    has 0 in both matrices.
    """

    coarse: np.ndarray
    fine: np.ndarray
    unit: int = 1
    offset: int = 0


def within(limit: float, matrix: np.ndarray, arcs: np.ndarray, cutoff: int) -> Costs:
    """The costs as they are if none is past the limit, and otherwise smaller ones.

    What every itinerary pays to leave and enter each city is taken out, which leaves no cost
    negative. An arc that reaches the cutoff alone need then cost no more than that. Costs that
    are still too large are split into a coarse and a fine part.
    """
    costs = np.where(arcs, matrix, 0)
    if np.abs(costs).max() <= limit:
        return Costs(costs, np.zeros_like(costs))
    offset = 0
    for lines, present in (costs[1:], arcs[1:]), (costs.T[1:], arcs.T[1:]):
        least = lines.min(axis=1, initial=lines.max(), where=present)
        lines -= least[:, None] * present
        offset += sum(least.tolist())
    costs = np.minimum(costs, max(1, cutoff - offset))
    unit = max(1, -(-int(costs.max()) // int(limit)))
    return Costs(costs // unit, costs % unit, unit, offset)
