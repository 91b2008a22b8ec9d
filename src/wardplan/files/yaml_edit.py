"""Changing a YAML file's values while its comments and layout stay as the user left them.

Only the stretches of text that differ are replaced. The outcome is parsed again, and is used only if it
gives exactly the values asked for.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from ruamel.yaml import YAML, events

from wardplan.errors import InputError
from wardplan.files.yaml_source import Source
from wardplan.files.yaml_text import document, entry, inline

Splice = tuple[int, int, str]


def rewritten(text: str, data: dict[str, Any]) -> str:
    """`text`, changed as little as it can be so that it holds `data`, whose scalars are all text."""
    text = text.replace("\r\n", "\n").removesuffix("\n") + "\n"
    for aliases in ("keep", "mend", "expand"):
        try:
            edited = _Editor(text, aliases).holding(data)
            if _same(Source(edited, "").data, data):
                return edited
        except (InputError, _CannotSplice):
            continue
    return document(data)


def _same(first: Any, second: Any) -> bool:
    return json.dumps(first) == json.dumps(second)  # unlike ==, this minds the order of keys


def _pairs(value: Any) -> list[tuple[str | None, Any]]:
    return list(value.items()) if isinstance(value, dict) else [(None, item) for item in value]


@dataclass
class _Span:
    """Where a value stands in the text."""

    start: int
    end: int
    has_alias: bool = False
    style: str = "scalar"
    keys: list["_Span"] = field(default_factory=list)
    values: list["_Span"] = field(default_factory=list)


class _CannotSplice(Exception):
    """This collection must be written afresh, as a whole."""


class _Editor:
    """`aliases` says which of them to write out: none (`keep`), those that must change, or all."""

    def __init__(self, text: str, aliases: str) -> None:
        self._text, self._aliases = text, aliases
        self._old = Source(text, "").data
        self._events = iter(YAML(typ="safe", pure=True).parse(text.replace("\u00a0", " ")))

    def holding(self, data: dict[str, Any]) -> str:
        root = self._span(next(event for event in self._events if isinstance(event, events.NodeEvent)))
        parts, done = [], 0
        for start, end, replacement in sorted(self._inside(root, self._old, data), key=lambda s: s[:2]):
            parts += [self._text[done:start], replacement]
            done = end
        return "".join(parts) + self._text[done:]

    def _span(self, event: Any) -> _Span:
        start, end = event.start_mark.index, event.end_mark.index
        if not isinstance(event, events.CollectionStartEvent):
            return _Span(
                start, start + len(self._text[start:end].rstrip()), isinstance(event, events.AliasEvent)
            )
        inner = []
        while not isinstance(last := next(self._events), events.CollectionEndEvent):
            inner.append(self._span(last))
        style, end = ("flow", last.end_mark.index) if event.flow_style else ("block", inner[-1].end)
        keys, values = (
            (inner[::2], inner[1::2]) if isinstance(event, events.MappingStartEvent) else ([], inner)
        )
        return _Span(start, end, any(part.has_alias for part in inner), style, keys, values)

    def _inside(self, span: _Span, old: Any, new: Any) -> Iterator[Splice]:
        """Splices that turn one collection into another, entry by entry."""
        if span.style == "scalar" or type(old) is not type(new) or not new or len(old) != len(span.values):
            raise _CannotSplice
        before, after = _pairs(old), _pairs(new)
        if any(self._text[key.start : key.end] == "<<" for key in span.keys):
            raise _CannotSplice
        for gone, come in _aligned(before, after):
            for at, to in zip(gone, come, strict=False):
                yield from self._changed(span, at, before[at], after[to])
            if len(gone) != len(come) and span.style == "flow":
                raise _CannotSplice
            for at in gone[len(come) :]:
                yield self._line_start(span, at), self._line_end(span, at), ""
            if added := come[len(gone) :]:
                place = self._line_end(span, gone.stop - 1) if gone.stop else self._line_start(span, 0)
                indent = self._indent(span)
                yield place, place, "".join(f"{' ' * indent}{entry(*after[to], indent)}\n" for to in added)

    def _changed(
        self, span: _Span, at: int, old: tuple[str | None, Any], new: tuple[str | None, Any]
    ) -> list[Splice]:
        value = span.values[at]
        renamed = [(span.keys[at].start, span.keys[at].end, inline(new[0]))] if old[0] != new[0] else []
        if value.has_alias and value.style == "scalar" and self._aliases == "keep":
            return renamed  # its anchor may have had the same change
        if _same(old[1], new[1]) and not (value.has_alias and self._aliases == "expand"):
            return renamed
        try:
            return [*renamed, *self._inside(value, old[1], new[1])]
        except _CannotSplice:
            if span.style == "block":
                return [(self._start(span, at), value.end, entry(*new, self._indent(span)))]
            return [*renamed, (value.start, value.end, inline(new[1]))]

    def _start(self, span: _Span, at: int) -> int:
        return span.keys[at].start if span.keys else self._text.rfind("-", 0, span.values[at].start)

    def _indent(self, span: _Span) -> int:
        start = self._start(span, 0)
        return start - self._text.rfind("\n", 0, start) - 1

    def _line_start(self, span: _Span, at: int) -> int:
        start = self._start(span, at)
        line = self._text.rfind("\n", 0, start) + 1
        if self._text[line:start].strip():
            raise _CannotSplice
        return line

    def _line_end(self, span: _Span, at: int) -> int:
        return self._text.find("\n", span.values[at].end) + 1 or len(self._text)


def _aligned(
    before: list[tuple[str | None, Any]], after: list[tuple[str | None, Any]]
) -> list[tuple[range, range]]:
    """Runs of old entries, each with the new ones that take its place."""
    if len(before) == len(after):
        return [(range(len(before)), range(len(after)))]
    old, new = (
        [json.dumps(value) if key is None else key for key, value in side] for side in (before, after)
    )
    return [(range(a, b), range(c, d)) for _, a, b, c, d in SequenceMatcher(None, old, new).get_opcodes()]
