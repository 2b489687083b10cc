"""Dominance between labels at one node, with ng-memories and the states of rank-1 cuts."""

import numpy as np

from mtzsolve.methods.kernels.casts import natural
from mtzsolve.methods.kernels.jit import hot
from mtzsolve.methods.routes.bits import CARRIES, lowest
from mtzsolve.methods.routes.labels import BLOCK, Labels, clear_of
from mtzsolve.methods.routes.network import Network, city_of, first_dominating

# How many of the labels that last dominated another are tried first.
RECENT = 4


@hot
def _dominates(network: Network, labels: Labels, other: int, label: int, city: int) -> bool:
    """Whether `other` has used and remembers no more, and is cheaper despite its higher states."""
    lead = labels.costs[label] - labels.costs[other]
    if lead < 0 or labels.ng_memory[other] & ~labels.ng_memory[label]:
        return False
    for resource in range(labels.used.shape[1]):
        if labels.used[other, resource] > labels.used[label, resource]:
            return False
    for word in range(labels.states.shape[1]):
        fuller = ~((labels.states[label, word] | CARRIES) - labels.states[other, word])
        fuller &= CARRIES
        while fuller:
            lead -= network.penalties[city, natural(16 * word + (lowest(fuller) >> 2))]
            if lead < 0:
                return False
            fuller &= fuller - 1
    return True


@hot
def dominated(
    network: Network, labels: Labels, label: int, last: int, node: int, recent: np.ndarray
) -> tuple[bool, int]:
    """Whether a label in the buckets up to `last` dominates this one, and the steps taken.

    `recent` holds only such labels, or 0, and is kept up to date.
    """
    city, steps = city_of(network, node), 1
    for k in range(RECENT):
        if recent[k] and _dominates(network, labels, natural(recent[k]), label, city):
            recent[k], recent[max(k - 1, 0)] = recent[max(k - 1, 0)], recent[k]
            return True, steps
    for bucket in range(last, first_dominating(network, last) - 1, -1):
        if labels.cheapest[bucket, node] > labels.costs[label]:
            break
        end = labels.spans[bucket, node, 1]
        for begin in range(labels.spans[bucket, node, 0], end, BLOCK):
            if labels.costs[begin] > labels.costs[label]:
                break
            count = min(BLOCK, end - begin)
            found = clear_of(labels, ~labels.ng_memory[label], begin, count)
            steps += 1 + count // 8
            while found:
                other = natural(begin + lowest(found))
                if _dominates(network, labels, other, label, city):
                    recent[RECENT - 1] = other
                    return True, steps
                found &= found - 1
    return False, steps
