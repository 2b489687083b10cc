"""Builds the tree from YAML's events, so that NO and 010 stay text and no tag runs code."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import yaml

from mtzsolve.formats.documents.tree import (
    Row,
    check_depth,
    check_length,
    check_width,
    is_null,
    lift_rows,
    mapping,
)
from mtzsolve.formats.numbers import quoted
from mtzsolve.formats.source import check_bytes
from mtzsolve.problem import limits
from mtzsolve.problem.errors import InputError

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_ROW_TAG = "!mtzsolve-row"
_HARMLESS_TAG = re.compile(r"!|tag:yaml.org,2002:(str|int|float|null|bool|seq|map|python/tuple)")
_PACKABLE = re.compile(r"[-+.\w~]++(,[-+.\w~]++)*+")
# Text that is copied from a web page has no-break spaces where YAML needs plain ones.
_PASTED_SPACE = re.compile(r"(?:^|(?<=[-:,]))[ \xa0]+", re.MULTILINE)
_PACKED_FROM = 100


class _Node(NamedTuple):
    """`size` and `height` are what the value would have with its aliases written out."""

    value: Any
    size: int
    height: int


@dataclass
class _Collection:
    opening: Any
    items: list[Any] = field(default_factory=list)
    size: int = 2
    height: int = 0


class _LiftedFromText(Exception):
    """What looked like a row was part of a name or a comment."""


def parse_yaml(text: str) -> Any:
    if "\xa0" in text:
        text = _PASTED_SPACE.sub(lambda found: " " * len(found[0]), text)
    try:
        with suppress(_LiftedFromText):
            return _build(*lift_rows(text, f"{_ROW_TAG} '%d'"))
        return _build(text, [])
    except yaml.MarkedYAMLError as error:
        if "nesting depth" in str(error.problem):
            # libyaml looks far enough ahead to meet a limit of its own first.
            check_depth(limits.NESTING_LEVELS + 1)
        raise InputError(_describe(error, text)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"it is not valid YAML: {str(error).splitlines()[0]}") from None


def _build(text: str, rows: list[Row]) -> Any:
    waiting = {str(index): row for index, row in enumerate(rows)}
    anchors: dict[str, _Node] = {}
    stack = [_Collection(None)]
    try:
        for event in iter(_LOADER(text).get_event, None):
            top = stack[-1]
            if type(event) is yaml.ScalarEvent and not (event.tag or event.anchor):
                # Nearly every event is a cell.
                top.items.append(event.value)
                top.size += len(event.value) + 2
                check_length(len(top.items))
            elif isinstance(event, yaml.CollectionStartEvent):
                _check_tag(event)
                check_depth(len(stack))
                stack.append(_Collection(event))
            elif isinstance(event, yaml.NodeEvent | yaml.CollectionEndEvent):
                _add(stack, _finish(event, stack, anchors, waiting))
    except yaml.YAMLError:
        if rows and len(text) < 2**20:
            raise _LiftedFromText from None
        raise
    if waiting:
        raise _LiftedFromText
    documents = [document for document in stack[0].items if not is_null(document)]
    if len(documents) > 1:
        raise InputError("it holds several YAML documents; give each its own file")
    return documents[0] if documents else None


def _finish(
    event: Any, stack: list[_Collection], anchors: dict[str, _Node], waiting: dict[str, Row]
) -> _Node:
    """The node that an event completes."""
    if isinstance(event, yaml.AliasEvent):
        if event.anchor not in anchors:
            raise InputError(f"line {_line(event)}: *{event.anchor} names no finished anchor")
        return anchors[event.anchor]
    if isinstance(event, yaml.CollectionEndEvent):
        closed = stack.pop()
        event, node = closed.opening, _Node(_value(closed), closed.size, closed.height + 1)
    elif event.tag == _ROW_TAG and event.value in waiting:
        row = waiting.pop(event.value)
        node = _Node(row, len(row.text) + 2, 1)
    else:
        _check_tag(event)
        node = _Node(event.value, len(event.value) + 2, 0)
    if event.anchor:
        anchors[event.anchor] = node
    return node


def _add(stack: list[_Collection], node: _Node) -> None:
    top = stack[-1]
    top.items.append(node.value)
    top.size += node.size
    top.height = max(top.height, node.height)
    check_bytes(top.size, " with its aliases written out")
    check_depth(len(stack) - 1 + node.height)
    check_length(len(top.items))
    if isinstance(top.opening, yaml.SequenceStartEvent):
        check_width(node.value)


def _value(closed: _Collection) -> Any:
    items = closed.items
    if isinstance(closed.opening, yaml.MappingStartEvent):
        if not all(isinstance(key, str) for key in items[::2]):
            raise InputError(f"line {_line(closed.opening)}: a key must be a word, not a list")
        return mapping(zip(items[::2], items[1::2], strict=True))
    if len(items) >= _PACKED_FROM and not closed.height:
        text = ",".join(items)
        if _PACKABLE.fullmatch(text) and text.count(",") == len(items) - 1:
            return Row(text, _line(closed.opening))
    return items


def _check_tag(event: Any) -> None:
    if event.tag and not _HARMLESS_TAG.fullmatch(event.tag):
        raise InputError(
            f"line {_line(event)}: the tag {quoted(event.tag)} is not read; "
            "write plain lists and numbers (from numpy, with .tolist())"
        )


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _describe(error: yaml.MarkedYAMLError, text: str) -> str:
    line = error.problem_mark.line if error.problem_mark else 0
    began = error.context_mark.line if error.context_mark else line
    where = f" ({error.context}, from line {began + 1})" if began != line else ""
    shown = "".join(text.split("\n", line + 1)[line : line + 1])
    mend = "indent with spaces, not tabs" if "\t" in shown else "check its brackets and indents"
    return f"line {line + 1} is not valid YAML: {error.problem}{where}; {mend}"
