"""Random numbers, lists, sets and arc costs for the kernels."""

import numpy as np

from mtzsolve.methods.kernels.costs import MATRIX, Costs, cost
from mtzsolve.methods.kernels.jit import hot, inner
from mtzsolve.methods.search.several.state import Terrain


@hot
def below(dice: np.ndarray, limit: int) -> int:
    """A number in 0..limit − 1, from the top half of Knuth's 64-bit linear congruence."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(dice[0] >> np.uint64(33)) * limit >> 31


@hot
def uniform(dice: np.ndarray) -> float:
    """A number strictly between 0 and 1."""
    return (below(dice, 2**30) + 0.5) / 2**30


@hot
def push(items: np.ndarray, item: int) -> None:
    count = items[0] + 1
    items[count] = item
    items[0] = count


@hot
def set_member(members: np.ndarray, item: int, wanted: bool) -> None:
    """Put an item into a set or take it out."""
    position, count = members[1, item], members[0, 0]
    if wanted and position == 0:
        members[0, count + 1] = item
        members[0, 0] = members[1, item] = count + 1
    elif position and not wanted:
        last = members[0, count]
        members[0, position] = last
        members[1, last] = position
        members[1, item] = 0
        members[0, 0] = count - 1


@hot
def arc(terrain: Terrain, tail: int, head: int) -> int:
    """The cost between two different places."""
    if terrain.costs.metric == MATRIX:
        return min(terrain.costs.matrix[np.uint32(tail), np.uint32(head)], terrain.hole)
    return _measured(terrain.costs, np.int64(tail), np.int64(head))


@inner
def _measured(costs: Costs, tail: int, head: int) -> int:
    # A call keeps every metric's code from being copied to each use.
    return cost(costs, tail, head)
