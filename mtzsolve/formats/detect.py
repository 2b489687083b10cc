"""Chooses the reader for a file, by its content and then by its extension."""

import re

from mtzsolve.formats.draft import Draft, Reading
from mtzsolve.formats.source import decode, unpack
from mtzsolve.problem.errors import InputError

_HEAD = 2**16
_TSPLIB = re.compile(
    r"^[ \t]*((DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*[: \t][ \t]*\w+|(NODE_COORD|EDGE_WEIGHT)_SECTION)"
    r"[ \t:]*$",
    re.MULTILINE | re.IGNORECASE,
)
_YAML_KEY = re.compile(r"""^[ \t]*["']?(distances|coordinates)["']?[ \t]*:""", re.M | re.I)


def read_draft(source: str, data: bytes, reading: Reading) -> Draft:
    text = decode(unpack(data))
    if not text or text.isspace():
        raise InputError("the file is empty")
    if _TSPLIB.search(text[:_HEAD]):
        from mtzsolve.formats.tsplib.instance import read_tsplib

        return read_tsplib(text, reading)
    from mtzsolve.formats.documents.instance import read_document

    return read_document(text, "either" if text.lstrip()[0] in "[{" else "yaml", reading)
