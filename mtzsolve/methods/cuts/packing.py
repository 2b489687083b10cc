"""Turns marked nodes into cuts. Every right side is worked out here, whoever found the marks."""

import numpy as np

from mtzsolve.methods.cuts.inequalities import (
    MOST_DOMINOES,
    Cuts,
    dominoes_in,
    part_bit,
    part_of,
    tours_needed,
)
from mtzsolve.methods.cuts.network import Quota
from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.shared.separation.casts import signed
from mtzsolve.methods.shared.separation.found import key_of


def pack(marks: np.ndarray, quota: Quota) -> Cuts:
    """The valid cut for each row of marks, which may be any masks of handles."""
    marks = np.array(marks, np.int64, order="C")
    lower, keys = _settle(marks, quota)
    rows, nodes = np.nonzero(marks)
    starts = np.searchsorted(rows, np.arange(len(marks) + 1))
    shifts, upper = np.zeros(len(nodes), np.int8), np.full(len(marks), np.inf)
    return Cuts(starts, nodes.astype(np.uint32), marks[rows, nodes], shifts, lower, upper, keys)


@hot
def _tally(marks: np.ndarray, quota: Quota, domino: int, parts: np.ndarray) -> None:
    """Row k of `parts` gets the nodes, cities and key of part k. Domino −1 is the handle."""
    for part in range(3):
        parts[part, 0] = parts[part, 1] = parts[part, 2] = 0
    for node in range(len(marks)):
        part = marks[node] & 1 if domino < 0 else part_of(marks[node], domino)
        parts[part, 0] += 1
        parts[part, 1] += quota.sizes[node]
        parts[part, 2] ^= key_of(node)


@hot
def _crossings(quota: Quota, parts: np.ndarray, home: int) -> int:
    """The fewest edges between the parts: half the sum of their borders. `home` has the base."""
    crossings, others = 0, 0
    for part in range(3):
        if part != home and parts[part, 0]:
            crossings += tours_needed(quota, parts[part, 1])
            others += 1
    return crossings + tours_needed(quota, quota.n - parts[home, 1]) if others else 0


@hot
def _unmark_largest(marks: np.ndarray, domino: int, parts: np.ndarray) -> None:
    largest = 1 if parts[1, 0] > parts[2, 0] else 2
    if parts[largest, 0] > parts[0, 0]:
        for node in range(len(marks)):
            if part_of(marks[node], domino) in (0, largest):
                marks[node] ^= part_bit(domino, largest)


@hot
def _unmark_most(marks: np.ndarray) -> None:
    """A handle and its complement are the same handle."""
    surplus = 0
    for node in range(len(marks)):
        surplus += (marks[node] == 1) - (marks[node] == 0)
    if surplus > 0:
        for node in range(len(marks)):
            marks[node] ^= 1


@kernel
def _settle(marks: np.ndarray, quota: Quota) -> tuple[np.ndarray, np.ndarray]:
    """Each cut's right side and key. The marks become an equal set with as many zeros as can be."""
    lower, keys = np.zeros(len(marks)), np.zeros(len(marks), np.int64)
    parts = np.zeros((3, 3), np.int64)
    for cut in range(len(marks)):
        row, used, crossings = marks[cut], 0, 0
        for node in range(len(row)):
            used |= dominoes_in(row[node])
        for domino in range(MOST_DOMINOES):
            if used >> domino & 1:
                _tally(row, quota, domino, parts)
                crossings += _crossings(quota, parts, part_of(row[0], domino))
                keys[cut] += key_of(key_of(parts[0, 2]) + key_of(parts[1, 2]) + key_of(parts[2, 2]))
                _unmark_largest(row, domino, parts)
        _unmark_most(row)
        _tally(row, quota, signed(-1), parts)
        keys[cut] += key_of(parts[0, 2]) + key_of(parts[1, 2])
        lower[cut] = crossings + crossings % 2 if used else _crossings(quota, parts, row[0] & 1)
    return lower, keys
