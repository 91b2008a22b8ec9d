"""From any result to its document, its JSON and its files.

A result's class names its `question`, and the module of that name in `reports/questions` has the two
functions `document(result)` and `data(result)`.
"""

import importlib
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Protocol

from wardplan.errors import InputError
from wardplan.files.text import write_whole
from wardplan.reports.document import Document
from wardplan.reports.render.plain import plain


class Result(Protocol):
    question: ClassVar[str]


def _module(result: Result) -> Any:
    return importlib.import_module(f"wardplan.reports.questions.{result.question}")


def to_document(result: Result) -> Document:
    return _module(result).document(result)


def to_json(result: Result) -> dict[str, Any]:
    """The object that `--json` prints for a result. Times are minutes, and shares are fractions."""
    return json_of(result, to_document(result))


def json_of(result: Result, document: Document) -> dict[str, Any]:
    """As `to_json`, where the result's document is already made."""
    return plain(_module(result).data(result) | {"warnings": list(document.warnings)})


def write_html(document: Document, path: Path) -> None:
    from wardplan.reports.render.html import page

    write_whole(path, page(document))


def write_xlsx(document: Document, path: Path) -> None:
    from wardplan.reports.render.xlsx import workbook

    write_whole(path, workbook(document))


def save_report(result: Result, path: str | PathLike[str]) -> None:
    """Write a result's report as one self-contained `.html` file, or as an `.xlsx` workbook."""
    target = Path(path)
    writer = {".html": write_html, ".htm": write_html, ".xlsx": write_xlsx}.get(target.suffix.lower())
    if writer is None:
        raise InputError(
            "a report is HTML or a workbook", "End the name in .html or .xlsx.", file=str(target)
        )
    writer(to_document(result), target)
