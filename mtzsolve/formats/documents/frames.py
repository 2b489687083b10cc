"""The JSON that pandas and R write for a data frame, which is a table by another name."""

from typing import Any

import numpy as np

from mtzsolve.formats.documents.rows import texts
from mtzsolve.formats.documents.tree import is_list
from mtzsolve.formats.draft import Draft, Reading
from mtzsolve.formats.numbers import Cells
from mtzsolve.formats.tables.grid import GLUE, Grid, Line
from mtzsolve.formats.tables.instance import read_table
from mtzsolve.problem.errors import InputError


def read_frame(tree: Any, reading: Reading) -> Draft | None:
    """Read records, `orient="split"` or an object of columns. Anything else gives None."""
    if isinstance(tree, list) and all(isinstance(record, dict) for record in tree):
        header = list(dict.fromkeys(key for record in tree[:100] for key in record))
        return _read([header, *([row.get(key, "") for key in header] for row in tree)], reading)
    if not isinstance(tree, dict):
        return None
    if tree.keys() == {"columns", "index", "data"} and all(map(is_list, tree.values())):
        if not all(map(is_list, tree["data"])):
            return None
        rows = zip(tree["index"], tree["data"], strict=False)
        return _read([["", *tree["columns"]], *([name, *row] for name, row in rows)], reading)
    if len(tree) < 2 or not all(_is_column(column) for column in tree.values()):
        return None
    index = list(dict.fromkeys(name for column in tree.values() for name in column))
    if len(tree) * len(index) > 100 * sum(map(len, tree.values())):
        return None
    if set(index) == set(tree):
        index = list(tree)
    body = ([name, *(column.get(name, "") for column in tree.values())] for name in index)
    draft = _read([["", *tree], *body], reading)
    if isinstance(draft.distances, Cells) and draft.may_be_triangle:
        _refuse_one_way(draft.distances.values, reading)
    return draft


def _is_column(value: Any) -> bool:
    return isinstance(value, dict) and not any(
        is_list(cell) or isinstance(cell, dict) for cell in value.values()
    )


def _read(rows: list[list[Any]], reading: Reading) -> Draft:
    lines = [
        Line(number, cells)
        for number, row in enumerate(rows)
        if any(cells := [cell.replace(GLUE, "").strip() for cell in texts(row)])
    ]
    return read_table(Grid(lambda: iter(lines), ",", "record"), reading)


def _refuse_one_way(values: np.ndarray, reading: Reading) -> None:
    if not (reading.symmetric or np.array_equal(values, values.T, equal_nan=True)):
        raise InputError(
            "the outer keys could be where each distance starts or, as pandas writes them, where "
            "it ends; give `cities` and `distances` as rows, or use to_json(orient='split')"
        )
