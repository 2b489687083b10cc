"""CVRPLIB's solutions and TSPLIB's tours."""

import re
from itertools import groupby

from mtzsolve.formats.itineraries.listed import Listed, by_node, from_one, from_zero, skipping_base
from mtzsolve.problem.errors import InputError

ROUTE = re.compile(r"^[ \t]*Route *#? *\d+ *:(.*)", re.IGNORECASE | re.MULTILINE)
_COST = re.compile(r"\s*Cost[\s:=]+(\S+)", re.IGNORECASE)
TOUR_SECTION = re.compile(r"^[ \t]*TOUR_SECTION[ \t:]*", re.IGNORECASE | re.MULTILINE)


def parse_sol(text: str) -> Listed:
    listed = Listed([], (skipping_base,))
    for number, line in enumerate(text.split("\n"), 1):
        if route := ROUTE.match(line):
            listed.tours.append(_numbers(route[1]))
        elif cost := _COST.match(line):
            listed.total = cost[1]
        elif re.match(r"\s*(\d|route\b)", line, re.IGNORECASE):
            raise InputError(f"line {number} is not a route; write it as 'Route #1: 3 1 2'")
    return listed


def parse_tour(text: str) -> Listed:
    """Each tour ends with -1."""
    section = re.split(r"(?i)\bEOF\b", TOUR_SECTION.split(text, 1)[1])[0]
    runs = groupby(_numbers(section), lambda word: word == "-1")
    tours = [list(words) for is_end, words in runs if not is_end]
    return Listed(tours, (by_node, from_zero, from_one), is_walk=True)


def parse_concorde(text: str) -> Listed | None:
    """The number of cities, and then each city once, counting from 0."""
    first, _, rest = text.strip().partition("\n")
    rows = rest.split()
    if first.strip() == str(len(rows)) and sorted(rows) == sorted(map(str, range(len(rows)))):
        return Listed([rows], (from_zero,), is_walk=True)
    return None


def _numbers(text: str) -> list[str]:
    return [re.sub(r"^0+(?=\d)", "", word) for word in text.replace(",", " ").split()]
