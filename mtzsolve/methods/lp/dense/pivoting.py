"""The primal and the dual simplex, both by exact steepest edge (Forrest and Goldfarb, 1992).

Each starts by perturbing the values or the reduced costs, against stalling, and uses Harris's
two-pass ratio test. What the perturbation leaves infeasible is mended by the other one.
"""

import numpy as np

from mtzsolve.methods.kernels.casts import signed
from mtzsolve.methods.kernels.jit import hot, kernel, no_alloc
from mtzsolve.methods.lp.dense import basis
from mtzsolve.methods.lp.dense.basis import DenseLp, Iterate, can_enter, dot_column, ftran, squared

OPTIMAL, LIMIT, INFEASIBLE, STUCK = 0, 1, 2, 3
# The feasibility tolerance, and the smallest pivot that is taken.
_FEASIBLE, _PIVOT = 1e-7, 1e-6
# The steps of the bisection that finds the reduced cost up to which variables are listed.
_HALVINGS = 16


@hot
def _jitter(variable: int) -> float:
    return 1 + ((variable + 1) ** 2 * 2654435761 >> 12 & 1023) / 1024


@hot
def _violation(lp: DenseLp, state: Iterate, place: int) -> float:
    """How far the basic variable is above its upper bound, or below its lower if negative."""
    head = lp.heads[place]
    value = state.values[head]
    return value - min(max(value, lp.lower[head]), lp.upper[head])


@hot
def _move(lp: DenseLp, state: Iterate, entering: int, step: float) -> None:
    state.values[entering] += step
    for k in range(len(lp.heads)):
        state.values[lp.heads[k]] -= step * state.column[k]


@hot
def _swap(lp: DenseLp, state: Iterate, entering: int, place: int, side: int) -> None:
    leaving = lp.heads[place]
    state.values[leaving] = lp.lower[leaving] if side > 0 else lp.upper[leaving]
    state.reduced[leaving] = -state.reduced[entering] / state.column[place]
    state.reduced[entering], lp.heads[place] = 0.0, entering
    lp.status[entering], lp.status[leaving] = 0, side


@no_alloc
def _sift(lp: DenseLp, state: Iterate, wanted: int) -> int:
    """List the basic variables, and about so many others of least reduced cost. Returns the count.

    Pivots keep only these up to date, so the others lose their norms.
    """
    low, high, count = 0.0, 0.0, 0
    for variable in range(len(state.reduced)):
        state.line[variable] = state.reduced[variable] * lp.status[variable]
        if lp.status[variable] and not can_enter(lp, variable):
            state.line[variable] = np.inf
        else:
            high = max(high, state.line[variable])
    for _ in range(_HALVINGS):
        below = 0
        for variable in range(len(state.line)):
            below += state.line[variable] <= (low + high) / 2
        if below < wanted + len(lp.heads):
            low = (low + high) / 2
        else:
            high = (low + high) / 2
    for variable in range(len(state.line)):
        state.listed[count] = variable
        count += state.line[variable] <= high
        state.norms[variable] *= state.line[variable] <= high
    return count


@no_alloc
def _primal_pricing(lp: DenseLp, state: Iterate, listed: np.ndarray, tolerance: float) -> int:
    best, steepest = -1, 0.0
    for variable in listed:
        slope = state.reduced[variable] * lp.status[variable]
        if slope < -tolerance and can_enter(lp, variable):
            if state.norms[variable] == 0:
                ftran(lp, variable, state.column)
                state.norms[variable] = 1 + squared(state.column)
            if slope * slope > steepest * state.norms[variable]:
                best, steepest = signed(variable), slope * slope / state.norms[variable]
    return best


@hot
def _room(lp: DenseLp, state: Iterate, place: int, fall: float) -> float:
    head = lp.heads[place]
    value = state.values[head]
    return max(0.0, value - lp.lower[head] if fall > 0 else lp.upper[head] - value)


@no_alloc
def _primal_ratio_test(lp: DenseLp, state: Iterate, side: int) -> int:
    longest, best, largest = np.inf, -1, _PIVOT
    for k in range(len(lp.heads)):
        size = abs(state.column[k])
        if size > _PIVOT:
            room = _room(lp, state, k, side * state.column[k]) + _FEASIBLE / 10
            longest = room / size if room < longest * size else longest
    for k in range(len(lp.heads) if longest < np.inf else 0):
        size = abs(state.column[k])
        if size > largest and _room(lp, state, k, side * state.column[k]) <= longest * size:
            best, largest = k, size
    return best


@no_alloc
def _primal(
    lp: DenseLp, state: Iterate, listed: np.ndarray, shift: float, tolerance: float, most: int
) -> int:
    """The primal simplex. Returns the pivots made, or their complement if it got stuck."""
    for head in lp.heads:
        if state.values[head] < lp.lower[head] + shift:
            state.values[head] = lp.lower[head] + shift * _jitter(head)
        if state.values[head] > lp.upper[head] - shift:
            state.values[head] = max(lp.upper[head] - shift * _jitter(head), lp.lower[head])
    for done in range(most):
        entering = _primal_pricing(lp, state, listed, tolerance)
        if entering < 0:
            return done
        ftran(lp, entering, state.column)
        side, step = lp.status[entering], np.inf
        place = _primal_ratio_test(lp, state, side)
        pivot, span = state.column[place], lp.upper[entering] - lp.lower[entering]
        if place >= 0:
            step = _room(lp, state, place, side * pivot) / abs(pivot)
        if min(step, span) == np.inf:
            return ~done
        _move(lp, state, entering, side * min(step, span))
        if span < step:
            lp.status[entering] = -side
            continue
        basis.read_row(lp, place, state.row)
        basis.update_inverse(lp.inverse, state, place, False)
        norm, rate = 1 + squared(state.column), state.reduced[entering]
        for variable in listed:
            if can_enter(lp, variable) and variable != entering:
                ratio, product = 0.0, 0.0
                for slot in range(lp.starts[variable], lp.starts[variable + 1]):
                    ratio += lp.entries[slot] * state.row[lp.indices[slot]]
                    product += lp.entries[slot] * state.extra[lp.indices[slot]]
                ratio /= pivot
                state.reduced[variable] -= rate * ratio
                if state.norms[variable]:
                    updated = state.norms[variable] + ratio * (ratio * norm - 2 * product)
                    state.norms[variable] = max(updated, 1 + ratio * ratio)
        state.norms[lp.heads[place]] = norm / (pivot * pivot)
        _swap(lp, state, entering, place, 1 if side * pivot > 0 else -1)
    return most


@hot
def _dual_pricing(lp: DenseLp, state: Iterate) -> int:
    best, steepest = -1, 0.0
    for k in range(len(lp.heads)):
        excess = _violation(lp, state, k)
        if abs(excess) > _FEASIBLE and excess * excess > steepest * state.row_norms[k]:
            best, steepest = k, excess * excess / state.row_norms[k]
    return best


@no_alloc
def _dual_ratio_test(
    lp: DenseLp, state: Iterate, listed: np.ndarray, sign: float, tolerance: float
) -> int:
    longest, best, largest = np.inf, -1, _PIVOT
    for variable in listed:
        state.line[variable] = 0.0
        if can_enter(lp, variable):
            state.line[variable] = dot_column(lp, variable, state.row)
            size = sign * lp.status[variable] * state.line[variable]
            room = max(0.0, state.reduced[variable] * lp.status[variable]) + tolerance / 10
            longest = room / size if size > _PIVOT and room < longest * size else longest
    for variable in listed:
        size = sign * lp.status[variable] * state.line[variable]
        if size > largest and state.reduced[variable] * lp.status[variable] <= longest * size:
            best, largest = signed(variable), size
    return best


@no_alloc
def _dual(
    lp: DenseLp, state: Iterate, listed: np.ndarray, shift: float, tolerance: float, most: int
) -> int:
    """The dual simplex. Returns the pivots made, or their complement with a ray in `row`."""
    for variable in range(len(state.reduced)):
        side, state.norms[variable] = lp.status[variable], 0.0
        state.reduced[variable] = side * (abs(state.reduced[variable]) + shift * _jitter(variable))
    for k in range(len(lp.heads)):
        state.row_norms[k] = 0.0
    for i in range(len(lp.heads)):
        for k in range(len(lp.heads)):
            state.row_norms[k] += lp.inverse[i, k] * lp.inverse[i, k]
    for done in range(most):
        place = _dual_pricing(lp, state)
        if place < 0:
            return done
        excess = _violation(lp, state, place)
        basis.read_row(lp, place, state.row)
        entering = _dual_ratio_test(lp, state, listed, 1.0 if excess > 0 else -1.0, tolerance)
        if entering < 0:
            for i in range(len(state.row)):
                state.row[i] *= excess
            return ~done
        ftran(lp, entering, state.column)
        pivot, norm = state.column[place], squared(state.row)
        if state.reduced[entering] * lp.status[entering] < 0:
            state.reduced[entering] = 0.0
        rate = state.reduced[entering] / pivot
        for variable in listed:
            state.reduced[variable] -= rate * state.line[variable] * (variable != entering)
        _move(lp, state, entering, excess / pivot)
        basis.update_inverse(lp.inverse, state, place, True)
        for k in range(len(lp.heads)):
            ratio = state.column[k] / pivot
            updated = state.row_norms[k] + ratio * (ratio * norm - 2 * state.extra[k])
            state.row_norms[k] = max(updated, 1e-4)
        state.row_norms[place] = norm / (pivot * pivot)
        _swap(lp, state, entering, place, -1 if excess > 0 else 1)
    return most


@kernel
def run_simplex(
    lp: DenseLp, state: Iterate, afresh: bool, most: int, sifted: int
) -> tuple[int, int]:
    """Pivot at most so often. Returns the outcome and the pivots made.

    The primal simplex works on `sifted` nonbasic variables at a time, until no other can improve.
    """
    done, shift = 0, 1e-5
    while True:
        if afresh:
            basis.invert(lp, state)
        if not basis.find_values(lp, state) < 1e-14 and not afresh:
            afresh = True
            continue
        basis.find_duals(lp, state)
        # Reduced costs are only as exact as the largest dual lets them be.
        infeasible, tolerance = False, _FEASIBLE
        for k in range(len(lp.heads)):
            tolerance = max(tolerance, 1e-14 * abs(state.duals[k]))
            infeasible |= abs(_violation(lp, state, k)) > _FEASIBLE
        listed = state.listed[: _sift(lp, state, len(lp.costs) if infeasible else sifted)]
        if not infeasible and _primal_pricing(lp, state, listed, tolerance) < 0:
            return OPTIMAL, done
        if done >= most:
            return LIMIT, done
        if infeasible:
            made = _dual(lp, state, listed, shift * tolerance / _FEASIBLE, tolerance, most - done)
        else:
            made = _primal(lp, state, listed, shift, tolerance, most - done)
        if made < 0 and afresh:
            return INFEASIBLE if infeasible else STUCK, done + ~made
        done, shift, afresh = done + max(made, ~made, 1), shift / 4, made < 0
