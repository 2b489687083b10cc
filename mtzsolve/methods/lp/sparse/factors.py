"""The basis as LU factors with product-form (eta) updates, and FTRAN and BTRAN with them."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import signed, unsigned
from mtzsolve.methods.kernels.jit import hot, kernel, vector
from mtzsolve.methods.lp.sparse.markowitz import eliminate, workspace
from mtzsolve.methods.shared.sparse import Sparse

# The basis is factorised anew after so many pivots.
UPDATES = 60
_ZERO = 1e-13


class LuFactors(NamedTuple):
    """Row rows[k] and the basic variable in place k make the k-th pivot, of 1 ÷ `scales[k]`.

    With m rows, `triangles` has four runs of m lines: the columns of L and of U, then the rows
    of U and of L. Update k put the solved column etas[k] in places[k]. `listed` is scratch.
    """

    rows: np.ndarray
    scales: np.ndarray
    triangles: Sparse
    etas: np.ndarray
    places: np.ndarray
    listed: np.ndarray


@kernel
def grouped(count: int, lines: np.ndarray, indices: np.ndarray, values: np.ndarray) -> Sparse:
    """Sort entries into `count` lines. Unsigned indices spare each access a test of its sign."""
    starts = np.zeros(count + 1, np.uint32)
    for line in lines:
        starts[line] += 1
    for line in range(count):
        starts[line + 1] += starts[line]
    result = Sparse(starts, np.empty(len(lines), np.uint32), np.empty(len(lines)))
    for k in range(len(lines) - 1, -1, -1):
        starts[lines[k]] -= 1
        result.indices[starts[lines[k]]], result.values[starts[lines[k]]] = indices[k], values[k]
    return result


def factorise(columns: Sparse, status: np.ndarray, size: int) -> tuple[LuFactors, np.ndarray]:
    """The factors, and the variable in each place. Slacks mend `status` if it is no basis."""
    room = 4 * len(columns.indices) + 4 * size
    while True:
        active, record = workspace(size, len(status), room)
        steps, entries = eliminate(columns, status, active, record)
        if steps < 0:
            room *= 4
        elif steps == size == len(status) - np.count_nonzero(status):
            break
        else:
            unused = np.setdiff1d(np.arange(size), record.rows[:steps])
            status[status == 0] = 1
            status[record.heads[:steps]] = status[len(status) - size + unused] = 0
    of_row, of_variable = np.empty(size, np.uint32), np.empty(len(status), np.uint32)
    of_row[record.rows] = of_variable[record.heads] = np.arange(size)
    rows = of_row.take(record.entry_rows[:entries])
    places = of_variable.take(record.entry_variables[:entries])
    upper, values = (rows < places) * np.uint32(size), record.entry_values[:entries]
    triangles = grouped(
        4 * size,
        np.concatenate([places + upper, rows + 3 * size - upper]),
        np.concatenate([rows, places]),
        np.concatenate([values, values]),
    )
    updates = np.empty((UPDATES, size)), *np.empty((2, UPDATES + 1), np.uint32)
    return LuFactors(record.rows, 1 / record.diagonal, triangles, *updates), record.heads


@hot
def add_line(target: np.ndarray, factor: float, lines: Sparse, line: int) -> None:
    for slot in range(lines.starts[line], lines.starts[line + 1]):
        target[lines.indices[slot]] += factor * lines.values[slot]


@vector
def _substitute(triangles: Sparse, scales: np.ndarray, first: int, target: np.ndarray) -> None:
    """Solve with the lower triangle at line `first`, the diagonal, and the upper one after it."""
    size = len(target)
    for k in range(size):
        if abs(target[k]) > _ZERO:
            add_line(target, -target[k], triangles, unsigned(first + k))
    for k in range(size):
        target[k] *= scales[k]
    for back in range(size):
        place = unsigned(size - 1 - back)
        if abs(target[place]) > _ZERO:
            add_line(target, -target[place], triangles, unsigned(first + size + place))


@vector
def ftran(factors: LuFactors, updates: int, by_row: np.ndarray, by_place: np.ndarray) -> None:
    """FTRAN: by_place = B⁻¹ · by_row, which is left as zeros."""
    etas = factors.etas
    for k in range(len(by_place)):
        by_place[k], by_row[factors.rows[k]] = by_row[factors.rows[k]], 0.0
    _substitute(factors.triangles, factors.scales, signed(0), by_place)
    for update in range(updates):
        place = factors.places[update]
        if abs(by_place[place]) > _ZERO:
            factor = by_place[place] / etas[update, place]
            for k in range(len(by_place)):
                by_place[k] -= factor * etas[update, k]
            by_place[place] = factor


@vector
def btran(factors: LuFactors, by_place: np.ndarray, by_row: np.ndarray) -> None:
    """BTRAN: by_row = by_place · B⁻¹, before any update. by_place is left as zeros."""
    _substitute(factors.triangles, factors.scales, 2 * len(by_place), by_place)
    for k in range(len(by_place)):
        by_row[factors.rows[k]] = by_place[k] if abs(by_place[k]) > _ZERO else 0.0
        by_place[k] = 0.0


@vector
def inverse_row(
    factors: LuFactors, updates: int, place: int, zeros: np.ndarray, by_row: np.ndarray
) -> float:
    """Set by_row to a row of B⁻¹, and return its squared length."""
    etas, places = factors.etas, factors.places
    # Only this place and those of the updates can turn nonzero, and each is listed once.
    listed, count = factors.listed, 1
    listed[0], zeros[place] = place, 1.0
    for back in range(updates):
        update = unsigned(updates - 1 - back)
        own, total, known = places[update], 0.0, False
        for k in range(count):
            total += zeros[listed[k]] * etas[update, listed[k]]
            known |= listed[k] == own
        zeros[own] += (zeros[own] - total) / etas[update, own]
        listed[count] = own
        count += not known and zeros[own] != 0
    btran(factors, zeros, by_row)
    total = 0.0
    for k in range(len(by_row)):
        total += by_row[k] * by_row[k]
    return total
