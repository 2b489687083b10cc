"""What a model file holds."""

import math
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from mtzsolve.methods.mtz.model import Model


class Row(NamedTuple):
    name: str
    columns: list[int]
    values: list[int]
    sense: str
    limit: int


class Program(NamedTuple):
    """A model, the number that names each of its cities, its objective, and lines of comment."""

    model: Model
    numbers: np.ndarray
    coefficients: list[Decimal]
    constant: Decimal
    notes: list[str]

    def columns(self) -> list[str]:
        return self.model.column_names(self.numbers)

    def rows(self) -> Iterator[Row]:
        """Each row of a formulation is an equation, or has one limit."""
        for rows in self.model.families:
            for name, line in zip(rows.names(self.numbers), rows.lines(), strict=True):
                columns, values, lower, upper = line
                sense = "=" if lower == upper else "<=" if upper < math.inf else ">="
                yield Row(name, columns, values, sense, int(lower if sense == ">=" else upper))


def number_text(number: Decimal | int) -> str:
    """Every digit that counts, with an exponent only where the zeros would be too many."""
    if isinstance(number, int):
        return str(number)
    plain = f"{number:f}"
    plain = plain.rstrip("0").rstrip(".") if "." in plain else plain
    return plain if len(plain) <= 30 else f"{number:.20e}"
