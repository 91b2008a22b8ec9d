"""Parquet files. Their typed cells become text, so that one set of rules reads every format."""

import polars as pl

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
    return cell.cast(pl.String).alias(str(at))


def read_parquet(data: bytes, name: str) -> Grid:
    stored = pl.scan_parquet(data)
    schema = stored.collect_schema()
    check_size(stored.select(pl.len()).collect().item(), len(schema), name)
    text = stored.select(_as_text(at, kind) for at, kind in enumerate(schema.dtypes()))
    head = [schema.names(), *head_of(text.head(HEAD_ROWS).collect())]
    return Grid(head, [lambda _, width: widened(text, width)], named=True)
