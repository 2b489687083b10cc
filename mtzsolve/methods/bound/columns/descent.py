"""The kernels of the master: its columns, the arcs' reduced costs, and coordinate descent.

Row 0 counts tours, row i visits to city i, and each further row the entries into a set of cities.
Row i of `members` holds a bit for each set that has city i.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from mtzsolve.methods.kernels.casts import signed, unsigned
from mtzsolve.methods.kernels.jit import hot, kernel
from mtzsolve.methods.kernels.rng import below
from mtzsolve.methods.shared.sparse import Sparse

WORD = 63
# One pass in so many looks at every route. The others skip those that were unused, and whose
# reduced cost was over this share of their curvature. Skipping more is faster and less accurate.
_FULL_PASS, _NEAR_USE = 10, 0.02


class ProximalRows(NamedTuple):
    """A row's dual is its centre plus `steps` times its violation, or 0 if that turns its sign.

    `sums` holds the centre less `steps` times the row's activity.
    """

    lower: np.ndarray
    upper: np.ndarray
    steps: np.ndarray
    sums: np.ndarray
    duals: np.ndarray


class RouteValues(NamedTuple):
    """Each route's cost, its value in the solution, and its reduced cost when last looked at."""

    costs: np.ndarray
    values: np.ndarray
    reduced: np.ndarray


@hot
def _lowest_bit(word: int) -> int:
    return trailing_zeros(word)  # type: ignore[call-arg]


@kernel
def fill_columns(routes: np.ndarray, members: np.ndarray, columns: Sparse) -> bool:
    """Write each route's coefficients, and say whether there was room."""
    nodes, words = members.shape
    counts, filled = np.zeros(nodes + WORD * words), 0
    for route in range(len(routes)):
        if filled + len(counts) > len(columns.indices):
            return False
        first, tail = filled, 0
        columns.indices[filled], counts[0], filled = 0, 1.0, filled + 1
        for place in range(routes.shape[1]):
            head = signed(routes[route, place])
            if head == 0:
                break
            columns.indices[filled] = head
            filled += counts[head] == 0
            counts[head] += 1
            for word in range(words):
                entered = members[head, word] & ~members[tail, word]
                while entered:
                    row = nodes + WORD * word + _lowest_bit(entered)
                    columns.indices[filled], entered = row, entered & (entered - 1)
                    filled += counts[row] == 0
                    counts[row] += 1
            tail = head
        for slot in range(first, filled):
            columns.values[slot], counts[columns.indices[slot]] = counts[columns.indices[slot]], 0.0
        columns.starts[route + 1] = filled
    return True


@kernel
def subtract_duals(arcs: Sparse, members: np.ndarray, duals: np.ndarray) -> None:
    """Make the arcs' values reduced costs. Each arc pays half for a node or set on either side."""
    nodes, words = members.shape
    for tail in range(nodes):
        for arc in range(arcs.starts[tail], arcs.starts[tail + 1]):
            head = arcs.indices[arc]
            paid = duals[tail] + duals[head]
            for word in range(words):
                crossed = members[head, word] ^ members[tail, word]
                while crossed:
                    paid += duals[nodes + WORD * word + _lowest_bit(crossed)]
                    crossed &= crossed - 1
            arcs.values[arc] -= paid / 2


@hot
def _shift(rows: ProximalRows, columns: Sparse, route: int, change: float) -> None:
    for slot in range(columns.starts[route], columns.starts[route + 1]):
        row = columns.indices[slot]
        step = rows.steps[row]
        total = rows.sums[row] = rows.sums[row] - step * change * columns.values[slot]
        low, high = total + step * rows.lower[row], total + step * rows.upper[row]
        rows.duals[row] = max(low, 0.0) + min(high, 0.0)


@kernel
def descend(
    rows: ProximalRows, columns: Sparse, routes: RouteValues, passes: int, rng: np.ndarray
) -> int:
    """Minimise the augmented Lagrangian in one route's value at a time. Return the work.

    The sums and duals come in as they are with every value at 0.
    """
    count, work, active = len(routes.costs), 0, 0
    curvatures, order = np.zeros(count), np.empty(count, np.int64)
    for route in range(count):
        for slot in range(columns.starts[route], columns.starts[route + 1]):
            curvatures[route] += rows.steps[columns.indices[slot]] * columns.values[slot] ** 2
        if routes.values[route]:
            _shift(rows, columns, route, routes.values[route])
    for turn in range(passes):
        full = turn % _FULL_PASS == 0
        listed, active = count if full else active, 0
        for k in range(listed):
            route = unsigned(k if full else order[k])
            reduced = routes.costs[route]
            for slot in range(columns.starts[route], columns.starts[route + 1]):
                reduced -= rows.duals[columns.indices[slot]] * columns.values[slot]
            change = max(-reduced / curvatures[route], -routes.values[route])
            routes.reduced[route] = reduced
            routes.values[route] += change
            if change:
                _shift(rows, columns, route, change)
            work += signed(columns.starts[route + 1] - columns.starts[route]) * (3 if change else 1)
            if not full or change or reduced < _NEAR_USE * curvatures[route]:
                # The routes of the next pass are shuffled as they are listed.
                other = below(rng, active + 1)
                order[active], order[other], active = order[other], route, active + 1
    return work
