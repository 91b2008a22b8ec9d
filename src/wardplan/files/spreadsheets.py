"""Writing for spreadsheets, so that users' text stays text and never runs as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

Cell = str | int | float | None

FORMULA = r"^([=+\-@\t\r])"
"""How a CSV cell starts that a spreadsheet would run."""

_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def xml_safe(text: str) -> str:
    """For charts and workbooks, which one character that XML forbids would make unreadable."""
    return _NOT_XML.sub(" ", text)


def csv_text(rows: Iterable[Sequence[Cell]]) -> str:
    """With the byte-order mark that Excel needs, and an apostrophe before what looks like a formula."""
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [re.sub(FORMULA, r"'\1", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return "\ufeff" + stream.getvalue()


def unguarded(cell: str) -> str:
    """Without the apostrophe that `csv_text` puts before what looks like a formula."""
    return re.sub(r"^'(?=[=+\-@])", "", cell)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """Into an XlsxWriter sheet, whose `write` runs a leading = and whose `write_string` takes <r> as XML."""
    text = xml_safe(text)
    sheet.write_string(row, column, f"{text} " if text.endswith("</r>") else text, style)


def table_workbook(rows: Sequence[Sequence[Cell]], title: str) -> bytes:
    """A workbook of one sheet, whose first row is the header."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    write_text(sheet, row, column, cell, None if row else bold)
                elif cell is not None:
                    sheet.write_number(row, column, cell)
        sheet.autofit()
        sheet.freeze_panes(1, 0)
    return buffer.getvalue()
