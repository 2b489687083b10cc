"""The lists of numbers in a document: a matrix, or coordinates."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mtzsolve.formats.documents.tree import Row, as_text, check_width, is_list
from mtzsolve.formats.numbers import NO_WAY, UNKNOWN, Cells, floats, quoted
from mtzsolve.problem.distances import Points
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import make_labels
from mtzsolve.problem.values import check_matrix_size, check_points_size, make_points


def read_matrix(
    key: str, rows: Any, cities: Sequence[str] | None = None, order: list[int] | None = None
) -> Cells:
    """A square list of rows, or a triangle whose rows end or begin at the diagonal.

    `order` holds each city's column, if the columns are not in the order of the rows.
    """
    _check_rows(key, rows)
    check_width(rows[0])
    size, lengths = len(rows), list(map(len, rows))
    check_matrix_size(size)
    labels = make_labels(cities, size)
    shape = None if order else _triangle(key, rows, lengths)
    if order and len(order) != size:
        raise InputError(f"{key} has {size} rows for {len(order)} places")
    cells = Cells.empty(size)

    def place(j: int) -> str:
        return f"{_place(key, rows, i)}, from {labels[i]!r} to {labels[j]!r}"

    for i, row in enumerate(rows):
        if lengths[i] != size and not shape:
            raise InputError(
                f"{_place(key, rows, i)} (from {labels[i]!r}) has {lengths[i]} entries, but there "
                f"are {size} rows; give every row one entry a city, with null for no arc"
            )
        entries = texts(row)
        entries = [entries[column] for column in order] if order else entries
        cells.put(i, i if shape == "upper" else 0, entries, place)
    # Here null says outright that there is no arc, so nothing is mirrored into it.
    cells.values[cells.values == UNKNOWN] = NO_WAY
    return cells


def read_coordinates(key: str, rows: Any, metric: str | None) -> Points:
    _check_rows(key, rows)
    check_points_size(len(rows))
    for i, row in enumerate(rows):
        if len(row) != 2:
            raise InputError(f"{_place(key, rows, i)} has {len(row)} numbers; give a pair")
    flat = [text for row in rows for text in texts(row)]
    values = floats(flat, lambda k: _place(key, rows, k // 2)).reshape(-1, 2)
    return make_points(values, metric, lambda i: _place(key, rows, i))


def texts(row: Any) -> list[str]:
    return list(row) if isinstance(row, Row) else list(map(as_text, row))


def _triangle(key: str, rows: list[Any], lengths: list[int]) -> str | None:
    rising = [*range(1, len(rows) + 1)]
    if lengths not in (rising, rising[::-1]):
        return None
    edge = [texts(row)[-1 if lengths == rising else 0] for row in rows]
    values = floats(edge, lambda i: _place(key, rows, i))
    # Distances along the edge mean that it is not the diagonal.
    if values.any(where=np.isfinite(values)):
        return None
    return "lower" if lengths == rising else "upper"


def _check_rows(key: str, rows: Any) -> None:
    if not (isinstance(rows, list) and rows):
        raise InputError(f"{key} must be a list of rows, such as [[0, 4], [5, 0]]")
    for i, row in enumerate(rows):
        if not is_list(row):
            raise InputError(f"{key}: row {i + 1} is {quoted(row)}; write it as [a, list]")


def _place(key: str, rows: list[Any], i: int) -> str:
    line = f"line {rows[i].line}, " if isinstance(rows[i], Row) else ""
    return f"{line}row {i + 1} of {key}"
