"""Labels: paths from the base, how one is extended, and how two are joined into a tour."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import natural
from mtzsolve.methods.kernels.jit import hot, no_alloc
from mtzsolve.methods.routes.bits import CARRIES, lowest
from mtzsolve.methods.routes.network import Network, bucket_of, city_of, first_completing

# The ng-memories of so many labels are tested at once.
BLOCK = 32


class Labels(NamedTuple):
    """The labels in a bucket at a node are spans[bucket, node, 0]:spans[bucket, node, 1].

    They are in order of cost, and `cheapest[bucket, node]` is the least cost in that bucket or
    an earlier one. Label 0 is the empty path. `used` holds each label's resources, and `states`
    those of the rank-1 cuts. A `fresh` label has yet to be extended within its own bucket.
    """

    costs: np.ndarray
    ng_memory: np.ndarray
    used: np.ndarray
    states: np.ndarray
    parents: np.ndarray
    cities: np.ndarray
    fresh: np.ndarray
    spans: np.ndarray
    cheapest: np.ndarray


def label_bytes(network: Network) -> int:
    return 23 + 8 * (network.kept.shape[1] + network.uses.shape[1])


def new_labels(network: Network, room: int, buckets: int) -> Labels:
    """Room for labels, with only the empty path. Memory is only spent on the part that is used."""
    labels = Labels(
        np.empty(room + 1),
        np.empty(room + 1, np.int64),
        np.empty((room + 1, network.uses.shape[1]), np.int64),
        np.empty((room + 1, network.kept.shape[1]), np.int64),
        np.empty(room + 1, np.int32),
        np.empty(room + 1, np.int16),
        np.empty(room + 1, np.bool_),
        np.zeros((buckets, network.nodes, 2), np.int32),
        np.full((buckets, network.nodes), np.inf),
    )
    labels.costs[0] = labels.ng_memory[0] = labels.states[0] = labels.cheapest[:, 0] = 0
    labels.parents[0] = labels.cities[0] = 0
    labels.used[0], labels.fresh[0], labels.spans[0, 0, 1] = network.resources.start, True, 1
    return labels


@hot
def clear_of(labels: Labels, bits: int, begin: int, count: int) -> int:
    """A bit for each label of a block whose ng-memory has none of these bits. It vectorises."""
    found = 0
    for k in range(count):
        found |= int(labels.ng_memory[np.uint64(begin + k)] & bits == 0) << k
    return found


@hot
def penalties_of(network: Network, city: int, word: int, carries: int) -> float:
    total = 0.0
    while carries:
        total += network.penalties[natural(city), natural(16 * word + (lowest(carries) >> 2))]
        carries &= carries - 1
    return total


@hot
def extend(network: Network, labels: Labels, parent: int, arc: int, node: int, label: int) -> bool:
    """Write the path that goes on along the arc to the node, unless a resource runs out."""
    for resource in range(labels.used.shape[1]):
        used = max(labels.used[parent, resource] + network.uses[arc, resource], 0)
        if used > network.resources.most[node, resource]:
            return False
        labels.used[label, resource] = used
    city, cost = city_of(network, node), labels.costs[parent] + network.costs[arc]
    for word in range(labels.states.shape[1]):
        states = network.weights[city, word] + (
            labels.states[parent, word] & network.kept[arc, word]
        )
        carries = (states + network.offsets[city, word]) & CARRIES
        if carries:
            cost += penalties_of(network, city, word, carries)
            states += (network.offsets[city, word] & (carries - (carries >> 3))) - carries
        labels.states[label, word] = states
    memory = labels.ng_memory[parent] & network.common[arc, 0]
    labels.costs[label], labels.ng_memory[label] = cost, memory | network.ng_bits[city]
    labels.parents[label], labels.cities[label] = parent, city
    return True


@hot
def joined_cost(
    network: Network, ours: Labels, one: int, arc: int, theirs: Labels, other: int, limit: float
) -> float:
    """The reduced cost of the tour that two opposed paths and the arc make, if below the limit."""
    if ours.ng_memory[one] & theirs.ng_memory[other] & network.common[arc, 0]:
        return np.inf
    for resource in range(ours.used.shape[1]):
        used = ours.used[one, resource] + network.uses[arc, resource] + theirs.used[other, resource]
        if used > network.resources.limits[resource]:
            return np.inf
        if resource == 0 and used < 2 * network.resources.least_cities:
            return np.inf
    cost, city = ours.costs[one] + network.costs[arc] + theirs.costs[other], ours.cities[one]
    for word in range(ours.states.shape[1]):
        kept = network.kept[arc, word] | network.kept[arc, word] << 1
        states = (ours.states[one, word] + theirs.states[other, word]) & kept
        cost += penalties_of(network, city, word, (states + network.offsets[city, word]) & CARRIES)
        if cost >= limit:
            break
    return cost


@hot
def completes(
    network: Network, ours: Labels, one: int, arc: int, theirs: Labels, limit: float
) -> tuple[bool, int]:
    """Whether the arc and one of their labels make a tour below the limit, and the steps."""
    node, spare = network.tails[arc], limit - ours.costs[one] - network.costs[arc]
    room = network.resources.limits[0] - ours.used[one, 0] - network.uses[arc, 0]
    steps, first = 1, first_completing(network, room)
    for bucket in range(bucket_of(network, room) if room >= 0 else -1, first - 1, -1):
        if theirs.cheapest[bucket, node] >= spare:
            break
        for other in range(theirs.spans[bucket, node, 0], theirs.spans[bucket, node, 1]):
            if theirs.costs[other] >= spare:
                break
            steps += 1
            if joined_cost(network, ours, one, arc, theirs, other, limit) < limit:
                return True, steps
    return False, steps


@hot
def copy_label(labels: Labels, label: int, to: int) -> None:
    labels.costs[to], labels.ng_memory[to] = labels.costs[label], labels.ng_memory[label]
    labels.parents[to], labels.cities[to] = labels.parents[label], labels.cities[label]
    labels.fresh[to] = labels.fresh[label]
    for k in range(labels.used.shape[1]):
        labels.used[to, k] = labels.used[label, k]
    for k in range(labels.states.shape[1]):
        labels.states[to, k] = labels.states[label, k]


@no_alloc
def swap(labels: Labels, a: int, b: int) -> None:
    labels.costs[a], labels.costs[b] = labels.costs[b], labels.costs[a]
    labels.ng_memory[a], labels.ng_memory[b] = labels.ng_memory[b], labels.ng_memory[a]
    labels.parents[a], labels.parents[b] = labels.parents[b], labels.parents[a]
    labels.cities[a], labels.cities[b] = labels.cities[b], labels.cities[a]
    labels.fresh[a], labels.fresh[b] = labels.fresh[b], labels.fresh[a]
    for k in range(labels.used.shape[1]):
        labels.used[a, k], labels.used[b, k] = labels.used[b, k], labels.used[a, k]
    for k in range(labels.states.shape[1]):
        labels.states[a, k], labels.states[b, k] = labels.states[b, k], labels.states[a, k]
