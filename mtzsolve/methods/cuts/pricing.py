"""Reduced costs and a bound for the whole graph, in exact integers, from any duals at all."""

import math
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.cuts.inequalities import Cuts, coefficient
from mtzsolve.methods.cuts.network import Network, Tariff
from mtzsolve.methods.kernels.jit import kernel

UNLIMITED = 2**62


class Ledger(NamedTuple):
    """The duals as seen from each node.

    `paid[v]` is what an edge from v to an unmarked node earns. Over starts[v]:starts[v + 1] lie
    the cuts that mark v, with its marks; where both ends are marked, an edge earns less. A cut
    with a negative dual works the other way, by at most `doubt[v]` in all.
    """

    paid: np.ndarray
    doubt: np.ndarray
    starts: np.ndarray
    cuts: np.ndarray
    marks: np.ndarray
    duals: np.ndarray


class Prices:
    """Duals rounded to multiples of 1 ÷ `scale`, the unit of every number here.

    For any such duals, an itinerary's total is at least `constant` plus the reduced costs of its
    edges. For a `ray`, costs count as zero, so a bound above zero proves that there is none.
    """

    def __init__(self, network: Network, cuts: Cuts, duals: np.ndarray, ray: bool = False) -> None:
        duals = np.nan_to_num(duals, posinf=0.0, neginf=0.0)
        of_cuts = duals[network.size :]
        sides = np.where(of_cuts > 0, cuts.lower, cuts.upper)
        of_cuts = np.where(np.isfinite(sides), of_cuts, 0.0)
        sides[of_cuts == 0] = 0
        shifted = np.repeat(of_cuts, np.diff(cuts.starts)) * cuts.shifts
        of_nodes = duals[: network.size] - np.bincount(cuts.nodes, shifted, network.size)
        # No coefficient exceeds 32, so no reduced cost is as large as this.
        largest = 2 * np.abs(of_nodes).max() + 128 * np.abs(of_cuts).sum() + network.dearest
        if largest > 2.0**60:
            of_nodes, of_cuts, largest = 0 * of_nodes, 0 * of_cuts, network.dearest
        self.scale = 1 << (60 - math.ceil(math.log2(largest)))
        of_nodes = np.rint(of_nodes * self.scale).astype(np.int64)
        of_cuts = np.rint(of_cuts * self.scale).astype(np.int64)
        self.network, self._weight = network, 0 if ray else self.scale
        degrees = network.least_degree + (of_nodes < 0) * (
            network.most_degree - network.least_degree
        )
        self.constant = network.offset * self._weight
        self.constant += exact_dot(of_nodes, degrees) + exact_dot(of_cuts, sides)
        self._ledger = _ledger(cuts, of_nodes, of_cuts)

    def reduced_costs(self, edges: np.ndarray, enough: int = UNLIMITED) -> np.ndarray:
        """One that is above `enough` may be understated, though not to `enough` or below."""
        return _reduced_costs(self.network.tariff, self._weight, self._ledger, edges, enough)


def exact_dot(large: np.ndarray, small: np.ndarray) -> int:
    """The sum of the products, which may be past 64 bits."""
    small = small.astype(np.int64)
    return (int((large >> 31) @ small) << 31) + int((large & (2**31 - 1)) @ small)


@kernel
def _ledger(cuts: Cuts, of_nodes: np.ndarray, of_cuts: np.ndarray) -> Ledger:
    size = len(of_nodes)
    paid, doubt, starts = of_nodes.copy(), np.zeros(size, np.int64), np.zeros(size + 1, np.int64)
    for cut in range(len(of_cuts)):
        for entry in range(cuts.starts[cut], cuts.starts[cut + 1] if of_cuts[cut] else 0):
            node, earned = cuts.nodes[entry], of_cuts[cut] * coefficient(cuts.marks[entry])
            paid[node] += earned
            doubt[node] += max(0, -2 * earned)
            starts[node] += 1
    for node in range(size):
        starts[node + 1] += starts[node]
    owners, marks = np.empty(starts[size], np.int64), np.empty(starts[size], np.int64)
    for cut in range(len(of_cuts)):
        for entry in range(cuts.starts[cut], cuts.starts[cut + 1] if of_cuts[cut] else 0):
            node = cuts.nodes[entry]
            starts[node] -= 1
            owners[starts[node]], marks[starts[node]] = cut, cuts.marks[entry]
    return Ledger(paid, doubt, starts, owners, marks, of_cuts)


@kernel
def _reduced_costs(
    tariff: Tariff, weight: int, ledger: Ledger, edges: np.ndarray, enough: int
) -> np.ndarray:
    """Fastest when edges with one tail come together, as its marks are then laid out once."""
    matrix, city, rebate = tariff
    paid, doubt, starts, cuts, marks, duals = ledger
    reduced, of_tail, laid = np.empty(len(edges), np.int64), np.zeros(len(duals), np.int64), -1
    for k in range(len(edges)):
        tail, head = edges[k] >> 16, edges[k] & 0xFFFF
        least = -paid[tail] - paid[head]
        if city[tail] != city[head]:
            least += weight * (matrix[city[tail], city[head]] - rebate[tail] - rebate[head])
        if least - doubt[tail] <= enough and tail != laid:
            for entry in range(starts[max(laid, 0)], starts[laid + 1]):
                of_tail[cuts[entry]] = 0
            for entry in range(starts[tail], starts[tail + 1]):
                of_tail[cuts[entry]] = marks[entry]
            laid = tail
        for entry in range(starts[head], starts[head + 1]):
            if least - doubt[tail] > enough:
                least -= doubt[tail]
                break
            one, two = of_tail[cuts[entry]], marks[entry]
            if one:
                overpaid = coefficient(one) + coefficient(two) - coefficient(one ^ two)
                least += duals[cuts[entry]] * overpaid
        reduced[k] = least
    return reduced
