"""The support graph of a fractional itinerary, and its safe shrinking."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import inner, kernel

# Values closer than this are the same value.
NOISE = 1e-7


class SupportGraph(NamedTuple):
    """The edges of positive value, with no loops or parallel edges. Node 0 is the base.

    Node v has the slots starts[v]:starts[v + 1]. A slot leads to `others[slot]`, carries
    `values[slot]`, and is `twins[slot]` when seen from the other end.
    """

    starts: np.ndarray
    others: np.ndarray
    values: np.ndarray
    twins: np.ndarray
    degrees: np.ndarray


@inner
def support(nodes: int, tails: np.ndarray, heads: np.ndarray, values: np.ndarray) -> SupportGraph:
    """The graph in which each pair carries the sum of its values, in both directions."""
    # Each pair is chained to its lower end, and merged with its repeats along that chain.
    first, chain = np.full(nodes, -1, np.int64), np.empty(len(tails), np.int64)
    merged, starts = np.zeros(len(tails)), np.zeros(nodes + 1, np.int64)
    for k in range(len(tails)):
        if tails[k] != heads[k] and values[k] > NOISE:
            low = min(tails[k], heads[k])
            chain[k], first[low] = first[low], k
    seen = np.full(nodes, -1, np.int64)
    for low in range(nodes):
        k = first[low]
        while k >= 0:
            high = max(tails[k], heads[k])
            if seen[high] < 0 or min(tails[seen[high]], heads[seen[high]]) != low:
                seen[high] = k
                starts[low] += 1
                starts[high] += 1
            merged[seen[high]] += values[k]
            k = chain[k]
    for node in range(nodes):
        starts[node + 1] += starts[node]
    others, twins = np.empty(starts[nodes], np.int64), np.empty(starts[nodes], np.int64)
    carried, degrees = np.zeros(starts[nodes]), np.zeros(nodes)
    for k in range(len(tails)):
        if merged[k] > 0:
            tail, head = tails[k], heads[k]
            starts[tail] -= 1
            starts[head] -= 1
            out, back = starts[tail], starts[head]
            others[out], others[back], twins[out], twins[back] = head, tail, back, out
            carried[out] = carried[back] = merged[k]
            degrees[tail] += merged[k]
            degrees[head] += merged[k]
    return SupportGraph(starts, others, carried, twins, degrees)


@inner
def contract(graph: SupportGraph, labels: np.ndarray, nodes: int) -> SupportGraph:
    """The graph in which the nodes that share a label are one."""
    slots = len(graph.others)
    tails, heads = np.empty(slots, np.int64), np.empty(slots, np.int64)
    for node in range(len(labels)):
        for slot in range(graph.starts[node], graph.starts[node + 1]):
            tails[slot] = labels[node]
            heads[slot] = max(labels[node], labels[graph.others[slot]])
    return support(nodes, tails, heads, graph.values)


@kernel
def shrunk_support(
    tails: np.ndarray, heads: np.ndarray, values: np.ndarray, owners: np.ndarray
) -> SupportGraph:
    """The support graph, shrunk while that hides no violated set. `owners` gets each city's node.

    Where an edge carries half the degree of both its ends, a set that holds one end can take the
    other without lengthening its boundary (Padberg and Rinaldi, 1990). A node that is itself a
    violated set stays apart, so that it is reported.
    """
    graph = support(len(owners), tails, heads, values)
    for city in range(len(owners)):
        owners[city] = city
    while True:
        labels, nodes = np.full(len(graph.degrees), -1, np.int64), signed(0)
        for node in range(len(labels)):
            if labels[node] >= 0:
                continue
            labels[node] = nodes
            for slot in range(graph.starts[node], graph.starts[node + 1]):
                other = graph.others[slot]
                one, two = graph.degrees[node], graph.degrees[other]
                heavy = 2 * graph.values[slot] >= max(one, two) - NOISE
                if node and labels[other] < 0 and heavy and min(one, two) > 2 - 1e-3:
                    labels[other] = nodes
                    break
            nodes += 1
        if nodes == len(labels):
            return graph
        graph = contract(graph, labels, nodes)
        for city in range(len(owners)):
            owners[city] = labels[owners[city]]
