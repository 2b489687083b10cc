"""Tells which kind of table a grid is, and reads it."""

from mtzsolve.formats.draft import Draft, NotAnInstance, Reading
from mtzsolve.formats.tables.columns import Listing
from mtzsolve.formats.tables.grid import Grid, Line, counts_up, is_figure, is_word, trimmed
from mtzsolve.formats.tables.matrix import read_matrix
from mtzsolve.formats.tables.pairs import names_ends, read_pairs
from mtzsolve.formats.tables.places import metric_of, read_places
from mtzsolve.problem.errors import InputError

# No list has more columns, and the header of a matrix is slow to take apart.
_WIDEST_LIST = 200


def read_table(grid: Grid, reading: Reading) -> Draft:
    told = reading.input_format if reading.input_format in ("matrix", "pairs", "places") else None
    if told == "matrix":
        return read_matrix(grid, reading)
    head = [Line(line.number, trimmed(line.cells)) for line in grid.head()]
    # A title may say "from" and "to" as well, so the row nearest to the data counts.
    for k in reversed(range(len(head))):
        cells, below = head[k].cells, head[k + 1 :]
        if len(cells) > _WIDEST_LIST or not (told or _may_head_a_list(grid, cells, below)):
            continue
        _refuse_reports(cells)
        if told != "places" and names_ends(cells):
            return read_pairs(Listing.under(grid, head[k], below), below, reading)
        if told != "pairs" and (metric := metric_of(cells)):
            return read_places(Listing.under(grid, head[k], below), metric, reading)
    if told == "places":
        raise InputError("no header names the columns lat and lon, or x and y; add one")
    if listing := _unheaded_pairs(grid, head, told == "pairs"):
        return read_pairs(listing, head, reading)
    return read_matrix(grid, reading)


def _may_head_a_list(grid: Grid, cells: list[str], below: list[Line]) -> bool:
    if sum(map(is_word, cells)) < 2 or any(is_figure(cell) and cell != "0" for cell in cells):
        return False
    if grid.separator == " " and below and len(below[0].cells) < len(cells):
        return False
    # Cities may be called X and Y.
    firsts = {line.cells[0] for line in below}
    if len(firsts.intersection(cells)) > 1:
        return False
    square = len(below) == len(cells) > 2 and all(len(line.cells) == len(cells) for line in below)
    return not (square and all(line.cells[k] in ("0", "0.0") for k, line in enumerate(below)))


def _refuse_reports(header: list[str]) -> None:
    headings = {cell.lower() for cell in header}
    if {"tour", "position"} <= headings:
        raise NotAnInstance("it is an itinerary, not an instance; `mtzsolve check` reads those")
    if headings & {"file", "instance"} and not (names_ends(header) or metric_of(header)):
        raise NotAnInstance("it is a list of files or results, not an instance")


def _unheaded_pairs(grid: Grid, head: list[Line], told: bool) -> Listing | None:
    """Rows of two names and a number are pairs, whatever stands above them."""
    rows = [line for line in head if len(line.cells) > 2 and not is_word(line.cells[-1])]
    if rows and rows[0].cells[-1] == "0":
        # pandas heads an unnamed column 0.
        later = {cell for line in rows[1:] for cell in line.cells[:-1]}
        names = rows[0].cells[-3:-1]
        rows = rows[not any(names) or (names[0] != names[1] and later.isdisjoint(names)) :]
    if not rows:
        return None
    numbered = len(rows[0].cells) == 4 and counts_up([line.cells[0] for line in rows])
    ends = [line.cells[numbered:-1] for line in rows]
    if not told:
        if len(rows) < 2 or any(len(pair) != 2 for pair in ends):
            return None
        named = 2 * sum(is_word(pair[1]) for pair in ends) > len(ends) + (len(ends) == 2)
        # A matrix or a list of places would name each row once.
        repeats = len({pair[0] for pair in ends}) < len(ends) > 3
        if not (
            named
            or (
                repeats
                and all(c.isdecimal() for pair in ends for c in pair)
                and rows[0] != head[0]
                and not any(head[0].cells[:2])
            )
        ):
            return None
    return Listing(grid, [""] * numbered + ["from", "to", "distance"], rows[0].number - 1)
