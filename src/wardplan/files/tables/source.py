"""From a file, whatever its name says that it is, to a table."""

import gzip
import io
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

import numpy as np
import polars as pl

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.files.tables import layout
from wardplan.files.tables.delimited import read_delimited
from wardplan.files.tables.grid import Grid, cell_names, check_size, frame_of
from wardplan.files.tables.parquet import read_parquet
from wardplan.files.tables.table import Table, rows_text
from wardplan.files.tables.xes import is_xes, read_xes
from wardplan.files.text import read_bytes

_EMPTY, _TOTAL, _ASIDE, _OVERFULL, _FIRST, _FILLED = (f"\x00{number}" for number in range(6))
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _gunzip(data: bytes, name: str) -> bytes:
    """The size is counted before anything is kept, so that a huge content never fills the memory."""
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            size = lines = 0
            while chunk := stream.read(1 << 24):
                size, lines = size + len(chunk), lines + chunk.count(b"\n")
                check_size(lines, 0, name)
                if size > limits.TABLE_BYTES or (len(chunk) == 1 << 24 and not lines and b"\r" not in chunk):
                    raise InputError(
                        "it unpacks to too much",
                        f"The limit is {limits.TABLE_BYTES:,} bytes, in rows of ordinary length.",
                        file=name,
                    )
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error):
        raise InputError("this gzip file is damaged or cut short", "Export it again.", file=name) from None


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError("this file is damaged or cut short", "Export it again.", file=name) from None
    except InputError as error:
        error.file = name
        raise


def _grid(path: Path, name: str, sheet: str | None, encoding: str | None) -> Grid:
    data = read_bytes(path, limits.TABLE_BYTES)
    if data.startswith(b"\x1f\x8b"):
        data = _gunzip(data, name)
    if data.startswith(_WORKBOOKS):
        from wardplan.files.tables.workbook import read_workbook

        return read_workbook(data, name, sheet)
    if sheet is not None:
        raise InputError("this is not a workbook, so it has no sheets", "Leave out --sheet.")
    if data.startswith(b"PAR1") and b"\0" in data:
        return read_parquet(data, name)
    if is_xes(data):
        return read_xes(data, name)
    return read_delimited(data, name, encoding)


class TableFile:
    """A table whose header has been found. `preview` holds its first rows, to choose columns by."""

    def __init__(self, grid: Grid, name: str) -> None:
        if not any(map(any, grid.head)):
            raise InputError("the file is empty", "Give a table with a header and some rows.", file=name)
        first, headed = (0, True) if grid.named else layout.find_header(grid.head)
        self._grid, self._name, self._skip = grid, name, first + headed
        self._title = " ".join(cell for row in grid.head[:first] for cell in row if cell)
        self._header = grid.head[first] if headed else ()
        body = [row for row in grid.head[self._skip :] if any(row) and not layout.is_comment(row)]
        widths = sorted(map(len, body)) or [0]
        self._width = max(len(self._header), widths[len(widths) // 2])
        check_size(0, self._width, name)
        if grid.separator and headed and len(self._header) + 1 == widths[0] and all(row[-1] for row in body):
            self._header = ["", *self._header]  # R names no column of row names
        self._names = layout.column_names(self._header, self._width)
        rows = frame_of(grid.head[self._skip :], self._width + 1).lazy()
        self.preview = self._table(self._marked(rows, self._names))

    def read(self, columns: Iterable[str] | None = None) -> Table:
        """Every row, of all columns or only of some, which saves memory."""
        kept = self._names if columns is None else list(dict.fromkeys(columns))
        *quick, sure = self._grid.readers
        with _guarded(self._name):
            for reader in quick:
                try:
                    marked = self._marked(reader(self._skip, self._width + 1), kept)
                except pl.exceptions.PolarsError:
                    continue
                if len(marked) + self._skip == self._grid.length:
                    return self._table(marked)
            return self._table(self._marked(sure(self._skip, self._width + 1), kept))

    def _marked(self, rows: pl.LazyFrame, kept: Sequence[str]) -> pl.DataFrame:
        *cells, beyond = cell_names(self._width + 1)
        marks = layout.marks(cells, self._header)
        return (
            rows.select(layout.trimmed(pl.col(cell)).alias(cell) for cell in [*cells, beyond])
            .select(
                *(pl.col(cells[self._names.index(name)]).alias(name) for name in kept),
                marks.empty.alias(_EMPTY),
                marks.total.alias(_TOTAL),
                marks.aside.alias(_ASIDE),
                pl.col(beyond).is_not_null().alias(_OVERFULL),
                marks.first.alias(_FIRST),
                marks.filled.alias(_FILLED),
            )
            .collect(engine="streaming")
        )

    def _table(self, marked: pl.DataFrame) -> Table:
        numbers = np.arange(len(marked), dtype=np.int64) + self._skip + 1
        empty, total, aside, over = (marked[mark].to_numpy() for mark in (_EMPTY, _TOTAL, _ASIDE, _OVERFULL))
        keep = ~(empty | total | aside)
        last = np.flatnonzero(keep)[-20:]
        ends = zip(
            numbers[last].tolist(), marked[_FIRST][last].fill_null("0"), marked[_FILLED][last], strict=True
        )
        footer = last[len(last) - layout.footer_length(list(ends), self._width) :]
        keep[footer] = False
        notes = list(self._grid.notes)
        for rows, what in (
            (numbers[total], "a total"),
            (numbers[~keep & ~empty & ~total], "a note or heading"),
        ):
            if len(rows):
                notes.append(f"Left out as {what}: {rows_text(rows[:5].tolist(), len(rows))}.")
        overfull = tuple(numbers[keep & over].tolist())
        keep &= ~over
        cells = marked.drop(_EMPTY, _TOTAL, _ASIDE, _OVERFULL, _FIRST, _FILLED)
        cells = cells if keep.all() else cells.filter(keep)
        unnamed = (name for at, name in enumerate(self._names) if name == f"column {at + 1}")
        blank = [name for name in unnamed if name in cells and not cells[name].count()]
        return Table(
            self._name,
            cells.drop(blank),
            numbers[keep],
            tuple(notes),
            self._grid.separator,
            overfull,
            self._title,
        )


def open_table(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> TableFile:
    """The first step of `read_table`, for a large file of which only some columns are wanted."""
    name = name or str(path)
    with _guarded(name):
        return TableFile(_grid(Path(path), name, sheet, encoding), name)


def read_table(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> Table:
    """Read a table of at least one row. The content decides the format; `name` is for messages."""
    table = open_table(path, sheet=sheet, encoding=encoding, name=name).read()
    if table.overfull:
        raise InputError(
            "there are more cells than the header has",
            f"Put quotes round any cell with a '{table.separator}' in it.",
            file=table.name,
            place=rows_text(table.overfull),
        )
    if not len(table):
        raise table.error("there are no rows under the header", "Add some, or choose another file.")
    return table


def read_titled(
    path: str | PathLike[str],
    title: str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> Table:
    """The `sheet` asked for, or else that of this title, or else the one table. Remedies name no flags."""
    if sheet is not None:
        return read_table(path, sheet=sheet, encoding=encoding, name=name)
    with suppress(InputError):
        return read_table(path, sheet=title, name=name)
    try:
        return read_table(path, encoding=encoding, name=name)
    except InputError as error:
        if "--sheet" in error.remedy:
            error.remedy = f"Call the one to read {quoted(title)}."
        elif "--encoding" in error.remedy:
            error.remedy = "Save the file as UTF-8, or as a workbook."
        raise
