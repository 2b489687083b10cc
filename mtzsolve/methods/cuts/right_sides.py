"""Builds cuts from marked nodes. Every right-hand side is worked out here, and so is valid."""

import numpy as np

from mtzsolve.methods.cuts.demands import NodeDemands, tours_needed
from mtzsolve.methods.cuts.inequalities import MOST_DOMINOES, Cuts, dominoes_in, part_bit
from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.shared.separation.best import hash_of


def make_cuts(marks: np.ndarray, demands: NodeDemands) -> Cuts:
    """The valid cut for each row of marks, which may be any masks of handles."""
    marks = np.array(marks, np.int64, order="C")
    lower, keys = _right_sides(marks, demands)
    rows, nodes = np.nonzero(marks)
    starts = np.searchsorted(rows, np.arange(len(marks) + 1))
    shifts, upper = np.zeros(len(nodes), np.int8), np.full(len(marks), np.inf)
    return Cuts(starts, nodes.astype(np.uint32), marks[rows, nodes], shifts, lower, upper, keys)


@hot
def _part_of(mark: int, domino: int) -> int:
    return (mark >> (1 + domino) & 1) + 2 * (mark >> (1 + MOST_DOMINOES + domino) & 1)


@hot
def _count_parts(marks: np.ndarray, demands: NodeDemands, domino: int, parts: np.ndarray) -> None:
    """Row k of `parts` gets the nodes, cities, key and load of part k. Domino −1 is the handle."""
    for part in range(3):
        parts[part, 0] = parts[part, 1] = parts[part, 2] = parts[part, 3] = 0
    for node in range(len(marks)):
        part = marks[node] & 1 if domino < 0 else _part_of(marks[node], domino)
        parts[part, 0] += 1
        parts[part, 1] += demands.cities[node]
        parts[part, 2] ^= hash_of(node)
        parts[part, 3] += demands.loads[node]


@no_alloc
def _crossings(demands: NodeDemands, parts: np.ndarray, home: int) -> int:
    """The fewest edges between the parts: half the sum of their boundaries. `home` has the base."""
    crossings, others = 0, 0
    for part in range(3):
        if part != home and parts[part, 0]:
            crossings += tours_needed(demands, parts[part, 1], parts[part, 3])
            others += 1
    cities, load = demands.n - parts[home, 1], demands.total_load - parts[home, 3]
    return crossings + tours_needed(demands, cities, load) if others else 0


@hot
def _unmark_largest(marks: np.ndarray, domino: int, parts: np.ndarray) -> None:
    largest = 1 if parts[1, 0] > parts[2, 0] else 2
    if parts[largest, 0] > parts[0, 0]:
        for node in range(len(marks)):
            if _part_of(marks[node], domino) in (0, largest):
                marks[node] ^= part_bit(domino, largest)


@kernel
def _right_sides(marks: np.ndarray, demands: NodeDemands) -> tuple[np.ndarray, np.ndarray]:
    """Each cut's right side and key. The marks become an equal set with as many zeros as can be."""
    lower, keys = np.zeros(len(marks)), np.zeros(len(marks), np.int64)
    parts = np.zeros((3, 4), np.int64)
    for cut in range(len(marks)):
        row, used, crossings = marks[cut], 0, 0
        for node in range(len(row)):
            used |= dominoes_in(row[node])
        for domino in range(MOST_DOMINOES):
            if used >> domino & 1:
                _count_parts(row, demands, domino, parts)
                crossings += _crossings(demands, parts, _part_of(row[0], domino))
                key = hash_of(parts[0, 2]) + hash_of(parts[1, 2]) + hash_of(parts[2, 2])
                keys[cut] += hash_of(key)
                _unmark_largest(row, domino, parts)
        # A handle and its complement are the same handle.
        surplus = 0
        for node in range(len(row)):
            surplus += (row[node] == 1) - (row[node] == 0)
        for node in range(len(row) if surplus > 0 else 0):
            row[node] ^= 1
        _count_parts(row, demands, signed(-1), parts)
        keys[cut] += hash_of(parts[0, 2]) + hash_of(parts[1, 2])
        lower[cut] = crossings + crossings % 2 if used else _crossings(demands, parts, row[0] & 1)
    return lower, keys
