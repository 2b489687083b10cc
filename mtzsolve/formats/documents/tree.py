"""The tree that both YAML and JSON are parsed into: dicts, lists, Rows and text.

Every scalar stays text, as it was typed, until its key says what it is.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from mtzsolve.formats.numbers import quoted
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.values import check_matrix_size, check_points_size

_NULLS = ("", "~", "null", "Null", "NULL")
# Numbers, and the letters of null, NaN and Infinity.
_FLAT_LIST = re.compile(r"\[\s*+([-+.0-9nNI~][-+.0-9eE, \t\nnulaNAIfity~]*+)\]")
# A routing service lists each waypoint twice, and has up to two tables.
_MOST_ROWS = 2 * limits.COORDINATE_CITIES


class Row:
    """A list of scalars that may be numbers, in one string, which takes a tenth of the memory."""

    __slots__ = ("line", "text")

    def __init__(self, text: str, line: int) -> None:
        self.text, self.line = text.rstrip().removesuffix(","), line

    def __len__(self) -> int:
        return self.text.count(",") + 1

    def __iter__(self) -> Iterator[str]:
        items = list(map(str.strip, self.text.split(",")))
        if "" in items:
            raise InputError(f"line {self.line}: two commas have nothing between; put null there")
        return iter(items)

    def __repr__(self) -> str:
        return f"[{self.text}]"


def lift_rows(
    text: str, stand_in: str, opens_string: Callable[[str], bool] = lambda passed: False
) -> tuple[str, list[Row]]:
    """Take the flat lists of numbers out of a text, so that its parser never sees their cells.

    Each leaves `stand_in % its index`, and every line keeps its number. `opens_string` says
    whether a stretch of text crosses an odd number of quotes.
    """
    pieces: list[str] = []
    rows: list[Row] = []
    position, line, in_string = 0, 1, False
    for found in _FLAT_LIST.finditer(text):
        passed, whole, position = text[position : found.start()], found[0], found.end()
        line += passed.count("\n")
        in_string ^= opens_string(passed)
        breaks = whole.count("\n")
        if in_string:
            pieces += passed, whole
        else:
            pieces += passed, stand_in % len(rows), "\n" * breaks
            rows.append(Row(found[1], line))
            check_length(len(rows[-1]))
        line += breaks
        if len(rows) > _MOST_ROWS:
            check_points_size(text.count("[") - 1)
    return "".join([*pieces, text[position:]]), rows


def is_list(value: object) -> bool:
    return isinstance(value, list | Row)


def is_null(value: object) -> bool:
    return value is None or (isinstance(value, str) and value in _NULLS)


def as_text(value: object) -> str:
    """A scalar as it was typed. JSON's parser has already turned three of them into objects."""
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    return value if isinstance(value, str) else quoted(value)


def mapping(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quoted(key)} is given twice; keep one")
        found[key] = value
    return found


def check_length(length: int) -> None:
    """No list of scalars in an instance is longer than its list of cities."""
    if length > limits.COORDINATE_CITIES:
        raise InputError(
            f"a list is past the limit of {limits.COORDINATE_CITIES:,} cities by coordinates, "
            f"or {limits.MATRIX_CITIES:,} in a matrix"
        )


def check_width(row: Any) -> None:
    """Refuse an oversized matrix at its first row."""
    if is_list(row) and len(row) > limits.MATRIX_CITIES:
        check_matrix_size(len(row))


def check_depth(depth: int) -> None:
    if depth > limits.NESTING_LEVELS:
        raise InputError(f"its nesting is past the limit of {limits.NESTING_LEVELS} levels")
