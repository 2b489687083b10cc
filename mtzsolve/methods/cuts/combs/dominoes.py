"""Pairs sets whose boundaries overlap into dominoes, the teeth of combs."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.combs.shrinking import ShrunkGraph
from mtzsolve.methods.cuts.combs.tight_sets import TightSets, holds
from mtzsolve.methods.cuts.demands import tours_needed
from mtzsolve.methods.kernels.casts import unsigned
from mtzsolve.methods.kernels.jit import inner, kernel
from mtzsolve.methods.shared.separation.best import hash_of

# A domino with more slack than this can hardly be in a violated cut.
_MAX_WEIGHT = 0.95
# Sets are paired with only so many of the first, and so the lightest, that share an edge.
_CHAIN = 40
# What a node in a domino adds to its weight, so that small ones are preferred.
_PER_NODE = 1e-4


class Dominoes(NamedTuple):
    """Candidate teeth. Domino k is made by two tight sets, which are nested or apart.

    It is crossed `weights[k]` more often than it must be, and that least number is odd if `odd[k]`.
    """

    sets: np.ndarray
    weights: np.ndarray
    odd: np.ndarray
    bulk: np.ndarray


@inner
def _boundaries(support: ShrunkGraph, tight: TightSets) -> tuple[np.ndarray, np.ndarray]:
    """The edges that leave set k, over starts[k]:starts[k + 1]."""
    sets, edges = len(tight.runs), len(support.values)
    starts, crossing = np.zeros(sets + 1, np.int64), np.empty(24 * sets + edges, np.uint32)
    for k in range(sets):
        turns, length, filled = tight.turns[tight.runs[k]], tight.lengths[k], starts[k]
        for edge in range(edges if filled + edges <= len(crossing) else 0):
            crossing[unsigned(filled)] = edge
            filled += (turns[support.tails[edge]] < length) != (turns[support.heads[edge]] < length)
        starts[k + 1] = filled
    return starts, crossing


@kernel
def find_dominoes(support: ShrunkGraph, tight: TightSets, labels: np.ndarray) -> Dominoes:
    """The lightest domino for each way in which two boundaries overlap.

    `labels` hash the edges so that every boundary sums to 0, which shows up overlaps that differ
    only by one. Two sets A and B are crossed x(δA) + x(δB) − x(δA ∩ δB) times.
    """
    demands, sets, size = support.demands, len(tight.runs), len(support.degrees)
    starts, crossing = _boundaries(support, tight)
    # Each edge heads a chain through the slots of the earlier sets that it leaves.
    latest, earlier = np.full(len(support.values), -1, np.int64), np.empty(starts[sets], np.int64)
    chained = np.zeros(len(support.values), np.int64)
    owner, inward = np.empty(starts[sets], np.uint32), np.empty(starts[sets], np.bool_)
    shared, overlap = np.zeros(sets), np.zeros(sets, np.int64)
    met, nested = np.empty(sets, np.uint32), np.empty(sets, np.bool_)
    room = 16 * sets + 16
    pairs, odd = np.empty((room, 2), np.int64), np.empty(room, np.int64)
    weights, bulks = np.empty(room), np.empty(room)
    keys, places, count = np.empty(room, np.int64), np.full(4 * room, -1, np.int64), 0
    for one in range(sets):
        meetings = 0
        for slot in range(starts[one], starts[one + 1]):
            edge = crossing[slot]
            owner[slot], inward[slot] = one, holds(tight, one, support.tails[edge])
            other = earlier[slot] = latest[edge]
            if chained[edge] < _CHAIN:
                latest[edge] = slot
                chained[edge] += 1
            while other >= 0:
                two = owner[other]
                if shared[two] == 0:
                    met[meetings], nested[two], overlap[two] = two, inward[other] == inward[slot], 0
                    meetings += 1
                shared[two] += support.values[edge]
                overlap[two] ^= labels[edge]
                other = earlier[other]
        for k in range(meetings):
            two = met[k]
            sign = -1 if nested[two] else 1
            cities = abs(tight.cities[one] + sign * tight.cities[two])
            third = tours_needed(demands, cities, abs(tight.loads[one] + sign * tight.loads[two]))
            both = tight.tours[one] + tight.tours[two]
            weight = tight.excess[one] + tight.excess[two] + both - third - shared[two]
            shared[two] = 0.0
            if not -1e-3 < weight < _MAX_WEIGHT or count == room:
                continue
            bulk = 0.0
            for length in (tight.lengths[one], tight.lengths[two]):
                bulk += _PER_NODE * min(length, size - length)
            key = hash_of(overlap[two] + (both + third) % 2)
            place = (key >> 1 & 0x7FFFFFFF) % len(places)
            while places[place] >= 0 and keys[places[place]] != key:
                place = (place + 1) % len(places)
            at = places[place]
            if at < 0:
                at = places[place] = count
                count += 1
            elif weight + bulk >= weights[at] + bulks[at]:
                continue
            pairs[at, 0], pairs[at, 1], keys[at] = one, two, key
            weights[at], odd[at], bulks[at] = weight, (both + third) % 2, bulk
    return Dominoes(pairs[:count], weights[:count], odd[:count], bulks[:count])
