"""LU factorisation of a sparse basis, with pivots chosen after Markowitz (1957)."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.shared.sparse import Sparse

_ZERO, _SINGULAR = 1e-12, 1e-8
# A pivot is at least this share of the largest entry in its column.
_STABLE = 0.1
# Columns searched for a pivot. More give sparser factors, and take longer.
_TRIED = 4


class ActiveMatrix(NamedTuple):
    """The active submatrix. Column j has `counts[j]` `rows` and `values` from `firsts[j]`.

    Row i has `row_counts[i]` entries, and a chain from `latest[i]` through `earlier` whose `owners`
    are the columns that ever had one. `filled` counts the entries and the links in use.
    """

    firsts: np.ndarray
    counts: np.ndarray
    rows: np.ndarray
    values: np.ndarray
    row_counts: np.ndarray
    latest: np.ndarray
    earlier: np.ndarray
    owners: np.ndarray
    filled: np.ndarray


class Pivots(NamedTuple):
    """The pivots so far. Step k pivots on `diagonal[k]`, in row rows[k] of the variable heads[k].

    Each multiplier of L and of U has a row and a variable, and is already divided by its pivot.
    """

    rows: np.ndarray
    heads: np.ndarray
    diagonal: np.ndarray
    entry_rows: np.ndarray
    entry_variables: np.ndarray
    entry_values: np.ndarray


def workspace(rows: int, variables: int, room: int) -> tuple[ActiveMatrix, Pivots]:
    firsts, counts = np.zeros((2, variables), np.uint32)
    indices, owners, entry_rows, entry_variables = np.empty((4, room), np.uint32)
    row_counts, latest, filled = np.zeros(rows, np.int64), np.full(rows, -1), np.zeros(2, np.int64)
    chains = latest, np.empty(room, np.int64), owners
    steps = np.empty(rows, np.uint32), np.empty(rows, np.uint32), np.empty(rows)
    return (
        ActiveMatrix(firsts, counts, indices, np.empty(room), row_counts, *chains, filled),
        Pivots(*steps, entry_rows, entry_variables, np.empty(room)),
    )


@hot
def _append(active: ActiveMatrix, column: int, row: int, value: float) -> None:
    """The column must be the last in the store."""
    slot, link = active.filled[0], active.filled[1]
    active.rows[slot], active.values[slot] = row, value
    active.earlier[link], active.owners[link], active.latest[row] = active.latest[row], column, link
    active.filled[0], active.filled[1] = slot + 1, link + 1
    active.counts[column] += 1
    active.row_counts[row] += 1


@hot
def _best_slot(active: ActiveMatrix, column: int) -> tuple[int, int]:
    """The column's stable pivot that can fill in least, or −1, and how much that is."""
    first, count = signed(active.firsts[column]), signed(active.counts[column])
    largest, best, fewest = _SINGULAR, -1, 1 << 30
    for slot in range(first, first + count):
        largest = max(largest, _STABLE * abs(active.values[slot]))
    for slot in range(first, first + count):
        if active.row_counts[active.rows[slot]] < fewest and abs(active.values[slot]) >= largest:
            best, fewest = slot, active.row_counts[active.rows[slot]]
    return best, (fewest - 1) * (count - 1) if best >= 0 else 1 << 40


@no_alloc
def _markowitz_pivot(active: ActiveMatrix, waiting: np.ndarray, count: int) -> tuple[int, int]:
    """The best pivot in a few of the shortest columns, as its column and slot."""
    chosen, best, least, shortest, tried = -1, -1, 1 << 40, 1 << 30, 0
    for k in range(count):
        length = signed(active.counts[waiting[k]])
        if 0 < length < shortest + (tried < _TRIED):
            slot, fill = _best_slot(active, signed(waiting[k]))
            if slot >= 0:
                tried, shortest = tried + 1 if length == shortest else 1, length
            if fill < least:
                chosen, best, least = signed(waiting[k]), slot, fill
            if least <= 1 or (shortest <= 2 and tried == _TRIED):
                break
    return chosen, best


@hot
def _remove(active: ActiveMatrix, column: int, slot: int) -> None:
    active.row_counts[active.rows[slot]] -= 1
    active.counts[column] -= 1
    last = active.firsts[column] + active.counts[column]
    active.rows[slot], active.values[slot] = active.rows[last], active.values[last]


@no_alloc
def _subtract(
    active: ActiveMatrix, column: int, factor: float, pivot: int, spread: np.ndarray
) -> None:
    """Take a multiple of the pivot's column from another, which moves to the end of the store."""
    for slot in range(active.firsts[pivot], active.firsts[pivot] + active.counts[pivot]):
        spread[active.rows[slot]] = factor * active.values[slot]
    first, filled = active.firsts[column], active.filled[0]
    active.firsts[column] = filled
    for slot in range(first, first + active.counts[column]):
        row = active.rows[slot]
        value, spread[row] = active.values[slot] - spread[row], 0.0
        active.rows[filled], active.values[filled] = row, value
        filled += abs(value) > _ZERO
        active.row_counts[row] -= abs(value) <= _ZERO
    active.counts[column], active.filled[0] = filled - active.filled[0], filled
    for slot in range(active.firsts[pivot], active.firsts[pivot] + active.counts[pivot]):
        row = active.rows[slot]
        if spread[row] != 0:
            _append(active, signed(column), row, -spread[row])
            spread[row] = 0.0


@hot
def _record_entry(record: Pivots, entry: int, row: int, variable: int, value: float) -> int:
    record.entry_rows[entry], record.entry_variables[entry] = row, variable
    record.entry_values[entry] = value
    return entry + 1


@kernel
def eliminate(
    columns: Sparse, status: np.ndarray, active: ActiveMatrix, record: Pivots
) -> tuple[int, int]:
    """Pivot on the variables whose side is 0. Return the steps and entries, or −1 if out of room.

    The last variables are the rows' slacks. Too few steps mean that the basis is singular.
    """
    size, room, steps, entries = len(record.rows), len(active.rows), 0, signed(0)
    slacks, count = len(status) - size, signed(0)
    waiting, places = np.empty(slacks, np.uint32), np.empty(slacks, np.uint32)
    easy, stacked, spread = np.empty(room, np.uint32), 0, np.zeros(size)
    for row in range(size):
        if status[slacks + row] == 0:
            record.rows[steps], record.heads[steps], record.diagonal[steps] = row, slacks + row, -1
            steps += 1
    for column in range(slacks):
        if status[column] == 0:
            active.firsts[column] = active.filled[0]
            for slot in range(columns.starts[column], columns.starts[column + 1]):
                index, value = columns.indices[slot], columns.values[slot]
                if status[slacks + index] == 0:
                    entries = _record_entry(record, entries, index, column, -value)
                else:
                    _append(active, column, index, value)
            waiting[count], places[column], easy[count] = column, count, column
            count = stacked = count + 1
    while count:
        # Columns that may have a pivot that fills in nothing come first.
        column, best, fill = signed(-1), -1, 1
        while stacked and fill:
            stacked -= 1
            column = signed(easy[stacked])
            best, fill = _best_slot(active, column)
        if fill:
            column, best = _markowitz_pivot(active, waiting, count)
            if best < 0:
                break
        count -= 1
        waiting[places[column]], places[waiting[count]] = waiting[count], places[column]
        index, pivot = active.rows[best], active.values[best]
        record.rows[steps], record.heads[steps], record.diagonal[steps] = index, column, pivot
        steps += 1
        _remove(active, column, best)
        link = active.latest[index]
        while link >= 0:
            other, link = active.owners[link], active.earlier[link]
            if max(active.filled[0], entries) + 2 * size > room:
                return -1, 0
            for slot in range(active.firsts[other], active.firsts[other] + active.counts[other]):
                if active.rows[slot] == index:
                    factor = active.values[slot] / pivot
                    entries = _record_entry(record, entries, index, other, factor)
                    _remove(active, other, slot)
                    if active.counts[column]:
                        _subtract(active, other, factor, column, spread)
                    if active.counts[other] == 1 and stacked < room:
                        easy[stacked], stacked = other, stacked + 1
                    break
        length, active.counts[column] = active.counts[column], 0
        for slot in range(active.firsts[column], active.firsts[column] + length):
            index = active.rows[slot]
            entries = _record_entry(record, entries, index, column, active.values[slot] / pivot)
            active.row_counts[index] -= 1
            link = active.latest[index] if active.row_counts[index] == 1 else -1
            while link >= 0 and stacked < room:
                easy[stacked] = active.owners[link]
                stacked += active.counts[active.owners[link]] > 0
                link = active.earlier[link]
    return steps, entries
