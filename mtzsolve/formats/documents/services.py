"""The replies of routing services: OSRM's table and Google's distance matrix."""

from contextlib import suppress
from typing import Any

from mtzsolve.formats.documents.rows import read_coordinates, read_matrix
from mtzsolve.formats.documents.tree import as_text, is_list
from mtzsolve.formats.draft import Draft
from mtzsolve.formats.numbers import quoted
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.values import make_points

_SAME_PLACES = "ask the service for a table with the same places at both ends"


def is_osrm(reply: dict[str, Any]) -> bool:
    if reply.keys() & {"cities", "base", "p", "t", "open", "no_arc"}:
        return False
    marks = reply.keys() & {"code", "sources", "destinations"}
    return "durations" in reply or bool(marks and reply.keys() & {"distances", "message"})


def is_google(reply: dict[str, Any]) -> bool:
    return "rows" in reply and bool(
        reply.keys() & {"origin_addresses", "originAddresses", "status"}
    )


def read_osrm(reply: dict[str, Any], weights: str | None) -> Draft:
    _check_status(reply, "code", "message")
    weights = _choose(weights, [key for key in ("distances", "durations") if reply.get(key)])
    sources, destinations = (
        _objects(reply.get(key) or [], key) for key in ("sources", "destinations")
    )
    ends = [[repr(point.get("location")) for point in end] for end in (sources, destinations)]
    names = _usable([point.get("name") for point in sources])
    order = _column_order(*ends) if sources and destinations else None
    cells = read_matrix(weights, reply[weights], names, order)
    draft = Draft(cells, names, may_be_triangle=False, weights=weights)
    if len(sources) == len(cells.values):
        # The waypoints only place the cities in a picture.
        with suppress(InputError):
            found = read_coordinates("sources", [point.get("location") for point in sources], None)
            draft.layout = make_points(found.coordinates[:, ::-1], "haversine")
    if reply.get("fallback_speed_cells"):
        draft.warnings.append("the service estimated some cells as the crow flies")
    return draft


def read_google(reply: dict[str, Any], weights: str | None) -> Draft:
    _check_status(reply, "status", "error_message")
    rows = [_objects(row.get("elements"), "elements") for row in _objects(reply["rows"], "rows")]
    offered = [
        f"{key}s"
        for key in ("distance", "duration")
        if any(key in element for row in rows for element in row)
    ]
    weights = _choose(weights, offered)
    origins, destinations = (
        _addresses(reply.get(f"{end}_addresses") or reply.get(f"{end}Addresses"))
        for end in ("origin", "destination")
    )
    order = _column_order(origins, destinations) if origins and destinations else None
    names = _usable(origins)
    values = [[_element(element, weights[:-1]) for element in row] for row in rows]
    cells = read_matrix("rows", values, names, order)
    return Draft(cells, names, may_be_triangle=False, weights=weights)


def _element(element: dict[str, Any], key: str) -> Any:
    if element.get("status", "OK") != "OK":
        return None
    measure = element.get(key)
    return measure["value"] if isinstance(measure, dict) and "value" in measure else f"no {key}"


def _check_status(reply: dict[str, Any], key: str, reason: str) -> None:
    if as_text(reply.get(key, "ok")).lower() != "ok":
        said = f" ({as_text(reply[reason])})" if reason in reply else ""
        raise InputError(f"the service replied {quoted(reply[key])}{said}; ask it again")


def _choose(weights: str | None, offered: list[str]) -> str:
    if not offered:
        raise InputError("the reply holds neither distances nor durations")
    if weights and weights not in offered:
        raise InputError(f"the reply holds no {weights}; pass --weights {offered[0]}")
    return weights or offered[0]


def _objects(value: Any, key: str) -> list[dict[str, Any]]:
    if not (isinstance(value, list) and all(isinstance(item, dict) for item in value)):
        raise InputError(f"{key} must be a list of objects, as the service wrote it")
    return value


def _addresses(value: Any) -> list[str]:
    return list(map(as_text, value)) if is_list(value) else []


def _usable(names: list[Any]) -> list[str] | None:
    """A service names a place by its street, so names may be blank or shared."""
    named = all(isinstance(name, str) and name for name in names)
    return names if names and named and len(set(names)) == len(names) else None


def _column_order(origins: list[str], destinations: list[str]) -> list[int] | None:
    """The column of each origin, or None if they are in one order already."""
    if origins == destinations:
        return None
    columns = {place: column for column, place in enumerate(destinations)}
    if sorted(origins) != sorted(columns) or len(origins) != len(destinations):
        raise InputError(f"its origins and destinations differ; {_SAME_PLACES}")
    return [columns[place] for place in origins]
