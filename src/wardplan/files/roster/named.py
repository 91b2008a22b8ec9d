"""The files that a roster file names."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from wardplan.errors import InputError, quoted
from wardplan.files.load import load
from wardplan.files.roster.assignments import read_assignments
from wardplan.files.roster.team import read_team
from wardplan.files.rota import read_rota
from wardplan.model.department import Department
from wardplan.model.roster.file import Rostering

_READERS: dict[str, Callable[[Path], Any]] = {
    "rota": read_rota,
    "team": read_team,
    "department": lambda path: load(path, Department),
    "pinned": read_assignments,
    "previous": read_assignments,
}


def read_named_files(rostering: Rostering, folder: Path) -> Rostering:
    parts = {}
    for key, name in rostering.files().items():
        try:
            parts[key] = _READERS[key](folder / name)
        except InputError as error:
            if error.cause.startswith("cannot be read") and error.file == str(folder / name):
                remedy = "Check the name. It is looked for from the roster file's own folder."
                raise InputError(f"{quoted(name)} {error.cause}", remedy, path=(key,)) from None
            raise
    return rostering.using(**parts)
