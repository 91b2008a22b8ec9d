"""The one writer of YAML, for input files that read like those written by hand: short lines, and comments."""

import json
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

_PLAIN = re.compile(r"[^\W\d_]([\w .+%&'()/-]*[\w%)])?|-?\d[\d.]*(e[-+]?\d+)?(%|( [a-z]+( \d+)?)*)")
_RESERVED = {"null", "yes", "no", "on", "off"}
_WIDTH = 110
_IN_A_ROW = 12


def inline(value: Any) -> str:
    """Any value on one line. Digits need no quotes, as wardplan reads every scalar as text."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{inline(key)}: {inline(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    if isinstance(value, float):
        return f"{float(f'{value:.4g}'):.12f}".rstrip("0").rstrip(".")
    if not isinstance(value, str):
        return json.dumps(value)
    if _PLAIN.fullmatch(value) and value.casefold() not in _RESERVED:
        return value
    escaped = (
        f"\\{letter}" if letter in '"\\' else letter if letter.isprintable() else f"\\U{ord(letter):08x}"
        for letter in value
    )
    return f'"{"".join(escaped)}"'


def duration(minutes: float) -> str:
    """To four figures, in the unit that suits it."""
    size, unit = (1440, "d") if minutes >= 1440 else (60, "h") if minutes and not minutes % 60 else (1, "min")
    return f"{inline(minutes / size)} {unit}"


def percent(share: float) -> str:
    return f"{inline(100.0 * share)}%"


def key(name: str) -> str:
    """A name that other YAML readers also take as text."""
    return json.dumps(name) if re.fullmatch(r"[\d.]+|true|false", name, re.IGNORECASE) else inline(name)


def entry(name: str | None, value: Any, indent: int) -> str:
    """A key with its value, or without a name an item of a list: on one line if it fits.

    The first line has no margin, so that it can go on from a dash.
    """
    head, below = "-" if name is None else f"{inline(name)}:", "\n" + " " * (indent + 2)
    line = f"{head} {inline(value)}"
    if indent + len(line) <= _WIDTH or not isinstance(value, Mapping | list | tuple) or not value:
        return line
    pairs = list(value.items()) if isinstance(value, Mapping) else [(None, item) for item in value]
    if not isinstance(value, Mapping) and not any(isinstance(item, Mapping | list | tuple) for item in value):
        each = max(1, min(_IN_A_ROW, (_WIDTH - indent) * len(value) // len(line)))
        rows = (inline(value[at : at + each])[1:-1] for at in range(0, len(value), each))
        return f"{head} [{below}{f',{below}'.join(rows)}]"
    return (
        head
        + (" " if name is None else below)
        + below.join(entry(own, item, indent + 2) for own, item in pairs)
    )


def document(data: Mapping[str, Any]) -> str:
    return "".join(f"{entry(name, value, 0)}\n" for name, value in data.items()) or "{}\n"


def keyed(name: str, value: Any, indent: int) -> list[str]:
    """The lines of an `entry`."""
    return (" " * indent + entry(name, value, indent)).split("\n")


def comment(text: str, indent: int = 0) -> list[str]:
    start = " " * indent + "# "
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, _WIDTH, initial_indent=start, subsequent_indent=start)


def listed(name: str, items: Sequence[Any], indent: int = 0) -> list[str]:
    """A list with an item on each line, or nothing if it is empty."""
    margin = " " * indent
    return [f"{margin}{name}:", *(f"{margin}  - {inline(item)}" for item in items)] if items else []


def in_rows(name: str, values: Sequence[Any], labels: Sequence[str], indent: int) -> list[str]:
    """A long list, over several lines. Hourly values may have a label for each day."""
    margin, lines = " " * indent, []
    for at in range(0, len(values), _IN_A_ROW):
        label = f"   # {labels[at // 24]}" if labels and not at % 24 else ""
        lines.append(f"{margin}  {inline(values[at : at + _IN_A_ROW])[1:-1]},{label}")
    return [f"{margin}{name}: [", *lines, f"{margin}  ]"]


def steps(pathway: Sequence[Mapping[str, Any]], indent: int) -> list[str]:
    """A task on each line, with the steps that hold others opened out."""
    margin, lines = " " * indent, []
    for step in pathway:
        holder = next((name for name in ("together", "steps") if name in step), None)
        if holder is None and len(inline(step)) <= 1.5 * _WIDTH:
            lines.append(f"{margin}- {inline(step)}")
            continue
        own = [line for name in step if name != holder for line in keyed(name, step[name], indent + 2)]
        own += [f"{margin}  {holder}:", *steps(step[holder], indent + 4)] if holder else []
        lines += [f"{margin}- {own[0].lstrip()}", *own[1:]]
    return lines
