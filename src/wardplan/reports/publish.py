"""From any result to its document, its JSON and its files.

A result's class names its `question`, and the module of that name in `reports/questions` has the two
functions `document(result)` and `data(result)`.
"""

import importlib
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from wardplan.errors import InputError, check_known
from wardplan.files.text import write_whole
from wardplan.model.base import InputFile
from wardplan.model.money import Currency, one_currency
from wardplan.planners.result import Result
from wardplan.reports import unused, words
from wardplan.reports.document import Block, Column, Document, Table
from wardplan.reports.render.plain import plain


def _module(result: Result) -> Any:
    return importlib.import_module(f"wardplan.reports.questions.{result.question}")


def to_document(result: Result) -> Document:
    with words.amounts_in(currency_of(result)):
        document = _with_money_labels(_module(result).document(result))
    return unused.named_in(document, result, problems(result))


def problems(result: Result) -> Sequence[InputFile]:
    """The input files that a result answers: its `problems`, or else its fields that are such files."""
    held = getattr(result, "problems", None) or vars(result).values()
    return [problem for problem in held if isinstance(problem, InputFile)]


def currency_of(result: Result) -> Currency | None:
    """That of the result's files, or of an amount that it was asked with, such as a budget."""
    found = [*(problem.currency for problem in problems(result)), *vars(result).values()]
    return one_currency(((), value) for value in found)


def _with_money_labels(document: Document) -> Document:
    def column(found: Column) -> Column:
        return replace(found, label=words.money_label(found.label)) if found.format == "money" else found

    def labelled(blocks: Sequence[Block]) -> list[Block]:
        return [
            replace(block, columns=list(map(column, block.columns))) if isinstance(block, Table) else block
            for block in blocks
        ]

    sections = [replace(section, blocks=labelled(section.blocks)) for section in document.sections]
    return replace(document, summary=labelled(document.summary), sections=sections)


def to_json(result: Result) -> dict[str, Any]:
    """The object that `--json` prints for a result. Times are minutes, and shares are fractions."""
    return json_of(result, to_document(result))


def json_of(result: Result, document: Document) -> dict[str, Any]:
    """As `to_json`, where the result's document is already made."""
    currency = currency_of(result)
    with words.amounts_in(currency):
        data = _module(result).data(result)
    data |= {"currency": currency and currency.sign, "unused": unused.keys(result, problems(result))}
    return plain(data | {"warnings": list(document.warnings)})


def write_html(document: Document, path: Path) -> None:
    from wardplan.reports.render.html import page

    write_whole(path, page(document))


def write_xlsx(document: Document, path: Path) -> None:
    from wardplan.reports.render.xlsx import workbook

    write_whole(path, workbook(document))


def write_summary(result: Result, document: Document, path: Path) -> None:
    from wardplan.reports.board import board_summary
    from wardplan.reports.render.html import page

    with words.amounts_in(currency_of(result)):
        summary = _with_money_labels(board_summary(result, document))
    write_whole(path, page(summary, one_page=True))


def write_wall(result: Result, document: Document, path: Path) -> None:
    from wardplan.reports.render.html import wall_page
    from wardplan.reports.wall import wall

    write_whole(path, wall_page(wall(result, document)))


def save_report(
    result: Result, path: str | PathLike[str], *, page: Literal["full", "summary", "wall"] = "full"
) -> None:
    """Write a result's report as one self-contained `.html` file, or as an `.xlsx` workbook.

    A plan of staff or a simulation also has two single pages, as `.html`: a `summary` for a board, and
    its rota for the `wall`.
    """
    target = Path(path)
    check_known(page, ("full", "summary", "wall"), "a page", "page")
    writer = {".html": write_html, ".htm": write_html, ".xlsx": write_xlsx}.get(target.suffix.lower())
    if writer is None:
        raise InputError(
            "a report is HTML or a workbook", "End the name in .html or .xlsx.", file=str(target)
        )
    if page == "full":
        writer(to_document(result), target)
    elif writer is write_html:
        (write_wall if page == "wall" else write_summary)(result, to_document(result), target)
    else:
        raise InputError("this page is HTML", "End the name in .html.", file=str(target))
