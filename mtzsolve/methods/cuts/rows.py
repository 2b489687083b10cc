"""LP rows and left-hand sides of cuts, over a list of edges."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.inequalities import Cuts, coefficient
from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel


class Incidence(NamedTuple):
    """Adjacency lists. Node v has slots starts[v]:starts[v + 1], each an edge and its far end."""

    starts: np.ndarray
    edges: np.ndarray
    others: np.ndarray


@kernel
def incidence(size: int, edges: np.ndarray) -> Incidence:
    starts = np.zeros(size + 1, np.uint32)
    for edge in edges:
        starts[edge >> 16] += 1
        starts[edge & 0xFFFF] += 1
    for node in range(size):
        starts[node + 1] += starts[node]
    indices, others = np.empty(starts[size], np.uint32), np.empty(starts[size], np.uint32)
    for k in range(len(edges)):
        tail, head = edges[k] >> 16, edges[k] & 0xFFFF
        starts[tail] -= 1
        starts[head] -= 1
        indices[starts[tail]] = indices[starts[head]] = k
        others[starts[tail]], others[starts[head]] = head, tail
    return Incidence(starts, indices, others)


@hot
def _scatter(cuts: Cuts, cut: int, marks: np.ndarray, shifts: np.ndarray, on: int) -> None:
    """Write the cut's marks and shifts by node if `on` is 1, and wipe them if it is 0."""
    for entry in range(cuts.starts[cut], cuts.starts[cut + 1]):
        marks[cuts.nodes[entry]] = cuts.marks[entry] * on
        shifts[cuts.nodes[entry]] = cuts.shifts[entry] * on


@hot
def _best_shift(graph: Incidence, node: int, marks: np.ndarray, shifts: np.ndarray) -> int:
    """The shift, within 2 of the present one, that clears most of the node's nonzeros."""
    now, votes, best = shifts[node], 0, 2
    # Each of the five shifts counts its votes in 12 bits.
    for slot in range(graph.starts[node], graph.starts[node + 1]):
        other = graph.others[slot]
        step = coefficient(marks[node] ^ marks[other]) - shifts[other] - now + 2
        votes += 1 << 12 * step if 0 <= step < 5 else 0
    for step in range(5):
        if votes >> 12 * step & 4095 > votes >> 12 * best & 4095:
            best = step
    return now + best - 2


@kernel
def sparsify(cuts: Cuts, graph: Incidence) -> None:
    """Choose the multiples of degree equations (`shifts`) that leave each row fewest nonzeros.

    It starts from the forms x(δ(S)) and x(E(S)). The base gets none, since its degree may vary.
    """
    size = len(graph.starts) - 1
    marks, shifts = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for cut in range(len(cuts.keys)):
        first, last, least = cuts.starts[cut], cuts.starts[cut + 1], 1 << 60
        _scatter(cuts, cut, marks, shifts, signed(1))
        for inside in range(2):
            for entry in range(first, last):
                node = cuts.nodes[entry]
                shifts[node] = coefficient(cuts.marks[entry]) if inside and node else 0
            for _ in range(2):
                for entry in range(first, last):
                    node = cuts.nodes[entry]
                    if node:
                        shifts[node] = _best_shift(graph, node, marks, shifts)
            left = 0
            for entry in range(first, last):
                node = cuts.nodes[entry]
                for slot in range(graph.starts[node], graph.starts[node + 1]):
                    other = graph.others[slot]
                    if coefficient(marks[node] ^ marks[other]) != shifts[node] + shifts[other]:
                        left += 1 if marks[other] else 2
            if left < least:
                least = left
                for entry in range(first, last):
                    cuts.shifts[entry] = shifts[cuts.nodes[entry]]
        _scatter(cuts, cut, marks, shifts, signed(0))


@kernel
def shifted_rows(cuts: Cuts, graph: Incidence) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cut, the edge's index and the value of each nonzero in the cuts' rows."""
    size, room = len(graph.starts) - 1, 0
    for node in cuts.nodes:
        room += graph.starts[node + 1] - graph.starts[node]
    marks, shifts = np.zeros(size, np.int64), np.zeros(size, np.int64)
    rows, indices = np.empty(room, np.int32), np.empty(room, np.int32)
    values, filled = np.empty(room), 0
    for cut in range(len(cuts.keys)):
        _scatter(cuts, cut, marks, shifts, signed(1))
        for entry in range(cuts.starts[cut], cuts.starts[cut + 1]):
            node = cuts.nodes[entry]
            for slot in range(graph.starts[node], graph.starts[node + 1]):
                other = graph.others[slot]
                if other < node or not marks[other]:
                    value = coefficient(marks[node] ^ marks[other]) - shifts[node] - shifts[other]
                    if value:
                        rows[filled], indices[filled] = cut, graph.edges[slot]
                        values[filled] = value
                        filled += 1
        _scatter(cuts, cut, marks, shifts, signed(0))
    return rows[:filled], indices[:filled], values[:filled]


@kernel
def left_sides(cuts: Cuts, graph: Incidence, values: np.ndarray) -> np.ndarray:
    """Each cut's left side, where the graph's edges carry these values."""
    marks, sides = np.zeros(len(graph.starts) - 1, np.int64), np.zeros(len(cuts.keys))
    for cut in range(len(sides)):
        first, last, side = cuts.starts[cut], cuts.starts[cut + 1], 0.0
        for entry in range(first, last):
            marks[cuts.nodes[entry]] = cuts.marks[entry]
        for entry in range(first, last):
            node, mark = cuts.nodes[entry], cuts.marks[entry]
            for slot in range(graph.starts[node], graph.starts[node + 1]):
                other = marks[graph.others[slot]]
                if other < mark:
                    side += coefficient(mark ^ other) * values[graph.edges[slot]]
        for entry in range(first, last):
            marks[cuts.nodes[entry]] = 0
        sides[cut] = side
    return sides
