"""Labelling for ng-routes (Baldacci, Mingozzi and Roberti, 2011) under one resource.

A label is a path between the base and a city. Its `load` leaves that city out, so all the labels
of a city are made in order of load, and dominance is one look-up by ng-memory.
"""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import signed, unsigned
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc

# A city remembers so many neighbours, a bit each. The next bit marks a forbidden return.
NG_SIZE = 7
MEMORIES = 1 << NG_SIZE
NO_LABEL = -1
_EACH_BYTE = 0x0101010101010101
# Row m has a full byte for the city itself, and one for each neighbour in memory m.
_BYTES_OF = np.array(
    [sum(255 << 8 * b for b in range(8) if (2 * m + 1) >> b & 1) for m in range(MEMORIES)],
    np.uint64,
)
# Arcs in one call, after which Python can check for a stop.
_SLICE = 20_000_000


class PricingArcs(NamedTuple):
    """Node i has the arcs starts[i]:starts[i + 1], none of them into the base.

    Byte 0 of an arc's `bits` is the bit of its tail in the memory of its head. Byte b + 1 is that
    of the tail's b-th neighbour, or MEMORIES if that neighbour is the head.

    A label that costs at least floors[i] can only gain by the arcs before ends[i]. Once one costs
    less, the arcs are sorted again for a floor that lies `drop` below it.
    """

    starts: np.ndarray
    heads: np.ndarray
    costs: np.ndarray
    bits: np.ndarray
    ends: np.ndarray
    floors: np.ndarray
    drop: float


class NgLabels(NamedTuple):
    """Node i has `counts[i]` labels from i · room on, where all nodes have the same room.

    least[i, m] is the least cost of a label at i whose memory is a subset of m. The labels that
    leave their cities with load w are chained from queues[w] through `following`.
    """

    costs: np.ndarray
    loads: np.ndarray
    memories: np.ndarray
    parents: np.ndarray
    following: np.ndarray
    counts: np.ndarray
    least: np.ndarray
    queues: np.ndarray


@kernel
def extend_labels(
    arcs: PricingArcs, labels: NgLabels, weights: np.ndarray, margin: float, load: int, end: int
) -> tuple[int, int]:
    """Extend the labels from `load` towards `end` for one slice. Return the next load and the work.

    A label must beat those that would dominate it by `margin`. At 0 the labelling is exact.
    """
    room, work, least = len(labels.costs) // len(weights), 0, labels.least
    while load < end and work < _SLICE:
        label = labels.queues[load]
        while label != NO_LABEL:
            tail, cost = unsigned(label) // unsigned(room), labels.costs[label]
            remembered = _BYTES_OF[labels.memories[label]]
            if cost < arcs.floors[tail]:
                work += _sort_arcs(arcs, least, tail, cost - arcs.drop, margin)
            first, last = arcs.starts[tail], arcs.ends[tail]
            for arc in range(first, last if cost < np.inf else first):
                head, value = arcs.heads[arc], cost + arcs.costs[arc]
                memory = (arcs.bits[arc] & remembered) * np.uint64(_EACH_BYTE) >> np.uint64(56)
                fits = load + weights[head] < len(labels.queues)
                if (value + margin < least[head, min(memory, np.uint64(MEMORIES))]) & fits:
                    _insert(labels, head * room, signed(memory), value, load, label, weights[head])
                    work += 12
            label, work = labels.following[label], work + 8 + signed(last - first)
        load += 1
    return load, work


@no_alloc
def _sort_arcs(arcs: PricingArcs, least: np.ndarray, tail: int, floor: float, margin: float) -> int:
    """Bring to the front the arcs by which a label of this cost can beat one with no memory."""
    end = signed(arcs.starts[tail])
    for arc in range(arcs.starts[tail], arcs.starts[tail + 1]):
        if floor + arcs.costs[arc] + margin < least[arcs.heads[arc], 0]:
            arcs.heads[arc], arcs.heads[end] = arcs.heads[end], arcs.heads[arc]
            arcs.costs[arc], arcs.costs[end] = arcs.costs[end], arcs.costs[arc]
            arcs.bits[arc], arcs.bits[end] = arcs.bits[end], arcs.bits[arc]
            end += 1
    arcs.ends[tail], arcs.floors[tail] = end, floor
    return signed(arcs.starts[tail + 1] - arcs.starts[tail])


@kernel
def bound_completions(
    labels: NgLabels, others: NgLabels, weights: np.ndarray, load: int, wanted: float
) -> None:
    """Refuse further labels that no path from the other side completes to below `wanted`.

    Both sides have been extended below `load`, which is over half the capacity.
    """
    room = len(labels.costs) // len(weights)
    for city in range(1, len(weights)):
        left, floor = len(labels.queues) - 1 - load - weights[city], np.inf
        for other in range(city * room, city * room + others.counts[city]):
            if others.loads[other] > left:
                break
            floor = min(floor, others.costs[other])
        for memory in range(MEMORIES):
            labels.least[city, memory] = min(labels.least[city, memory], wanted - floor)


@hot
def _insert(
    labels: NgLabels, first: int, memory: int, cost: float, load: int, parent: int, weight: int
) -> None:
    """Labels of the same load that the new one dominates have no children yet, and give way."""
    room = len(labels.costs) // len(labels.counts)
    city, label = unsigned(first) // unsigned(room), NO_LABEL
    end = first + labels.counts[city]
    for other in range(end - 1, first - 1, -1):
        if labels.loads[other] != load:
            break
        if labels.costs[other] >= cost and (labels.memories[other] & memory) == memory:
            labels.costs[other] = np.inf
        label = other if labels.costs[other] == np.inf else label
    if label == NO_LABEL:
        if end == first + room:
            return
        label, labels.counts[city] = end, labels.counts[city] + 1
        labels.following[label], labels.queues[load + weight] = labels.queues[load + weight], label
    labels.costs[label], labels.loads[label] = cost, load
    labels.memories[label], labels.parents[label] = memory, parent
    for superset in range(MEMORIES):
        held = labels.least[city, superset]
        labels.least[city, superset] = (
            cost if ((superset & memory) == memory) & (cost < held) else held
        )


@kernel
def join_labels(
    out: NgLabels, home: NgLabels, weights: np.ndarray, shares: np.ndarray, routes: np.ndarray
) -> int:
    """For each city, the least reduced cost for a unit of load of any route through it.

    Row i of `routes` gets that route, or as much of it as leaves a 0 at the end. Return the work.
    """
    room, capacity, work = len(out.costs) // len(weights), len(out.queues) - 1, 0
    floors = np.empty(room)
    for city in range(1, len(weights)):
        first, end, floor = city * room, home.counts[city], np.inf
        for k in range(end):
            floor = floors[k] = min(floor, home.costs[first + k])
        share, best_out, best_home = np.inf, NO_LABEL, NO_LABEL
        for label in range(first, first + out.counts[city]):
            cost, load = out.costs[label], out.loads[label] + weights[city]
            while end and load + home.loads[first + end - 1] > capacity:
                end -= 1
            for k in range(end - 1, -1, -1):
                if not cost + floors[k] < max(share * load, share * capacity):
                    break
                other, work = first + k, work + 1
                value, total = cost + home.costs[other], load + home.loads[other]
                if (value < share * total) & (out.memories[label] & home.memories[other] == 0):
                    share, best_out, best_home = value / total, label, other
        shares[city] = share
        if share < np.inf:
            _write_route(out, home, best_out, best_home, routes[city])
    return work


@no_alloc
def _write_route(out: NgLabels, home: NgLabels, last: int, first: int, route: np.ndarray) -> None:
    room, before, label = len(out.costs) // len(out.counts), 0, last
    while label >= room:
        label, before = out.parents[label], before + 1
    for k in range(before - 1, -1, -1):
        if k < len(route) - 1:
            route[k] = last // room
        last = out.parents[last]
    for k in range(before, len(route) - 1):
        first = home.parents[first]
        if first < room:
            break
        route[k] = first // room
