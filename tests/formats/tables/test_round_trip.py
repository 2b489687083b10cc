"""A random matrix, saved in a random style, is never read as another matrix without a word."""

import csv
import io
import random

import numpy as np
import pytest

from mtzsolve import InputError
from tests.formats.samples import load

NAMINGS = [
    None,
    None,
    str,
    lambda k: str(k + 1),
    lambda k: str(10007 * (k + 1) % 89999 + 10000),
    lambda k: f"Stop {k}",
    lambda k: chr(ord("a") + (k + 23) % 26) * (1 + k // 26),
    lambda k: f"{k} High St, Town",
    lambda k: ["NA", "From", "To", "Long Beach", "Da Lat", "#1", "-5"][k] if k < 7 else f"C{k}",
]


def random_file(rng):
    """The text, the matrix and the names."""
    size, top = rng.choice([2, 3, 3, 4, 5, 7, 14, 45]), rng.choice([9, 99, 5000])
    scale, holes = rng.choice([1, 1, 10, 100]), rng.choice([0, 0, 0.15])
    matrix = np.array([[rng.randint(1, top) / scale for _ in range(size)] for _ in range(size)])
    matrix[np.array([[rng.random() < holes for _ in range(size)] for _ in range(size)])] = np.inf
    if rng.random() < 0.5:
        matrix = np.maximum(matrix, matrix.T)
    separator, naming = rng.choice(",,;\t "), rng.choice(NAMINGS)
    blanks = ["-", "NA", "inf"] + [""] * (separator != " ")
    diagonal, hole = rng.choice([*blanks, "0", "0", "0"]), rng.choice(blanks)
    mark = "," if separator == ";" else "."
    rows = [[f"{v:g}".replace(".", mark) if v < np.inf else hole for v in row] for row in matrix]
    for k, row in enumerate(rows):
        row[k] = diagonal
    names = [(naming or str)(k) for k in range(size)]
    if naming:
        order = rng.sample(range(size), size) if rng.random() < 0.3 else range(size)
        corner = rng.choice(["from", "km", *[""] * 3 * (separator != " ")])
        body = [[name, *(row[k] for k in order)] for name, row in zip(names, rows, strict=True)]
        rows = [[corner, *(names[k] for k in order)], *body]
    text = io.StringIO()
    text.write(rng.choice(["", "", "Distances\n", "Our distances for 2024\n\n"]))
    csv.writer(text, delimiter=separator).writerows(rows)
    np.fill_diagonal(matrix, np.inf)
    return text.getvalue(), matrix, names


@pytest.mark.parametrize("seed", range(4))
def test_no_silent_misread(seed):
    rng, doubted = random.Random(seed), 0
    for _ in range(150):
        text, matrix, names = random_file(rng)
        try:
            instance = load(text)
        except InputError:
            doubted += 1
            continue
        if not (
            list(instance.cities) == names and np.array_equal(instance.distances.cells, matrix)
        ):
            assert instance.warnings, text
            doubted += 1
    assert doubted < 8
