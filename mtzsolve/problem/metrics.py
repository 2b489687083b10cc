"""Distances between points. The upper-case metrics are TSPLIB's, rounded as it specifies."""

from enum import IntEnum

import numpy as np

EARTH_RADIUS_KM = 6371.0088
TSPLIB_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592


class Metric(IntEnum):
    euclidean = 0
    manhattan = 1
    haversine = 2
    EUC = 3
    CEIL = 4
    ATT = 5
    MAN = 6
    MAX = 7
    GEO = 8

    @property
    def rounded(self) -> bool:
        return self >= Metric.EUC

    @property
    def spherical(self) -> bool:
        return self in (Metric.haversine, Metric.GEO)


def prepare(metric: Metric, coordinates: np.ndarray) -> np.ndarray:
    """Return the points that `measure` takes: radians on a sphere, else the coordinates."""
    if metric == Metric.haversine:
        return np.radians(coordinates)
    if metric == Metric.GEO:
        degrees = np.trunc(coordinates)
        return TSPLIB_PI * (degrees + 5 * (coordinates - degrees) / 3) / 180
    return coordinates


def measure(metric: Metric, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Distances between prepared points, which broadcast over all axes but the last."""
    steps = [a[..., axis] - b[..., axis] for axis in range(a.shape[-1])]
    if metric == Metric.haversine:
        across = np.cos(a[..., 0]) * np.cos(b[..., 0]) * np.sin(steps[1] / 2) ** 2
        chord = np.sqrt(np.clip(np.sin(steps[0] / 2) ** 2 + across, 0, 1))
        return 2 * EARTH_RADIUS_KM * np.arcsin(chord)
    if metric == Metric.GEO:
        q1, q2, q3 = np.cos(steps[1]), np.cos(steps[0]), np.cos(a[..., 0] + b[..., 0])
        angle = np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))
        return np.trunc(TSPLIB_RADIUS_KM * angle + 1)
    if metric == Metric.MAX:
        return np.floor(np.max(np.abs(steps), axis=0) + 0.5)
    if metric in (Metric.manhattan, Metric.MAN):
        blocks = np.asarray(sum(np.abs(step) for step in steps))
        return np.floor(blocks + 0.5) if metric.rounded else blocks
    squared = np.asarray(sum(step * step for step in steps))
    if metric == Metric.ATT:
        return np.ceil(np.sqrt(squared / 10))
    if metric == Metric.CEIL:
        return np.ceil(np.sqrt(squared))
    return np.floor(np.sqrt(squared) + 0.5) if metric.rounded else np.sqrt(squared)


def embed(metric: Metric, points: np.ndarray) -> tuple[np.ndarray, float]:
    """Points for a k-d tree, and the Minkowski order under which nearer means no dearer."""
    if metric.spherical:
        lat, lon = points.T
        return np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], 1), 2
    return points, {Metric.manhattan: 1, Metric.MAN: 1, Metric.MAX: np.inf}.get(metric, 2)
