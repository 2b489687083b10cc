"""Tours as a file lists them, and the ways in which its words may stand for cities."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from mtzsolve.formats.numbers import quoted
from mtzsolve.formats.outputs import node_numbers, spreadsheet_text
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.instance import Instance
from mtzsolve.problem.itinerary import Tours
from mtzsolve.problem.labels import suggestion

Numbering = Callable[[Instance], dict[str, int]]
# Suggestions are slow, and a file for another instance needs thousands.
_SUGGESTIONS = 5


def by_label(instance: Instance) -> dict[str, int]:
    return {city: row for row, city in enumerate(instance.cities)}


def by_cell(instance: Instance) -> dict[str, int]:
    """Labels as they come out of a table, which may be our own CSV."""
    labels = [re.sub(r"\r\n?", "\n", city) for city in instance.cities]
    plain = {label.strip(): row for row, label in enumerate(labels)}
    return plain | {spreadsheet_text(label).strip(): row for row, label in enumerate(labels)}


def by_node(instance: Instance) -> dict[str, int]:
    return {node: row for row, node in enumerate(node_numbers(instance))}


def from_zero(instance: Instance) -> dict[str, int]:
    return {str(row): row for row in range(instance.n + 1)}


def from_one(instance: Instance) -> dict[str, int]:
    return {str(row + 1): row for row in range(instance.n + 1)}


def skipping_base(instance: Instance) -> dict[str, int]:
    """CVRPLIB's numbers: the base is 0, and the others count from 1 in file order."""
    base = instance.base_row
    return {str(0 if row == base else row + (row < base)): row for row in range(instance.n + 1)}


@dataclass
class Listed:
    """`numberings` has the format's own first, and then those that other tools use in it."""

    tours: list[list[str]]
    numberings: Sequence[Numbering]
    # A walk may begin anywhere, and each return to the base ends a tour.
    is_walk: bool = False
    # The tours came as legs, so each must hold the base at its ends.
    has_ends: bool = False
    faults: list[str] = field(default_factory=list)
    total: str | None = None
    source: str = ""
    # Keywords of `read`, if the file is one of our results.
    problem: dict[str, Any] = field(default_factory=dict)

    def options_under(self, given: dict[str, Any]) -> dict[str, Any]:
        """The options that the file records, where `given` does not override them."""
        return self.problem | ({"symmetric": None} if given.get("directed") else {}) | given

    def resolve(self, instance: Instance) -> tuple[Tours, list[str]]:
        """The tours as rows without the base, and the faults that rows cannot show."""
        rows = self._numbering(instance)
        words = dict.fromkeys(word for tour in self.tours for word in tour)
        faults = self.faults + [
            f"{quoted(word)} is not one of the cities"
            + (suggestion(word, rows) if k < _SUGGESTIONS and not word.isdecimal() else "")
            for k, word in enumerate(word for word in words if word not in rows)
        ]
        tours = [[rows[word] for word in tour if word in rows] for tour in self.tours]
        if words and not any(tours) and not any(map(str.isdecimal, words)):
            raise InputError(f"{self.source}: it names none of the cities; {faults[0]}")
        # Legs that close a loop may begin anywhere on it.
        is_loop = self.is_walk and all(tour[:1] == tour[-1:] for tour in tours)
        if self.has_ends and not (is_loop and instance.base_row in sum(tours, [])):
            faults += _loose_ends(tours, instance)
        if self.is_walk and len(tours) == 1:
            if instance.base_row in tours[0]:
                return _split(tours[0], instance.base_row), faults
            if self.numberings[0] is by_node:
                faults.append(f"the tour never visits the base {instance.base!r}")
        return [_between(tour, instance.base_row) for tour in tours], faults

    def _numbering(self, instance: Instance) -> dict[str, int]:
        """Another numbering is taken only if the first fails and it accounts for every city."""
        words = {word for tour in self.tours for word in tour}
        first, *others = (numbering(instance) for numbering in self.numberings)
        if words <= first.keys():
            return first
        others = [rows for rows in others if words <= rows.keys()]
        for rows in others:
            if len({rows[word] for word in words} - {instance.base_row}) == instance.n:
                return rows
        return others[0] if others and words.isdisjoint(first) else first


def _loose_ends(tours: Tours, instance: Instance) -> list[str]:
    faults, base = [], [instance.base_row]
    for number, tour in enumerate(tours, 1):
        if tour[:1] != base:
            faults.append(f"tour {number} does not leave from the base {instance.base!r}")
        if tour[-1:] != base and not instance.open:
            faults.append(f"tour {number} has no leg home; pass --open if it needs none")
    return faults


def _between(tour: list[int], base: int) -> list[int]:
    tour = tour[tour[:1] == [base] :]
    return tour[:-1] if tour[-1:] == [base] else tour


def _split(walk: list[int], base: int) -> Tours:
    if len(walk) > 1 and walk[0] == walk[-1]:
        walk = walk[:-1]
    start = walk.index(base)
    tours: Tours = []
    for row in walk[start:] + walk[:start]:
        if row == base:
            tours.append([])
        else:
            tours[-1].append(row)
    return tours
