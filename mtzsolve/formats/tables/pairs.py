"""A list of pairs of cities, each with its distance."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from unicodedata import normalize

import numpy as np

from mtzsolve.formats.draft import Draft, Reading
from mtzsolve.formats.numbers import NO_WAY, Cells, floats, quoted, wide_numbers
from mtzsolve.formats.tables.columns import Listing, find_columns
from mtzsolve.formats.tables.grid import GLUE, Line, is_figure
from mtzsolve.formats.tables.notation import find_notation
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.values import check_matrix_size

ENDS = (
    ("from", "origin", "source", "start", "src", "orig", "von", "var1", "node1", "i", "u"),
    ("to", "destination", "target", "end", "dst", "dest", "nach", "var2", "node2", "j", "v"),
)
_MEASURES = {
    "distances": ("distance", "distances", "dist", "km", "miles", "metres", "meters", "length"),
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


def read_pairs(listing: Listing, sample: list[Line], reading: Reading) -> Draft:
    tail, head = (find_columns(listing.header, names)[0] for names in ENDS)
    column, weights = _distance_column(listing, sample, (tail, head), reading.weights)
    warnings: list[str] = []
    arcs = _gather(listing, listing.rows(warnings), tail, head, column)
    labels, ends = _merge_twins(arcs, warnings)
    size, (tails, heads) = len(labels), ends.T
    check_matrix_size(size)

    def place(k: int) -> str:
        arc = f"from {labels[tails[k]]!r} to {labels[heads[k]]!r}"
        return f"{listing.grid.row(arcs.lines[k])}, {arc}"

    notation = find_notation(arcs.chunks, listing.grid, reading.decimal, warnings)
    cells, values = Cells.empty(size), np.empty(len(tails))
    for index, chunk in enumerate(arcs.chunks):
        start = index * _CHUNK

        def within(k: int, start: int = start) -> str:
            return place(start + k)

        texts = notation.plain(chunk.split(GLUE), within)
        values[start : start + len(texts)] = found = floats(texts, within)
        for k, whole in wide_numbers(texts, found).items():
            cells.wide[int(tails[start + k]), int(heads[start + k])] = whole
    cells.values[tails, heads] = values
    kept = cells.values[tails, heads]
    clash = (kept != values) & (np.isfinite(kept) | np.isfinite(values))
    if clash.any():
        k = int(clash.argmax())
        again = np.flatnonzero((tails == tails[k]) & (heads == heads[k]))[-1]
        raise InputError(
            f"{place(k)}: {listing.grid.row(arcs.lines[again])} gives it another distance; keep one"
        )
    listed = np.zeros((size, size), bool)
    listed[tails, heads] = True
    _fill_unlisted(cells, listed, reading.symmetric, warnings)
    return Draft(cells, labels, warnings=warnings, may_be_triangle=False, weights=weights)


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
    if offered:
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
    cells: Cells, listed: np.ndarray, symmetric: bool | None, warnings: list[str]
) -> None:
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


def _merge_twins(arcs: _Arcs, warnings: list[str]) -> tuple[list[str], np.ndarray]:
    """The cities and each row's ends, once `DEPOT` and `Depot` are one city.

    A list names each city many times, and a slip must not make a new one. Names that have a
    distance between them are meant to differ.
    """
    names, ends = list(arcs.cities), np.frombuffer(arcs.ends, np.int16).reshape(-1, 2)
    spellings: dict[str, list[int]] = {}
    for k, name in enumerate(names):
        key = " ".join(normalize("NFKC", name).casefold().rstrip(".").split())
        spellings.setdefault(key if len(key) > 2 else name, []).append(k)
    if len(spellings) == len(names):
        return names, ends
    uses, city = np.bincount(ends.ravel()), np.arange(len(names))
    for twins in spellings.values():
        if twins[1:] and not (np.isin(ends, twins).all(axis=1) & (np.ptp(ends, axis=1) > 0)).any():
            usual, *others = sorted(twins, key=lambda k: -uses[k])
            warnings += [f"{quoted(names[k])} was read as {quoted(names[usual])}" for k in others]
            names[twins[0]], city[twins] = names[usual], twins[0]
    kept, renumbered = np.unique(city, return_inverse=True)
    return [names[k] for k in kept], renumbered.astype(np.int16)[ends]
