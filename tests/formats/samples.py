"""One small instance, and the means to write it in many ways."""

import io

import numpy as np
import openpyxl
import pytest

from mtzsolve import InputError
from mtzsolve.formats.read import read_bytes

NAMES = ["Depot", "Zürich", "Mill Lane", "Quay", "Nîmes"]
ROWS = ["0", "1", "2", "3", "4"]
ONE_WAY = [
    [0, 27.5, 82, 18, 42],
    [67, 0, 70.25, 93, 58],
    [72, 13, 0, 59, 65],
    [99, 67, 44, 0, 39],
    [50, 13, 12, 14, 0],
]
BOTH_WAYS = [
    [0, 54, 39, 96, 38],
    [54, 0, 63, 81, 92],
    [39, 63, 0, 25, 52],
    [96, 81, 25, 0, 48],
    [38, 92, 52, 48, 0],
]


def load(content, name="sample.csv", **options):
    return read_bytes(name, content.encode() if isinstance(content, str) else content, **options)


def refusal(content, name="sample.csv", **options):
    with pytest.raises(InputError) as raised:
        load(content, name, **options)
    assert str(raised.value).startswith(f"{name}: ")
    return str(raised.value)


def assert_reads(instance, matrix, cities=None):
    expected = np.array(matrix, dtype=float)
    expected[np.isnan(expected)] = np.inf
    np.fill_diagonal(expected, np.inf)
    np.testing.assert_array_equal(instance.distances.matrix(), expected)
    if cities is not None:
        assert list(instance.cities) == cities


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def named(matrix, names=NAMES, corner=""):
    return [[corner, *names], *([name, *row] for name, row in zip(names, matrix, strict=True))]


def masked(matrix, keep, filler=""):
    """`keep(i, j)` says which cells stay. A filler of None leaves the others out."""
    rows = [[v if keep(i, j) else filler for j, v in enumerate(r)] for i, r in enumerate(matrix)]
    return [[cell for cell in row if cell is not None] for row in rows]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
