"""The free MPS format, since the fixed one has no room for the names or the digits."""

import math
from collections.abc import Iterator
from decimal import Decimal

from mtzsolve.formats.models.program import Program, number_text

_SENSES = {"=": "E", "<=": "L", ">=": "G"}


def lines(program: Program) -> Iterator[str]:
    model, names = program.model, program.columns()
    costs = program.coefficients + [0] * model.n
    entries: list[list[tuple[str, int]]] = [[] for _ in names]
    # By convention, the objective's right-hand side is its constant negated.
    limits: list[tuple[str, Decimal | int]] = []
    if program.constant:
        limits.append(("total", program.constant.copy_negate()))
    yield from (f"* {note}" for note in program.notes)
    yield from ("NAME mtz", "ROWS", " N total")
    for row in program.rows():
        yield f" {_SENSES[row.sense]} {row.name}"
        limits.append((row.name, row.limit))
        for column, value in zip(row.columns, row.values, strict=True):
            entries[column].append((row.name, value))

    def columns(chosen: range) -> Iterator[str]:
        for j in chosen:
            yield f"    {names[j]} total {number_text(costs[j])}"
            yield from (f"    {names[j]} {name} {value}" for name, value in entries[j])

    integers = model.variables if model.integer_potentials else model.arc_count
    yield from ("COLUMNS", "    MARKER 'MARKER' 'INTORG'")
    yield from columns(range(integers))
    yield "    MARKER 'MARKER' 'INTEND'"
    yield from columns(range(integers, model.variables))
    yield "RHS"
    yield from (f"    RHS {name} {number_text(limit)}" for name, limit in limits)
    yield "BOUNDS"
    yield from (f" BV BOUND {name}" for name in names[: model.arc_count])
    for name in names[model.arc_count :]:
        yield from _bounds(name, *model.potential_range)
    yield "ENDATA"


def _bounds(name: str, lowest: float, highest: float) -> list[str]:
    """Both ends are stated, since some readers take an integer with no bounds for a binary."""
    if lowest == -math.inf:
        return [f" FR BOUND {name}"]
    upper = f" UP BOUND {name} {highest}" if highest < math.inf else f" PL BOUND {name}"
    return [f" LO BOUND {name} {lowest}", upper]
