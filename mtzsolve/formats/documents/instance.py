"""Reads an instance from YAML or JSON, whoever wrote it."""

from json import JSONDecodeError
from typing import Any

from mtzsolve.formats.documents import services
from mtzsolve.formats.documents.json_syntax import parse_json
from mtzsolve.formats.documents.keys import read_keys
from mtzsolve.formats.documents.rows import read_matrix
from mtzsolve.formats.documents.tree import is_list
from mtzsolve.formats.draft import Draft, NotAnInstance, Reading
from mtzsolve.problem.errors import InputError

_TELLING = ("distances", "coordinates", "durations", "rows", "format_version")


def parse_document(text: str, syntax: str) -> Any:
    """`syntax` is json, yaml, or either for a text that begins with a bracket."""
    if syntax != "yaml":
        try:
            return parse_json(text)
        except JSONDecodeError as error:
            if syntax == "json":
                raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    from mtzsolve.formats.documents.yaml_syntax import parse_yaml

    return parse_yaml(text)


def read_document(text: str, syntax: str, reading: Reading) -> Draft:
    tree = parse_document(text, syntax)
    if not tree:
        raise InputError("the file is empty of data; it needs distances or coordinates")
    if isinstance(tree, str | bool):
        raise InputError("it has no keys; an instance needs `distances:` or `coordinates:`")
    if is_list(tree) and is_list(next(iter(tree))):
        return Draft(read_matrix("the matrix", tree))
    if not isinstance(tree, dict) or tree.keys().isdisjoint(_TELLING):
        from mtzsolve.formats.documents.frames import read_frame

        if draft := read_frame(tree, reading):
            return draft
    if not isinstance(tree, dict):
        raise InputError("it is a list, but not of rows such as [[0, 4], [5, 0]]")
    if "format_version" in tree:
        raise NotAnInstance("it is a result, not an instance; `mtzsolve check` reads those")
    if reading.input_format == "osrm" or services.is_osrm(tree):
        return services.read_osrm(tree, reading.weights)
    if services.is_google(tree):
        return services.read_google(tree, reading.weights)
    return read_keys(tree)
