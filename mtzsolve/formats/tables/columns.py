"""A list with a header, whose columns are found by name."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mtzsolve.formats.numbers import quoted
from mtzsolve.formats.tables.grid import Grid, Line, counts_up, is_figure, is_word, trimmed
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import unaccented


def words(heading: str) -> list[str]:
    """The words of a heading, in lower case and without accents: `fromCity (km)` has three."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", heading[:200])
    return re.findall(r"[^\W_]+", unaccented(spaced.casefold()))


def find_columns(header: Sequence[str], names: Sequence[str]) -> list[int]:
    """The columns headed by the first of `names` that heads any, or else that hold it as a word."""
    headings = [words(heading) for heading in header]
    for whole in True, False:
        for name in names:
            found = [
                k for k, its in enumerate(headings) if ([name] == its if whole else name in its)
            ]
            if found:
                return found
    return []


@dataclass(frozen=True)
class Listing:
    """The rows of `grid` after line `after`. `header` has one heading a cell."""

    grid: Grid
    header: list[str]
    after: int

    @classmethod
    def under(cls, grid: Grid, header: Line, below: list[Line]) -> "Listing":
        headings = trimmed(header.cells)
        rows = [trimmed(line.cells) for line in below]
        if rows and all(len(row) == len(headings) + 1 for row in rows):
            # R leaves out the heading of its row names.
            firsts = [row[0] for row in rows]
            only_names = all(is_word(row[0]) and len(row) == 3 for row in rows)
            if only_names or (counts_up(firsts) and firsts[0] in "01"):
                headings = ["", *headings]
        return cls(grid, headings, header.number)

    def column(self, names: Sequence[str]) -> int | None:
        found = find_columns(self.header, names)
        if len(found) > 1:
            first, second = (quoted(self.header[k]) for k in found[:2])
            raise InputError(
                f"{self.grid.row(self.after)}: the columns {first} and {second} could each be "
                f"the {names[0]}; rename or remove one"
            )
        return found[0] if found else None

    def rows(self, warnings: list[str]) -> Iterator[Line]:
        """Each row, as wide as the header. Notes below a gap at the end are passed over."""
        width, last = len(self.header), self.after
        notes: list[Line] = []
        for line in self.grid.lines():
            number, cells = line
            if number <= self.after:
                continue
            if notes or (number > last + 1 and self._is_note(cells)):
                if self._is_note(cells):
                    notes.append(line)
                    continue
                yield from map(self._fitted, notes)
                notes = []
            last = number
            yield line if len(cells) == width else self._fitted(line)
        if notes:
            note = quoted(" ".join(filter(None, notes[0].cells)))
            warnings.append(f"{self.grid.row(notes[0].number)} ({note}) was taken for a note")

    def _is_note(self, cells: list[str]) -> bool:
        lone = self.grid.separator == " " or sum(map(bool, cells)) == 1
        return lone and not any(map(is_figure, cells))

    def _fitted(self, line: Line) -> Line:
        width, cells = len(self.header), trimmed(line.cells)
        if len(cells) > width:
            raise InputError(
                f"{self.grid.row(line.number)} has {len(cells)} cells, but the header has {width}; "
                "put quotes around a cell that holds the separator"
            )
        return Line(line.number, cells + [""] * (width - len(cells)))
