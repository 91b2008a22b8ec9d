"""Parquet files. Their typed cells become text, so that one set of rules reads every format."""

import polars as pl

from wardplan import limits
from wardplan.errors import InputError
from wardplan.files.tables.grid import HEAD_ROWS, Grid, check_size, head_of, widened


def _as_text(at: int, kind: pl.DataType) -> pl.Expr:
    cell = pl.nth(at)
    if isinstance(kind, pl.Duration):
        return pl.format("{} s", cell.dt.total_milliseconds() / 1000).alias(str(at))
    if kind.is_nested() or kind in (pl.Binary, pl.Object):
        return pl.lit(None, pl.String).alias(str(at))
    if isinstance(kind, pl.Datetime):
        cell = cell.dt.to_string("%Y-%m-%d %H:%M:%S%.f" + ("%:z" if kind.time_zone else ""))
    elif kind.is_float():  # a column of codes with gaps is often stored so
        cell = cell.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    elif kind in (pl.String, pl.Categorical, pl.Enum):
        cell = cell.cast(pl.String).str.normalize("NFC")
    return cell.cast(pl.String).alias(str(at))


def read_parquet(data: bytes, name: str) -> Grid:
    stored = pl.scan_parquet(data)
    schema = stored.collect_schema()
    length = stored.select(pl.len()).collect().item()
    check_size(length, len(schema), name)
    text = stored.select(_as_text(at, kind) for at, kind in enumerate(schema.dtypes()))
    first = text.head(HEAD_ROWS).collect()
    # A text that repeats is stored once, so a small file can hold a vast table.
    if length * sum(
        column.str.len_bytes().cast(pl.Int64).sum() for column in first
    ) > limits.TABLE_BYTES * len(first):
        raise InputError(
            "it unpacks to too much",
            f"The limit is {limits.TABLE_BYTES:,} bytes; export fewer columns.",
            file=name,
        )
    head = [schema.names(), *head_of(first)]
    return Grid(head, [lambda _, width: widened(text, width)], named=True)
