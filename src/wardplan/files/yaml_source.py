"""YAML as plain data, with the line that each value came from.

Every scalar stays text, so that `007`, `no` and `08:00` reach the model as they were typed; the model
turns text into numbers where it expects them.
"""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted
from wardplan.files.text import decode, read_bytes

_NOTHING = ("", "~", "null", "Null", "NULL")
_SYNTAX = "Indent with spaces, line up keys of one level, and put quotes round text that has : or # in it."


@dataclass(frozen=True)
class _Node:
    value: "str | list[_Node] | dict[str, _Node] | None"
    line: int
    size: int = 1
    depth: int = 0

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        return [node.plain() for node in self.value] if isinstance(self.value, list) else self.value


class Source:
    """A parsed YAML file: its `data`, and a way back from any key to its line."""

    def __init__(self, text: str, file: str) -> None:
        self.file, self.text = file, text
        with self.locating():
            self._root = _Builder(text).document()
        self.data: Any = self._root.plain()

    @classmethod
    def read(cls, path: Path) -> "Source":
        return cls(decode(read_bytes(path, limits.YAML_BYTES), str(path)), str(path))

    def line(self, path: KeyPath) -> int:
        """The line of a key, or of the nearest enclosing one that the file has."""
        node = self._root
        for key in path:
            if isinstance(node.value, dict) and isinstance(key, str):
                if key not in node.value:
                    break
                node = node.value[key]
            elif isinstance(node.value, list) and isinstance(key, int) and key < len(node.value):
                node = node.value[key]
        return node.line

    def locate(self, error: InputError) -> None:
        """Add this file's name and line to an error, if it is about the file's contents."""
        if error.file is None and (error.path or error.line):
            error.file = self.file
            error.line = error.line or self.line(error.path)

    @contextmanager
    def locating(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.locate(error)
            raise


class _Builder:
    """Builds from the parser's events, so that depth and aliases are capped before they cost anything."""

    def __init__(self, text: str) -> None:
        if len(text) > limits.YAML_BYTES:
            raise InputError("the file is too big", f"The limit is {limits.YAML_BYTES:,} bytes.", line=1)
        text = unicodedata.normalize("NFC", text)  # an accent may be typed as a character of its own
        self._text = text.replace("\u00a0", " ")  # pasted from a web page or an email
        self._events = iter(YAML(typ="safe", pure=True).parse(self._text))
        self._anchors: dict[str, _Node] = {}

    def document(self) -> _Node:
        try:
            roots = [self._node(event, 0) for event in self._events if isinstance(event, events.NodeEvent)]
        except InputError:
            raise
        except (YAMLError, ValueError, OverflowError, AssertionError) as error:
            raise self._syntax_error(error) from None
        roots = [root for root in roots if root.value is not None]
        if len(roots) > 1:
            raise InputError("a second document starts here", "Remove the '---' above.", line=roots[1].line)
        if not roots or not isinstance(roots[0].value, dict):
            cause = "this is not a file of keys and values" if roots else "the file is empty"
            table = " An export goes to 'wardplan fit', or after --arrivals." if roots else ""
            raise InputError(cause, f"Run 'wardplan example' for a file to start from.{table}", line=1)
        return roots[0]

    def _syntax_error(self, error: Exception) -> InputError:
        mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
        line = mark.line + 1 if mark else self._text.count("\n", 0, getattr(error, "position", 0)) + 1
        cause = getattr(error, "problem", None) or str(error).partition("\n")[0]
        if opened and opened.line + 1 != line:
            cause += f", in what starts on line {opened.line + 1}"
        if "'`'" in cause:
            return InputError("there is a ` here, as round pasted code", "Remove the ``` lines.", line=line)
        if "'\\t'" in cause:
            return InputError("there is a tab here", "Replace tabs with spaces.", line=line)
        return InputError(f"this is not valid YAML ({cause})", _SYNTAX, line=line)

    def _node(self, event: Any, depth: int) -> _Node:
        line = event.start_mark.line + 1
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(
                    f"*{event.anchor} refers to nothing above it",
                    f"Mark a value with &{event.anchor}.",
                    line=line,
                )
            return self._anchors[event.anchor]
        if isinstance(event, events.ScalarEvent):
            node = _Node(None if event.style is None and event.value in _NOTHING else event.value, line)
        else:
            node = self._collection(isinstance(event, events.MappingStartEvent), line, depth)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _collection(self, is_mapping: bool, line: int, depth: int) -> _Node:
        items: list[_Node] = []
        size, below = 1, 0
        while depth + below < limits.YAML_DEPTH:
            if isinstance(event := next(self._events), events.CollectionEndEvent):
                return _Node(_mapping(items) if is_mapping else items, line, size, below + 1)
            items.append(self._node(event, depth + 1))
            size, below = size + items[-1].size, max(below, items[-1].depth)
            if size > limits.YAML_VALUES:
                raise InputError(
                    "the file holds too many values, counting its aliases",
                    f"The limit is {limits.YAML_VALUES:,}.",
                    line=line,
                )
        raise InputError("this is nested too deeply", f"The limit is {limits.YAML_DEPTH} levels.", line=line)


def _mapping(items: list[_Node]) -> dict[str, _Node]:
    merged: dict[str, _Node] = {}
    own: dict[str, _Node] = {}
    for key, node in zip(items[::2], items[1::2], strict=True):
        if not isinstance(key.value, str):
            raise InputError("a key must be a name", _SYNTAX, line=key.line)
        name = key.value.strip()
        if name == "<<":
            for part in node.value if isinstance(node.value, list) else [node]:
                if not isinstance(part.value, dict):
                    raise InputError("only keys and values can be merged", "Remove '<<'.", line=key.line)
                merged = part.value | merged
        elif name in own:
            raise InputError(
                f"{quoted(name)} is already given on line {own[name].line}",
                "Remove or rename one of them.",
                line=key.line,
            )
        else:
            own[name] = _Node(node.value, key.line, node.size, node.depth)
    return merged | own
