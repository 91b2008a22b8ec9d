"""Tables with hours, weekdays or dates across the top, and how to give each figure a row of its own."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from wardplan.files.tables.bands import read_bands
from wardplan.files.tables.dates import readings
from wardplan.files.tables.table import Table
from wardplan.model.clock import WEEKDAYS, day_names

_FEWEST = 5
_HOUR_WORD = re.compile(r"(?i)[\W_]*(hh?|hrs?|hours?|x|t|uhr|from|at|[ap]m|noon|midday|midnight)?[\W_]*")


def weekday(name: str) -> int | None:
    """From 0 for Monday, for `Mon`, `monday` or `1 - Monday`."""
    text = re.sub(r"^\d\W+", "", name.strip().casefold()).rstrip(".")
    return next(
        (at for at, day in enumerate(WEEKDAYS) if len(text) > 1 and day.casefold().startswith(text)), None
    )


def weekdays_in(text: str) -> tuple[int, ...]:
    """From `Tu`, `Mon to Fri`, `Sat, Sun`, `weekends` or `every day`. Raises `InputError` for other text."""
    if (day := weekday(text)) is not None:
        return (day,)
    plain = re.sub(r" ?(?:[-–—]|\bto\b) ?", "-", " ".join(text.casefold().split()))
    if re.fullmatch(r"daily|every ?day|all( days| week)?|7 days", plain):
        return tuple(range(len(WEEKDAYS)))
    parts = [part.strip(".") for part in re.split(r"[,;/&+\s]|\band\b", plain) if part.strip(".")]
    return tuple(dict.fromkeys(map(WEEKDAYS.index, day_names(parts or text))))


def hour_columns(table: Table) -> dict[str, tuple[float, float]]:
    """The start and end in minutes of each column that is a stretch of the day, if the day runs across.

    A lone time lasts as long as the shortest step between columns.
    """
    starts, ends = read_bands(pl.Series(table.columns, dtype=pl.String))
    bare = [all(map(_HOUR_WORD.fullmatch, re.split(r"[\d:.]+", name))) for name in table.columns]
    dummy = [re.match(r"\d{4}-\d\d-\d\d ", name) is not None for name in table.columns]
    ages = [re.search(r"(?i)\bage|year|yrs|min|days", name) is not None for name in table.columns]
    found = np.flatnonzero((starts % 5 == 0) & (np.isfinite(ends) & ~np.array(ages) | bare | dummy))
    starts, ends = starts[found], ends[found]
    if len(np.unique(starts)) < (2 if np.isfinite(ends).all() else _FEWEST):
        return {}
    names = [table.columns[at] for at in found]
    if [re.sub(r"\D", "", name) for name in names] == [str(hour) for hour in range(1, 25)]:
        starts = (starts - 60) % 1440
    ends = np.where(np.isnan(ends), starts + np.diff(np.unique(starts)).min(), ends)
    return dict(zip(names, zip(starts.tolist(), ends.tolist(), strict=True), strict=True))


def weekday_columns(table: Table) -> dict[str, int]:
    """The day of each column that is one, if the week runs across."""
    days = {name: day for name in table.columns if (day := weekday(name)) is not None}
    return days if len(set(days.values())) == len(days) >= _FEWEST else {}


def date_columns(table: Table, fewest: int = _FEWEST) -> list[str]:
    """The columns that are dates, if the calendar runs across."""
    names = pl.Series(table.columns, dtype=pl.String)
    dated = readings(names).select(pl.coalesce("day_first", "month_first").is_not_null()).to_series()
    return names.filter(dated).to_list() if dated.sum() >= fewest else []


def unpivoted(table: Table, labels: Mapping[str, str], kept: Sequence[str], names: tuple[str, str]) -> Table:
    """A row for each cell of the columns in `labels`, with `kept` and two more: its label, and the cell."""
    label, figure = names
    row, column = np.divmod(np.arange(len(table) * len(labels)), len(labels))
    figures = pl.concat([table.cells[name] for name in labels], rechunk=True)
    cells = [
        *(table.cells[name].gather(row) for name in kept),
        pl.Series(label, list(labels.values())).gather(column),
        figures.gather(column * len(table) + row).alias(figure),
    ]
    return replace(table, cells=pl.DataFrame(cells), rows=table.rows[row])
