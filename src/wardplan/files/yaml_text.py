"""Writing input files that read like those written by hand: short lines, and comments."""

import json
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

_PLAIN = re.compile(r"[^\W\d_][\w ./&+-]*\w|[^\W\d_]|\d[\d.]*(%| min| h| d)")
_RESERVED = {"true", "false", "null", "yes", "no", "on", "off"}
_WIDTH = 110


def inline(value: Any) -> str:
    """Any value on one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{inline(key)}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, float):
        return f"{float(f'{value:.5g}'):.12f}".rstrip("0").rstrip(".")
    if isinstance(value, str) and _PLAIN.fullmatch(value) and value.casefold() not in _RESERVED:
        return value
    return json.dumps(value, ensure_ascii=not str(value).isprintable())


def comment(text: str, indent: int = 0) -> list[str]:
    start = " " * indent + "# "
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, _WIDTH, initial_indent=start, subsequent_indent=start)


def listed(key: str, items: Sequence[Any], indent: int = 0) -> list[str]:
    """A list with an item on each line, or nothing if it is empty."""
    margin = " " * indent
    return [f"{margin}{key}:", *(f"{margin}  - {inline(item)}" for item in items)] if items else []


def in_rows(key: str, values: Sequence[float], labels: Sequence[str], indent: int) -> list[str]:
    """Hourly values, twelve to a line, with a label for each day."""
    margin, lines = " " * indent, []
    for at in range(0, len(values), 12):
        label = f"   # {labels[at // 24]}" if labels and not at % 24 else ""
        lines.append(f"{margin}  {inline(values[at : at + 12])[1:-1]},{label}")
    return [f"{margin}{key}: [", *lines, f"{margin}  ]"]


def steps(pathway: Sequence[Mapping[str, Any]], indent: int) -> list[str]:
    """A task on each line, with the steps that hold others opened out."""
    lines = []
    for step in pathway:
        holder = next((key for key in ("together", "steps") if key in step), None)
        if holder is None:
            lines.append(f"{' ' * indent}- {inline(step)}")
            continue
        keys = [f"{key}: {inline(value)}" for key, value in step.items() if key != holder] + [f"{holder}:"]
        lines += [f"{' ' * indent}{' ' if at else '-'} {key}" for at, key in enumerate(keys)]
        lines += steps(step[holder], indent + 4)
    return lines
