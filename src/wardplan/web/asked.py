"""One request to answer a question. It stands in for the terminal while the question's command runs."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from wardplan.errors import InputError
from wardplan.files.load import build
from wardplan.files.yaml_source import Source
from wardplan.model.base import InputFile
from wardplan.planners.result import Result
from wardplan.reports.document import Document
from wardplan.web.commands import command
from wardplan.web.drafts import locate_cell
from wardplan.web.options import ON_REQUEST

F = TypeVar("F", bound=InputFile)

_FILE_NAMES = {"out": "department.yaml", "rota_out": "rota.csv", "csv": "roster.csv"}


@dataclass
class Asked:
    question: str
    texts: Mapping[str, str]
    """Each input, by the name of its file: `department.yaml`, `needs.csv`."""
    options: Mapping[str, Any]
    """Those that were given, by the key of their flag."""
    reading: Mapping[str, Any]
    uploads: Mapping[str, Path]
    """By the key of their flag, or `export`."""
    folder: Path
    """Private to this run, and deleted when it ends."""
    report: Callable[[str, float], None]
    opened: Callable[[Source, type[InputFile]], Any] = lambda source, model: build(source, model, None)
    """How a file becomes a problem. With no folder to read from, a path in it is refused, never opened."""
    result: Any = None
    document: Document = field(init=False)

    def build(self, source: Source, model: type[F]) -> F:
        return self.opened(source, model)

    def progress(self, stage: str, done: float) -> None:
        self.report(stage, done)

    def take(self, result: Result, document: Document) -> None:
        self.result, self.document = result, document
        self.progress("Writing the report", 0)

    def paths(self) -> list[Path]:
        return [self.folder / name for name in self.texts]

    def run(self, argument: Path | list[Path] | None = None, **more: Any) -> dict[str, bytes]:
        """Run the command on its `argument`, by default the first input. Gives the files that it wrote."""
        for path, text in zip(self.paths(), self.texts.values(), strict=True):
            path.write_bytes(text.encode("utf-8", "replace"))
        wanted = self.folder / "written"
        wanted.mkdir()
        given = self._flags(wanted) | more
        command(self.question).call(self, argument or self.paths()[0], given)
        return {path.name: path.read_bytes() for path in sorted(wanted.iterdir()) if path.is_file()}

    def _flags(self, outputs: Path) -> dict[str, Any]:
        found, export = command(self.question), self.uploads.get("export")
        given = {"json": True, **self.options}
        given |= {key: value for key, value in self.reading.items() if key in found.flags}
        given |= {key: path for key, path in self.uploads.items() if key != "export"}
        uses = [flag.key for flag in found.with_role("export") if given.pop(flag.key, False)]
        for flag in found.with_role("download"):
            # Another use of the export, such as a replay, has an answer of its own and none of these files.
            if given.pop(flag.key, not uses and flag.key not in ON_REQUEST):
                given[flag.key] = outputs / _FILE_NAMES.get(flag.key, flag.key + flag.suffix)
        if uses and not export:
            raise InputError("there is no export to use", "Choose one, or untick this.", path=(uses[0],))
        return given | dict.fromkeys(uses or ["arrivals"] * bool(export), export)

    def locate(self, error: InputError) -> None:
        """Turn the file or the flag that the command names into the input, or the option, at fault."""
        paths = {path.stem: path for path in self.paths()} | dict(self.uploads)
        for name, path in paths.items():
            if error.file in (str(path), path.name):
                error.file = name
                if name not in self.uploads and path.suffix == ".csv":
                    locate_cell(error, self.texts[path.name])
            error.cause, error.remedy = (
                text.replace(str(path), path.name) for text in (error.cause, error.remedy)
            )
        if flag := re.fullmatch(r"--([a-z-]+)", error.place):
            error.place, error.path = "", (flag[1].replace("-", "_"),)
        known = command(self.question).flags.get(str(error.path[0])) if error.path else None
        if error.file is None and known:
            error.file = {"reading": "export", "upload": known.key}.get(known.role, "options")
