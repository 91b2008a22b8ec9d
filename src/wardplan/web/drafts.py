"""Submitted text: parsing it, validating it, and writing a form's values back into it."""

import csv
import io
import re
from itertools import takewhile
from pathlib import Path
from typing import Any

from wardplan import limits
from wardplan.cli.session import Session
from wardplan.cli.table_options import use_arrivals
from wardplan.errors import InputError, quoted
from wardplan.files.department import edited_text
from wardplan.files.load import KINDS, build
from wardplan.files.tables import read_table
from wardplan.files.text import decode, read_bytes
from wardplan.files.yaml_edit import rewritten
from wardplan.files.yaml_source import Source
from wardplan.model.base import Frozen, InputFile
from wardplan.model.queue import Queue
from wardplan.model.reading import Reading
from wardplan.web.messages import Checked, Draft, Fault


def model_of(kind: str) -> type[Frozen]:
    return Queue if kind == "queue" else next(known for known in KINDS if known.name == kind).model_class()


def problem_in(source: Source, kind: str) -> Any:
    """The validated problem. With no folder to read from, a path in the text is refused, never opened."""
    model = model_of(kind)
    if issubclass(model, InputFile):
        return build(source, model, None)
    with source.locating():
        return model.from_data(source.data)


def text_of(path: Path, kind: str, sheet: str | None = None, encoding: str | None = None) -> str:
    if kind != "table":
        return decode(read_bytes(path, limits.YAML_BYTES), kind, encoding)
    table = read_table(path, sheet=sheet, encoding=encoding, name=path.name)
    text = table_text([table.columns, *zip(*map(table.text, table.columns), strict=True)])
    if len(text) > limits.YAML_BYTES:
        raise InputError("this table is too big to edit in the page", "Use the command line.", file=kind)
    return text


def with_export(text: str, export: Path | None, reading: Reading) -> str:
    """A department's file with the arrivals that a command would use, so that it stands alone."""
    loaded = problem_in(Source(text, "department"), "department")
    changed = use_arrivals(Session(False, None, None), loaded, export, reading if reading.to_data() else None)
    return edited_text(text, loaded, changed)


def check(draft: Draft) -> Checked:
    if draft.kind == "table":
        comments = _comments(draft.text)
        cells = draft.text.removeprefix(comments) if draft.data is None else table_text(_rows(draft.data))
        return Checked(text=comments + cells, data=_grid(cells))
    text, data = draft.text, None
    if draft.data is not None:
        values = _unpacked(draft.data)
        if not isinstance(values, dict):
            raise _not_data()
        text = rewritten(text, values)
    try:
        source = Source(text, draft.kind)
        data = _packed(source.data)
        problem_in(source, draft.kind)
    except InputError as error:
        return Checked(text=text, data=data, error=Fault.of(error))
    return Checked(text=text, data=data)


def _comments(table: str) -> str:
    return "".join(takewhile(lambda line: line.startswith("# "), table.splitlines(keepends=True)))


def locate_cell(error: InputError, table: str) -> None:
    """Turn the row and column that the table reader names into a line, and a path in the table's `data`."""
    if not (row := re.match(r"rows? ([0-9]+)", error.place)):
        return
    error.line = int(row[1])
    above = "".join(table.splitlines(keepends=True)[: error.line])
    if cells := _grid(above.removeprefix(_comments(table))):
        named = [at for at, name in enumerate(cells[0]) if f"column {quoted(name.strip())}" in error.place]
        error.path = (len(cells) - 1, *named[:1])
        error.place = error.place.removeprefix(row[0]).removeprefix(", ") if named else error.place


def _packed(value: Any) -> Any:
    if isinstance(value, dict):
        return {"entries": [[key, _packed(item)] for key, item in value.items()]}
    return [_packed(item) for item in value] if isinstance(value, list) else value


def _unpacked(value: Any, depth: int = 0) -> Any:
    match value:
        case str():
            return value.replace("\u00a0", " ")
        case None:
            return None
        case list() if depth < limits.YAML_DEPTH:
            return [_unpacked(item, depth + 1) for item in value]
        case {"entries": list(entries)} if depth < limits.YAML_DEPTH and all(map(_is_entry, entries)):
            return {_unpacked(key).strip(): _unpacked(item, depth + 1) for key, item in entries}
    raise _not_data()


def _is_entry(entry: Any) -> bool:
    return isinstance(entry, list) and len(entry) == 2 and isinstance(entry[0], str)


def _not_data() -> InputError:
    return InputError("'data' is not in the form that this route returns", "See /openapi.json.")


def _rows(data: Any) -> list[list[str]]:
    rows = _unpacked(data)
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise _not_data()
    return rows


def table_text(rows: Any) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(rows)
    return stream.getvalue()


def _grid(text: str) -> list[list[str]] | None:
    """The cells of a small table with commas. Any other is left to the table reader, as text."""
    try:
        rows = [row for row in csv.reader(io.StringIO(text, newline="")) if row]
    except csv.Error:
        return None
    regular = rows and len(rows[0]) > 1 and all(len(row) == len(rows[0]) for row in rows)
    return rows if regular and len(rows) <= limits.ROWS_IN_A_GRID else None
