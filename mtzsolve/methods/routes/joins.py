"""Joins forward and backward labels, for the best tours and for reduced-cost fixing of arcs."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.routes.bits import lowest
from mtzsolve.methods.routes.labels import BLOCK, Labels, clear_of, completes, joined_cost
from mtzsolve.methods.routes.network import (
    Network,
    bucket_of,
    city_of,
    first_completing,
    mirrored,
    opposite,
)


class BestTours(NamedTuple):
    """For each city, the best few tours whose halves meet there: reduced costs, and two labels.

    Unused places have a cost of 0. `rate[0]` is a lower bound on any tour's reduced cost for
    each unit of its main resource.
    """

    costs: np.ndarray
    pairs: np.ndarray
    rate: np.ndarray


def new_best_tours(size: int, each: int) -> BestTours:
    return BestTours(np.zeros((size, each)), np.zeros((size, each, 2), np.int32), np.zeros(1))


@no_alloc
def _keep(best: BestTours, city: int, cost: float, used: int, a: int, b: int) -> float:
    """Sort a tour into the city's best few, and return the cost that the next must beat."""
    costs, pairs, place = best.costs, best.pairs, best.costs.shape[1] - 1
    best.rate[0] = min(best.rate[0], cost / max(used, 1))
    if cost < costs[city, place]:
        while place and costs[city, place - 1] > cost:
            costs[city, place] = costs[city, place - 1]
            pairs[city, place, 0] = pairs[city, place - 1, 0]
            pairs[city, place, 1] = pairs[city, place - 1, 1]
            place -= 1
        costs[city, place], pairs[city, place, 0], pairs[city, place, 1] = cost, a, b
    return costs[city, costs.shape[1] - 1]


@hot
def _join_over(network: Network, labels: Labels, best: BestTours, node: int, arc: int) -> int:
    """Join the node's labels that the arc takes past halfway, or home. Returns the steps."""
    city, far, step = city_of(network, node), network.tails[arc], network.uses[arc, 0]
    full, spans, steps = network.resources.limits[0], labels.spans, 1
    half = full // 2
    # A short tour may have the worst rate without being among the best, so all are looked at.
    least, limit = (max(half - step + 1, 0), best.costs[city, -1]) if far else (0, 0.0)
    most = half - step if mirrored(network, city, far) else half
    cheapest = labels.cheapest[bucket_of(network, max(most, 0)), far] + network.costs[arc]
    for bucket in range(bucket_of(network, half), bucket_of(network, least) - 1, -1):
        if labels.cheapest[bucket, node] + cheapest >= limit:
            break
        for one in range(spans[bucket, node, 0], spans[bucket, node, 1]):
            if labels.costs[one] + cheapest >= limit:
                break
            position, cost = labels.used[one, 0], labels.costs[one] + network.costs[arc]
            room = min(full - position - step, most) if position >= least else -1
            barred, steps = labels.ng_memory[one] & network.common[arc, 0], steps + 1
            first = first_completing(network, full - position - step)
            for theirs in range(bucket_of(network, room) if room >= 0 else -1, first - 1, -1):
                if cost + labels.cheapest[theirs, far] >= limit:
                    break
                for begin in range(spans[theirs, far, 0], spans[theirs, far, 1], BLOCK):
                    if cost + labels.costs[begin] >= limit:
                        break
                    count = min(BLOCK, spans[theirs, far, 1] - begin)
                    found, steps = clear_of(labels, barred, begin, count), steps + 1 + count // 8
                    while found and cost + labels.costs[begin + lowest(found)] < limit:
                        other, found, steps = begin + lowest(found), found & found - 1, steps + 1
                        if labels.used[other, 0] <= room:
                            joined = joined_cost(network, labels, one, arc, labels, other, limit)
                            if joined < limit:
                                a, b = (one, other) if node == city else (other, one)
                                used = position + step + labels.used[other, 0]
                                beaten = _keep(best, city, joined, used, a, b)
                                limit = beaten if far else limit
    return steps


@kernel
def join_halves(network: Network, labels: Labels, best: BestTours, halt: np.ndarray) -> int:
    """Find tours of negative reduced cost from labels up to halfway. Returns the steps taken."""
    half, steps = network.resources.limits[0] // 2, 0
    for node in range(network.nodes):
        city, back = city_of(network, node), opposite(network, node)
        for arc in range(network.starts[back], 0 if halt[0] else network.starts[back + 1]):
            # Paths back to the base are only needed alone where a first arc passes halfway.
            if node == city or (network.tails[arc] == 0 and network.uses[arc, 0] > half):
                steps += _join_over(network, labels, best, node, arc)
        best.rate[0] = min(best.rate[0], best.costs[city, -1] / (half + 1))
    return steps


@kernel
def mark_useful_arcs(
    network: Network, labels: Labels, limit: float, useful: np.ndarray, halt: np.ndarray
) -> None:
    """Mark the arcs of ng-routes with a reduced cost below the limit, from full-depth labels."""
    full, symmetric = network.resources.limits[0], network.nodes == network.size
    for node in range(network.nodes):
        city, back = city_of(network, node), opposite(network, node)
        for arc in range(network.starts[back], 0 if halt[0] else network.starts[back + 1]):
            far, room = network.tails[arc], full - network.uses[arc, 0]
            tail, head = (city, city_of(network, far)) if node == city else (0, city)
            if (node != city and far) or (symmetric and far > city):
                continue
            found = False
            for bucket in range(bucket_of(network, room) + 1 if room >= 0 else 0):
                left = room - max(bucket - 1 << network.resources.bucket_shift, -1) - 1
                spare = limit - network.costs[arc] - labels.cheapest[bucket_of(network, left), far]
                for one in range(labels.spans[bucket, node, 0], labels.spans[bucket, node, 1]):
                    if found or labels.costs[one] >= spare:
                        break
                    found = completes(network, labels, one, arc, labels, limit)[0]
            useful[tail, head] |= found
            useful[head, tail] |= found and symmetric
