"""Tells which kind of table a grid is, and reads it."""

from mtzsolve.formats.draft import Draft, NotAnInstance, Reading
from mtzsolve.formats.tables.columns import Listing
from mtzsolve.formats.tables.grid import Grid, Line, counts_up, is_figure, is_word, trimmed
from mtzsolve.formats.tables.matrix import read_matrix
from mtzsolve.formats.tables.pairs import names_distance, names_ends, read_pairs
from mtzsolve.formats.tables.places import metric_of, read_places
from mtzsolve.problem.errors import InputError

# No list has more columns, and the header of a matrix is slow to take apart.
_WIDEST_LIST = 200
# With this many rows under it, the head of a grid may not hold them all.
_TALL = 30


def read_table(grid: Grid, reading: Reading) -> Draft:
    told = reading.input_format if reading.input_format in ("matrix", "pairs", "places") else None
    if told == "matrix":
        return read_matrix(grid, reading)
    head = [Line(line.number, trimmed(line.cells)) for line in grid.head()]
    for k, line in enumerate(head):
        cells, below = line.cells, head[k + 1 :]
        if not _may_be_headings(grid, head, k) or (not told and _names_cities(cells, below)):
            continue
        _refuse_reports(cells)
        if told != "pairs" and (metric := metric_of(cells)):
            return read_places(Listing.under(grid, line, below), metric, reading)
        if told != "places" and names_ends(cells):
            return read_pairs(Listing.under(grid, line, below), below, reading)
    if told == "places":
        raise InputError("no header names the columns lat and lon, or x and y; add one")
    if listing := _unheaded_pairs(grid, head, told == "pairs"):
        return read_pairs(listing, head, reading)
    return read_matrix(grid, reading)


def _may_be_headings(grid: Grid, head: list[Line], k: int) -> bool:
    cells, following = head[k].cells, head[k + 1].cells if head[k + 1 :] else head[k].cells
    # pandas heads an unnamed column 0.
    headings = cells[:-1] if k == 0 and cells[-1] == "0" else cells
    if len(cells) > _WIDEST_LIST or any(map(is_figure, headings)):
        return False
    # A title may say "from" and "to" as well.
    if not any(map(is_figure, following)) and following is not cells:
        if grid.separator == " " or _is_list_header(following[:_WIDEST_LIST]):
            return False
    elif grid.separator == " " and len(following) < len(cells):
        return False
    return sum(map(is_word, cells)) > 1


def _is_list_header(cells: list[str]) -> bool:
    return bool(names_ends(cells) or metric_of(cells))


def _names_cities(cells: list[str], below: list[Line]) -> bool:
    """Whether a row is the header of a matrix, whose cities may be called X and Y."""
    firsts = [line.cells[0] for line in below]
    if len(set(firsts).intersection(filter(None, cells))) > 1:
        return True
    skip = not cells[0]
    size = len(cells) - skip
    if size < 3 or min(size, _TALL) != min(len(below), _TALL) or (counts_up(firsts) and not skip):
        return False
    diagonal = ("".join(line.cells[skip + k : skip + k + 1]) for k, line in enumerate(below[:size]))
    return all(cell in ("0", "0.0", "", "-") for cell in diagonal)


def _refuse_reports(header: list[str]) -> None:
    headings = {cell.lower() for cell in header}
    if {"tour", "position"} <= headings:
        raise NotAnInstance("it is an itinerary, not an instance; `mtzsolve check` reads those")
    if headings & {"file", "instance"} and not _is_list_header(header):
        raise NotAnInstance("it is a list of files or results, not an instance")


def _unheaded_pairs(grid: Grid, head: list[Line], told: bool) -> Listing | None:
    """Rows of two names and a number are pairs, whatever stands above them."""
    rows = [line for line in head if len(line.cells) > 2 and not is_word(line.cells[-1])]
    by_pandas = bool(rows) and _is_stacked_header(rows[0].cells, rows[1:])
    rows = rows[by_pandas:]
    if not rows:
        return None
    numbered = len(rows[0].cells) == 4 and counts_up([line.cells[0] for line in rows])
    ends = [line.cells[numbered:-1] for line in rows]
    if not told:
        if any(len(pair) != 2 for pair in ends) or len(rows) < min(2, len(head)):
            return None
        named = 2 * sum(is_word(pair[1]) for pair in ends) > len(ends)
        above = [line.cells for line in head if line.number < rows[0].number][-1:]
        measured = any(len(cells) > 2 and names_distance(cells[-1]) for cells in above)
        if not (named or by_pandas or measured):
            return None
    # A first row whose distance is mistyped is no header.
    cities = {city for pair in ends for city in pair}
    first = next(
        line for line in head if line is rows[0] or _is_pair(line.cells[numbered:], cities)
    )
    return Listing(grid, [""] * numbered + ["from", "to", "distance"], first.number - 1)


def _is_stacked_header(cells: list[str], below: list[Line]) -> bool:
    """pandas heads a stacked matrix `,,0` or `level_0,level_1,0`."""
    names = cells[-3:-1]
    return cells[-1] == "0" and names in (["", ""], ["level_0", "level_1"]) and len(below) > 3


def _is_pair(cells: list[str], cities: set[str]) -> bool:
    return len(cells) in (2, 3) and not cities.isdisjoint(cells[:2])
