"""Reads a TSPLIB or CVRPLIB instance."""

from contextlib import suppress
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from mtzsolve.formats.draft import Draft, NotAnInstance, Reading
from mtzsolve.formats.numbers import is_number, quoted
from mtzsolve.formats.tsplib.sections import node_rows, read_points, read_weights, row_of
from mtzsolve.formats.tsplib.syntax import Parts, Section, split_parts
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import suggestion
from mtzsolve.problem.metrics import Metric
from mtzsolve.problem.values import check_matrix_size, check_points_size

_TYPES = ("TSP", "ATSP", "CVRP", "ACVRP", "VRP")
# Each distance's metric, and its coordinates a node.
_METRICS = {
    "EUC_2D": (Metric.EUC, 2),
    "EUC_3D": (Metric.EUC, 3),
    "CEIL_2D": (Metric.CEIL, 2),
    "MAN_2D": (Metric.MAN, 2),
    "MAN_3D": (Metric.MAN, 3),
    "MAX_2D": (Metric.MAX, 2),
    "MAX_3D": (Metric.MAX, 3),
    "ATT": (Metric.ATT, 2),
    "GEO": (Metric.GEO, 2),
    "EXACT_2D": (Metric.euclidean, 2),
}
_KNOWN = (
    *("NAME", "TYPE", "COMMENT", "DIMENSION", "CAPACITY", "VEHICLES", "SALESMEN"),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    *("DEMAND_SECTION", "DEPOT_SECTION", "BEST_KNOWN", "OPTIMUM"),
)
_REFUSED = {
    "FIXED_EDGES": "fixed edges",
    "DISTANCE": "a limit on a tour's distance",
    "VEHICLES_MAX_D": "a limit on a tour's distance or duration",
    "TIME_WINDOW": "time windows",
    "RELEASE_TIME": "release times",
    "SERVICE_TIME": "service times",
    "PICKUP": "pickups and deliveries",
    "BACKHAUL": "backhauls",
    "PRIZE": "prizes",
    "EDGE_DATA": "a list of allowed edges",
}


def read_tsplib(text: str, reading: Reading) -> Draft:
    parts = split_parts(text)
    _refuse_other_rules(parts)
    kind = parts.word("EDGE_WEIGHT_TYPE", "EXPLICIT" * ("EDGE_WEIGHT_SECTION" in parts.sections))
    size = _count(parts, "DIMENSION")
    if kind == "EXPLICIT":
        check_matrix_size(size)
        draft = _explicit(parts, size)
    elif kind in _METRICS:
        check_points_size(size)
        if "EDGE_WEIGHT_SECTION" in parts.sections:
            raise parts.error("EDGE_WEIGHT_SECTION", f"needs EDGE_WEIGHT_TYPE EXPLICIT, not {kind}")
        labels, points = read_points(_section(parts, "NODE_COORD_SECTION"), size, *_METRICS[kind])
        draft = Draft(points, labels)
    else:
        fault = f"{quoted(kind)} is not supported" if kind else "is missing"
        raise InputError(f"EDGE_WEIGHT_TYPE {fault}; use EXPLICIT, {', '.join(_METRICS)}")
    assert draft.cities is not None
    draft.has_node_numbers = True
    base = _depot(parts, draft.cities)
    draft.keys["base"] = draft.cities[base]
    if name := parts.keys.get("NAME", "").strip('"'):
        draft.keys["name"] = name
    if not reading.ignore_demands:
        draft.keys |= _fleet(parts, draft.cities, base)
    return draft


def _refuse_other_rules(parts: Parts) -> None:
    kind = parts.word("TYPE", "TSP")
    if kind == "TOUR" or "TOUR_SECTION" in parts.sections:
        raise NotAnInstance("it is a tour, not an instance; `mtzsolve check` reads those")
    for key in parts.lines:
        if key in _KNOWN:
            continue
        rule = next((rule for start, rule in _REFUSED.items() if key.startswith(start)), None)
        if rule is None:
            hint = suggestion(key, _KNOWN) or "; remove it if it states no rule"
            raise parts.error(key, f"is not a key that can be honoured{hint}")
        # Some collections write a zero for a rule that is not in force.
        if not (is_number(parts.word(key)) and float(parts.word(key)) == 0):
            raise parts.error(key, f"asks for {rule}, which cannot be honoured; remove it")
    if kind not in _TYPES:
        raise parts.error("TYPE", f"{quoted(kind)} is not one of {', '.join(_TYPES)}")


def _explicit(parts: Parts, size: int) -> Draft:
    section = _section(parts, "EDGE_WEIGHT_SECTION")
    layout = parts.word("EDGE_WEIGHT_FORMAT")
    labels, points = _numbering(parts, size), None
    for name in "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION":
        if name in parts.sections:
            # These only place the cities in a picture, so a fault in them is no reason to stop.
            with suppress(InputError):
                nodes, found = read_points(parts.sections[name], size, Metric.euclidean, 2)
                if sorted(nodes) == sorted(labels):
                    order = np.argsort([int(node) for node in nodes])
                    points = type(found)(found.coordinates[order], found.metric)
    cells = read_weights(section, layout, labels)
    doubtful = layout == "FULL_MATRIX" and parts.word("TYPE") not in ("ATSP", "ACVRP")
    return Draft(cells, labels, layout=points, may_be_triangle=doubtful)


def _numbering(parts: Parts, size: int) -> list[str]:
    """A matrix's nodes count from 1, unless another section counts them from 0."""
    listing = ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION", "DEMAND_SECTION", "DEPOT_SECTION")
    firsts = [next(parts.sections[name].words(), "") for name in listing if name in parts.sections]
    first = 0 if "0" in firsts else 1
    return [str(node) for node in range(first, first + size)]


def _depot(parts: Parts, labels: list[str]) -> int:
    if "DEPOT_SECTION" not in parts.sections:
        return 0
    section = parts.sections["DEPOT_SECTION"]
    depots = [word for word in islice(section.words(), 3) if word != "-1"]
    if len(depots) > 1:
        raise parts.error(section.name, "has several depots, which cannot be honoured; keep one")
    return row_of(section, depots, labels, 1)[0] if depots else 0


def _fleet(parts: Parts, labels: list[str], base: int) -> dict[str, Any]:
    """The p and t that follow from demands, a capacity and a number of vehicles."""
    keys: dict[str, Any] = {}
    if "VEHICLES" in parts.keys:
        keys["t"] = (None, _count(parts, "VEHICLES"))
    if "SALESMEN" in parts.keys:
        keys["t"] = _count(parts, "SALESMEN")
    if "CAPACITY" not in parts.keys and "DEMAND_SECTION" not in parts.sections:
        return keys
    mend = "pass --ignore-demands to use the distances alone"
    if "CAPACITY" not in parts.keys or "DEMAND_SECTION" not in parts.sections:
        raise InputError(f"CAPACITY and DEMAND_SECTION go together; add the other, or {mend}")
    section = parts.sections["DEMAND_SECTION"]
    words = node_rows(section, len(labels), 1)
    demands = dict(zip(row_of(section, words[::2], labels, 2), words[1::2], strict=True))
    del demands[base]
    amounts = {_amount(word, "a demand"): word for word in dict.fromkeys(demands.values())}
    if len(amounts) > 1:
        first, second = list(amounts.values())[:2]
        raise parts.error(
            section.name,
            f"has unequal demands ({first} and {second}), which a cap on cities cannot "
            f"honour; {mend}",
        )
    demand, capacity = next(iter(amounts)), _amount(parts.word("CAPACITY"), "CAPACITY")
    if demand > capacity:
        raise parts.error("CAPACITY", f"is less than one city's demand; raise it, or {mend}")
    return keys | {"p": capacity // demand if demand else len(demands)}


def _amount(word: str, what: str) -> Fraction:
    if not (
        is_number(word) and len(word) < 50 and (word.strip("0.") == "" or 0 < float(word) < 1e30)
    ):
        raise InputError(f"{what} must be a number from 0, not {quoted(word)}")
    return Fraction(word)


def _count(parts: Parts, key: str) -> int:
    if key not in parts.keys:
        raise InputError(f"{key} is missing; add a line such as '{key}: 17'")
    word = parts.word(key)
    if not (is_number(word) and float(word).is_integer() and float(word) >= 1):
        raise parts.error(key, f"must be a whole number from 1, not {quoted(word)}")
    return int(float(word))


def _section(parts: Parts, name: str) -> Section:
    if name not in parts.sections:
        raise InputError(f"{name} is missing; the file may have been cut short")
    return parts.sections[name]
