"""A document as a workbook: the answer on the first sheet, then each table and each chart's figures."""

import io
import math
import re
from typing import Any

import xlsxwriter

from wardplan.files.spreadsheets import write_text, xml_safe
from wardplan.reports import words
from wardplan.reports.document import Cell, Column, Document, Format, Table
from wardplan.reports.render.figure_tables import as_table
from wardplan.simulation.estimate import Estimate

_NUMBER_FORMATS: dict[Format, str] = {
    "text": "General",
    "count": "#,##0",
    "number": "General",
    "share": "0.00%",
    "chance": "0.00E+00",
    "minutes": "#,##0.0",
    "money": "#,##0.00",
    "change": "+#,##0.00;-#,##0.00;0",
}


def workbook(document: Document) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = {kind: book.add_format({"num_format": code}) for kind, code in _NUMBER_FORMATS.items()}
        bold = book.add_format({"bold": True})
        _write_answer(book.add_worksheet("Answer"), document, bold, book.add_format({"text_wrap": True}))
        taken = {"answer", "history"}  # Excel keeps the second for itself
        for block in document.blocks():
            if not isinstance(block, str):
                table = _spread(block if isinstance(block, Table) else as_table(block))
                _write_table(book.add_worksheet(_sheet_name(table.title, taken)), table, bold, styles)
    return buffer.getvalue()


def _write_answer(sheet: Any, document: Document, bold: Any, wrapped: Any) -> None:
    rows = [(document.title, document.subject), ("Answer", document.headline)]
    rows += [
        (fact.label, fact.value + (f" ({fact.detail})" if fact.detail else "")) for fact in document.facts
    ]
    rows += [("Warning", warning) for warning in document.warnings]
    rows += [("Note", block) for block in document.blocks() if isinstance(block, str)]
    rows += [("Assumption", assumption) for assumption in document.assumptions]
    sheet.set_column(0, 0, 32)
    sheet.set_column(1, 1, 110)
    for row, (label, text) in enumerate(rows):
        write_text(sheet, row, 0, label, bold)
        write_text(sheet, row, 1, text, wrapped)


def _sheet_name(title: str, taken: set[str]) -> str:
    stem = " ".join(re.sub(r"[\[\]:*?/\\']", " ", xml_safe(title)).split()) or "Table"
    name, copy = stem[:31].strip(), 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem[:26].strip()} {copy}"
    taken.add(name.casefold())
    return name


def _spread(table: Table) -> Table:
    """Give the ends of each interval columns of their own."""
    wide = [any(isinstance(row[at], Estimate) for row in table.rows) for at in range(len(table.columns))]
    columns = [
        Column(column.label + (" (min)" if column.format == "minutes" else "") + suffix, column.format)
        for column, has_ends in zip(table.columns, wide, strict=True)
        for suffix in (("", ", low", ", high") if has_ends else ("",))
    ]

    def parts(value: Cell, has_ends: bool) -> tuple[Cell, ...]:
        if isinstance(value, Estimate):
            return value.estimate, value.low, value.high
        return (value, None, None) if has_ends else (value,)

    rows = [[part for pair in zip(row, wide, strict=True) for part in parts(*pair)] for row in table.rows]
    return Table(table.title, columns, rows, table.note)


def _write_table(sheet: Any, table: Table, bold: Any, styles: dict[Format, Any]) -> None:
    for at, column in enumerate(table.columns):
        write_text(sheet, 0, at, column.label, bold)
        for row, cells in enumerate(table.rows, 1):
            value = cells[at]
            if value is None or isinstance(value, Estimate):
                continue
            if isinstance(value, str | bool) or not math.isfinite(value):
                write_text(sheet, row, at, words.cell(value))
            else:
                sheet.write_number(row, at, value, styles[column.format])
    sheet.autofit()
    sheet.freeze_panes(1, 0)
    write_text(sheet, 0, len(table.columns) + 1, f"{table.title}. {table.note}".strip())
