"""Parses JSON into the tree, with no digit lost and no key dropped."""

import json
import re
from typing import Any

from mtzsolve.formats.documents.tree import Row, check_depth, check_length, lift_rows, mapping
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError

_ROW_KEY = "\0row"
_STAND_IN = '{"\\u0000row":%d}'
_ESCAPE = re.compile(r"\\.")


def parse_json(text: str) -> Any:
    """Raises JSONDecodeError for bad syntax, so that the caller can try YAML."""
    text, rows = lift_rows(text, _STAND_IN, _has_odd_quotes)
    if text.count(",") > (limits.MATRIX_CITIES + 1) * limits.MATRIX_CITIES:
        raise InputError(f"its values are past the limit of {limits.MATRIX_CITIES:,} cities")
    waiting = {str(index): row for index, row in enumerate(rows)}

    def make_object(pairs: list[tuple[str, Any]]) -> Any:
        if pairs and pairs[0][0] == _ROW_KEY:
            return waiting.pop(str(pairs[0][1]), None)
        found = dict(pairs)
        return found if len(found) == len(pairs) else mapping(pairs)

    try:
        tree = json.loads(
            text, object_pairs_hook=make_object, parse_int=str, parse_float=str, parse_constant=str
        )
    except RecursionError:
        check_depth(limits.NESTING_LEVELS + 1)
    _check_extent(tree)
    return tree


def _has_odd_quotes(text: str) -> bool:
    return _ESCAPE.sub("", text).count('"') % 2 == 1


def _check_extent(tree: Any) -> None:
    level, depth = [tree], 0
    while level := [node for node in level if isinstance(node, dict | list | Row)]:
        depth += 1
        check_depth(depth)
        for node in level:
            if isinstance(node, list) and node and isinstance(node[0], str):
                check_length(len(node))
        level = [
            child
            for node in level
            if not isinstance(node, Row)
            for child in (node.values() if isinstance(node, dict) else node)
            if not isinstance(child, str)
        ]
