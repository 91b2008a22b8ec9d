"""A document as a workbook: the answer with a list of contents, the main tables, and the rest folded away."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlsxwriter

from wardplan.files.spreadsheets import write_text, xml_safe
from wardplan.reports import words
from wardplan.reports.document import Document, Format, Grid, Table
from wardplan.reports.render.figure_tables import flat_tables
from wardplan.reports.render.grid import write_grid
from wardplan.simulation.estimate import Estimate

_NUMBER_FORMATS: dict[Format, str] = {
    "text": "General",
    "count": "#,##0",
    "number": "General",
    "hours": "General",
    "share": "0.00%",
    "chance": "0.00E+00",
    "minutes": "#,##0.0",
    "money": "#,##0.00",
    "change": "+#,##0.00;-#,##0.00;0",
}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "font_size": 12, "font_color": "#005a8f"},
    "label": {"bold": True, "valign": "top", "text_wrap": True},
    "header": {"bold": True, "bottom": 1, "text_wrap": True},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "note": {"italic": True, "font_color": "#55626f"},
}
_MOST_SHEETS = 6
_MOST_FOLDED_ROWS = 5_000
_LABEL_WIDTH, _TEXT_WIDTH = 32, 110  # letters
_LINE, _TALLEST = 15, 409  # points
_ANSWER, _DETAILS = "Answer", "Details"


class _Place(NamedTuple):
    title: str
    sheet: str
    row: int


def workbook(document: Document) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = {kind: book.add_format({"num_format": code}) for kind, code in _NUMBER_FORMATS.items()} | {
            name: book.add_format(look) for name, look in _LOOKS.items()
        }
        answer, (apart, folded) = _new_sheet(book, _ANSWER), _arranged(document)
        taken = {_ANSWER.casefold(), _DETAILS.casefold(), "history"}  # Excel keeps the last for itself
        contents = []
        for grid in (block for block in document.blocks() if isinstance(block, Grid)):
            sheet = _new_sheet(book, _name(grid.title, taken))
            write_grid(book, sheet, grid, document.subject)
            sheet.activate()
            contents.append(_Place(grid.title, sheet.name, 0))
        contents += [_write_sheet(_new_sheet(book, _name(one.title, taken)), one, styles) for one in apart]
        if folded:
            contents += _write_details(_new_sheet(book, _DETAILS), folded, styles)
        _write_answer(answer, document, contents, styles)
    return buffer.getvalue()


def _arranged(document: Document) -> tuple[list[Table], list[Table]]:
    """The tables that get a sheet each, and those that share one: all but the first screen's, if many."""
    main = [block for block in document.summary if isinstance(block, Table)]
    plain = (block for block in document.blocks() if not isinstance(block, Grid))
    rest = flat_tables(block for block in plain if not any(block is one for one in main))
    if 1 + len(main) + len(rest) <= _MOST_SHEETS:
        return flat_tables(main) + rest, []
    long = [table for table in rest if len(table.rows) > _MOST_FOLDED_ROWS]
    return flat_tables(main) + long, [table for table in rest if len(table.rows) <= _MOST_FOLDED_ROWS]


def _new_sheet(book: Any, name: str) -> Any:
    sheet = book.add_worksheet(name)
    sheet.fit_to_pages(1, 0)
    return sheet


def _name(title: str, taken: set[str]) -> str:
    stem = " ".join(re.sub(r"[\[\]:*?/\\'!#]", " ", xml_safe(title)).split()) or "Table"
    name, copy = stem[:31].strip(), 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem[:26].strip()} {copy}"
    taken.add(name.casefold())
    return name


def _write_answer(sheet: Any, document: Document, contents: Sequence[_Place], styles: dict[str, Any]) -> None:
    sheet.set_column(0, 0, _LABEL_WIDTH)
    sheet.set_column(1, 1, _TEXT_WIDTH)
    sheet.hide_gridlines(2)
    write_text(sheet, 0, 0, document.title, styles["title"])
    write_text(sheet, 0, 1, document.subject, styles["title"])
    top = [("Answer", document.headline)]
    top += [
        (fact.label, fact.value + (f" ({fact.detail})" if fact.detail else "")) for fact in document.facts
    ]
    top += [("Warning", warning) for warning in document.warnings]
    notes = [("Note", block) for block in document.blocks() if isinstance(block, str)]
    notes += [("Assumption", assumption) for assumption in document.assumptions]
    listed = len(top) + 3
    write_text(sheet, listed - 1, 0, "Contents", styles["heading"])
    for row, place in enumerate(contents, listed):
        write_text(sheet, row, 0, place.sheet + (f", row {place.row + 1}" if place.row else ""))
        write_text(sheet, row, 1, place.title)
    for row, (label, text) in (*enumerate(top, 1), *enumerate(notes, listed + len(contents) + 1)):
        write_text(sheet, row, 0, label, styles["label"])
        write_text(sheet, row, 1, text, styles["wrapped"])
        # Not every spreadsheet program makes a row grow to its wrapped text.
        lines = max(len(label) // _LABEL_WIDTH, len(text) // _TEXT_WIDTH) + 1
        sheet.set_row(row, min(_LINE * lines, _TALLEST))


def _write_sheet(sheet: Any, table: Table, styles: dict[str, Any]) -> _Place:
    _write_cells(sheet, 0, table, styles)
    sheet.autofit()
    sheet.freeze_panes(1, 0)
    sheet.print_area(0, 0, len(table.rows), len(table.columns) - 1)  # or the note would shrink it to a speck
    sheet.set_header("&L&A")
    write_text(sheet, 0, len(table.columns) + 1, f"{table.title}. {table.note}".strip(), styles["note"])
    return _Place(table.title, sheet.name, 0)


def _write_details(sheet: Any, tables: Sequence[Table], styles: dict[str, Any]) -> list[_Place]:
    """One under another, each folded beneath its title."""
    sheet.outline_settings(symbols_below=False)
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, max(len(table.columns) for table in tables), 15)
    write_text(sheet, 0, 0, "To open a table, click the + to the left of its title.", styles["note"])
    places, top = [], 2
    for table in tables:
        places.append(_Place(table.title, sheet.name, top))
        write_text(sheet, top, 0, table.title, styles["heading"])
        sheet.set_row(top, None, None, {"collapsed": True})
        _write_cells(sheet, top + 1, table, styles)
        end = top + len(table.rows) + 2
        write_text(sheet, end, 0, table.note, styles["note"])
        for row in range(top + 1, end + 1):
            sheet.set_row(row, None, None, {"level": 1, "hidden": True})
        top = end + 1
    return places


def _write_cells(sheet: Any, top: int, table: Table, styles: dict[str, Any]) -> None:
    for at, column in enumerate(table.columns):
        write_text(sheet, top, at, column.label, styles["header"])
        for row, cells in enumerate(table.rows, top + 1):
            value = cells[at]
            if value is None or isinstance(value, Estimate):
                continue
            if isinstance(value, str | bool) or not math.isfinite(value):
                write_text(sheet, row, at, words.cell(value))
            else:
                sheet.write_number(row, at, value, styles[column.format])
