"""A list of places, by latitude and longitude or by x and y."""

import re
from itertools import islice

import numpy as np

from mtzsolve.formats.draft import Draft, Reading
from mtzsolve.formats.numbers import floats, is_number, quoted
from mtzsolve.formats.tables.columns import Listing, find_columns, words
from mtzsolve.formats.tables.grid import GLUE, Line, is_word
from mtzsolve.formats.tables.notation import find_notation
from mtzsolve.formats.tables.pairs import names_ends
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import first_repeat
from mtzsolve.problem.values import make_points

_AXES = {
    "haversine": (
        ("latitude", "lat", "latitud", "latitudine", "breitengrad", "breite"),
        ("longitude", "lon", "lng", "long", "longitud", "longitudine", "langengrad", "lange"),
    ),
    "euclidean": (("x", "xcoord", "easting"), ("y", "ycoord", "northing")),
}
_NAMES = ("name", "label", "city", "place", "location", "town", "site", "stop", "customer", "id")
_TIME_RULE = re.compile(
    r"window|^tw\b|(ready|due|start|end|service) time|due date|earliest|latest|^(ready|due)$"
)
_BEARING = re.compile(r"([\d.,]+)\s*°?\s*([NSEW])|(\S+?)\s*°")


def metric_of(header: list[str]) -> str | None:
    """The metric whose axes a row names, if it is the header of a list of places."""
    for metric, axes in _AXES.items():
        first, second = (find_columns(header, names) for names in axes)
        # A list of pairs may give the coordinates of both ends.
        if first and second and first != second and not (first[1:] and names_ends(header)):
            return metric
    return None


def read_places(listing: Listing, metric: str, reading: Reading) -> Draft:
    grid, warnings = listing.grid, list[str]()
    axes = [column for names in _AXES[metric] if (column := listing.column(names)) is not None]
    rows = list(islice(listing.rows(warnings), limits.COORDINATE_CITIES + 1))
    if len(rows) > limits.COORDINATE_CITIES:
        raise InputError(f"its places are past the limit of {limits.COORDINATE_CITIES:,} cities")
    _refuse_other_rules(listing, rows, reading, warnings)
    names = _names(listing, rows, axes)

    def row_place(i: int) -> str:
        return grid.row(rows[i].number) + (f" ({quoted(names[i])})" if names else "")

    def place(k: int) -> str:
        return f"{row_place(k // 2)}, {listing.header[axes[k % 2]]}"

    cells = [row.cells[axis] for row in rows for axis in axes]
    if metric == "haversine":
        cells = [cell if cell[-1:].isdigit() else _signed(cell) for cell in cells]
    small = metric == "haversine"
    notation = find_notation([GLUE.join(cells)], grid, reading.decimal, warnings, small)
    values = floats(notation.plain(cells, place), place)
    if not np.isfinite(values).all():
        raise InputError(f"{place(int(np.isfinite(values).argmin()))} is missing; fill it in")
    return Draft(make_points(values.reshape(-1, 2), metric, row_place), names, warnings=warnings)


def _signed(degrees: str) -> str:
    """4.2° W is -4.2."""
    found = _BEARING.fullmatch(degrees)
    if not found:
        return degrees
    return found[3] or ("-" if found[2] in "SW" else "") + found[1]


def _names(listing: Listing, rows: list[Line], axes: list[int]) -> list[str] | None:
    others = [
        k for k in range(len(listing.header)) if k not in axes and any(row.cells[k] for row in rows)
    ]
    headed = [others[k] for k in find_columns([listing.header[k] for k in others], _NAMES)]
    wordy = [k for k in others if rows and all(is_word(row.cells[k]) for row in rows[:20])]
    unheaded = [k for k in others[:1] if k == 0 and words(listing.header[0]) in ([], ["node"])]
    # Only a column that is plainly the names is held to having one for each place.
    usable = [
        k for k in wordy + unheaded if len({row.cells[k] for row in rows} - {""}) == len(rows)
    ]
    if not (headed or usable):
        return None
    column = (headed or usable)[0]
    names = [row.cells[column] for row in rows]
    if "" in names:
        raise InputError(f"{listing.grid.row(rows[names.index('')].number)} has no name; add one")
    if repeat := first_repeat(names):
        first, second = (listing.grid.row(rows[k].number) for k in repeat)
        raise InputError(
            f"{first} and {second} are both named {quoted(names[repeat[0]])}; "
            "give each city its own name"
        )
    return names


def _refuse_other_rules(
    listing: Listing, rows: list[Line], reading: Reading, warnings: list[str]
) -> None:
    for column, heading in enumerate(listing.header):
        title = " ".join(words(heading))
        cells = [row.cells[column] for row in rows]
        values = {float(cell) if is_number(cell) else cell for cell in cells if cell} - {0.0}
        if _TIME_RULE.search(title) and values:
            raise InputError(
                f"the column {quoted(heading)} asks for time windows or service times, which "
                "cannot be honoured; remove it"
            )
        if title.startswith("demand") and len(values) > 1 and not reading.ignore_demands:
            raise InputError(
                f"the column {quoted(heading)} has unequal demands, which a cap on cities cannot "
                "honour; pass --ignore-demands to use the distances alone"
            )
        if title == "z" and len(values) > 1:
            warnings.append(f"the column {quoted(heading)} was ignored; distances are in a plane")
