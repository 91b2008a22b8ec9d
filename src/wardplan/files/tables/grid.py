"""What every format is read into, before anything is known of headers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import polars as pl

from wardplan import limits
from wardplan.errors import InputError

HEAD_ROWS = 2_000


@dataclass(frozen=True)
class Grid:
    """Rows of text. `head` is the first of them, trimmed.

    Each of `readers` gives all the rows from a given one on, so many cells wide, as `cell_names`. The first
    is the quickest; if it fails, or finds other than `length` rows in the file, the next is tried.
    """

    head: Sequence[Sequence[str]]
    readers: Sequence[Callable[[int, int], pl.LazyFrame]]
    length: int | None = None
    separator: str | None = None
    notes: tuple[str, ...] = ()
    named: bool = False
    """Whether the format itself says that the first row holds the names."""


def cell_names(width: int) -> list[str]:
    return [f"cell {at}" for at in range(width)]


def frame_of(rows: Sequence[Sequence[str]], width: int) -> pl.DataFrame:
    """Rows as a frame. The last column takes whatever lies beyond it."""
    padding = [""] * width
    even = [
        [*row, *padding[len(row) :]] if len(row) <= width else [*row[: width - 1], "".join(row[width - 1 :])]
        for row in rows
    ]
    columns = list(zip(*even, strict=True)) or [()] * width
    named = zip(cell_names(width), columns, strict=True)
    return pl.DataFrame([pl.Series(name, column, pl.String) for name, column in named])


def widened(frame: pl.LazyFrame, width: int) -> pl.LazyFrame:
    """A frame of text under `cell_names`, cut or padded to a width."""
    have = frame.collect_schema().names()
    return frame.select(
        (pl.nth(at) if at < len(have) else pl.lit(None, pl.String)).alias(name)
        for at, name in enumerate(cell_names(width))
    )


def head_of(frame: pl.DataFrame) -> list[list[str]]:
    return [[(cell or "").strip() for cell in row] for row in frame.head(HEAD_ROWS).iter_rows()]


def check_size(rows: int, columns: int, name: str) -> None:
    for found, limit, what in ((rows, limits.TABLE_ROWS, "rows"), (columns, limits.TABLE_COLUMNS, "columns")):
        if found > limit:
            raise InputError(
                f"the table has {found:,} {what}", f"The limit is {limit:,}; export fewer.", file=name
            )
