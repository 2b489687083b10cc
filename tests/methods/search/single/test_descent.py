import numpy as np
import pytest

from mtzsolve.methods.search.single.descent import descend
from mtzsolve.methods.search.single.graph import HOLE, NODE, choose_near, new_graph
from mtzsolve.methods.search.single.ring import new_ring, travel_order


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("size", [6, 9, 70])
def test_no_chain_or_kick_makes_the_tour_longer(size, directed):
    rng = np.random.default_rng(size)
    matrix = rng.integers(-99, 99, (size, size))
    matrix = matrix if directed else matrix + matrix.T
    np.fill_diagonal(matrix, HOLE)
    graph, ring, totals = new_graph(matrix, directed), new_ring(np.arange(size), rng), []
    choose_near(graph, 0, matrix.T.copy(), np.empty(size, NODE))
    for _ in range(200):
        order = travel_order(ring)
        totals.append(matrix[order, np.roll(order, -1)].sum())
        assert descend(graph, ring, False, 8, 1, 10**9) == 1
        assert np.array_equal(ring.place[ring.order], np.arange(size))
    assert totals == sorted(totals, reverse=True) and totals[-1] < totals[0]
