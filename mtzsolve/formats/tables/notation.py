"""Settles a table's decimal mark, and rewrites its numbers as Python reads them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mtzsolve.formats.numbers import is_number, quoted
from mtzsolve.formats.tables.grid import GLUE, Grid, is_figure
from mtzsolve.problem.errors import InputError

_SIGN = r"[-+\N{MINUS SIGN}]?"
_SPACING = re.compile(r"['’\s]")


def _written_with(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping}'’\s]\d{{3}})+|\d*"
    return re.compile(rf"{_SIGN}(?:{whole})(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?")


_FORMS = {".": _written_with(".", ","), ",": _written_with(",", ".")}
_ROWS = {mark: re.compile(f"(?:{form.pattern}(?:{GLUE}|$))++") for mark, form in _FORMS.items()}
_BARE_ROW = re.compile(rf"[-+0-9,{GLUE}]*")
# A mark that cannot be parting thousands, or else is not the only one in its number.
_TELLING = re.compile(rf"[.,](?:(?!\d{{3}}(?:{GLUE}|$))|(?<=\d{{4}}.)|(?<!\d.)|(?<=\b0.))")
_WHOLE = re.compile(rf"(?:^|{GLUE})[1-9]\d*(?:$|{GLUE})")


@dataclass(frozen=True)
class Notation:
    """`native` is for a workbook, whose true numbers arrive with a point whatever the mark."""

    mark: str
    native: bool = False

    def plain(self, cells: list[str], place: Callable[[int], str]) -> list[str]:
        """Cells that are not numbers are left for the caller to judge."""
        joined = GLUE.join(cells)
        grouping = "," if self.mark == "." else "."
        grouped = not joined.isascii() or any(mark in joined for mark in (grouping, " ", "'"))
        if not (grouped or "," in joined):
            return cells
        if not self.native and (_ROWS[self.mark] if grouped else _BARE_ROW).fullmatch(joined):
            return self._rewritten(joined, grouped).split(GLUE)
        return [self._plain(cell, k, place) for k, cell in enumerate(cells)]

    def _rewritten(self, text: str, grouped: bool = True) -> str:
        if grouped:
            text = _SPACING.sub("", text).replace("," if self.mark == "." else ".", "")
        return text.replace(",", ".")

    def _plain(self, cell: str, position: int, place: Callable[[int], str]) -> str:
        if not is_figure(cell) or (self.native and is_number(cell)):
            return cell
        if not _FORMS[self.mark].fullmatch(cell):
            name = "point" if self.mark == "." else "comma"
            raise InputError(
                f"{place(position)}: {quoted(cell)} does not fit the decimal {name} of the other "
                "numbers; write them all one way"
            )
        return self._rewritten(cell)


def find_notation(
    rows: Sequence[str], grid: Grid, told: str | None, warnings: list[str], small: bool = False
) -> Notation:
    """`rows` holds the numbers, glued. `small` says that none can reach a thousand."""
    native = grid.separator is None
    if told:
        return Notation("." if told == "point" else ",", native)
    doubtful = None
    for row in rows:
        if "," not in row and (native or "." not in row):
            continue
        if doubtful and not _TELLING.search(row):
            continue
        for cell in row.split(GLUE):
            if ("," in cell or ("." in cell and not native)) and is_figure(cell):
                marks = [mark for mark, form in _FORMS.items() if form.fullmatch(cell)]
                if len(marks) == 1:
                    return Notation(marks[0], native)
                doubtful = doubtful or (cell if marks else None)
    if doubtful is None:
        return Notation(".", native)
    mark = "," if "," in doubtful else "."
    if not small:
        _judge(doubtful, mark, any(map(_WHOLE.search, rows)), grid.separator, warnings)
    return Notation(mark, native)


def _judge(cell: str, mark: str, mixed: bool, separator: str | None, warnings: list[str]) -> None:
    """Every mark has three digits after it. `mixed` says that whole numbers stand beside them."""
    other = "comma" if mark == "." else "point"
    if mark == "." and not (mixed and separator in (";", "\t")):
        return
    if (mark, separator) in ((",", ";"), (".", "\t")):
        warnings.append(
            f"{cell} was read as a decimal; if it means {cell.replace(mark, '')}, "
            f"pass --decimal {other}"
        )
        return
    raise InputError(
        f"{cell} is ambiguous: pass --decimal {other} if it means {cell.replace(mark, '')}, "
        f"or --decimal {'point' if mark == '.' else 'comma'} if it is a decimal"
    )
