"""The arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.costs import Costs

# Stops 1..n are the cities, and each later one is the head of a tour: its own copy of the base.
# A tour is a ring through its head. `place` is the stop's row in the costs, `head` is 0 while a
# city is out, `leg` is the cost of going to `next`, and `size` counts a head's cities.
STOP = np.dtype(
    [
        ("next", np.uint32),
        ("prev", np.uint32),
        ("head", np.uint32),
        ("place", np.uint32),
        ("leg", np.int64),
        ("size", np.int64),
    ],
    align=True,
)
# `excess` counts the cities past p, and `holes` the legs along missing arcs.
TALLY = np.dtype([(name, np.int64) for name in ("total", "excess", "holes", "tours")], align=True)
# The total of a best itinerary that has yet to be found.
UNFOUND = 2**62
# Room for what one ruin takes out, and for the legs that it offers for putting that back.
_SCRATCH = 1024


class Terrain(NamedTuple):
    """The problem. `onward` and `inward` list neighbours, and a missing arc costs `hole`.

    With `reversible`, a string of cities costs the same both ways. With `metric`, no insertion
    is expected to lower the total.
    """

    n: int
    p: int
    min_tours: int
    costs: Costs
    hole: int
    onward: np.ndarray
    inward: np.ndarray
    reversible: bool
    metric: bool
    knobs: np.ndarray


class Draft(NamedTuple):
    """An itinerary under change, in three versions: as tried, as last accepted, and at its best.

    A list holds its length in cell 0. A set is such a list over a row of positions in it.
    `touched` lists where `stops` differs from `held`, and the set `unsaved` where `held` differs
    from `best`. The sets `roomy` and `spare` have the held tours that are part full and empty.
    """

    stops: np.ndarray
    held: np.ndarray
    best: np.ndarray
    tally: np.ndarray
    touched: np.ndarray
    unsaved: np.ndarray
    roomy: np.ndarray
    spare: np.ndarray
    out: np.ndarray
    gaps: np.ndarray
    spots: np.ndarray
    listed: np.ndarray
    keys: np.ndarray
    buffer: np.ndarray
    dice: np.ndarray


# The rows of `Draft.tally`.
TRIED, HELD, BEST = 0, 1, 2


def new_draft(n: int, max_tours: int, seed: int) -> Draft:
    count = 1 + n + max_tours
    return Draft(
        stops=np.zeros(count, STOP),
        held=np.zeros(count, STOP),
        best=np.zeros(count, STOP),
        tally=np.zeros(3, TALLY),
        touched=np.zeros(4 * count + 8 * _SCRATCH, np.uint32),
        unsaved=np.zeros((2, count), np.uint32),
        roomy=np.zeros((2, count), np.uint32),
        spare=np.zeros((2, count), np.uint32),
        out=np.zeros(_SCRATCH, np.uint32),
        gaps=np.zeros(_SCRATCH, np.uint32),
        spots=np.zeros(_SCRATCH, np.uint32),
        listed=np.zeros(count, np.uint8),
        keys=np.zeros(_SCRATCH, np.int64),
        buffer=np.zeros(count, np.uint32),
        dice=np.array([seed], np.uint64),
    )
