"""The pricing network: the graph for labelling, with the duals folded into its arcs and cities."""

from typing import NamedTuple

import numpy as np

from mtzsolve.methods.kernels.casts import natural
from mtzsolve.methods.kernels.jit import hot, inner, kernel
from mtzsolve.methods.routes.bits import BITS, COUNTERS, lowest
from mtzsolve.methods.routes.coefficients import index_rows, remembers
from mtzsolve.methods.routes.ng_routes import NgNeighbourhoods
from mtzsolve.methods.routes.resources import Resources
from mtzsolve.methods.routes.rows import ONCE, ActiveRows, Rows
from mtzsolve.problem.integer import NO_ARC


class Network(NamedTuple):
    """Node v < size is city v on paths from the base, and size + v on paths back to it.

    Symmetric costs need only the first half, and all paths begin at node 0. Node v is reached from
    node `tails[arc]` at `costs[arc]`, with `uses[arc]` of the resources, for each arc in
    starts[v]:starts[v + 1]. `least_steps[v]` is the least of the main resource that one from a
    city uses, or 0 if the one from the base uses none. With `short_arcs`, some need not leave a
    bucket.

    A label's ng-memory holds `ng_bits[city]`, and its state in each rank-1 cut is a counter. Cities
    and cuts that are far apart share a bit or a counter, so an arc keeps only the bits
    `common[arc]` and the counters `kept[arc]`. A city adds `weights[city]`. A counter is full when
    adding `offsets[city]` to it carries, and then costs `penalties[city, counter]`.
    """

    size: int
    nodes: int
    resources: Resources
    starts: np.ndarray
    tails: np.ndarray
    costs: np.ndarray
    uses: np.ndarray
    least_steps: np.ndarray
    short_arcs: bool
    ng_bits: np.ndarray
    common: np.ndarray
    kept: np.ndarray
    weights: np.ndarray
    offsets: np.ndarray
    penalties: np.ndarray


@hot
def opposite(network: Network, node: int) -> int:
    """The same city on paths that run the other way."""
    return node - network.size if node >= network.size else node + network.nodes - network.size


@hot
def city_of(network: Network, node: int) -> int:
    return natural(node if node < network.size else node - network.size)


@hot
def bucket_of(network: Network, position: int) -> int:
    """Bucket b ends at b times its span, so only position 0 is in bucket 0."""
    return -(-position >> network.resources.bucket_shift)


@hot
def first_dominating(network: Network, bucket: int) -> int:
    """The first bucket whose labels may dominate those of this one.

    A path with fewer cities than a tour needs cannot stand in for a longer one.
    """
    return min(bucket, network.resources.least_cities)


@hot
def first_completing(network: Network, room: int) -> int:
    """The first bucket whose labels have enough cities to finish a path with this room left."""
    least = network.resources.least_cities
    missing = 2 * least - (network.resources.limits[0] - room)
    return bucket_of(network, max(missing, 0)) if least else 0


@hot
def mirrored(network: Network, city: int, node: int) -> bool:
    """Whether halves that could meet on this edge either way round are left to its other end."""
    return 0 < node < network.size and (city + node) % 2 == (city < node)


@inner
def _reduce_arcs(matrix: np.ndarray, alive: np.ndarray, active: ActiveRows) -> np.ndarray:
    rows, row_duals, city_duals, grid = active
    index, reduced = index_rows(rows), np.empty(matrix.shape)
    for tail in range(len(matrix)):
        for head in range(len(matrix)):
            if alive[tail, head]:
                cost = np.floor(matrix[tail, head] / grid) * grid - city_duals[head]
                for word in range(index.tails.shape[1]):
                    crossed = index.tails[tail, word] & index.heads[head, word]
                    while crossed:
                        cost -= row_duals[index.counting[word * BITS + lowest(crossed)]]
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
    """The first counter that is free throughout each rank-1 cut's memory, and the words used."""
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
    resources: Resources,
    ng: NgNeighbourhoods,
    active: ActiveRows,
) -> Network:
    (ng_bits, remembered), rows, row_duals = ng, active[0], active[1]
    size, own, room = len(matrix), resources.own, 0
    nodes = size if symmetric else 2 * size
    reduced = _reduce_arcs(matrix, alive, active)
    for tail in range(size):
        for head in range(size):
            room += alive[tail, head] * nodes // size
    starts, least_steps = np.zeros(nodes + 1, np.int64), np.zeros(nodes, np.int64)
    tails, costs = np.empty(room, np.int32), np.empty(room)
    uses, arcs = np.zeros((room, own.shape[1]), np.int64), np.empty((nodes, size), np.int32)
    count, short_arcs = 0, False
    for node in range(nodes):
        city, least = node % size, NO_ARC
        for other in range(size):
            tail, head = (city, other) if symmetric or node >= size else (other, city)
            arcs[node, other] = -1
            if city and alive[tail, head]:
                cost = reduced[tail, head]
                costs[count] = (cost + reduced[head, tail]) / 2 if symmetric else cost
                tails[count], arcs[node, other] = node - city + other if other else 0, count
                for k in range(own.shape[1]):
                    travel = resources.travel[k] * matrix[tail, head]
                    uses[count, k] = own[tail, k] + own[head, k] + travel
                if other or uses[count, 0] == 0:
                    least = min(least, uses[count, 0])
                count += 1
        starts[node + 1], least_steps[node] = count, least
        short_arcs |= least >> resources.bucket_shift == 0

    counters, words = _assign_counters(rows)
    common, kept = np.zeros((count, 1), np.int64), np.zeros((count, words), np.int64)
    weights, offsets = np.zeros((size, words), np.int64), np.zeros((size, words), np.int64)
    penalties, cities = np.zeros((size, 16 * words)), np.empty(size, np.int64)
    for city in range(1, size):
        members = _listed(remembered[city], cities)
        for a in cities[:members]:
            for b in cities[:members]:
                _keep(arcs, a, b, common, 0, ng_bits[city])
    for row in range(len(counters)):
        if counters[row] >= 0:
            word, place = counters[row] // COUNTERS, counters[row] % COUNTERS
            members = _listed(rows.before[row], cities)
            for city in cities[:members]:
                for other in cities[:members]:
                    if remembers(rows.before, row, city, other):
                        _keep(arcs, city, other, kept, word, 7 << 4 * place)
                weights[city, word] |= np.int64(rows.inside[row, city]) << 4 * place
                offsets[city, word] |= (8 - rows.divisor[row]) << 4 * place
                penalties[city, 16 * word + place] = -row_duals[row]
    graph = starts, tails, costs, uses, least_steps, short_arcs
    return Network(
        size, nodes, resources, *graph, ng_bits, common, kept, weights, offsets, penalties
    )
