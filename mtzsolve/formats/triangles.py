"""Settles what a matrix's gaps mean: a mirrored triangle, or missing arcs."""

from collections.abc import Sequence

import numpy as np

from mtzsolve.formats.numbers import UNKNOWN, Cells
from mtzsolve.problem.distances import Table
from mtzsolve.problem.errors import InputError

# In a smaller matrix, a triangle of zeros or dashes may well be chance.
_TELLING_SIZE = 4


def settle(
    cells: Cells, labels: Sequence[str], symmetric: bool | None, warnings: list[str]
) -> Table:
    """Finish `cells` in place. `symmetric` is None unless the user or the format has said."""
    values = cells.values
    np.fill_diagonal(values, np.inf)
    if symmetric is not False:
        _mirror_triangle(cells, bool(symmetric), warnings)
    if symmetric:
        _mirror_gaps(cells, labels)
    empty = np.isnan(values)
    if empty.any():
        warnings.append(f"{_count(empty, 'empty cell', labels)} read as no arc")
    values[~np.isfinite(values)] = np.inf
    negative = values < 0
    if negative.any():
        value = np.format_float_positional(values.flat[negative.argmax()], trim="-")
        warnings.append(
            f"{_count(negative, 'negative distance', labels)} solved as given; "
            f"if {value} means no route, pass --no-arc {value}"
        )
    return Table(values, {arc: whole for arc, whole in cells.wide.items() if values[arc] < np.inf})


def _mirror_triangle(cells: Cells, told: bool, warnings: list[str]) -> None:
    values = cells.values
    telling, lower = len(values) >= _TELLING_SIZE, np.tri(len(values), k=-1, dtype=bool)
    for side, half in ("upper", lower.T), ("lower", lower):
        mine = values[half]
        given = np.isfinite(mine)
        if mine.any(where=given):
            continue
        other = values.T[half]
        other = other[np.isfinite(other)]
        if given.any():
            if not (other.any() and (told or (telling and given.all()))):
                continue
            if not told:
                raise InputError(
                    f"the {side} triangle is all zeros and the other is not; pass --symmetric to "
                    "mirror the other, or --directed if those distances really are zero"
                )
        elif not other.size:
            continue
        elif not told:
            if not (np.isnan(mine) | (telling & (mine == UNKNOWN))).all():
                if telling:
                    warnings.append(f"the {side} triangle has no arcs; --symmetric would fill it")
                continue
            warnings.append(
                f"the {side} triangle is empty, so the other was mirrored; "
                "pass --directed if the distances hold one way only"
            )
        cells.copy_across(half)
        return


def _mirror_gaps(cells: Cells, labels: Sequence[str]) -> None:
    values = cells.values
    cells.copy_across(np.isnan(values) | (values == UNKNOWN))
    clash = (values != values.T) & np.isfinite(values)
    if clash.any():
        i, j = divmod(int(clash.argmax()), len(values))
        raise InputError(
            f"--symmetric was given, but from {labels[i]!r} to {labels[j]!r} is "
            f"{values[i, j]:.15g} and back is {values[j, i]:.15g}; make them equal or drop it"
        )


def _count(marked: np.ndarray, noun: str, labels: Sequence[str]) -> str:
    i, j = divmod(int(marked.argmax()), len(marked))
    count, arc = np.count_nonzero(marked), f"from {labels[i]!r} to {labels[j]!r}"
    return f"1 {noun} ({arc}) was" if count == 1 else f"{count:,} {noun}s (first {arc}) were"
