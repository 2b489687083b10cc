"""The dual simplex, with steepest edge (Forrest and Goldfarb, 1992) and bound flipping.

Every variable has two finite bounds, so any basis is dual feasible once each variable outside it
is at the bound that its reduced cost favours. That leaves no first phase and no primal simplex.
"""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.lp.sparse.factors import LuFactors, add_line, btran, ftran, inverse_row
from mtzsolve.methods.shared.sparse import Sparse

OPTIMAL, INFEASIBLE, UNFINISHED = 0, 1, 2
# The feasibility tolerance, the smallest pivot, and one that is avoided where there is a choice.
_FEASIBLE, _PIVOT, _SMALL_PIVOT = 1e-7, 1e-7, 1e-3
# How wrong a reduced cost's sign may turn in a step, and how wrong it must be to move a variable.
_SLIP, _WRONG = 1e-10, 1e-9


class SparseLp(NamedTuple):
    """Minimise costs · x where Ax = 0 and lower ≤ x ≤ upper. A is held both ways."""

    rows: Sparse
    columns: Sparse
    costs: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


class Vertex(NamedTuple):
    """A basic solution. `status` is 0 if basic, 1 at its lower bound and −1 at its upper.

    heads[k] is the basic variable in place k. Its weight is the squared length of row k of the
    basis's inverse, or 0 if that is not known.
    """

    status: np.ndarray
    weights: np.ndarray
    values: np.ndarray
    reduced: np.ndarray
    heads: np.ndarray
    duals: np.ndarray


@kernel
def recompute(lp: SparseLp, factors: LuFactors, vertex: Vertex, move: bool) -> None:
    """Work out the duals, reduced costs, values and missing weights from fresh factors.

    Unless variables may `move` to their other bound, a reduced cost of the wrong sign becomes 0.
    """
    status, weights, values, reduced, heads, duals = vertex
    by_place, by_row, wrong = np.empty(len(heads)), np.zeros(len(heads)), _WRONG
    for k in range(len(heads)):
        by_place[k] = lp.costs[heads[k]]
    btran(factors, by_place, duals)
    for variable in range(len(status)):
        reduced[variable] = lp.costs[variable]
    for row in range(len(heads)):
        wrong = max(wrong, 1e-14 * abs(duals[row]))
        if duals[row] != 0:
            add_line(reduced, -duals[row], lp.rows, row)
    for variable in range(len(status)):
        lower, upper = lp.lower[variable], lp.upper[variable]
        slope = reduced[variable] * status[variable]
        if lower == upper or (move and slope < -wrong):
            status[variable] *= -1 if slope < 0 else 1
        elif slope <= 0:
            reduced[variable] = 0.0
        values[variable] = lower if status[variable] > 0 else upper
        if status[variable] and values[variable] != 0:
            add_line(by_row, -values[variable], lp.columns, variable)
    none = signed(0)
    ftran(factors, none, by_row, by_place)
    for k in range(len(heads)):
        values[heads[k]], by_place[k] = by_place[k], 0.0
    for k in range(len(heads)):
        if weights[heads[k]] == 0:
            weights[heads[k]] = inverse_row(factors, none, k, by_place, by_row)


@hot
def _violation(lp: SparseLp, vertex: Vertex, variable: int) -> float:
    """How far the variable is above its upper bound, or below its lower if negative."""
    value = vertex.values[variable]
    return value - min(max(value, lp.lower[variable]), lp.upper[variable])


@hot
def _dual_pricing(lp: SparseLp, vertex: Vertex) -> int:
    best, steepest = -1, 0.0
    for k in range(len(vertex.heads)):
        head = vertex.heads[k]
        excess, weight = _violation(lp, vertex, head), vertex.weights[head]
        if excess * excess > max(steepest * weight, _FEASIBLE**2):
            best, steepest = k, excess * excess / weight
    return best


@no_alloc
def _ratio_test(
    lp: SparseLp, vertex: Vertex, line: np.ndarray, excess: float, listed: np.ndarray
) -> tuple[int, int]:
    """The entering variable or −1, and how many at the front of `listed` change bounds.

    The step passes groups of near ties while their ranges cannot use up the excess, and ends on
    the largest pivot of a group (Koberstein, 2005).
    """
    status, reduced, count, sign = vertex.status, vertex.reduced, 0, 1.0 if excess > 0 else -1.0
    for variable in range(len(line)):
        listed[count] = variable
        free = lp.lower[variable] < lp.upper[variable]
        count += free & (sign * status[variable] * line[variable] > _PIVOT)
    left, passed, entering, flips, chosen = abs(excess), 0, -1, 0, 0.0
    while passed < count and left > _FEASIBLE:
        longest, first, best, largest = np.inf, passed, -1, 0.0
        for k in range(passed, count):
            j = listed[k]
            longest = min(longest, (max(reduced[j] * status[j], 0.0) + _SLIP) / abs(line[j]))
        for k in range(passed, count):
            j = listed[k]
            if not reduced[j] * status[j] > longest * (1 + 1e-14) * abs(line[j]):
                listed[k], listed[passed], passed = listed[passed], j, passed + 1
                left -= abs(line[j]) * (lp.upper[j] - lp.lower[j])
                if abs(line[j]) > largest:
                    best, largest = signed(j), abs(line[j])
        if best < 0:
            break
        if largest >= min(_SMALL_PIVOT, chosen):
            entering, flips, chosen = best, first, largest
    return entering if left <= _FEASIBLE else -1, flips


@kernel
def pivot(
    lp: SparseLp, factors: LuFactors, vertex: Vertex, ray: np.ndarray, most: int, enough: float
) -> tuple[int, int, float]:
    """From fresh factors, pivot at most so often, or until the objective has gained `enough`.

    Returns the outcome, the pivots and the gain. If that is INFEASIBLE, `ray` shows why.
    """
    status, weights, values, reduced, heads, duals = vertex
    size, gain = len(heads), 0.0
    zeros, moved, product = np.zeros(size), np.empty(size), np.empty(size)
    line, listed = np.zeros(len(status)), np.empty(len(status), np.uint32)
    for done in range(most):
        place = _dual_pricing(lp, vertex)
        if place < 0 or gain >= enough:
            return OPTIMAL if place < 0 else UNFINISHED, done, gain
        leaving, column = heads[place], factors.etas[done]
        excess = _violation(lp, vertex, leaving)
        weight = inverse_row(factors, done, place, zeros, ray)
        for row in range(size):
            if ray[row] != 0:
                add_line(line, ray[row], lp.rows, row)
        entering, flips = _ratio_test(lp, vertex, line, excess, listed)
        if entering < 0:
            for row in range(size):
                ray[row] *= excess
            return INFEASIBLE, done, np.inf
        add_line(zeros, 1.0, lp.columns, entering)
        ftran(factors, done, zeros, column)
        # The pivot is known by row and by column, and the two differ once the factors decay.
        if not abs(column[place] - line[entering]) < (1e-7 if done else 0.5) * abs(column[place]):
            return UNFINISHED, done, gain
        for k in range(flips):
            j = listed[k]
            change = status[j] * (lp.upper[j] - lp.lower[j])
            status[j], values[j], gain = -status[j], values[j] + change, gain + change * reduced[j]
            add_line(zeros, change, lp.columns, j)
        if flips:
            ftran(factors, done, zeros, moved)
            for k in range(size):
                values[heads[k]] -= moved[k]
        cost = reduced[entering] if reduced[entering] * status[entering] > 0 else 0.0
        rate = cost / line[entering]
        for row in range(size):
            duals[row] += rate * ray[row]
        ftran(factors, done, ray, product)
        bound = lp.upper[leaving] if excess > 0 else lp.lower[leaving]
        step, scale = (values[leaving] - bound) / column[place], 1 / column[place]
        for k in range(size):
            head, ratio = heads[k], column[k] * scale
            values[head] -= step * column[k]
            weights[head] = max(weights[head] + ratio * (ratio * weight - 2 * product[k]), 1e-4)
        for variable in range(len(line)):
            reduced[variable], line[variable] = reduced[variable] - rate * line[variable], 0.0
        values[entering], values[leaving], gain = values[entering] + step, bound, gain + step * cost
        reduced[entering], reduced[leaving], weights[entering] = 0.0, -rate, weight * scale * scale
        status[entering], status[leaving] = 0, -1 if excess > 0 else 1
        heads[place], factors.places[done] = entering, place
    return UNFINISHED, most, gain
