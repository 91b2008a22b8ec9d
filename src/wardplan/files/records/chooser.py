"""What the columns of an export look like, and the means to give each its role."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import polars as pl

from wardplan.errors import placed, quoted
from wardplan.files.records import names
from wardplan.files.tables import Table
from wardplan.files.tables.clock import durations, times_of_day
from wardplan.files.tables.dates import DAY_MS, readings
from wardplan.model.reading import Reading

Kind = Literal["visits", "counts", "profile", "events"]
Look = Literal["moment", "date", "time", "number", "text", "empty"]

_SAMPLE = 200


@dataclass
class Columns:
    """The columns for each role. A moment may take two: its date, then its time of day."""

    kind: Kind = "visits"
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    detailed: bool = False
    """Whether the moments within each visit were looked for."""

    def one(self, role: str) -> str | None:
        return self.roles[role][0] if role in self.roles else None

    def put(self, role: str, columns: str | tuple[str, ...] | None) -> None:
        if columns:
            self.roles[role] = (columns,) if isinstance(columns, str) else columns

    def used(self) -> set[str]:
        return {column for columns in self.roles.values() for column in columns}


def moments_of(cells: pl.Series) -> pl.Series:
    return readings(cells).select(pl.coalesce("day_first", "month_first", "year_first")).to_series()


def _look(table: Table, column: str) -> Look:
    cells = table.cells[column].drop_nulls()
    cells = cells.filter(~cells.str.to_lowercase().is_in(names.NOTHING))
    cells = cells.gather_every(len(cells) // _SAMPLE + 1)
    if not len(cells):
        return "empty"
    if 2 * cells.str.contains(r"\d|(?i)noon|midnight").sum() < len(cells):
        return "text"
    numeric = 2 * cells.str.contains(r"^[-+]?[\d\s]*[.,]?\d+([eE][-+]?\d+)?$").sum() > len(cells)
    if not numeric or (names.is_temporal(column) and not names.is_length(column)):
        moments = moments_of(cells).drop_nulls()
        if 2 * len(moments) >= len(cells):
            return "moment" if (moments % DAY_MS != 0).any() else "date"
        if not numeric or names.is_clock(column):
            times = times_of_day(Table("", cells.to_frame(), np.arange(len(cells))), column)["time"]
            if 2 * times.count() >= len(cells):
                return "time"
    return "number" if numeric else "text"


class Chooser:
    """Guesses from a table's first rows."""

    def __init__(self, preview: Table, reading: Reading) -> None:
        self.table, self.reading, self.chosen = preview, reading, Columns()

    @cached_property
    def looks(self) -> dict[str, Look]:
        return {column: _look(self.table, column) for column in self.table.columns}

    def free(self, *looks: Look) -> list[str]:
        taken = self.chosen.used()
        return [name for name, look in self.looks.items() if look in looks and name not in taken]

    def open_to_guess(self, role: str) -> bool:
        return getattr(self.reading, role, None) is None and role not in self.chosen.roles

    def named(self, role: str) -> None:
        """Take the column, or the two, that the user named."""
        given = getattr(self.reading, role)
        if given is None or (given.casefold() == "none" and not self.table.find(given)):
            return
        paired = role in (*names.MOMENTS, *names.MILESTONES, "outcome") and not self.table.find(given)
        parts = re.split(r"[+,]", given) if paired else [given]
        with placed(f"--{role}"):
            self.chosen.put(role, tuple(map(self.table.column, parts if len(parts) == 2 else [given])))

    def by_name(self, role: str, among: Iterable[str]) -> str | None:
        """The column whose name best suits a role. Where several suit it alike, the user must say."""
        best = names.best(role, among) if self.open_to_guess(role) else []
        if role in names.MOMENTS:
            best = [column for column in best if self.looks[column] == "moment"] or best
        if len(best) > 1 and role in ("arrived", "left", "start", "end", "count"):
            raise self.table.error(
                f"{' and '.join(map(quoted, best[:6]))} could each be {names.MEANINGS[role]}",
                f"Choose one with --{role}.",
            )
        self.chosen.put(role, best[0] if best else None)
        return best[0] if best else None

    def add_time(self, role: str) -> None:
        """Complete a column of dates with its column of times."""
        columns = self.chosen.roles.get(role, ())
        if len(columns) != 1 or self.looks[columns[0]] != "date":
            return
        times = self.free("time")
        times = [time for time in times if not names.is_length(time)]
        found = [time for time in times if names.stem(time) == names.stem(columns[0])]
        found = found or (names.milestones if role in names.MILESTONES else names.best)(role, times)
        if not found and role in ("arrived", "start"):
            found = [time for time in times if not names.stem(time)]
        found.sort(key=lambda time: "hour" in time.casefold())
        self.chosen.put(role, (*columns, *found[:1]))

    def holds_lengths(self, column: str) -> bool:
        return bool(
            2 * np.isfinite(durations(self.table, column, 1)).sum() > self.table.cells[column].count()
        )

    def follows(self, earlier: str, later: str) -> bool:
        gaps = (moments_of(self.table.cells[later]) - moments_of(self.table.cells[earlier])).drop_nulls()
        return len(gaps) > 0 and (gaps >= 0).sum() >= 0.7 * len(gaps) and (gaps > 0).any()

    def doubt(self, role: str, column: str) -> None:
        self.chosen.put(role, column)
        self.chosen.doubts.append(
            f"The column {quoted(column)} was taken to be {names.MEANINGS[role]}. If it is not, use --{role}."
        )

    def few_values(self, columns: Sequence[str], most: int) -> list[str]:
        return [column for column in columns if self.table.cells[column].n_unique() <= most]
