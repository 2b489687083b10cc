"""A matrix in a table, square or triangular, with or without names."""

from functools import partial

import numpy as np

from mtzsolve.formats.draft import Draft, Reading
from mtzsolve.formats.numbers import Cells, floats, quoted, wide_numbers
from mtzsolve.formats.tables import naming
from mtzsolve.formats.tables.frame import Frame, find_frame
from mtzsolve.formats.tables.grid import GLUE, Grid, is_figure
from mtzsolve.formats.tables.notation import find_notation
from mtzsolve.formats.tables.strips import LIST_HINT
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import first_repeat
from mtzsolve.problem.values import check_matrix_size

_SUMS = ("total", "totals", "grand total", "sum", "all")


def read_matrix(grid: Grid, reading: Reading) -> Draft:
    warnings: list[str] = []
    frame = find_frame(grid, warnings)
    cities, rows, columns = _axes(grid, frame, warnings)
    check_matrix_size(len(cities))
    offsets = _offsets(grid, frame, cities, rows, columns)
    glued = [strip.glued_from(frame.left) for strip in frame.body]
    notation = find_notation(glued, grid, reading.decimal, warnings)
    cells, targets = Cells.empty(len(cities)), np.array(columns)

    def place(i: int, k: int) -> str:
        arc = f"from {cities[rows[i]]!r} to {cities[columns[offsets[i] + k]]!r}"
        return f"{grid.cell(frame.body[i].number, frame.column(k))}, {arc}"

    for i, (row, offset) in enumerate(zip(rows, offsets, strict=True)):
        texts = glued[i].split(GLUE)[: len(columns) - offset]
        heads = targets[offset : offset + len(texts)]
        for own in np.flatnonzero(heads == row):
            texts[own] = "0"
        texts = notation.plain(texts, partial(place, i))
        cells.values[row, heads] = values = floats(texts, partial(place, i))
        cells.wide |= {(row, int(heads[k])): v for k, v in wide_numbers(texts, values).items()}
    if frame.rows and frame.columns and min(len(rows), len(columns)) < len(cities):
        _expect_triangle(cells, frame.rows, frame.columns)
    if cities[-1].lower() in _SUMS:
        warnings.append(f"{cities[-1]!r} was read as a city; if it holds sums, remove it")
    return Draft(cells, cities, warnings=warnings)


def _expect_triangle(cells: Cells, rows: list[str], columns: list[str]) -> None:
    """A city may lack a row or a column only because the other holds all of its distances."""
    given = np.isfinite(cells.values) & ~np.eye(len(cells.values), dtype=bool)
    if (np.triu(given).any() and np.tril(given).any()) or not (given | given.T).any(axis=0).all():
        raise naming.mismatch(rows, columns)


def _axes(grid: Grid, frame: Frame, warnings: list[str]) -> tuple[list[str], list[int], list[int]]:
    """The cities, and which of them each row and each column stands for."""
    size = len(frame.body)
    if frame.rows and frame.columns and len(frame.columns) <= 3 < size - 1:
        raise InputError(
            f"{grid.row(frame.header_line)}: the headings {quoted(frame.columns)} are not known, "
            f"and {size} rows make no matrix of them; {LIST_HINT}"
        )
    _check_names(frame.rows or [], [grid.row(strip.number) for strip in frame.body])
    columns = frame.columns or []
    _check_names(
        columns, [grid.cell(frame.header_line, frame.column(k)) for k in range(len(columns))]
    )
    plain = _is_plain([strip.at(frame.left + k) for k, strip in enumerate(frame.body[:50])])
    if frame.rows and frame.columns:
        return naming.match(frame.rows, frame.columns, plain, warnings)
    if size == len(columns) <= 3 and not plain:
        warnings.append(f"the table was read as a matrix, though it may be a list; {LIST_HINT}")
    side = None if frame.rows else _triangle_without_diagonal(frame)
    cities = frame.rows or frame.columns or [str(k) for k in range(size + bool(side))]
    if side and len(cities) == size + 1:
        warnings.append(f"the triangle has no diagonal, so its {size} rows are {size + 1} cities")
        inner, outer = list(range(size)), list(range(1, size + 1))
        if side == "lower":
            return cities, outer, inner
        # Under a header, the first city's empty column is still there.
        indented = frame.body[0].start > frame.left
        return cities, inner, [0, *outer] if indented else outer
    if len(cities) != size:
        raise InputError(
            f"{grid.row(frame.header_line)} has {len(cities)} headings, but {size} rows follow; "
            f"a matrix needs one row a city, and {LIST_HINT}"
        )
    return cities, list(range(size)), list(range(size))


def _check_names(names: list[str], places: list[str]) -> None:
    if "" in names:
        raise InputError(f"{places[names.index('')]} has no name; name every city or none")
    if repeat := first_repeat(names):
        raise InputError(
            f"{places[repeat[0]]} and {places[repeat[1]]} are both named "
            f"{quoted(names[repeat[0]])}; give each city its own name"
        )


def _is_plain(diagonal: list[str]) -> bool:
    """Whether cells are what people put on a diagonal: nothing, zero, or one large number."""
    figures = {cell for cell in diagonal if is_figure(cell) and cell.strip("0.,eE+-")}
    return not figures or (len(set(diagonal)) == 1 and len(diagonal[0]) > 2)


def _triangle_without_diagonal(frame: Frame) -> str | None:
    spans = [strip.span for strip in frame.body]
    rising = list(range(1, len(spans) + 1))
    if len(spans) < 2 or spans not in (rising, rising[::-1]):
        return None
    lower = spans == rising
    edge = [strip.at(strip.end - 1 if lower else strip.start) for strip in frame.body]
    return None if _is_plain(edge) else "lower" if lower else "upper"


def _offsets(
    grid: Grid, frame: Frame, cities: list[str], rows: list[int], columns: list[int]
) -> list[int]:
    """The column in which each row begins, which is the first but in a ragged upper triangle."""
    size, body = len(columns), frame.body
    widths = [min(size, max(0, strip.width - frame.left)) for strip in body]
    ends = [max(0, strip.end - frame.left) for strip in body]
    if max(ends) <= size and len(body) > 1:
        if {end - k for k, end in enumerate(ends)} in ({0}, {1}):
            return [0] * len(body)
        falling = {end + k for k, end in enumerate(ends)} in ({size}, {size - 1})
        # Empty cells that pad the rows are missing arcs, unless each row begins at the diagonal.
        pushed_left = size > 3 and _is_plain([strip.at(frame.left) for strip in body])
        if falling and (widths == ends or pushed_left):
            return [size - end for end in ends]
    for strip, row, width, end in zip(body, rows, widths, ends, strict=True):
        # An editor that trims a line takes an empty last cell of the diagonal with it.
        if end > size or width < size - (columns[-1] == row):
            hint = f", and {LIST_HINT}" if max(ends) <= 4 < size else ""
            raise InputError(
                f"{grid.row(strip.number)} (the row from {cities[row]!r}) has {max(end, width)} "
                f"distances, but there are {len(cities)} cities; a matrix needs one cell a city "
                f"in every row{hint}"
            )
    return [0] * len(body)
