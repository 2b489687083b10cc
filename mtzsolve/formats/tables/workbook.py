"""The sheets of an .xlsx workbook, as grids."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from mtzsolve.formats.draft import NotAnInstance
from mtzsolve.formats.source import check_bytes
from mtzsolve.formats.tables.grid import GLUE, Grid, Line, is_figure
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError

_BLOCK = 2**22
_MOST_CELLS = (limits.MATRIX_CITIES + 100) ** 2
_FILLED_CELL = rb"""c\s(?:[^<>]*\s)?r=["']([A-Za-z]{1,7})(\d{1,10})["'][^<>/]*>"""
_CELL = re.compile(rb"[<:]" + _FILLED_CELL)
# calamine hands over an error, and a formula that was never worked out, as an empty cell.
_FAULT = re.compile(
    b"<" + _FILLED_CELL + rb'(?:(?<=t="e">)(?:<f[^<]*(?:</f>)?)?<v>([^<]*)|'
    rb'(?<!t="str">)<f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>)'
)


def read_sheet(data: bytes) -> tuple[str, Grid, list[str]]:
    """The first visible sheet with a table of numbers: its name, its grid, and the other names."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_bytes(sum(part.file_size for part in archive.infolist()), " once unpacked")
            if "xl/workbook.xml" not in archive.namelist():
                raise NotAnInstance("it is an archive but not an .xlsx workbook; save it as one")
            return _first_table(archive, CalamineWorkbook.from_filelike(io.BytesIO(data)))
    except BaseException as error:
        # A panic in calamine is not an Exception.
        damaged = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if isinstance(error, InputError | MemoryError) or not damaged:
            raise
        raise InputError(f"the workbook is damaged ({error}); save it again") from None


def _first_table(archive: zipfile.ZipFile, book: CalamineWorkbook) -> tuple[str, Grid, list[str]]:
    names = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    parts = _parts(archive)
    for k, name in enumerate(names):
        faults = _survey(archive, parts[name], name)
        sheet = book.get_sheet_by_name(name)
        if sheet.start is None:
            continue
        grid = Grid(partial(_lines, sheet, faults), None, "row")
        if sum(any(map(is_figure, line.cells)) for line in grid.head()) > 1 or faults:
            later = [n for n in names[k + 1 :] if _CELL.search(archive.open(parts[n]).read(2**16))]
            return name, grid, later
    raise InputError("the workbook is empty of distances: no sheet has a table of numbers")


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where in the archive each sheet is."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    return {
        sheet.attrib["name"]: posixpath.join("/xl", targets[value]).lstrip("/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, value in sheet.attrib.items()
        if key.endswith("}id")
    }


def _survey(archive: zipfile.ZipFile, part: str, name: str) -> dict[int, dict[int, str]]:
    """Check a sheet's extent, all of which calamine allocates, and find its faulty cells."""
    height = width = 0
    faults: dict[int, dict[int, str]] = {}
    with archive.open(part) as file:
        block = b""
        while more := file.read(_BLOCK):
            block = block[-1000:] + more
            if found := _CELL.findall(block):
                letters, numbers = zip(*found, strict=True)
                width = max(width, *(_column(column) + 1 for column in set(letters)))
                height = max(height, *map(int, set(numbers)))
            if height * width > _MOST_CELLS:
                raise InputError(
                    f"sheet {name!r} spans {height:,} rows and {width:,} columns, past the limit "
                    f"of {limits.MATRIX_CITIES:,} cities in a matrix; clear any stray cells"
                )
            if b"<f" in block or b't="e"' in block:
                for column, number, error, formula in _FAULT.findall(block):
                    shown = (error or b"=" + formula).decode(errors="replace")
                    faults.setdefault(int(number), {})[_column(column)] = shown
    return faults


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**k for k, code in enumerate(letters.upper()[::-1])) - 1


def _lines(sheet: Any, faults: dict[int, dict[int, str]]) -> Iterator[Line]:
    # The rows begin at the top of the sheet, but at its first column with a value.
    margin = [""] * sheet.start[1]
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = margin + [*map(_text, row)]
        for column, shown in faults.get(number, {}).items():
            cells += [""] * (column + 1 - len(cells))
            cells[column] = cells[column] or shown
        if any(cells):
            yield Line(number, cells)


def _text(value: object) -> str:
    if isinstance(value, float):
        # A spreadsheet shows 15 digits, and beyond them is the noise of its arithmetic.
        return f"{value:.0f}" if value.is_integer() else f"{value:.15g}"
    return str(value).replace(GLUE, "").strip()
