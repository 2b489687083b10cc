"""The CPLEX LP format."""

import math
from collections.abc import Iterable, Iterator
from decimal import Decimal

from mtzsolve.formats.models.program import Program, number_text

_WIDTH = 100


def lines(program: Program) -> Iterator[str]:
    model, names = program.model, program.columns()
    # The format has no empty sums.
    nothing = [f"0 {names[-1]}"]
    yield from (f"\\ {note}" for note in program.notes)
    yield "Minimize"
    total = [*map(_term, program.coefficients, names)] or nothing
    constant = [_term(program.constant, "")] if program.constant else []
    yield from _wrapped(["total:", *total, *constant])
    yield "Subject To"
    for row in program.rows():
        terms = [_term(value, names[j]) for j, value in zip(row.columns, row.values, strict=True)]
        yield from _wrapped([f"{row.name}:", *(terms or nothing), f"{row.sense} {row.limit}"])
    yield "Bounds"
    (lowest, highest), potentials = model.potential_range, names[model.arc_count :]
    for name in potentials:
        if highest < math.inf:
            yield f" {lowest} <= {name} <= {highest}"
        else:
            yield f" {name} >= {lowest}" if lowest > -math.inf else f" {name} free"
    if model.arc_count:
        yield "Binaries"
        yield from _wrapped(names[: model.arc_count])
    if model.integer_potentials:
        yield "Generals"
        yield from _wrapped(potentials)
    yield "End"


def _term(value: Decimal | int, name: str) -> str:
    sign, size = "-" if value < 0 else "+", number_text(value).lstrip("-")
    return f"{sign} {name}" if name and size == "1" else f"{sign} {size} {name}".rstrip()


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if len(line) + len(word) >= _WIDTH:
            yield line
            line = "  "
        line += f" {word.removeprefix('+ ') if line.endswith(':') else word}"
    yield line
