"""One form for every cut: a handle and some dominoes (Letchford, 2000).

A domino splits the nodes in three, and an itinerary crosses between its parts at least as often
as the parts need tours in all. An edge's coefficient is the number of dominoes that it crosses,
rounded up to be odd if it crosses the handle and even if not. Every itinerary crosses the handle
an even number of times, so its left side is even, and an odd right side can be rounded up.

Subtour and capacity cuts have no dominoes. Blossoms and combs have one for each tooth. The
argument needs only that tours are closed, so it holds for any t and for tours of one city.
"""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.network import Quota
from mtzsolve.methods.kernels.jit import hot

MOST_DOMINOES = 31
_FIELD = (1 << MOST_DOMINOES) - 1


class Cuts(NamedTuple):
    """Cut k gives `marks` to `nodes` over starts[k]:starts[k + 1], and 0 to all other nodes.

    Bit 0 of a mark stands for the handle, and `part_bit` for the parts of the dominoes. The LP's
    row is the cut less `shifts` times the degree equations of its nodes, which makes it sparser.
    Equal cuts have equal `keys`.
    """

    starts: np.ndarray
    nodes: np.ndarray
    marks: np.ndarray
    shifts: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    keys: np.ndarray


_TYPES = (np.uint32, np.int64, np.int8, np.float64, np.float64, np.int64)
NO_CUTS = Cuts(np.zeros(1, np.int64), *(np.zeros(0, kind) for kind in _TYPES))


def take(cuts: Cuts, which: np.ndarray) -> Cuts:
    """The cuts with these indices."""
    lengths = cuts.starts[which + 1] - cuts.starts[which]
    starts = np.zeros(len(which) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    entries = np.repeat(cuts.starts[which] - starts[:-1], lengths) + np.arange(starts[-1])
    return Cuts(starts, *(a[entries] for a in cuts[1:4]), *(a[which] for a in cuts[4:]))


def join(first: Cuts, second: Cuts) -> Cuts:
    second = second._replace(starts=second.starts[1:] + first.starts[-1])
    return Cuts(*map(np.concatenate, zip(first, second, strict=True)))


@hot
def part_bit(domino: int, part: int) -> int:
    """The mark of a domino's part 1 or 2. Part 0 has none."""
    return 0 if part == 0 else 2 << (domino + MOST_DOMINOES * (part - 1))


@hot
def part_of(mark: int, domino: int) -> int:
    return (mark >> (1 + domino) & 1) + 2 * (mark >> (1 + MOST_DOMINOES + domino) & 1)


@hot
def dominoes_in(mark: int) -> int:
    """Bit j is set if the mark has a part of domino j."""
    return (mark >> 1 | mark >> (1 + MOST_DOMINOES)) & _FIELD


@hot
def popcount(bits: int) -> int:
    count = 0
    while bits:
        bits &= bits - 1
        count += 1
    return count


@hot
def coefficient(difference: int) -> int:
    """Of an edge whose ends' marks have this exclusive or. It obeys the triangle inequality."""
    crossed = popcount(dominoes_in(difference))
    return crossed + ((crossed ^ difference) & 1)


@hot
def tours_needed(quota: Quota, cities: int) -> int:
    """How many tours must enter a set of nodes that has so many cities and lacks the base."""
    if cities <= quota.p:
        return max(1, quota.min_tours - quota.n + cities)
    return max((cities + quota.p - 1) // quota.p, quota.min_tours - quota.n + cities)
