"""Capacity cuts by greedy growth and tabu search (Augerat and others, 1998)."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.shared.separation.best import VIOLATED, BestSets, consider, hash_of, needed
from mtzsolve.methods.shared.separation.graph import NOISE, SupportGraph

# A set whose boundary is at most this much too long is worth a tabu search.
_PROMISING = 1.0
# The moves of a search from a set that was grown, and from one that was given.
_FEW_MOVES, _MANY_MOVES = 16, 400
# The least tenure. Lest a long search cycle, it varies by one more for every so many moves.
_TENURE, _MOVES_A_TENURE = 4, 25
# One seed in so many grows to the end. The others stop at a few tours.
_FAR_SEEDS, _NEAR_TOURS = 16, 5
_TRIED = 1 << 13


class MovingSet(NamedTuple):
    """The set that the search moves. `attached[v]` is the value between v and the set.

    near[:counts[0]] lists the nodes that are in the set or were ever attached to it, and `listed`
    marks them. counts[1] is the set's demand, and counts[2] its key.
    """

    inside: np.ndarray
    attached: np.ndarray
    near: np.ndarray
    listed: np.ndarray
    counts: np.ndarray
    boundary: np.ndarray
    # The latest moves of the tabu search, and a hash table of the sets that it has started from.
    moves: np.ndarray
    tried: np.ndarray


@hot
def _change(graph: SupportGraph, moving: MovingSet, node: int) -> float:
    """What moving the node in or out adds to the boundary."""
    change = graph.degrees[node] - 2 * moving.attached[node]
    return -change if moving.inside[node] else change


@hot
def _list(moving: MovingSet, node: int) -> None:
    if node and not moving.listed[node]:
        moving.listed[node], moving.near[moving.counts[0]] = True, node
        moving.counts[0] += 1


@no_alloc
def _flip(graph: SupportGraph, found: BestSets, moving: MovingSet, node: int) -> None:
    sign = -1 if moving.inside[node] else 1
    moving.boundary[0] += _change(graph, moving, node)
    moving.inside[node] = sign > 0
    moving.counts[1] += sign * found.demands[node]
    moving.counts[2] ^= hash_of(node)
    _list(moving, node)
    for slot in range(graph.starts[node], graph.starts[node + 1]):
        moving.attached[graph.others[slot]] += sign * graph.values[slot]
        _list(moving, graph.others[slot])


@hot
def _violation(found: BestSets, moving: MovingSet) -> float:
    return needed(moving.counts[1], found.capacity) - moving.boundary[0]


@no_alloc
def _tabu(graph: SupportGraph, found: BestSets, moving: MovingSet, most_moves: int) -> None:
    """Look near the set for a shorter boundary that needs as many tours, then put the set back."""
    moves = moving.moves
    fewest = (needed(moving.counts[1], found.capacity) // 2 - 1) * found.capacity + 1
    # Falling short of `fewest` costs about what it takes to win it back, in whole cities.
    penalty, bulk = max(2 / found.capacity, 0.25 / found.unit), 1e-4 / found.unit
    best, best_at, made = _violation(found, moving), 0, 0
    while made < most_moves:
        choice, least = signed(-1), np.inf
        tenure = _TENURE + hash_of(moving.counts[2] + made) % (1 + most_moves // _MOVES_A_TENURE)
        for k in range(moving.counts[0]):
            node = moving.near[k]
            load = moving.counts[1] + (-1 if moving.inside[node] else 1) * found.demands[node]
            score = _change(graph, moving, node) + bulk * load
            if load < fewest:
                score += penalty * (fewest - 1 - load + found.unit)
            movable = moving.inside[node] or moving.attached[node] > NOISE
            if score < least and movable and moving.counts[2] != hash_of(node):
                allowed = True
                for recent in range(max(0, made - tenure), made):
                    allowed &= moves[recent] != node
                if allowed:
                    choice, least = node, score
        if choice < 0:
            break
        _flip(graph, found, moving, choice)
        moves[made] = choice
        made += 1
        if _violation(found, moving) > best + NOISE:
            best, best_at = _violation(found, moving), made
    for undone in range(made, -1, -1):
        if undone == best_at and best > VIOLATED:
            consider(found, graph, moving.inside)
        if undone:
            _flip(graph, found, moving, moves[undone - 1])


@no_alloc
def _sweep(
    graph: SupportGraph, found: BestSets, moving: MovingSet, growing: bool, reach: float
) -> None:
    """Add or drop the best node, again and again, and search wherever one more tour is needed."""
    tried = moving.tried
    slope, tours = (2 if growing else -2) / found.capacity, 2
    while reach > 0:
        choice, least = signed(-1), np.inf
        for k in range(moving.counts[0]):
            node = moving.near[k]
            if moving.inside[node] != growing:
                score = _change(graph, moving, node) - slope * found.demands[node]
                if score < least:
                    choice, least = node, score
        before, tours = tours, needed(moving.counts[1], found.capacity)
        after = needed(moving.counts[1] - found.demands[choice], found.capacity)
        fresh = tours > before if growing else choice >= 0 and after < tours
        violation, place = _violation(found, moving), moving.counts[2] & (_TRIED - 1)
        if fresh and violation > -_PROMISING and tried[place] != moving.counts[2]:
            tried[place] = moving.counts[2]
            _tabu(graph, found, moving, signed(_FEW_MOVES))
        elif violation > VIOLATED and not fresh and tried[place] != moving.counts[2]:
            tried[place] = moving.counts[2]
            if _is_peak(graph, moving, choice):
                consider(found, graph, moving.inside)
        if choice < 0:
            return
        _flip(graph, found, moving, choice)
        reach -= found.demands[choice]


@hot
def _is_peak(graph: SupportGraph, moving: MovingSet, following: int) -> bool:
    """Whether the next move would lengthen the boundary, or there is none."""
    return following < 0 or _change(graph, moving, following) > NOISE


@hot
def _clear(moving: MovingSet) -> None:
    for node in range(len(moving.inside)):
        moving.inside[node], moving.listed[node], moving.attached[node] = False, False, 0.0
    moving.counts[0] = moving.counts[1] = moving.counts[2] = 0
    moving.boundary[0] = 0.0


@kernel
def grow_sets(graph: SupportGraph, found: BestSets, given: np.ndarray) -> None:
    """Sweep up from each node, and down from all the cities less each neighbour of the base.

    Then search at length from each row of `given`, a mask of nodes.
    """
    nodes = len(graph.degrees)
    inside, listed = np.zeros(nodes, np.bool_), np.zeros(nodes, np.bool_)
    near, counts = np.zeros(nodes, np.int64), np.zeros(3, np.int64)
    moves, tried = np.zeros(_MANY_MOVES, np.int64), np.zeros(_TRIED, np.int64)
    moving = MovingSet(inside, np.zeros(nodes), near, listed, counts, np.zeros(1), moves, tried)
    short_reach = _NEAR_TOURS * found.capacity + 20 * found.unit
    for turn in range(1, nodes + min(graph.starts[1], _FAR_SEEDS)):
        _clear(moving)
        growing = turn < nodes
        for node in range(1, 1 if growing else nodes):
            _flip(graph, found, moving, node)
        _flip(graph, found, moving, turn if growing else graph.others[turn - nodes])
        far = not growing or turn % (1 + nodes // _FAR_SEEDS) == 0
        _sweep(graph, found, moving, growing, np.inf if far else short_reach)
    for row in range(len(given)):
        _clear(moving)
        for node in range(1, nodes):
            if given[row, node]:
                _flip(graph, found, moving, node)
        _tabu(graph, found, moving, signed(_MANY_MOVES))
