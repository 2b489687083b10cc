"""Parts a matrix's names from its distances."""

from dataclasses import dataclass, replace

from mtzsolve.formats.tables import numbered
from mtzsolve.formats.tables.grid import Grid, counts_up, is_figure, is_word, trimmed
from mtzsolve.formats.tables.strips import SAMPLE, Strip, find_rows, is_name


@dataclass
class Frame:
    """The distances begin at column `left` of each strip in `body`."""

    body: list[Strip]
    left: int
    rows: list[str] | None = None
    columns: list[str] | None = None
    header_line: int = 0
    # Where in the file each column was, if they have been rearranged.
    origins: list[int] | None = None

    def column(self, k: int) -> int:
        """The file's column for the k-th distance of a row."""
        return self.origins[self.left + k] if self.origins else self.left + k


def find_frame(grid: Grid, warnings: list[str]) -> Frame:
    header, body = find_rows(grid)
    if names := _names_on_diagonal(body):
        return Frame(body, body[0].start, names)
    if header and grid.separator != " " and (order := _names_first(header, body)):
        header, *body = (strip.rearranged(order) for strip in (header, *body))
        return replace(_with_row_names(grid, header, body, 0), origins=order)
    left = _name_column(body)
    if left is None:
        left = min(strip.start for strip in ([header, *body] if header else body))
        if header and not _has_row_numbers(header, body, left):
            return Frame(body, left, None, trimmed(header.cells(left)), header.number)
        if not header:
            return _without_words(grid, body, left, warnings)
    if not header and _heads_the_rest(body, left):
        header, body = body[0], body[1:]
    return _with_row_names(grid, header, body, left)


def _names_on_diagonal(body: list[Strip]) -> list[str] | None:
    """A road atlas writes each city at the end of its row, or a step further in than the last."""
    names = [strip.at(body[0].start + k) for k, strip in enumerate(body)]
    return names if all(map(is_word, names)) and len(set(names)) == len(names) > 2 else None


def _names_first(header: Strip, body: list[Strip]) -> list[int] | None:
    """The columns to keep, if the names are not on the left or remarks stand beside the matrix."""
    headings = header.cells()
    edges = {k for s in body for k in (s.start, s.start + 1, s.end - 1) if is_name(s.at(k))}
    if len(edges) > SAMPLE:
        return None
    columns = {k: [strip.at(k) for strip in body] for k in sorted(edges)}
    known = set(headings) - {""}
    side = next((k for k, its in columns.items() if 2 * len(known & {*its}) > len(body)), None)
    if side is None or header.at(side) in columns[side] or all(k <= side < 2 for k in edges):
        return None
    aside = {
        k
        for k, cells in columns.items()
        if header.at(k) not in columns[side] and not any(map(is_figure, cells))
    }
    left, right = min(s.start for s in body), max(s.end for s in (header, *body))
    kept = [k for k in range(min(left, header.start), right) if k != side and k not in aside]
    return [side, *kept] if aside - {side} or side == right - 1 else None


def _name_column(body: list[Strip]) -> int | None:
    """The column of names in words. Row numbers or one side heading may stand before it."""
    left = min(strip.start for strip in body)
    for column in left, left + 1:
        cells = [strip.at(column) for strip in body]
        if 2 * sum(map(is_name, cells)) > len(cells):
            return column
        if not (counts_up(cells) or sum(map(bool, cells)) == 1):
            break
    return None


def _has_row_numbers(header: Strip, body: list[Strip], left: int) -> bool:
    """Whether the first column under a header in words names the rows, though it has few words."""
    names, side = trimmed(header.cells(left)), [strip.at(left) for strip in body]
    if not names[0] or sorted(names[-len(side) :]) == sorted(side):
        return True
    return max(strip.end for strip in body) - left > len(body) and numbered.are_names(side, [])


def _heads_the_rest(body: list[Strip], left: int) -> bool:
    """Whether the first row is a header after all, of numbers or of names such as NA."""
    names = [strip.at(left) for strip in body[1:]]
    cells = trimmed(body[0].cells(left))
    if len(cells) - len(names) not in (0, 1) or not names:
        return False
    tail = cells[-len(names) :]
    return not cells[0] or sorted(tail) == sorted(names) or (tail == cells and counts_up(cells))


def _with_row_names(grid: Grid, header: Strip | None, body: list[Strip], left: int) -> Frame:
    rows = [strip.at(left) for strip in body]
    if header is None:
        return Frame(body, left + 1, rows)
    cells = trimmed(header.cells(left))
    if grid.separator == " ":
        cells = _regroup(cells, rows)
    # R writes no corner above the names of the rows.
    widest = max(strip.end for strip in body) - left - 1
    if cells and (not cells[0] or len(cells) > (len(rows) if cells[0] in rows else widest)):
        cells = cells[1:]
    return Frame(body, left + 1, rows, cells, header.number)


def _regroup(words: list[str], names: list[str]) -> list[str]:
    """Join the words of a header that blanks have parted back into the rows' names."""
    known, longest = set(names), max(name.count(" ") for name in names) + 1
    cells, k = [], 0
    while k < len(words):
        count = next((c for c in range(longest, 1, -1) if " ".join(words[k : k + c]) in known), 1)
        cells.append(" ".join(words[k : k + count]))
        k += count
    return cells


def _without_words(grid: Grid, body: list[Strip], left: int, warnings: list[str]) -> Frame:
    """The first row or column may be names all the same."""
    height, width = len(body), max(strip.end for strip in body) - left
    top, side = trimmed(body[0].cells(left)), [strip.at(left) for strip in body]
    inner = [strip.cells(left + 1) for strip in body[1:SAMPLE]]
    bordered = height > 2 and numbered.is_bordered(top, side[1:], inner, warnings)
    cornerless = height == len(top) + 1 > 2 and sorted(top) == sorted(side[1:])
    if bordered or (cornerless and numbered.are_names(top, inner)):
        return _with_row_names(grid, body[0], body[1:], left)
    if height == width + 1 == len(top) + 1 and numbered.are_names(top, inner):
        return Frame(body[1:], left, None, top, body[0].number)
    if width == height + 1 and numbered.are_names(side, inner):
        return _with_row_names(grid, None, body, left)
    return Frame(body, left)
