"""Text with commas, semicolons, tabs or bars between the cells."""

import csv
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

import polars as pl

from wardplan.errors import InputError
from wardplan.files.tables.grid import HEAD_ROWS, Grid, cell_names, check_size, frame_of
from wardplan.files.tables.layout import ABOVE_HEADER, is_comment, is_word, runs_across
from wardplan.files.text import decode, marked_encoding

_SEPARATORS = "\t;|,"  # the earlier wins a tie, as commas also stand inside numbers
_NONE = "\x1f"
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
_FIGURE = re.compile(r"[-+£$€]?\d[-\d./: T]*(,\d+)?%?")
_BATCH = 50_000


def _as_utf8(data: bytes, name: str, encoding: str | None) -> bytes:
    if encoding or marked_encoding(data) or not data.isascii():
        data = unicodedata.normalize("NFC", decode(data, name, encoding)).encode("utf-8", "replace")
    data = data.rstrip(b"\0\x1a") if data[-1:] in b"\0\x1a" else data
    if b"\0" in data:
        if _BINARY.search(data[:100_000]):
            raise InputError("this is not a table", "Save it as CSV, xlsx or Parquet.", file=name)
        data = data.replace(b"\0", b"")  # the padding of fixed-width fields
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _lines(data: bytes) -> Iterable[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="\n")


def _records(data: bytes, separator: str) -> Iterator[list[str]]:
    """Every row. From a quote that is not closed properly, each line is a row: none is ever swallowed."""
    reader, done = csv.reader(_lines(data), delimiter=separator, skipinitialspace=True, strict=True), 0
    try:
        for row in reader:
            done = reader.line_num
            yield row
    except csv.Error:
        for line in itertools.islice(_lines(data), done, None):
            try:
                yield next(csv.reader([line.rstrip("\n")], delimiter=separator, skipinitialspace=True))
            except csv.Error:  # a cell too long for the csv module
                yield line.split(separator)


def _head(data: bytes, separator: str, length: int) -> list[list[str]]:
    return [[cell.strip() for cell in row] for row in itertools.islice(_records(data, separator), length)]


def _merit(rows: list[list[str]]) -> tuple[bool, float]:
    """Whether a way of splitting gives a header as wide as the rows, and the share of rows that agree."""
    rows = [row for row in rows if any(row)]
    body = [row for row in rows if not is_comment(row)]
    body = body[len(body) // 3 :]
    widths = Counter(len(row) for row in body if len(row) > 1)
    if 2 * widths.total() < len(body) or not widths:
        return False, 0.0
    width, agreeing = widths.most_common(1)[0]
    headed = any(
        len(row) >= max(width - 1, 2)
        and (2 * sum(map(is_word, row)) >= sum(map(bool, row)) or runs_across(row))
        for row in rows[:ABOVE_HEADER]
        if not is_comment(row)
    )
    return headed, round(agreeing / len(body), 1)


def _splits_better(rows: list[list[str]], others: list[list[str]]) -> bool:
    """A mark inside remarks splits the rows but not their header, and leaves the figures run together."""
    (start, figures), (later, fewer) = (
        (
            [*map(len, split), 0].index(_usual_width(split)),
            sum(_FIGURE.fullmatch(cell) is not None for row in split for cell in row),
        )
        for split in (rows, others)
    )
    # A list of dates in one cell has more figures than the rest of its row, but leaves no row as the header.
    headless = any(_FIGURE.fullmatch(cell) for row in others[later : later + 1] for cell in row)
    even = len({len(row) for row in rows[start:] if any(row)}) == 1
    return start < later and (figures > fewer or (headless and even))


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(map(len, rows[len(rows) // 3 :])).most_common(1)[0][0] if rows else 0


def _separator(data: bytes) -> str:
    if declared := re.match(rb'"?sep=([\t;|,])"?\n', data, re.IGNORECASE):
        return declared[1].decode()
    splits = {mark: _head(data, mark, 3 * ABOVE_HEADER) for mark in _SEPARATORS}
    merits = {mark: _merit(rows) for mark, rows in splits.items()}
    best = max(merits, key=merits.__getitem__)
    for mark, rows in splits.items():
        if mark != best and merits[mark][1] >= 0.7 and _splits_better(rows, splits[best]):
            best = mark
    headed, agreeing = merits[best]
    if headed or (agreeing and best != ","):
        return best
    # With no header to go by, commas may be the decimal marks of a single column.
    rows = [row for row in _head(data, ",", ABOVE_HEADER) if any(row)]
    rows = rows if any(len(row) > 1 for row in rows[:1]) else []
    decimals = all(re.fullmatch(r"\d+(,\d+)?", ",".join(row)) for row in rows if not is_comment(row))
    return "," if agreeing and not decimals else _NONE


def read_delimited(data: bytes, name: str, encoding: str | None) -> Grid:
    data = _as_utf8(data, name, encoding)
    if re.match(rb"\s*(<[?!a-zA-Z]|%PDF|[\[{]\s*[\"{\[])", data[:200]):
        raise InputError(
            "this is a web page, XML, JSON or PDF, not a table", "Save it as CSV or xlsx.", file=name
        )
    length = data.count(b"\n") + (not data.endswith(b"\n"))
    start = data[:1_000_000].split(b"\n", 20)[:20]
    check_size(length, max(line.count(mark.encode()) for line in start for mark in _SEPARATORS), name)
    separator = _separator(data)

    def quickly(skip: int, width: int) -> pl.LazyFrame:
        # A first line of the full width stops polars from judging the width by the file's own.
        start = sum(len(line) for line in itertools.islice(io.BytesIO(data), skip))
        return pl.scan_csv(
            b"".join([separator.join(cell_names(width)).encode(), b"\n", memoryview(data)[start:]]),
            separator=separator,
            infer_schema=False,
        )

    def carefully(skip: int, width: int) -> pl.LazyFrame:
        records = itertools.islice(_records(data, separator), skip, None)
        batches = iter(lambda: list(itertools.islice(records, _BATCH)), [])
        return pl.concat([frame_of([], width), *(frame_of(batch, width) for batch in batches)]).lazy()

    regular = length > HEAD_ROWS and f'{separator} "'.encode() not in data
    return Grid(
        _head(data, separator, HEAD_ROWS),
        (quickly, carefully) if regular else (carefully,),
        length,
        None if separator == _NONE else separator,
    )
