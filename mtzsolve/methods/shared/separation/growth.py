"""Capacity cuts by greedy growth and tabu search (Augerat and others, 1998)."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.jit import hot, inner
from mtzsolve.methods.shared.separation.casts import signed
from mtzsolve.methods.shared.separation.found import VIOLATED, Found, consider, key_of, needed
from mtzsolve.methods.shared.separation.graph import NOISE, Graph

# A set whose border is at most this much too long is worth a tabu search.
_PROMISING = 1.0
_TABU_MOVES, _TENURE = 16, 4
# One seed in so many grows to the end. The others stop at a few tours.
_FAR_SEEDS, _NEAR_TOURS = 16, 5
_TRIED = 1 << 13


class Blob(NamedTuple):
    """A set of nodes under change. `ties[v]` is the value between v and the set.

    near[:counts[0]] lists the nodes that are in the set or were ever tied to it, and `listed`
    marks them. counts[1] is the number of cities in the set, and counts[2] its key.
    """

    inside: np.ndarray
    ties: np.ndarray
    near: np.ndarray
    listed: np.ndarray
    counts: np.ndarray
    border: np.ndarray


@hot
def _change(graph: Graph, blob: Blob, node: int) -> float:
    """What moving the node in or out adds to the border."""
    change = graph.degrees[node] - 2 * blob.ties[node]
    return -change if blob.inside[node] else change


@hot
def _list(blob: Blob, node: int) -> None:
    if node and not blob.listed[node]:
        blob.listed[node], blob.near[blob.counts[0]] = True, node
        blob.counts[0] += 1


@hot
def _flip(graph: Graph, found: Found, blob: Blob, node: int) -> None:
    sign = -1 if blob.inside[node] else 1
    blob.border[0] += _change(graph, blob, node)
    blob.inside[node] = sign > 0
    blob.counts[1] += sign * found.sizes[node]
    blob.counts[2] ^= key_of(node)
    _list(blob, node)
    for slot in range(graph.starts[node], graph.starts[node + 1]):
        blob.ties[graph.others[slot]] += sign * graph.values[slot]
        _list(blob, graph.others[slot])


@hot
def _violation(found: Found, blob: Blob) -> float:
    return needed(blob.counts[1], found.p) - blob.border[0]


@inner
def _tabu(graph: Graph, found: Found, blob: Blob, moves: np.ndarray) -> None:
    """Look near the set for a shorter border that needs as many tours, then put the set back."""
    fewest = (needed(blob.counts[1], found.p) // 2 - 1) * found.p + 1
    # A city short of `fewest` costs about what it takes to win one back.
    price = max(2 / found.p, 0.25)
    best, best_at, made = _violation(found, blob), 0, 0
    while made < len(moves):
        choice, least = signed(-1), np.inf
        for k in range(blob.counts[0]):
            node = blob.near[k]
            cities = blob.counts[1] + (-1 if blob.inside[node] else 1) * found.sizes[node]
            score = _change(graph, blob, node) + price * max(0, fewest - cities) + 1e-4 * cities
            if score < least and cities > 0 and (blob.inside[node] or blob.ties[node] > NOISE):
                allowed = True
                for recent in range(max(0, made - _TENURE), made):
                    allowed &= moves[recent] != node
                if allowed:
                    choice, least = node, score
        if choice < 0:
            break
        _flip(graph, found, blob, choice)
        moves[made] = choice
        made += 1
        if _violation(found, blob) > best + NOISE:
            best, best_at = _violation(found, blob), made
    for undone in range(made, -1, -1):
        if undone == best_at and best > VIOLATED:
            consider(found, graph, blob.inside)
        if undone:
            _flip(graph, found, blob, moves[undone - 1])


@inner
def _sweep(
    graph: Graph, found: Found, blob: Blob, growing: bool, steps: int, tried: np.ndarray
) -> None:
    """Add or drop the best node, again and again, and search wherever one more tour is needed."""
    moves = np.empty(_TABU_MOVES, np.int64)
    slope, tours = (2 if growing else -2) / found.p, 2
    while steps > 0:
        choice, least = signed(-1), np.inf
        for k in range(blob.counts[0]):
            node = blob.near[k]
            if blob.inside[node] != growing:
                score = _change(graph, blob, node) - slope * found.sizes[node]
                if score < least:
                    choice, least = node, score
        if growing:
            fresh, tours = needed(blob.counts[1], found.p) > tours, needed(blob.counts[1], found.p)
        else:
            after = blob.counts[1] - found.sizes[choice]
            fresh = choice >= 0 and 0 < needed(after, found.p) < needed(blob.counts[1], found.p)
        violation, place = _violation(found, blob), blob.counts[2] & (_TRIED - 1)
        if fresh and violation > -_PROMISING and tried[place] != blob.counts[2]:
            tried[place] = blob.counts[2]
            _tabu(graph, found, blob, moves)
        elif violation > VIOLATED and not fresh and tried[place] != blob.counts[2]:
            tried[place] = blob.counts[2]
            if _is_peak(graph, blob, choice):
                consider(found, graph, blob.inside)
        if choice < 0:
            return
        _flip(graph, found, blob, choice)
        steps -= found.sizes[choice]


@hot
def _is_peak(graph: Graph, blob: Blob, following: int) -> bool:
    return following < 0 or _change(graph, blob, following) > NOISE


@inner
def grow_sets(graph: Graph, found: Found) -> None:
    """Sweep up from each node, and down from all the cities less each neighbour of the base."""
    nodes = len(graph.degrees)
    blob = Blob(
        np.zeros(nodes, np.bool_),
        np.zeros(nodes),
        np.zeros(nodes, np.int64),
        np.zeros(nodes, np.bool_),
        np.zeros(3, np.int64),
        np.zeros(1),
    )
    tried, cities = np.zeros(_TRIED, np.int64), 0
    for node in range(1, nodes):
        cities += found.sizes[node]
    for turn in range(1, nodes + min(graph.starts[1], _FAR_SEEDS)):
        for node in range(nodes):
            blob.inside[node], blob.listed[node], blob.ties[node] = False, False, 0.0
        blob.counts[0] = blob.counts[1] = blob.counts[2] = 0
        blob.border[0] = 0.0
        growing = turn < nodes
        for node in range(1, 1 if growing else nodes):
            _flip(graph, found, blob, node)
        _flip(graph, found, blob, turn if growing else graph.others[turn - nodes])
        far = not growing or turn % (1 + nodes // _FAR_SEEDS) == 0
        _sweep(graph, found, blob, growing, cities if far else _NEAR_TOURS * found.p + 20, tried)
