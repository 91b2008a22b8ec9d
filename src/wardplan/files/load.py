"""From a file to a validated problem, whatever its kind."""

import pkgutil
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeVar, overload

from wardplan.errors import InputError
from wardplan.files.yaml_source import Source
from wardplan.model.base import InputFile

F = TypeVar("F", bound=InputFile)


@dataclass(frozen=True)
class Kind:
    """A kind of input file. Its parts are named, not imported, so that only the one in use is loaded."""

    name: str
    model: str
    marks: tuple[str, ...]
    """Keys that only this kind of file has."""
    reader: str | None = None
    """A function (problem, folder) -> problem that reads the problem's `named_files`."""

    def model_class(self) -> type[InputFile]:
        return pkgutil.resolve_name(self.model)


KINDS = (
    Kind(
        "roster",
        "wardplan.model.roster.file:Rostering",
        ("team", "rules", "rota", "pinned"),
        "wardplan.files.roster.named:read_named_files",
    ),
    Kind("scenarios", "wardplan.model.scenarios:Scenarios", ("scenarios",)),
    Kind("scanner", "wardplan.model.scanner:Scanner", ("scans", "availability")),
    Kind(
        "clinic",
        "wardplan.model.clinic:Clinic",
        ("session", "consultation"),
        "wardplan.files.consultations:read_named_files",
    ),
    Kind(
        "department",
        "wardplan.model.department:Department",
        ("staff", "arrivals", "target", "pathway"),
        "wardplan.files.arrivals:read_named_files",
    ),
    Kind("ward", "wardplan.model.ward:Ward", ("wards", "beds", "stay")),
)


def guess_kind(data: dict[str, Any]) -> Kind | None:
    patients = data.get("patients")
    types = patients.values() if isinstance(patients, dict) else ()
    keys = set(data).union(*(details for details in types if isinstance(details, dict)))
    return next((kind for kind in KINDS if keys.intersection(kind.marks)), None)


def kind_of(model: type[InputFile]) -> Kind:
    return next(kind for kind in KINDS if kind.model.endswith(f":{model.__name__}"))


def build(source: Source, model: type[F], folder: Path | None) -> F:
    """Validate a parsed file. Files that it names are read from `folder`, or refused if that is `None`."""
    kind, seems = kind_of(model), guess_kind(source.data)
    with source.locating():
        try:
            problem = model.from_data(source.data)
        except InputError as error:
            if seems and seems != kind and not set(kind.marks) & set(source.data) - {"beds"}:
                raise InputError(
                    f"this is a {seems.name} file, but a {kind.name} file is needed",
                    "Run 'wardplan example' to see which command reads which file.",
                    line=1,
                ) from None
            error.line = source.line(error.path)
            raise
        if not (kind.reader and problem.named_files()):
            return problem
        if folder is None:
            raise InputError(
                "other files cannot be opened from here", "Remove 'file', and upload it.", line=1
            )
        return pkgutil.resolve_name(kind.reader)(problem, folder)


def model_for(source: Source) -> type[InputFile]:
    kind = guess_kind(source.data)
    if kind is None:
        raise InputError(
            "this is no kind of file that wardplan knows",
            "Run 'wardplan example' for a file to start from.",
            file=source.file,
            line=1,
        )
    return kind.model_class()


@overload
def load(path: str | PathLike[str]) -> Any: ...
@overload
def load(path: str | PathLike[str], kind: type[F]) -> F: ...
def load(path: str | PathLike[str], kind: type[InputFile] | None = None) -> Any:
    """Read and validate an input file, and any export that it names.

    `kind` is the class expected, such as `Department`; without it, the file's keys decide.
    Raises `InputError`, which names the file, the line, the cause and the remedy.
    """
    source = Source.read(Path(path))
    return build(source, kind or model_for(source), Path(path).parent)
