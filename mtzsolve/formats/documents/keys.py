"""Our own format: the keys of an instance file."""

from typing import Any

from mtzsolve.formats.documents.rows import read_coordinates, read_matrix, texts
from mtzsolve.formats.documents.tree import as_text, is_list, is_null, mapping
from mtzsolve.formats.draft import Draft, NotAnInstance
from mtzsolve.formats.numbers import quoted
from mtzsolve.problem.errors import InputError
from mtzsolve.problem.labels import suggestion

KEYS = ("name", "cities", "base", "p", "t", "open", "no_arc", "distances", "coordinates", "metric")
_LONG_NAMES = {"max_cities": "p", "tours": "t"}
_TELLING = ("cities", "base", "p", "distances", "coordinates", "distance_matrix", "matrix")
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def read_keys(document: dict[str, Any]) -> Draft:
    given = _known_keys(document)
    cities = None if is_null(given.get("cities")) else _names(given["cities"])
    # A city may well be called NULL.
    given = {
        key: value
        for key, value in given.items()
        if not is_null(value) or (key == "base" and value in (cities or ()))
    }
    keys: dict[str, Any] = {
        key: _scalar(key, given[key]) for key in ("name", "base", "p") if key in given
    }
    for key in {"t", "no_arc"} & given.keys():
        value = given[key]
        listed = is_list(value) and [None if is_null(item) else item for item in texts(value)]
        keys[key] = _scalar(key, value) if listed is False else listed
    if "open" in given:
        word = _scalar("open", given["open"])
        keys["open"] = _SWITCHES.get(word.lower(), word)
    if ("distances" in given) == ("coordinates" in given):
        raise InputError(
            f"give either distances or coordinates{', not both' * ('distances' in given)}"
        )
    metric = _scalar("metric", given["metric"]) if "metric" in given else None
    if "coordinates" in given:
        return Draft(read_coordinates("coordinates", given["coordinates"], metric), cities, keys)
    if metric:
        raise InputError("metric goes with coordinates; remove it, since distances are given")
    return Draft(read_matrix("distances", given["distances"], cities), cities, keys)


def _known_keys(document: dict[str, Any]) -> dict[str, Any]:
    spelt = {key: key.strip().lower().replace("-", "_").replace(" ", "_") for key in document}
    for key, word in spelt.items():
        if word in KEYS or word in _LONG_NAMES:
            continue
        ours = any(other in _TELLING or other[:5] in ("dista", "coord") for other in spelt.values())
        hint = suggestion(word, (*KEYS, *_LONG_NAMES)) or f"; the keys are {', '.join(KEYS)}"
        ours = ours or any(isinstance(v, list) and v and is_list(v[0]) for v in document.values())
        raise (InputError if ours else NotAnInstance)(f"the key {quoted(key)} is not known{hint}")
    return mapping((_LONG_NAMES.get(word, word), document[key]) for key, word in spelt.items())


def _names(cities: Any) -> list[str]:
    if not is_list(cities):
        raise InputError(
            f"cities must be a list of names, such as [Depot, Mill], not {quoted(cities)}"
        )
    return [_scalar(f"name {k} in cities", city) for k, city in enumerate(cities, 1)]


def _scalar(what: str, value: Any) -> str:
    if is_list(value) or isinstance(value, dict):
        raise InputError(
            f"{what} must be a single value, not {quoted(value)}; "
            "put quotes around a name that holds a colon or brackets"
        )
    return as_text(value)
