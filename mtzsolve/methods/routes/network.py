"""The graph that pricing walks, with the duals folded into its arcs and cities."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.jit import hot, inner, kernel
from mtzsolve.methods.routes.bits import BITS, COUNTERS, lowest
from mtzsolve.methods.routes.coefficients import index_rows, remembers
from mtzsolve.methods.routes.rows import ONCE, Rows


class Network(NamedTuple):
    """Node v < size is city v on paths from the base, and size + v on paths back to it.

    Symmetric costs need only the first half. Node v is reached from the base at `first[v]`, and
    from node `tails[arc]` at `costs[arc]`, for each arc in starts[v]:starts[v + 1].

    A path remembers some of its cities as bits, `marks[city]`, and may not go back to them. It
    also has a counter for each subset row. Cities and rows that are far apart share a bit or a
    counter, so an arc keeps only the bits `common[arc]` and the counters `kept[arc]`. A city
    adds `weights[city]`. A counter is full when adding `slack[city]` to it carries, and then
    costs `fines[city, counter]`.
    """

    size: int
    p: int
    first: np.ndarray
    starts: np.ndarray
    tails: np.ndarray
    costs: np.ndarray
    marks: np.ndarray
    common: np.ndarray
    kept: np.ndarray
    weights: np.ndarray
    slack: np.ndarray
    fines: np.ndarray


@hot
def opposite(network: Network, node: int) -> int:
    """The same city on paths that run the other way."""
    return node - network.size if node >= network.size else node + len(network.first) - network.size


@hot
def city_of(network: Network, node: int) -> int:
    return node if node < network.size else node - network.size


@hot
def mirrored(network: Network, city: int, node: int) -> bool:
    """Whether equal halves that meet on this arc are left to be joined from its other end."""
    return node < network.size and (city + node) % 2 == (city < node)


@inner
def _reduce_arcs(
    matrix: np.ndarray, alive: np.ndarray, rows: Rows, prices: np.ndarray, city_prices: np.ndarray
) -> np.ndarray:
    index, reduced = index_rows(rows), np.empty(matrix.shape)
    for tail in range(len(matrix)):
        for head in range(len(matrix)):
            if alive[tail, head]:
                cost = matrix[tail, head] - city_prices[head]
                for word in range(index.tails.shape[1]):
                    crossed = index.tails[tail, word] & index.heads[head, word]
                    while crossed:
                        cost -= prices[index.counting[word * BITS + lowest(crossed)]]
                        crossed &= crossed - 1
                reduced[tail, head] = cost
    return reduced


@hot
def _listed(mask: np.ndarray, cities: np.ndarray) -> int:
    count = 0
    for city in range(1, len(mask)):
        cities[count] = city
        count += mask[city] != 0
    return count


@inner
def _assign_counters(rows: Rows) -> tuple[np.ndarray, int]:
    """The first counter that is free throughout each subset row's memory, and the words used."""
    height, size = rows.before.shape
    counters, taken = np.full(height, -1, np.int64), np.zeros((height + 1, size), np.bool_)
    cities, words = np.empty(size, np.int64), 0
    for row in range(height):
        if rows.divisor[row] > ONCE:
            count, counter, k = _listed(rows.before[row], cities), 0, 0
            while k < count:
                counter, k = (counter + 1, 0) if taken[counter, cities[k]] else (counter, k + 1)
            for k in range(count):
                taken[counter, cities[k]] = True
            counters[row], words = counter, max(words, counter // COUNTERS + 1)
    return counters, words


@hot
def _keep(arcs: np.ndarray, a: int, b: int, masks: np.ndarray, word: int, bits: int) -> None:
    for node in range(a, len(arcs), arcs.shape[1]):
        if arcs[node, b] >= 0:
            masks[arcs[node, b], word] |= bits


@kernel
def build_network(
    matrix: np.ndarray,
    alive: np.ndarray,
    symmetric: bool,
    p: int,
    marks: np.ndarray,
    recalled: np.ndarray,
    rows: Rows,
    prices: np.ndarray,
    city_prices: np.ndarray,
) -> Network:
    """recalled[a, b] says that a path which reaches b still remembers a."""
    size = len(matrix)
    nodes = size if symmetric else 2 * size
    reduced = _reduce_arcs(matrix, alive, rows, prices, city_prices)
    first, starts = np.full(nodes, np.inf), np.zeros(nodes + 1, np.int64)
    tails, costs = np.empty(nodes * size, np.int32), np.empty(nodes * size)
    arcs, count = np.full((nodes, size), -1, np.int32), 0
    for node in range(nodes):
        city = node % size
        for other in range(size if city else 0):
            tail, head = (city, other) if symmetric or node >= size else (other, city)
            if alive[tail, head]:
                cost = reduced[tail, head]
                if symmetric:
                    cost = (cost + reduced[head, tail]) / 2
                if other:
                    tails[count], costs[count], arcs[node, other] = node - city + other, cost, count
                    count += 1
                else:
                    first[node] = cost
        starts[node + 1] = count

    counters, words = _assign_counters(rows)
    common, kept = np.zeros((count, 1), np.int64), np.zeros((count, words), np.int64)
    weights, slack = np.zeros((size, words), np.int64), np.zeros((size, words), np.int64)
    fines, cities = np.zeros((size, 16 * words)), np.empty(size, np.int64)
    for city in range(1, size):
        members = _listed(recalled[city], cities)
        for a in cities[:members]:
            for b in cities[:members]:
                _keep(arcs, a, b, common, 0, marks[city])
    for row in range(len(counters)):
        if counters[row] >= 0:
            word, place = counters[row] // COUNTERS, counters[row] % COUNTERS
            members = _listed(rows.before[row], cities)
            for city in cities[:members]:
                for other in cities[:members]:
                    if remembers(rows.before, row, city, other):
                        _keep(arcs, city, other, kept, word, 7 << 4 * place)
                weights[city, word] |= np.int64(rows.inside[row, city]) << 4 * place
                slack[city, word] |= (8 - rows.divisor[row]) << 4 * place
                fines[city, 16 * word + place] = -prices[row]
    return Network(size, p, first, starts, tails, costs, marks, common, kept, weights, slack, fines)
