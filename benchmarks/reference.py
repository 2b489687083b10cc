"""An independent reader and itinerary check, so that the product never grades itself.

It needs only numpy, because the peers use it from venvs of their own.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Cities:
    """`numbers` is a matrix if `kind` is EXPLICIT, and otherwise one point a row."""

    kind: str
    numbers: np.ndarray

    def __len__(self):
        return len(self.numbers)

    def between(self, tails, heads):
        """The distances from rows to rows, rounded as TSPLIB specifies."""
        if self.kind == "EXPLICIT":
            distances = self.numbers[tails, heads]
        elif self.kind == "GEO":
            distances = _geographic(self.numbers[tails], self.numbers[heads])
        else:
            squared = ((self.numbers[tails] - self.numbers[heads]) ** 2).sum(-1)
            distances = _PLANAR[self.kind](squared)
        return np.where(tails == heads, 0, distances).astype(np.int64)

    def matrix(self):
        rows = np.arange(len(self))
        return self.between(rows[:, None], rows[None, :])


def read_tsplib(path):
    """The cities of a TSPLIB or CVRPLIB file."""
    header, sections, current = {}, {}, []
    for line in map(str.strip, Path(path).read_text().splitlines()):
        if re.match(r"[A-Z_]+_SECTION", line):
            current = sections.setdefault(line.split()[0].rstrip(":"), [])
        elif re.match(r"[A-Z_]+\s*:", line):
            key, value = line.split(":", 1)
            header[key.strip()] = value.strip()
        elif line != "EOF":
            current.extend(line.split())
    size, kind = int(header["DIMENSION"]), header["EDGE_WEIGHT_TYPE"]
    if kind == "EXPLICIT":
        values = np.array(sections["EDGE_WEIGHT_SECTION"], float)
        return Cities(kind, _explicit(values, size, header["EDGE_WEIGHT_FORMAT"]))
    return Cities(kind, np.array(sections["NODE_COORD_SECTION"], float).reshape(size, 3)[:, 1:])


def itinerary_total(cities, tours, p, t):
    """The total of tours from row 0, each without it. Raises ValueError if they break a rule."""
    if sorted(city for tour in tours for city in tour) != list(range(1, len(cities))):
        raise ValueError("not every city is visited exactly once")
    if any(not tour or (p and len(tour) > p) for tour in tours):
        raise ValueError("a tour is empty or longer than p")
    if t and len(tours) != t:
        raise ValueError(f"{len(tours)} tours where t is {t}")
    walk = np.array([0, *(city for tour in tours for city in [*tour, 0])])
    return int(cities.between(walk[:-1], walk[1:]).sum())


_PLANAR = {
    "EUC_2D": lambda squared: np.floor(np.sqrt(squared) + 0.5),
    "CEIL_2D": lambda squared: np.ceil(np.sqrt(squared)),
    "ATT": lambda squared: np.ceil(np.sqrt(squared / 10)),
}
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_ROW": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
}


def _explicit(values, size, layout):
    if layout == "FULL_MATRIX":
        return values.reshape(size, size)
    cells, offset = _TRIANGLES[layout]
    half = np.zeros((size, size))
    half[cells(size, offset)] = values
    return half + half.T


def _geographic(tails, heads):
    a, b = (3.141592 * (np.trunc(x) + 5 * (x - np.trunc(x)) / 3) / 180 for x in (tails, heads))
    q1 = np.cos(a[..., 1] - b[..., 1])
    q2 = np.cos(a[..., 0] - b[..., 0])
    q3 = np.cos(a[..., 0] + b[..., 0])
    angle = np.arccos(np.clip(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1, 1))
    return np.trunc(6378.388 * angle + 1)
