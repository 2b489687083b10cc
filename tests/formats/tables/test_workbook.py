import datetime
import io
import zipfile
from operator import gt

import pandas as pd
import pytest

from tests.formats.samples import (
    BOTH_WAYS,
    NAMES,
    ONE_WAY,
    assert_reads,
    load,
    masked,
    named,
    refusal,
    workbook,
)


def with_cell(value):
    rows = named(ONE_WAY)
    rows[3][4] = value
    return workbook(Roads=rows)


@pytest.mark.parametrize("options", [{}, {"startrow": 3, "startcol": 2}, {"index": False}])
def test_what_pandas_writes(options):
    data = io.BytesIO()
    pd.DataFrame(ONE_WAY, NAMES, NAMES).to_excel(data, engine="openpyxl", **options)
    assert_reads(load(data.getvalue(), "no-extension"), ONE_WAY, NAMES)


def test_numbers_as_names_have_no_decimals():
    instance = load(workbook(Roads=named(ONE_WAY, [101, 102, 103, 104, 105])))
    assert_reads(instance, ONE_WAY, ["101", "102", "103", "104", "105"])


def test_a_triangle_and_a_list():
    assert_reads(load(workbook(Roads=named(masked(BOTH_WAYS, gt)))), BOTH_WAYS, NAMES)
    places = [["name", "x", "y"], ["A", 0, 0], ["B", 3, 4]]
    assert_reads(load(workbook(Places=places)), [[0, 5], [5, 0]], ["A", "B"])


@pytest.mark.parametrize("cell", ["59", " 59,0 ", 58.99999999999999])
def test_numbers_typed_as_text_or_worked_out(cell):
    assert_reads(load(with_cell(cell)), ONE_WAY)


def test_a_cover_sheet_is_passed_over_and_a_later_table_is_mentioned():
    data = workbook(Cover=[["Roads", 2024]], Empty=[], Km=named(ONE_WAY), Minutes=BOTH_WAYS)
    instance = load(data)
    assert_reads(instance, ONE_WAY)
    assert "'Km'" in instance.warnings[0] and "'Minutes'" in instance.warnings[0]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=B2+1", datetime.date(2024, 5, 9), True])
def test_a_cell_without_a_number_is_never_a_missing_arc(cell):
    message = refusal(with_cell(cell), "roads.xlsx")
    assert "sheet 'Roads': cell E4, from 'Mill Lane' to 'Quay'" in message


def test_cells_are_named_where_they_stand():
    rows = [[], [], *(["", "", *row] for row in ([0, 1, 2], [3, 0, "?"], [4, 5, 0]))]
    assert "cell E4" in refusal(workbook(Roads=rows))


def test_a_far_cell_is_refused_before_the_sheet_is_allocated():
    packed, data = zipfile.ZipFile(io.BytesIO(workbook(Roads=ONE_WAY))), io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in packed.namelist():
            archive.writestr(name, packed.read(name).replace(b'r="E5"', b'r="XFD1048576"'))
    assert "limit" in refusal(data.getvalue())


def test_a_workbook_that_is_cut_short():
    assert "damaged" in refusal(with_cell(1)[:-200], "roads.xlsx")
