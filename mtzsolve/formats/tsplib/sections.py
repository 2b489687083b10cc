"""The numbers in a TSPLIB file's sections."""

from collections.abc import Callable
from itertools import islice

import numpy as np

from mtzsolve.formats.numbers import Cells, floats, quoted
from mtzsolve.formats.tsplib.syntax import Section
from mtzsolve.problem.distances import Points
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.metrics import Metric
from mtzsolve.problem.values import make_points

# The columns that each layout lists for row i of n. A triangle by columns is the other by rows.
_SPANS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    "UPPER_ROW": lambda i, n: range(i + 1, n),
    "LOWER_ROW": lambda i, n: range(i),
    "UPPER_DIAG_ROW": lambda i, n: range(i, n),
    "LOWER_DIAG_ROW": lambda i, n: range(i + 1),
    "UPPER_COL": lambda i, n: range(i),
    "LOWER_COL": lambda i, n: range(i + 1, n),
    "UPPER_DIAG_COL": lambda i, n: range(i + 1),
    "LOWER_DIAG_COL": lambda i, n: range(i, n),
}


def read_weights(section: Section, layout: str, labels: list[str]) -> Cells:
    if layout not in _SPANS:
        fault = f"{quoted(layout)} is not known" if layout else "is missing"
        raise InputError(f"EDGE_WEIGHT_FORMAT {fault}; use one of {', '.join(_SPANS)}")
    size = len(labels)
    spans = [_SPANS[layout](i, size) for i in range(size)]
    cells, words, taken = Cells.empty(size), section.words(), 0

    def place(j: int) -> str:
        return f"{section.place(taken + j - span.start)}, from {labels[i]} to {labels[j]}"

    for i, span in enumerate(spans):
        texts = list(islice(words, len(span)))
        cells.put(i, span.start, texts, place)
        taken += len(texts)
    needed, found = sum(map(len, spans)), taken + sum(1 for _ in words)
    if found != needed:
        raise InputError(
            f"line {section.line}: {section.name} has {found} numbers, but a {layout} of "
            f"DIMENSION {size} needs {needed}; correct whichever is wrong"
        )
    if layout != "FULL_MATRIX":
        cells.copy_across(np.isnan(cells.values))
    return cells


def read_points(section: Section, size: int, metric: Metric, axes: int) -> tuple[list[str], Points]:
    """The node numbers and their coordinates, in the order of the file."""
    words, width = node_rows(section, size, axes), axes + 1
    labels = [_node(section, word, k * width) for k, word in enumerate(words[::width])]
    coordinates = floats(words, section.place).reshape(size, width)[:, 1:]
    return labels, make_points(coordinates, metric, lambda i: section.place(i * width))


def node_rows(section: Section, size: int, values: int) -> list[str]:
    """The words of a section that lists each node's number and so many values."""
    needed = size * (values + 1)
    words = list(islice(section.words(), needed + 2))
    if words[needed:] == ["-1"]:
        words.pop()
    if len(words) == needed:
        return words
    lines = [len(line.split()) for line in section.text.split("\n", 2 * size)]
    for offset, count in enumerate(lines[: 2 * size]):
        if count not in (0, values + 1):
            raise InputError(
                f"line {section.line + offset} has {count} numbers, but each line of "
                f"{section.name} needs {values + 1}, beginning with the node"
            )
    found = sum(1 for _ in section.words()) // (values + 1)
    raise InputError(
        f"line {section.line}: {section.name} has {found} nodes, but DIMENSION is {size}; "
        "correct whichever is wrong"
    )


def row_of(section: Section, nodes: list[str], labels: list[str], stride: int) -> list[int]:
    """The row of each node, which a section lists once, `stride` words apart."""
    left = {label: row for row, label in enumerate(labels)}
    rows = []
    for k, word in enumerate(nodes):
        node = _node(section, word, k * stride)
        if node not in left:
            fault = "is listed twice" if node in labels else "is not one of the nodes"
            raise InputError(f"{section.place(k * stride)}: node {node} in {section.name} {fault}")
        rows.append(left.pop(node))
    return rows


def _node(section: Section, word: str, position: int) -> str:
    if word.isascii() and word.isdigit():
        return word.lstrip("0") or "0"
    try:
        if float(word).is_integer() and float(word) >= 0:
            return str(int(float(word)))
    except ValueError:
        pass
    raise InputError(f"{section.place(position)}: {quoted(word)} is not a node number")
