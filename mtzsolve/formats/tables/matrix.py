"""A matrix in a table, square or triangular, with or without names."""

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
    glued = [strip.glued_from(frame.left) for strip in frame.body]
    notation = find_notation(glued, grid, reading.decimal, warnings)
    offsets = _offsets(grid, frame, cities, rows, columns)
    cells, targets = Cells.empty(len(cities)), np.array(columns)
    diagonal = {city: k for k, city in enumerate(columns)}

    def place(k: int) -> str:
        arc = f"from {cities[row]!r} to {cities[columns[offset + k]]!r}"
        return f"{grid.cell(strip.number, frame.column(k))}, {arc}"

    for strip, row, offset, text in zip(frame.body, rows, offsets, glued, strict=True):  # noqa: B007
        texts = text.split(GLUE)[: len(columns) - offset]
        if 0 <= (own := diagonal.get(row, -1) - offset) < len(texts):
            texts[own] = "0"
        texts = notation.plain(texts, place)
        values = floats(texts, place)
        cells.values[row, targets[offset : offset + len(texts)]] = values
        cells.wide |= {
            (row, columns[offset + k]): v for k, v in wide_numbers(texts, values).items()
        }
    if frame.rows and frame.columns and min(len(rows), len(columns)) < len(cities):
        given = np.isfinite(cells.values)
        if np.triu(given, 1).any() and np.tril(given, -1).any():
            raise naming.mismatch(frame.rows, frame.columns)
    if cities[-1].lower() in _SUMS:
        warnings.append(f"{cities[-1]!r} was read as a city; if it holds sums, remove it")
    return Draft(cells, cities, warnings=warnings)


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
    if frame.rows and frame.columns:
        diagonal = [strip.at(frame.left + k) for k, strip in enumerate(frame.body[:50])]
        return naming.match(frame.rows, frame.columns, _is_plain(diagonal), warnings)
    side = None if frame.rows else _triangle_without_diagonal(frame)
    cities = frame.rows or frame.columns or [str(k) for k in range(size + bool(side))]
    if side and len(cities) == size + 1:
        warnings.append(f"the triangle has no diagonal, so its {size} rows are {size + 1} cities")
        inner, outer = list(range(size)), list(range(1, size + 1))
        if side == "lower":
            return cities, outer, inner
        return (
            cities,
            inner,
            [0, *outer] if min(s.start for s in frame.body) > frame.left else outer,
        )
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
    spans = [strip.end - strip.start for strip in frame.body]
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
    steps = {end - k for k, end in enumerate(ends)}
    if max(ends) <= size and len(body) > 1:
        if steps in ({0}, {1}):
            return [0] * len(body)
        if {end + k for k, end in enumerate(ends)} in ({size}, {size - 1}) and (
            widths == ends or (size > 3 and _is_plain([strip.at(frame.left) for strip in body]))
        ):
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
