"""A basis held as its explicit dense inverse, and the linear algebra of one pivot."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.jit import hot, no_alloc, vector

_ZERO = 1e-13


class DenseLp(NamedTuple):
    """Minimise costs · x where Ax = 0 and lower ≤ x ≤ upper, with A by columns.

    Variable i < m is row i's activity, so its column is −1 in that row. heads[k] is the basic
    variable in place k, and inverse[i, k] is entry (k, i) of the basis's inverse. `status` is 0
    for a basic variable, 1 at its lower bound and -1 at its upper.
    """

    starts: np.ndarray
    indices: np.ndarray
    entries: np.ndarray
    costs: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    status: np.ndarray
    heads: np.ndarray
    inverse: np.ndarray


class Iterate(NamedTuple):
    """The vectors of one iteration. `column` is the entering column times the inverse, `row` is
    the leaving row of the inverse, and `line` is that row of the tableau.

    `norms` are the steepest-edge weights of the variables, 0 where not known, and `row_norms`
    those of the places. `extra` is the product that updates either. `listed` is scratch.
    """

    values: np.ndarray
    reduced: np.ndarray
    norms: np.ndarray
    line: np.ndarray
    duals: np.ndarray
    column: np.ndarray
    row: np.ndarray
    extra: np.ndarray
    row_norms: np.ndarray
    listed: np.ndarray


@hot
def can_enter(lp: DenseLp, variable: int) -> bool:
    return lp.status[variable] != 0 and lp.lower[variable] < lp.upper[variable]


@vector
def add_line(target: np.ndarray, factor: float, lines: np.ndarray, line: int) -> None:
    for k in range(len(target)):
        target[k] += factor * lines[line, k]


@vector
def dot_line(values: np.ndarray, lines: np.ndarray, line: int) -> float:
    total = 0.0
    for k in range(len(values)):
        total += values[k] * lines[line, k]
    return total


@vector
def squared(values: np.ndarray) -> float:
    total = 0.0
    for k in range(len(values)):
        total += values[k] * values[k]
    return total


@hot
def dot_column(lp: DenseLp, variable: int, values: np.ndarray) -> float:
    total = 0.0
    for slot in range(lp.starts[variable], lp.starts[variable + 1]):
        total += lp.entries[slot] * values[lp.indices[slot]]
    return total


@no_alloc
def ftran(lp: DenseLp, variable: int, column: np.ndarray) -> None:
    for k in range(len(column)):
        column[k] = 0.0
    for slot in range(lp.starts[variable], lp.starts[variable + 1]):
        add_line(column, np.float64(lp.entries[slot]), lp.inverse, lp.indices[slot])


@hot
def read_row(lp: DenseLp, place: int, row: np.ndarray) -> None:
    for i in range(len(row)):
        entry = lp.inverse[i, place]
        row[i] = entry if abs(entry) > _ZERO else 0.0


@vector
def update_inverse(inverse: np.ndarray, state: Iterate, place: int, dual: bool) -> None:
    """Pivot the inverse, in the one pass that also makes `extra` from it as it was.

    That is inverse · row for the dual simplex, and its transpose · column for the primal.
    """
    column, extra, pivot = state.column, state.extra, state.column[place]
    for k in range(len(extra)):
        extra[k] = 0.0
    for i in range(len(column)):
        weight = state.row[i]
        factor, total = weight / pivot, 0.0
        if weight == 0:
            inverse[i, place] = 0.0
            if not dual:
                extra[i] = dot_line(column, inverse, i)
            continue
        if dual:
            for k in range(len(column)):
                extra[k] += weight * inverse[i, k]
                inverse[i, k] -= factor * column[k]
        else:
            for k in range(len(column)):
                total += column[k] * inverse[i, k]
                inverse[i, k] -= factor * column[k]
            extra[i] = total
        inverse[i, place] = factor


@no_alloc
def find_values(lp: DenseLp, state: Iterate) -> float:
    """Set the values from the basis, with one refinement, and return the error before that."""
    values, left, error = state.values, state.row, 0.0
    for variable in range(len(values)):
        side = lp.status[variable]
        values[variable] = lp.lower[variable] if side > 0 else lp.upper[variable]
        values[variable] = values[variable] if side else 0.0
    for _ in range(2):
        for i in range(len(left)):
            left[i] = state.column[i] = 0.0
        for variable in range(len(values)):
            if values[variable] != 0:
                for slot in range(lp.starts[variable], lp.starts[variable + 1]):
                    left[lp.indices[slot]] -= lp.entries[slot] * values[variable]
        error = squared(left)
        for i in range(len(left)):
            if abs(left[i]) > _ZERO:
                add_line(state.column, left[i], lp.inverse, i)
        for k in range(len(left)):
            values[lp.heads[k]] += state.column[k]
    return error


@no_alloc
def find_duals(lp: DenseLp, state: Iterate) -> None:
    """Set the duals, with one refinement, and the reduced costs."""
    for i in range(len(state.duals)):
        state.duals[i] = 0.0
    for _ in range(2):
        for k in range(len(state.duals)):
            head = lp.heads[k]
            state.column[k] = lp.costs[head] - dot_column(lp, head, state.duals)
        for i in range(len(state.duals)):
            state.duals[i] += dot_line(state.column, lp.inverse, i)
    for variable in range(len(state.reduced)):
        state.reduced[variable] = 0.0
        if lp.status[variable]:
            earned = dot_column(lp, variable, state.duals)
            state.reduced[variable] = lp.costs[variable] - earned


@no_alloc
def invert(lp: DenseLp, state: Iterate) -> None:
    """Build the inverse afresh. A variable that would make it singular leaves the basis."""
    rows = len(lp.heads)
    for i in range(rows):
        lp.heads[i] = i
        for k in range(rows):
            lp.inverse[i, k] = -1.0 if i == k else 0.0
    for variable in range(rows, len(lp.status)):
        if lp.status[variable]:
            continue
        ftran(lp, variable, state.column)
        place, largest = -1, 1e-7
        for k in range(rows):
            if lp.heads[k] == k and lp.status[k] and abs(state.column[k]) > largest:
                place, largest = k, abs(state.column[k])
        if place < 0:
            lp.status[variable] = 1
            continue
        read_row(lp, place, state.row)
        update_inverse(lp.inverse, state, place, True)
        lp.heads[place] = variable
    for k in range(rows):
        lp.status[lp.heads[k]] = 0
