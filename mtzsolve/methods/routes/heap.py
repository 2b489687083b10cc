"""A binary heap of label extensions, which yields them cheapest first."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import natural
from mtzsolve.methods.kernels.jit import hot


class ExtensionHeap(NamedTuple):
    """A heap of extensions by cost. Its user keeps count of the entries."""

    costs: np.ndarray
    parents: np.ndarray
    arcs: np.ndarray


@hot
def _put(heap: ExtensionHeap, place: int, cost: float, parent: int, arc: int) -> None:
    at = natural(place)
    heap.costs[at], heap.parents[at], heap.arcs[at] = cost, parent, arc


@hot
def push(heap: ExtensionHeap, place: int, cost: float, parent: int, arc: int) -> None:
    while place:
        above = natural((place - 1) >> 1)
        if not heap.costs[above] > cost:
            break
        _put(heap, place, heap.costs[above], heap.parents[above], heap.arcs[above])
        place = above
    _put(heap, place, cost, parent, arc)


@hot
def replace_top(heap: ExtensionHeap, count: int, cost: float, parent: int, arc: int) -> None:
    place, below = 0, 1
    while below < count:
        left, right = natural(below), natural(min(below + 1, count - 1))
        below = natural(left + (heap.costs[right] < heap.costs[left]))
        if heap.costs[below] >= cost:
            break
        _put(heap, place, heap.costs[below], heap.parents[below], heap.arcs[below])
        place, below = below, 2 * below + 1
    _put(heap, place, cost, parent, arc)


@hot
def pop(heap: ExtensionHeap, count: int) -> None:
    last = count - 1
    replace_top(heap, last, heap.costs[last], heap.parents[last], heap.arcs[last])


def new_heap(room: int) -> ExtensionHeap:
    return ExtensionHeap(np.empty(room), np.empty(room, np.int32), np.empty(room, np.int32))
