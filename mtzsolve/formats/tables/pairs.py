"""A list of pairs of cities, each with its distance."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from mtzsolve.formats.draft import Draft, Reading
from mtzsolve.formats.numbers import NO_WAY, Cells, floats, wide_numbers
from mtzsolve.formats.tables.columns import Listing, find_columns, words
from mtzsolve.formats.tables.grid import GLUE, Line, is_figure
from mtzsolve.formats.tables.notation import find_notation
from mtzsolve.formats.tables.spellings import merge_spellings, warn_of_slip
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.values import check_matrix_size

ENDS = (
    ("from", "origin", "source", "start", "src", "orig", "von", "var1", "node1", "i", "u"),
    ("to", "destination", "target", "end", "dst", "dest", "nach", "var2", "node2", "j", "v"),
)
_MEASURES = {
    "distances": ("distance", "distances", "dist", "km", "miles", "meters", "length", "cost"),
    "durations": ("duration", "durations", "time", "minutes", "seconds", "hours", "min"),
}
_CHUNK = 2**14


@dataclass
class _Arcs:
    """The list as read: each row's line and ends, and the text of its distance in chunks."""

    cities: dict[str, int] = field(default_factory=dict)
    lines: "array[int]" = field(default_factory=lambda: array("i"))
    ends: "array[int]" = field(default_factory=lambda: array("h"))
    chunks: list[str] = field(default_factory=list)


def names_ends(header: list[str]) -> bool:
    tails, heads = (find_columns(header, names) for names in ENDS)
    return bool(tails and heads and tails != heads) and sum(map(bool, header)) > 2


def names_distance(heading: str) -> bool:
    return any(word in ("distance", "dist", "km", "cost", "weight") for word in words(heading)[:1])


def read_pairs(listing: Listing, sample: list[Line], reading: Reading) -> Draft:
    tail, head = (find_columns(listing.header, names)[0] for names in ENDS)
    column, weights = _distance_column(listing, sample, (tail, head), reading.weights)
    warnings: list[str] = []
    arcs = _gather(listing, listing.rows(warnings), tail, head, column)
    check_matrix_size(len(arcs.cities))
    ends = np.frombuffer(arcs.ends, np.int16).reshape(-1, 2)
    labels, ends = merge_spellings(list(arcs.cities), ends, warnings)
    warn_of_slip(labels, ends, warnings)

    def place(start: int, k: int) -> str:
        origin, destination = (labels[city] for city in ends[start + k])
        return f"{listing.grid.row(arcs.lines[start + k])}, from {origin!r} to {destination!r}"

    notation = find_notation(arcs.chunks, listing.grid, reading.decimal, warnings)
    cells, values = Cells.empty(len(labels)), np.empty(len(ends))
    for start, chunk in zip(range(0, len(ends), _CHUNK), arcs.chunks, strict=True):
        texts = notation.plain(chunk.split(GLUE), partial(place, start))
        values[start : start + _CHUNK] = found = floats(texts, partial(place, start))
        for k, whole in wide_numbers(texts, found).items():
            cells.wide[tuple(ends[start + k].tolist())] = whole
    cells.values[*ends.T] = values
    if clash := _first_clash(cells, ends, values):
        again = listing.grid.row(arcs.lines[clash[1]])
        raise InputError(f"{place(0, clash[0])}: {again} gives it another distance; keep one")
    _fill_unlisted(cells, ends, reading.symmetric, warnings)
    return Draft(cells, labels, warnings=warnings, may_be_triangle=False, weights=weights)


def _first_clash(cells: Cells, ends: np.ndarray, values: np.ndarray) -> tuple[int, int] | None:
    """A row whose distance was overwritten by another, and the row that did it."""
    kept = cells.values[*ends.T]
    lost = (kept != values) & (np.isfinite(kept) | np.isfinite(values))
    if not lost.any():
        return None
    row = int(lost.argmax())
    return row, int(np.flatnonzero((ends == ends[row]).all(axis=1))[-1])


def _distance_column(
    listing: Listing, sample: list[Line], ends: tuple[int, int], weights: str | None
) -> tuple[int, str | None]:
    """The column to use, and which of a distance and a duration it is if there are both."""
    offered = {
        measure: column
        for measure, names in _MEASURES.items()
        if (column := listing.column(names)) not in (None, *ends)
    }
    if weights == "durations" and list(offered) == ["distances"]:
        raise InputError("no column holds durations; head one 'duration', or drop --weights")
    if "distances" in offered or weights in offered:
        chosen = weights if weights in offered else next(iter(offered))
        return offered[chosen], chosen if len(offered) > 1 or chosen == weights else None
    others = [
        k
        for k, heading in enumerate(listing.header)
        if k not in ends
        and (heading or k)
        and any(is_figure("".join(row.cells[k : k + 1])) for row in sample)
    ]
    # What stands before the cities is a row number.
    others = [k for k in others if k > min(ends)] or others
    if len(others) != 1:
        raise InputError(
            f"{listing.grid.row(listing.after)}: it is not clear which column holds the "
            "distances; head that one 'distance'"
        )
    return others[0], None


def _gather(listing: Listing, rows: Iterator[Line], tail: int, head: int, column: int) -> _Arcs:
    arcs, texts = _Arcs(), []
    cities, ends = arcs.cities, arcs.ends
    for number, cells in rows:
        start, end = cells[tail], cells[head]
        if start not in cities or end not in cities:
            if not (start and end):
                raise InputError(f"{listing.grid.row(number)} lacks a city; name both ends")
            cities.setdefault(start, len(cities))
            cities.setdefault(end, len(cities))
            if len(cities) > limits.MATRIX_CITIES:
                check_matrix_size(len(cities))
        arcs.lines.append(number)
        ends.append(cities[start])
        ends.append(cities[end])
        texts.append("0" if start == end else cells[column])
        if len(texts) == _CHUNK:
            arcs.chunks.append(GLUE.join(texts))
            texts = []
    arcs.chunks += [GLUE.join(texts)] if texts else []
    return arcs


def _fill_unlisted(
    cells: Cells, ends: np.ndarray, symmetric: bool | None, warnings: list[str]
) -> None:
    listed = np.zeros_like(cells.values, bool)
    listed[*ends.T] = True
    np.fill_diagonal(listed, False)
    one_way = listed.T & ~listed
    if symmetric is None and one_way.any():
        if (listed & listed.T).any():
            warnings.append(
                f"some pairs are listed both ways, so the {np.count_nonzero(one_way):,} listed "
                "once hold one way only; pass --symmetric to mirror them"
            )
        else:
            symmetric = True
            warnings.append(
                "no pair is listed both ways, so each was mirrored; "
                "pass --directed if the distances hold one way only"
            )
    if symmetric:
        cells.copy_across(one_way)
        listed = listed | one_way
    cells.values[~listed] = NO_WAY
