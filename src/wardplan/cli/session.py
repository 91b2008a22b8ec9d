"""What every answering command does round its one call: guard the files, show progress, deliver."""

from __future__ import annotations

import json
import logging
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import typer
from rich.console import Console

from wardplan.errors import InputError
from wardplan.files.text import check_outputs
from wardplan.reports.render.escape import safe

if TYPE_CHECKING:
    from wardplan.files.yaml_source import Source
    from wardplan.model.base import InputFile
    from wardplan.reports.publish import Result
    from wardplan.simulation.settings import Settings

F = TypeVar("F", bound="InputFile")


def tell(text: str, style: str = "") -> None:
    """Say something on standard error, as plain text."""
    Console(stderr=True).print(safe(text, style), soft_wrap=True)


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
        self._source: Source | None = None
        self.reads()

    def reads(self, *inputs: Path | str | None) -> None:
        """Declare inputs, so that no output replaces them."""
        check_outputs(self._outputs, inputs)

    def load(self, path: Path, model: type[F]) -> F:
        from wardplan.files.load import build
        from wardplan.files.yaml_source import Source

        self.reads(path)
        self._source = Source.read(path)
        problem = build(self._source, model, path.parent)
        self.reads(*(path.parent / name for name in problem.named_files()))
        return problem

    @contextmanager
    def working(self, seed: int = 1, threads: int | None = None) -> Iterator[Settings]:
        """Settings with a progress bar. An `InputError` with a `path` gets the loaded file's line."""
        from wardplan.cli.progress import progress_bar
        from wardplan.simulation.settings import Settings

        log, notices = logging.getLogger("wardplan"), _Notices()
        log.setLevel(logging.INFO)
        log.addHandler(notices)
        try:
            with progress_bar() as progress:
                yield Settings(seed=seed, threads=threads, progress=progress)
        except InputError:
            if self._source is None:
                raise
            with self._source.locating():
                raise
        finally:
            log.removeHandler(notices)

    def deliver(self, result: Result) -> None:
        """Print the answer, write the files, and exit with 1 if no plan meets the target."""
        from wardplan.reports import publish
        from wardplan.reports.render.terminal import show

        document = publish.to_document(result)
        if self._as_json:
            sys.stdout.write(json.dumps(publish.to_json(result), allow_nan=False) + "\n")
            if not document.met:
                tell(document.headline)
        else:
            show(document, Console(width=None if sys.stdout.isatty() else 120))
        for warning in document.warnings:
            tell(f"Warning: {warning}", "yellow")
        for label, path, write in (
            ("Report", self._report, publish.write_html),
            ("Workbook", self._xlsx, publish.write_xlsx),
        ):
            if path:
                write(document, path)
                self.wrote(label, path)
        if not document.met:
            raise typer.Exit(1)

    def wrote(self, label: str, path: Path) -> None:
        Console(stderr=self._as_json).print(safe(f"{label}: {path}"), soft_wrap=True)
