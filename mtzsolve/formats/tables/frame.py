"""Finds a matrix within a grid: past its titles, its header and its row names, up to its notes."""

from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from mtzsolve.formats.tables import naming
from mtzsolve.formats.tables.grid import (
    GLUE,
    HEAD_ROWS,
    Grid,
    Line,
    counts_up,
    is_figure,
    is_word,
    trimmed,
)
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.values import check_matrix_size

# A row is judged by this many of its cells.
_SAMPLE = 12


class Strip(NamedTuple):
    """A row, glued. Its filled cells lie in `start:end`, and `some` are the first few of them."""

    number: int
    glued: str
    width: int
    start: int
    end: int
    some: list[str]

    @classmethod
    def of(cls, number: int, cells: list[str]) -> "Strip":
        filled = [*filter(None, cells)]
        start = cells.index(filled[0]) if filled else 0
        return cls(
            number, GLUE.join(cells), len(cells), start, len(trimmed(cells)), filled[:_SAMPLE]
        )

    def cells(self) -> list[str]:
        return self.glued.split(GLUE)

    def at(self, column: int) -> str:
        return self.glued.split(GLUE, column + 1)[column] if column < self.width else ""

    @property
    def figures(self) -> int:
        return sum(map(is_figure, self.some))

    @property
    def words(self) -> int:
        # People cross out the diagonal.
        return sum(is_word(cell) and cell not in "xX" for cell in self.some)

    @property
    def is_data(self) -> bool:
        return self.words <= min(self.figures, len(self.some) // 2) or not self.words


@dataclass
class Frame:
    """The distances begin at column `left` of each strip in `body`."""

    body: list[Strip]
    left: int
    rows: list[str] | None = None
    columns: list[str] | None = None
    header_line: int = 0


def find_frame(grid: Grid, warnings: list[str]) -> Frame:
    strips = _strips(grid)
    data = [strip for strip in strips if strip.is_data and strip.figures]
    if not data:
        raise _no_numbers(grid, strips)
    widest = max(strip.end - strip.start for strip in data)
    wide = next(strip for strip in data if 2 * (strip.end - strip.start) >= widest)
    above = strips[: strips.index(wide)]
    heads = {strip.some[0] for strip in strips[len(above) :]}
    header = next((s for s in above[::-1] if _is_header(s, widest, heads, grid)), None)
    body = _body(strips, header, wide)
    if names := _names_on_diagonal(body):
        return Frame(body, body[0].start, names)
    left = _name_column(body)
    if left is None:
        return _frame_numbers(grid, body, header, warnings)
    if header is None and _heads_the_rest(body, left):
        header, body = body[0], body[1:]
    return _with_row_names(grid, body, left, header)


def _strips(grid: Grid) -> list[Strip]:
    strips = []
    for line in grid.lines():
        strips.append(Strip.of(*(_with_whole_name(line) if grid.separator == " " else line)))
        if len(strips) > limits.MATRIX_CITIES + HEAD_ROWS:
            raise InputError(
                f"its rows are past the limit: a matrix holds at most {limits.MATRIX_CITIES:,} "
                "cities, and a list needs a header such as name,lat,lon or from,to,distance"
            )
        if (span := strips[-1].end - strips[-1].start) > limits.MATRIX_CITIES + 2:
            check_matrix_size(span - is_word(strips[-1].some[0]))
    return strips


def _with_whole_name(line: Line) -> Line:
    """Where blanks part the cells, they have also parted the words of a name."""
    name = list(takewhile(lambda cell: is_word(cell) and cell not in "xX", line.cells))
    rest = line.cells[len(name) :]
    if len(name) < 2 or not rest or any(map(is_word, rest[:_SAMPLE])) or len(name) > 5:
        return line
    return Line(line.number, [" ".join(name), *rest])


def _no_numbers(grid: Grid, strips: list[Strip]) -> InputError:
    cells = ((strip, cell) for strip in strips[1:] for cell in strip.some[1:])
    for strip, cell in cells:
        if is_word(cell) and any(map(str.isdigit, cell[:2])):
            place = grid.cell(strip.number, strip.cells().index(cell))
            return InputError(f"{place}: {cell[:60]!r} is not a number; give plain numbers")
    return InputError("it holds no distances: neither a matrix, a list of pairs nor of places")


def _is_header(strip: Strip, widest: int, heads: set[str], grid: Grid) -> bool:
    if strip.is_data or len(strip.some) < 2:
        return False
    if len(heads.intersection(strip.some)) > 1:
        return True
    span = strip.end - strip.start
    return abs(span - widest) <= 1 or (span > widest and grid.separator != " ")


def _body(strips: list[Strip], header: Strip | None, wide: Strip) -> list[Strip]:
    """The rows with distances, and the bare names that begin or end a triangle."""
    first = strips.index(header) + 1 if header else 0
    last = max(k for k, strip in enumerate(strips) if strip.figures and strip.is_data)
    rest = strips[strips.index(wide) : last + 1]
    named = 2 * sum(is_word(strip.some[0]) for strip in rest) > len(rest)
    known = set(header.cells()) if header else set()

    def belongs(strip: Strip, neighbour: Strip) -> bool:
        if strip.some[0] in known or not strip.words:
            return True
        if strip.figures:
            return named and (strip.is_data or bool(header))
        beside = abs(strip.number - neighbour.number) == 1
        return (
            beside
            and len(strip.some) - strip.words == 1
            or (beside and len(strip.some) == 1 and len(neighbour.some) == 2)
        )

    top = strips.index(wide)
    while top > first and (belongs(strips[top - 1], strips[top]) or _is_within(strips[top - 1])):
        top -= 1
    while last + 1 < len(strips) and belongs(strips[last + 1], strips[last]):
        last += 1
    body = strips[top : last + 1]
    # Many programs want the number of cities first.
    counted = body[0].some == [str(len(body) - 1)] and body[1].end - body[1].start >= len(body) - 1
    return body[1:] if counted and len(body) > 3 else body


def _is_within(strip: Strip) -> bool:
    """A short row that begins with a number is data, however mistyped."""
    return is_figure(strip.some[0]) and strip.is_data


def _names_on_diagonal(body: list[Strip]) -> list[str] | None:
    """A road atlas ends each row with its city, or begins each a step further in."""
    left = body[0].start
    names = [strip.at(left + k) for k, strip in enumerate(body)]
    return names if all(map(is_word, names)) and len(set(names)) == len(names) > 2 else None


def _name_column(body: list[Strip]) -> int | None:
    """The column of names in words. Row numbers or one side heading may stand before it."""
    left = min(strip.start for strip in body)
    for column in left, left + 1:
        cells = [strip.at(column) for strip in body]
        if 2 * sum(is_word(cell) and cell not in "xX" for cell in cells) >= len(cells) > 1:
            if len(body) > 2 or all(map(is_word, cells)) or body[0].at(left + 1):
                return column
        if not (counts_up(cells) or sum(map(bool, cells)) == 1):
            break
    return None


def _heads_the_rest(body: list[Strip], left: int) -> bool:
    """Whether the first row is a header after all, of numbers or of names such as NA."""
    names = [strip.at(left) for strip in body[1:]]
    cells = trimmed(body[0].cells()[left:])
    return (
        not cells[0]
        or sorted(cells[-len(names) :]) == sorted(names)
        or (counts_up(cells) and len(cells) == len(names))
    )


def _with_row_names(grid: Grid, body: list[Strip], left: int, header: Strip | None) -> Frame:
    rows = [strip.at(left) for strip in body]
    if header is None:
        return Frame(body, left + 1, rows)
    cells = trimmed(header.cells()[left:])
    if grid.separator == " ":
        cells = naming.regroup(cells, rows)
    if cells:
        widest = max(strip.end for strip in body) - left - 1
        cornered = not cells[0] or cells[0] in cells[1:] and len(cells) > len(rows)
        cells = cells[cornered or (cells[0] not in rows and len(cells) > widest) :]
    return Frame(body, left + 1, rows, cells, header.number)


def _frame_numbers(
    grid: Grid, body: list[Strip], header: Strip | None, warnings: list[str]
) -> Frame:
    """No column is of words, but the first row or column may still be names."""
    left = min(strip.start for strip in [*body, *filter(None, [header])])
    width = max(strip.end for strip in body) - left
    top = trimmed(body[0].cells()[left:])
    side = [strip.at(left) for strip in body]
    inner = [cell for strip in body[1:_SAMPLE] for cell in strip.cells()[left + 1 :]]
    if len(body) > 2 and naming.is_bordered(
        top, side[1:], [strip.cells()[left + 1 :] for strip in body[1:_SAMPLE]], warnings
    ):
        return _with_row_names(grid, body[1:], left, body[0])
    if header:
        names = trimmed(header.cells()[left:])
        if (
            width > len(body)
            or not names[0]
            or (len(names) > len(body) and all(side) and side[0] in names)
        ):
            return _with_row_names(grid, body, left, header)
        return Frame(body, left, None, names, header.number)
    if len(body) == width + 1 == len(top) + 1 and naming.are_names(top, inner):
        return Frame(body[1:], left, None, top, body[0].number)
    if len(body) == width == len(top) + 1 and sorted(top) == sorted(side[1:]):
        return _with_row_names(grid, body[1:], left, body[0])
    if width == len(body) + 1 and naming.are_names(side, inner):
        return _with_row_names(grid, body, left, None)
    return Frame(body, left)
