"""A priority queue of paths that are about to go one arc further."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.jit import hot, inner


class Queue(NamedTuple):
    """A heap of extensions by cost. Its user keeps count of the entries."""

    costs: np.ndarray
    parents: np.ndarray
    arcs: np.ndarray


@hot
def _put(queue: Queue, place: int, cost: float, parent: int, arc: int) -> None:
    queue.costs[place], queue.parents[place], queue.arcs[place] = cost, parent, arc


@hot
def push(queue: Queue, place: int, cost: float, parent: int, arc: int) -> None:
    while place and queue.costs[(place - 1) >> 1] > cost:
        above = (place - 1) >> 1
        _put(queue, place, queue.costs[above], queue.parents[above], queue.arcs[above])
        place = above
    _put(queue, place, cost, parent, arc)


@hot
def replace_top(queue: Queue, count: int, cost: float, parent: int, arc: int) -> None:
    place, below = 0, 1
    while below < count:
        below += below + 1 < count and queue.costs[below + 1] < queue.costs[below]
        if queue.costs[below] >= cost:
            break
        _put(queue, place, queue.costs[below], queue.parents[below], queue.arcs[below])
        place, below = below, 2 * below + 1
    _put(queue, place, cost, parent, arc)


@hot
def pop(queue: Queue, count: int) -> None:
    last = count - 1
    replace_top(queue, last, queue.costs[last], queue.parents[last], queue.arcs[last])


@inner
def new_queue(room: int) -> Queue:
    return Queue(np.empty(room), np.empty(room, np.int32), np.empty(room, np.int32))
