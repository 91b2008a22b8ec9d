"""Excel workbooks."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator

import fastexcel
import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.files.tables.grid import Grid, check_size, head_of, widened

_CHUNK = 1 << 22
_FAR_CELL = re.compile(rb' r=["\'](?:([A-Z]{2,9})(?=\d)|[A-Z](?=\d{8}))(\d{8,12})?')
_TEXT_END = re.compile(rb"</(?:\w+:)?si>")
_SHARED_CELL = re.compile(rb't=["\']s["\'][^>]{0,200}>\s*<(?:\w+:)?v>(\d{1,9})')
_SHORTEST_CELL = len('<c t="s"><v>0</v></c>')
_ROW = re.compile(rb' r=["\'][A-Z]+(\d+)["\'][^>]*[^/>]?(?<!/)>')
_DAY_ZERO = "^(1899-12-31|1904-01-01) "  # before each time of day, in the two calendars of Excel
_MAIN_SHEET = 5  # times the cells of any other


def _too_big(name: str, cause: str) -> InputError:
    return InputError(cause, "Save the table alone, as CSV.", file=name)


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Each ends at a tag that closes a cell, where it has one, so that no cell is cut in two."""
    with archive.open(member) as stream:
        rest = b""
        while chunk := stream.read(_CHUNK):
            whole, end, rest = (rest + chunk).rpartition(b"c>")
            yield whole + end if end else rest
            rest = rest if end else b""
        yield rest


def _check_extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far from the rest could fill the memory."""
    columns, rows = 26, 1_048_576
    for chunk in _chunks(archive, member):
        for letters, row in set(_FAR_CELL.findall(chunk)):
            columns = max(columns, sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])))
            rows = max(rows, int(row or 0))
    if columns * rows > limits.XLSX_CELLS:
        rows = max((int(row) for chunk in _chunks(archive, member) for row in _ROW.findall(chunk)), default=0)
    if columns * rows > limits.XLSX_CELLS:
        raise _too_big(name, f"a sheet spans {rows:,} rows by {columns:,} columns")


def _check_shared_text(archive: zipfile.ZipFile, name: str) -> None:
    """A text is stored once however many cells hold it, but is unpacked for each of them."""
    stored = [part for part in archive.namelist() if part.casefold().endswith("sharedstrings.xml")]
    if not stored:
        return
    lengths = np.diff([0, *(end.end() for end in _TEXT_END.finditer(archive.read(stored[0])))])
    sheets = [member for member in archive.infolist() if member.filename != stored[0]]
    most_cells = sum(member.file_size for member in sheets) // _SHORTEST_CELL
    if int(lengths.max(initial=0)) * most_cells <= limits.XLSX_TEXT_BYTES:
        return
    size = 0
    for member in sheets:
        for chunk in _chunks(archive, member):
            used = np.array(_SHARED_CELL.findall(chunk), np.bytes_).astype(np.int64)
            size += int(lengths.take(used, mode="clip").sum())
            if size > limits.XLSX_TEXT_BYTES:
                raise _too_big(name, f"its cells hold over {limits.XLSX_TEXT_BYTES:,} bytes of text")


def _check_archive(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.XLSX_UNPACKED_BYTES:
            raise _too_big(
                name, f"it unpacks to {size:,} bytes, and the limit is {limits.XLSX_UNPACKED_BYTES:,}"
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                "this is a zip archive, or a workbook that is not xlsx",
                "Unpack it, or save it as xlsx or CSV.",
                file=name,
            )
        for member in archive.infolist():  # reading one through also proves the size that it declares
            _check_extent(archive, member, name)
        _check_shared_text(archive, name)


def _cells(book: fastexcel.ExcelReader, sheet: str) -> tuple[pl.DataFrame, bool]:
    loaded = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
    cells = loaded.to_polars().select(pl.all().str.replace(_DAY_ZERO, "").str.normalize("NFC"))
    if any(column.str.starts_with("1900-02-28").any() for column in cells):
        # Lengths of 59 and of 60 days are both shown so, as Excel's 1900 has a leap day and ours has none.
        lengths = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="duration").to_polars()
        cells = cells.select(
            pl.when(length.dt.total_days() == 60)
            .then(column.str.replace("^1900-02-28", "1900-02-29"))
            .otherwise(column)
            for column, length in zip(cells, lengths, strict=True)
        )
    return cells, loaded.visible == "visible"


def _main_sheet(book: fastexcel.ExcelReader, name: str) -> tuple[pl.DataFrame, tuple[str, ...]]:
    """The one sheet with a table on it. Covers and notes are far smaller."""
    frames, sizes = {}, {}
    for sheet in book.sheet_names:
        try:
            frame, visible = _cells(book, sheet)
        except fastexcel.FastExcelError:
            if len(book.sheet_names) == 1:
                raise
            continue  # a sheet that holds only a chart
        if visible and (filled := sum(column.count() for column in frame)):
            frames[sheet], sizes[sheet] = frame, filled
    if len(frames) < 2:
        return next(iter(frames.values()), pl.DataFrame()), ()
    largest, second = sorted(sizes, key=sizes.__getitem__, reverse=True)[:2]
    if sizes[largest] < _MAIN_SHEET * sizes[second]:
        raise InputError(
            f"there are tables on several sheets: {', '.join(map(quoted, list(frames)[:12]))}",
            "Choose one with --sheet.",
            file=name,
        )
    return frames[largest], (f"Only the sheet {quoted(largest)}, much the largest, was read.",)


def _sheet_key(title: str) -> str:
    return unicodedata.normalize("NFC", title).strip().casefold()


def _named_sheet(book: fastexcel.ExcelReader, sheet: str, name: str) -> str:
    known = book.sheet_names
    by_name = {str(at): title for at, title in enumerate(known, 1)}
    by_name |= {_sheet_key(title): title for title in known}
    if (found := by_name.get(_sheet_key(sheet))) is None:
        raise InputError(f"there is no sheet called {quoted(sheet)}", suggest(sheet, known), file=name)
    return found


def read_workbook(data: bytes, name: str, sheet: str | None) -> Grid:
    try:
        if data.startswith(b"PK"):
            _check_archive(data, name)
        book = fastexcel.read_excel(data)
        if sheet is None:
            frame, notes = _main_sheet(book, name)
        else:
            frame, notes = _cells(book, _named_sheet(book, sheet, name))[0], ()
    except InputError:
        raise
    except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
        raise InputError(
            "this workbook is damaged, or has a password", "Open it, and save it as xlsx or CSV.", file=name
        ) from None
    check_size(*frame.shape, name)
    return Grid(head_of(frame), [lambda skip, width: widened(frame.lazy().slice(skip), width)], notes=notes)
