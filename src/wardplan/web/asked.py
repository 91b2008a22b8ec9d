"""One request to answer a question: its inputs, read on demand, and whom to blame for a fault."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wardplan.errors import InputError
from wardplan.files.yaml_source import Source
from wardplan.simulation.settings import Settings
from wardplan.web.drafts import locate_cell, problem_in
from wardplan.web.uploads import on_disk


@dataclass
class Asked:
    texts: Mapping[str, str]
    options: Any
    settings: Settings
    export: Path | None = None
    reading: Any = None
    sources: dict[str, Source] = field(default_factory=dict)

    def problem(self, name: str, kind: str | None = None) -> Any:
        self.sources[name] = Source(self.texts[name], name)
        return problem_in(self.sources[name], kind or name)

    @contextmanager
    def table(self, name: str) -> Iterator[Path]:
        try:
            with on_disk(
                io.BytesIO(self.texts[name].encode("utf-8", "replace")), f"{name}.csv", name
            ) as path:
                yield path
        except InputError as error:
            if error.file == name:
                locate_cell(error, self.texts[name])
            raise

    def locate(self, error: InputError) -> None:
        """Name the input at fault, for an error that a planner raised with only a path."""
        if error.file is not None or not error.path:
            return
        key = error.path[0]
        holders = [source for source in self.sources.values() if key in source.data]
        if not holders and key in type(self.options).model_fields:
            error.file = "options"
        elif not holders and self.export and key in self.reading.model_dump():
            error.file = "export"
        elif self.sources:
            (holders or list(self.sources.values()))[0].locate(error)
