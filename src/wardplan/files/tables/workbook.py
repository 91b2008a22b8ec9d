"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib

import fastexcel
import polars as pl

from wardplan import limits
from wardplan.errors import InputError, quoted, suggest
from wardplan.files.tables.grid import Grid, check_size, head_of, widened

_CHUNK = 1 << 22
_FAR_COLUMN = re.compile(rb' r=["\']([A-Z]{2,})\d')
_ROW = re.compile(rb' r=["\'][A-Z]+(\d+)["\'][^>]*[^/>]?(?<!/)>')
_MAIN_SHEET = 5  # times the cells of any other


def _too_big(name: str, cause: str) -> InputError:
    return InputError(cause, "Save the table alone, as CSV.", file=name)


def _check_extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> None:
    """A sheet is held as a full rectangle, so one stray cell far from the rest could fill the memory."""
    columns, rows = 26, 1_048_576
    with archive.open(member) as stream:
        while chunk := stream.read(_CHUNK):
            for letters in set(_FAR_COLUMN.findall(chunk)):
                columns = max(columns, sum((code - 64) * 26**at for at, code in enumerate(letters[::-1])))
    if columns * rows > limits.XLSX_CELLS:
        with archive.open(member) as stream:
            chunks = iter(lambda: stream.read(_CHUNK), b"")
            rows = max((int(row) for chunk in chunks for row in _ROW.findall(chunk)), default=0)
    if columns * rows > limits.XLSX_CELLS:
        raise _too_big(name, f"a sheet spans {rows:,} rows by {columns:,} columns")


def _check_archive(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.XLSX_UNPACKED_BYTES:
            raise _too_big(
                name, f"it unpacks to {size:,} bytes, and the limit is {limits.XLSX_UNPACKED_BYTES:,}"
            )
        if not any(part.startswith("xl/") or part == "content.xml" for part in archive.namelist()):
            raise InputError("this is a zip archive, not a workbook", "Unpack it first.", file=name)
        for member in archive.infolist():
            if member.filename.endswith(".xml"):  # reading it through also proves the size that it declares
                _check_extent(archive, member, name)


def _cells(book: fastexcel.ExcelReader, sheet: str) -> tuple[pl.DataFrame, bool]:
    loaded = book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
    clock_times = pl.all().str.strip_prefix("1899-12-31 ")  # Excel's day zero
    return loaded.to_polars().select(clock_times), loaded.visible == "visible"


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


def _named_sheet(book: fastexcel.ExcelReader, sheet: str, name: str) -> str:
    known = book.sheet_names
    by_name = {str(at): title for at, title in enumerate(known, 1)}
    by_name |= {title.strip().casefold(): title for title in known}
    if (found := by_name.get(sheet.strip().casefold())) is None:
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
