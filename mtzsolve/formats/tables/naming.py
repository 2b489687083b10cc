"""Tells names from distances, and matches a matrix's columns to its rows."""

import re
import unicodedata
from collections.abc import Callable

from mtzsolve.formats.numbers import MISSING, is_number, quoted
from mtzsolve.formats.tables.grid import counts_up, is_word
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import suggestion

# What R, pandas and spreadsheets call rows and columns that have no names.
_STAND_IN = re.compile(r"(?:[VX]|Column ?|Col ?|Unnamed: |\[,?)?(\d+)(?:,?\])?")
# Numbers this many times any distance are postcodes or the like.
_OUT_OF_SCALE = 5


def are_names(cells: list[str], distances: list[str]) -> bool:
    """Whether a row or column that could be distances is plainly not."""
    if len(set(cells)) < len(cells) or "" in cells:
        return False
    if counts_up(cells) or any(is_word(cell) or re.match(r"0\d", cell) for cell in cells):
        return True
    largest = max((abs(float(cell)) for cell in distances if is_number(cell)), default=0)
    return all(cell.isdecimal() and float(cell) > _OUT_OF_SCALE * largest > 0 for cell in cells)


def is_bordered(
    top: list[str], side: list[str], inner: list[list[str]], warnings: list[str]
) -> bool:
    """Whether numbers along the top and down the side are names. `inner` has the first rows.

    A symmetric matrix also repeats its first row down its side. What gives names away is a
    corner unlike the rest of the diagonal.
    """
    corner, names = "".join(top[:1]), top[1:]
    diagonal = {"".join(row[k : k + 1]) for k, row in enumerate(inner)}
    if not (is_word(corner) or corner.lower() in MISSING):
        if len(names) > 3 and names == side and counts_up(top):
            warnings.append(
                "the first row and column were read as distances; if they number the cities, "
                "empty the top left cell"
            )
        return False
    if len(names) != len(side) or "" in names:
        return False
    if sorted(names) != sorted(side):
        numbered = counts_up(names) and counts_up(side)
        return (
            numbered
            or (not corner and diagonal <= {"0", "0.0"})
            and 2 * len(set(names) & set(side)) >= len(side)
        )
    if corner not in diagonal or (names != side and len(names) > 2):
        return True
    if len(set(names)) < len(names) or not all(name.isdecimal() or is_word(name) for name in names):
        return False
    square = [row[: len(inner)] for row in inner]
    lopsided = square != [list(column) for column in zip(*square, strict=False)]
    if lopsided or are_names(names, [cell for row in inner for cell in row]):
        warnings.append("the first row and column were read as names; if not, put 0 top left")
        return True
    if len(names) > 3 and names == sorted(names, key=float):
        raise InputError(
            "the first row and column could be names or distances; put a word such as 'from' in "
            "the top left cell if they are names, or 0 if they are distances"
        )
    warnings.append("the first row and column were read as distances; if not, put a word top left")
    return False


def regroup(words: list[str], names: list[str]) -> list[str]:
    """Join the words of a header that blanks have parted back into the rows' names."""
    known, longest = set(names), max(name.count(" ") for name in names) + 1
    cells, k = [], 0
    while k < len(words):
        count = next((c for c in range(longest, 1, -1) if " ".join(words[k : k + c]) in known), 1)
        cells.append(" ".join(words[k : k + count]))
        k += count
    return cells


def match(
    rows: list[str], columns: list[str], plain_diagonal: bool, warnings: list[str]
) -> tuple[list[str], list[int], list[int]]:
    """The cities, and which of them each row and each column stands for."""
    in_order = list(range(len(rows)))
    keys: tuple[Callable[[str], str], ...] = (str, _loose)
    for key in keys:
        row_of = {key(name): k for k, name in enumerate(rows)}
        if len(row_of) == len(rows) and sorted(map(key, columns)) == sorted(row_of):
            return rows, in_order, [row_of[key(name)] for name in columns]
    if len(rows) == len(columns):
        if _stand_ins(columns) or _stand_ins(rows):
            return rows if _stand_ins(columns) else columns, in_order, in_order
        if plain_diagonal and not set(map(_loose, rows)) & set(map(_loose, columns)):
            warnings.append("no column is named as a row is, so they were matched in order")
            return rows, in_order, in_order
    # A mileage chart leaves out the row and the column that would be empty.
    for first, second in (columns, rows), (rows, columns):
        cities = first + second[-1:] if first[1:] == second[:-1] else first
        if second in (cities[1:], cities[:-1]) and len(set(cities)) == len(cities) > 2:
            index = {city: k for k, city in enumerate(cities)}
            return cities, [index[name] for name in rows], [index[name] for name in columns]
    raise mismatch(rows, columns)


def mismatch(rows: list[str], columns: list[str]) -> InputError:
    only_rows, only_columns = _without(rows, columns), _without(columns, rows)
    if only_columns:
        hint = suggestion(only_columns[0], only_rows) or "; give each city a row and a column"
        return InputError(f"the column {quoted(only_columns[0])} has no row of that name{hint}")
    return InputError(f"the row {quoted(only_rows[0])} has no column of that name; add one")


def _without(names: list[str], others: list[str]) -> list[str]:
    taken = set(others)
    return [name for name in names if name not in taken]


def _stand_ins(names: list[str]) -> bool:
    numbers = [found[1] if (found := _STAND_IN.fullmatch(name)) else "" for name in names]
    return counts_up(numbers) and numbers[0] in ("0", "1")


def _loose(name: str) -> str:
    """R writes `Mill Lane` as `Mill.Lane` and `101` as `X101` in a header."""
    plain = re.sub(r"^[XV](?=\d)|(?<=\d)\.0$", "", unicodedata.normalize("NFKC", name))
    return re.sub(r"[\W_]", "", plain.casefold())
