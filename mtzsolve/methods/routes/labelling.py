"""The dynamic program over positions that finds every ng-path worth having.

An ng-path may return to a city only after passing one that does not recall it (Baldacci,
Mingozzi and Roberti, 2011). Every tour is one, so their least reduced cost is a lower limit.
"""

import numpy as np

from mtzsolve.methods.kernels.jit import hot, inner, kernel
from mtzsolve.methods.routes.bits import CARRIES
from mtzsolve.methods.routes.dominance import RECENT, dominated
from mtzsolve.methods.routes.labels import Labels, extend, fines_of
from mtzsolve.methods.routes.network import Network, city_of, opposite
from mtzsolve.methods.routes.queue import Queue, new_queue, pop, push, replace_top

EXACT, NARROWED, NO_ROOM = 0, 1, 2
# Places in the array of running counts.
_LABELS, _STEPS, _OUTCOME = 0, 1, 2


@hot
def _fill(
    network: Network,
    labels: Labels,
    queue: Queue,
    length: int,
    node: int,
    limit: float,
    width: int,
    counts: np.ndarray,
    recent: np.ndarray,
) -> None:
    """Extend the paths one city shorter to the node, cheapest first, and keep the undominated.

    An extension that turns out to be fined goes back in the queue, with its arc as ~arc.
    """
    mark, waiting = network.marks[city_of(network, node)], 0
    for arc in range(network.starts[node], network.starts[node + 1]):
        parent = labels.spans[length - 1, network.tails[arc], 0]
        if parent < labels.spans[length - 1, network.tails[arc], 1]:
            cost = labels.costs[parent] + network.costs[arc]
            if cost < limit:
                push(queue, waiting, cost, parent, arc)
                waiting += 1
    counts[_STEPS] += network.starts[node + 1] - network.starts[node]
    for k in range(RECENT):
        recent[k] = 0
    tries = 8 * width
    while waiting and queue.costs[0] < limit:
        label = counts[_LABELS]
        if label == len(labels.costs) or waiting == len(queue.costs):
            counts[_OUTCOME] = NO_ROOM
            return
        if label - labels.spans[length, node, 0] == width or tries == 0:
            counts[_OUTCOME] = NARROWED
            return
        cost, parent, arc = queue.costs[0], queue.parents[0], queue.arcs[0]
        fined, arc = arc < 0, max(arc, ~arc)
        if not fined and parent + 1 < labels.spans[length - 1, network.tails[arc], 1]:
            following = labels.costs[parent + 1] + network.costs[arc]
            replace_top(queue, waiting, following, parent + 1, arc)
        else:
            pop(queue, waiting)
            waiting -= 1
        counts[_STEPS] += 12
        if labels.memories[parent] & network.common[arc, 0] & mark:
            continue
        extend(network, labels, parent, arc, node, label)
        if labels.costs[label] > cost and not fined:
            if labels.costs[label] < limit:
                push(queue, waiting, labels.costs[label], parent, ~arc)
                waiting += 1
            continue
        tries -= 1
        beaten, steps = dominated(network, labels, label, length, node, recent)
        counts[_STEPS] += steps
        if not beaten:
            counts[_LABELS] = labels.spans[length, node, 1] = label + 1
            if labels.memories[label] == mark:
                limit = min(limit, labels.costs[label] + _all_fines(network, labels, label))


@hot
def _all_fines(network: Network, labels: Labels, label: int) -> float:
    """A label that recalls nothing dominates all that cost this much more."""
    total = 0.0
    for word in range(labels.counters.shape[1]):
        begun = (labels.counters[label, word] + CARRIES - (CARRIES >> 3)) & CARRIES
        total += fines_of(network, labels.cities[label], word, begun)
    return total


@inner
def _look_ahead(network: Network, labels: Labels, known: int, least: int, most: int) -> None:
    """Refresh `onward` for `least` to `most` more cities, given the labels of `known` cities.

    Each takes one step to a label of the other direction, or past those to any walk at all.
    """
    nodes = len(network.first)
    rest = np.empty(nodes)
    for more in range(least, most + 1):
        for node in range(nodes):
            begin, end = labels.spans[more, node, 0], labels.spans[more, node, 1]
            if more > known:
                rest[node] = labels.onward[more - 1, opposite(network, node)]
            else:
                rest[node] = labels.costs[begin] if begin < end else np.inf
        for node in range(nodes):
            back, best = opposite(network, node), labels.onward[more - 1, node]
            for arc in range(network.starts[back], network.starts[back + 1]):
                best = min(best, network.costs[arc] + rest[network.tails[arc]])
            labels.onward[more, node] = best


@kernel
def grow_labels(
    network: Network, labels: Labels, depth: int, limit: float, width: int, halt: np.ndarray
) -> tuple[int, int, int]:
    """Label paths of up to `depth` cities that may lie on a tour with a reduced cost below `limit`.

    Each node keeps at most `width` of each length. Returns the outcome, labels made and steps.
    """
    nodes, p, arcs = len(network.first), network.p, network.starts[-1]
    queue = new_queue(network.size + len(labels.costs) // 2)
    counts, recent = np.zeros(3, np.int64), np.zeros(RECENT, np.int64)
    counts[_LABELS] = 1
    for node in range(nodes):
        labels.onward[0, node] = network.first[opposite(network, node)]
    settled, looked = 0, 0
    for length in range(1, depth + 1):
        # Looking ahead again pays only once labelling has cost as much as it does.
        ahead = (p - length - settled) * arcs
        if length == 1 or 0 < ahead <= counts[_STEPS] - looked:
            _look_ahead(network, labels, length - 1, settled + 1, p - length)
            settled, looked = min(length - 1, p - length), counts[_STEPS] + ahead // 2
            counts[_STEPS] = looked
        for node in range(nodes):
            label, within = counts[_LABELS], limit - labels.onward[p - length, node]
            labels.spans[length, node, 0] = labels.spans[length, node, 1] = label
            if halt[0] or counts[_OUTCOME] == NO_ROOM or label == len(labels.costs):
                return NO_ROOM, label, counts[_STEPS]
            if length > 1:
                _fill(network, labels, queue, length, node, within, width, counts, recent)
            elif network.first[node] < within:
                extend(network, labels, 0, -1, node, label)
                counts[_LABELS] = labels.spans[1, node, 1] = label + 1
    _look_ahead(network, labels, depth, settled + 1, min(depth, p - 1))
    return counts[_OUTCOME], counts[_LABELS], counts[_STEPS]
