import math

import numpy as np
import pytest

from mtzsolve.problem.distances import Points
from mtzsolve.problem.metrics import Metric, embed


@pytest.mark.parametrize(
    ("metric", "a", "b", "expected"),
    [
        (Metric.euclidean, (0, 0), (1, 1), math.sqrt(2)),
        (Metric.manhattan, (0, 0.1), (-0.1, 0.3), 0.3),
        (Metric.haversine, (0, 0), (90, 0), 6371.0088 * math.pi / 2),
        (Metric.haversine, (0, 179.5), (0, -179.5), 6371.0088 * math.pi / 180),
        (Metric.haversine, (60, 0), (60, 180), 6371.0088 * math.pi / 3),
        (Metric.EUC, (0, 0), (1.5, 2), 3),
        (Metric.EUC, (0, 0, 0), (1, 2, 2.4), 3),
        (Metric.CEIL, (0, 0), (3, 4), 5),
        (Metric.CEIL, (0, 0), (3, 4.1), 6),
        (Metric.ATT, (0, 0), (30, 10), 10),
        (Metric.ATT, (0, 0), (30, 11), 11),
        (Metric.MAN, (0, 0), (1.25, -1.25), 3),
        (Metric.MAX, (0, 0), (1.4, -2.5), 3),
        # GEO reads degrees and minutes: these are 1 degree and 1.5 degrees of 111.3 km.
        (Metric.GEO, (0, -0.30), (0, 0.30), 112),
        (Metric.GEO, (10, 5), (11.30, 5), 167),
    ],
)
def test_known_distances(metric, a, b, expected):
    matrix = Points(np.array([a, b], float), metric).matrix()
    assert matrix[0, 1] == matrix[1, 0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("metric", Metric)
def test_nearer_in_the_embedding_is_no_dearer(metric):
    points = Points(np.random.default_rng(0).uniform(-80, 80, (200, 2)), metric)
    spots, order = embed(metric, points.prepared)
    nearest_first = np.argsort(np.linalg.norm(spots - spots[0], order, axis=1))[1:]
    assert (np.diff(points.matrix()[0, nearest_first]) >= 0).all()
