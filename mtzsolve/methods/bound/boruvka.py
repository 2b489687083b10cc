"""Borůvka's minimum spanning tree: every group of cities takes its lightest edge out."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.bound.scan import NOBODY
from mtzsolve.methods.kernels.jit import hot, kernel


class Edges(NamedTuple):
    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray


@kernel
def lightest(edges: Edges, live: np.ndarray, groups: np.ndarray, best: Edges) -> int:
    """Write each group's lightest edge out to `best`, in the row of the city that names it.

    The edges in `live` that still leave a group move to its front. Return how many do.
    """
    chosen, kept = np.full(len(groups), NOBODY, np.int32), 0
    weights = best.weights
    for group in range(len(groups)):
        weights[group] = np.inf
    for edge in live:
        a, b = groups[np.uint32(edges.tails[edge])], groups[np.uint32(edges.heads[edge])]
        if a != b:
            live[kept] = edge
            kept += 1
            weight = edges.weights[edge]
            for end in (np.uint32(a), np.uint32(b)):
                chosen[end] = edge if weight < weights[end] else chosen[end]
                weights[end] = min(weight, weights[end])
    for group, edge in enumerate(chosen):
        if edge != NOBODY:
            best.tails[group], best.heads[group] = edges.tails[edge], edges.heads[edge]
    return kept


@kernel
def merge(best: Edges, groups: np.ndarray, tree: Edges, count: int) -> int:
    """Add to the tree's `count` edges those that close no cycle, and return its new count."""
    for group in range(len(groups)):
        if best.weights[group] < np.inf:
            tail, head = best.tails[group], best.heads[group]
            a, b = root(groups, tail), root(groups, head)
            if a != b:
                groups[max(a, b)] = min(a, b)
                tree.tails[count], tree.heads[count] = tail, head
                tree.weights[count] = best.weights[group]
                count += 1
    for city in range(len(groups)):
        groups[city] = groups[groups[city]]
    return count


@hot
def root(parents: np.ndarray, node: int) -> int:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


def blank_edges(count: int) -> Edges:
    return Edges(np.zeros(count, np.int32), np.zeros(count, np.int32), np.zeros(count))
