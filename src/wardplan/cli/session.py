"""What every answering command does round its one call: guard the files, show progress, deliver."""

from __future__ import annotations

import json
import logging
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, TypeVar

import typer

from wardplan.cli.outputs import Output, write_elsewhere
from wardplan.errors import InputError
from wardplan.files.text import check_outputs

if TYPE_CHECKING:
    from wardplan.files.yaml_source import Source
    from wardplan.model.base import InputFile
    from wardplan.planners.result import Result
    from wardplan.reports.document import Document
    from wardplan.simulation.settings import Settings

F = TypeVar("F", bound="InputFile")

FLAGS: ContextVar[dict[str, tuple[str, bool]]] = ContextVar("flags")
"""For each option of the running command: its flag, and whether the user set it."""


class Host(Protocol):
    """What stands in for the terminal while the web page runs a command."""

    def build(self, source: Source, model: type[F]) -> F: ...
    def progress(self, stage: str, done: float) -> None: ...
    def take(self, result: Result, document: Document) -> None: ...


HOST: ContextVar[Host | None] = ContextVar("host", default=None)


def flag_for(key: str) -> str:
    """`--per-year`, from the parameter or file key `per_year`."""
    return f"--{key.rstrip('_').replace('_', '-')}"


@contextmanager
def _perhaps_unread() -> Iterator[None]:
    """Round any printing: a reader that stops early, as `head` does, must not cost a command its files."""
    try:
        yield
        sys.stdout.flush()
    except (BrokenPipeError, SystemExit):  # rich turns the first into the second
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


def tell(text: str, style: str = "", *, stderr: bool = True) -> None:
    """Say something as plain text, on standard error unless it is the answer."""
    from rich.console import Console

    from wardplan.reports.render.escape import safe

    if HOST.get() is None:
        with _perhaps_unread():
            Console(stderr=stderr).print(safe(text, style), soft_wrap=True)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        tell(record.getMessage(), "dim")


class Session:
    """One run of one command. `writes` are the files that the command writes by itself."""

    def __init__(
        self, as_json: bool, report: Path | None, xlsx: Path | None, writes: Iterable[Path | None] = ()
    ) -> None:
        self._as_json, self._report, self._xlsx = as_json, report, xlsx
        self._outputs = [report, xlsx, *writes]
        self._sources: dict[str, Source] = {}
        self._latest: Source | None = None
        self.warnings: list[str] = []
        """About the inputs. They are shown with the answer's own."""
        for path in (report, xlsx):
            if path and path.suffix.lower() in (".yaml", ".yml", ".csv"):  # the flag took the next file
                raise InputError(
                    "this looks like an input, not a report",
                    "End the name in .html or .xlsx.",
                    file=str(path),
                )
            if path and path.suffix.lower() in (".pdf", ".doc", ".docx", ".xls", ".json", ".png"):
                raise InputError(
                    f"a report cannot be written as {path.suffix}",
                    "Use --report FILE.html, which a browser can print as a PDF, or --xlsx FILE.xlsx.",
                    file=str(path),
                )
        self.reads()

    def reads(self, *inputs: Path | str | None) -> None:
        """Declare inputs, so that no output replaces them."""
        check_outputs(self._outputs, inputs)

    def load(self, path: Path, model: type[F]) -> F:
        from wardplan.files.load import build
        from wardplan.files.yaml_source import Source

        self.reads(path)
        self._latest = self._sources[str(path)] = Source.read(path)
        host = HOST.get()
        problem = host.build(self._latest, model) if host else build(self._latest, model, path.parent)
        self.reads(*(path.parent / name for name in problem.named_files()))
        return problem

    def text_of(self, path: Path) -> str:
        """A loaded file, as it was when it was read."""
        return self._sources[str(path)].text

    def knows_as(self, name: str, path: Path) -> None:
        """Where several files are loaded: an error whose `place` is `name` may be about this one."""
        self._sources[name] = self._sources[str(path)]

    @contextmanager
    def working(self, seed: int = 1, threads: int | None = None) -> Iterator[Settings]:
        """Settings with a progress bar. An `InputError` with a `path` gets its flag, or its file and line."""
        from wardplan.cli.progress import progress_bar
        from wardplan.simulation.settings import Settings

        log, notices = logging.getLogger("wardplan"), _Notices()
        log.setLevel(logging.INFO)
        log.addHandler(notices)
        host = HOST.get()
        try:
            with nullcontext(host.progress) if host else progress_bar() as progress:
                yield Settings(seed=seed, threads=threads, progress=progress)
        except InputError as error:
            self._locate(error)
            raise
        finally:
            log.removeHandler(notices)

    def _locate(self, error: InputError) -> None:
        if error.file or not error.path:
            return
        first, source = error.path[0], self._latest
        in_latest = source is not None and first in source.data
        flag, given = FLAGS.get({}).get(str(first), ("", False))
        if flag and len(error.path) == 1 and (given or not in_latest):
            error.place, error.path = flag, ()
            return
        if not in_latest and error.place in self._sources:
            source, error.place = self._sources[error.place], ""
        if source:
            source.locate(error)

    def deliver(
        self, result: Result, *outputs: Output, summary: Path | None = None, wall: Path | None = None
    ) -> None:
        """Print the answer, then write the files.

        Exits with 1 if no plan meets the target, and with 2 if a file could not be written as named.
        """
        from rich.console import Console

        from wardplan.reports import publish
        from wardplan.reports.render.terminal import show

        document = publish.to_document(result)
        document = replace(document, warnings=[*document.warnings, *self.warnings])
        if host := HOST.get():
            host.take(result, document)
        elif self._as_json:
            with _perhaps_unread():
                sys.stdout.write(json.dumps(publish.json_of(result, document), allow_nan=False) + "\n")
            if not document.met:
                tell(document.headline)
        else:
            with _perhaps_unread():
                show(document, Console(width=None if sys.stdout.isatty() else 120))
        for warning in document.warnings:
            tell(f"Warning: {warning}", "yellow")
        reports = (
            Output("Summary", summary, lambda path: publish.write_summary(result, document, path)),
            Output("Rota for the wall", wall, lambda path: publish.write_wall(result, document, path)),
            Output("Report", self._report, lambda path: publish.write_html(document, path)),
            Output("Workbook", self._xlsx, lambda path: publish.write_xlsx(document, path)),
        )
        written = [self._write(output, output.path) for output in (*outputs, *reports) if output.path]
        if not all(written):
            raise typer.Exit(2)
        if not document.met:
            raise typer.Exit(1)

    def _write(self, output: Output, path: Path) -> bool:
        try:
            output.write(path)
        except InputError as error:
            if HOST.get():
                raise
            tell(f"Error: {error}", "red")
            if other := write_elsewhere(output, path):
                tell(f"{output.label}, saved under another name: {other}", "yellow")
            return False
        tell(f"{output.label}: {path}", stderr=self._as_json)
        return True
