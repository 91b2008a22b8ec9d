"""What the columns of an export look like, and the means to give each its role."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import polars as pl

from wardplan.errors import InputError, placed, quoted
from wardplan.files.records import names
from wardplan.files.tables import Table
from wardplan.files.tables.bands import are_bands, read_bands
from wardplan.files.tables.clock import durations, times_of_day
from wardplan.files.tables.dates import DAY_MS, UNIX_MS, readings
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Floats

Kind = Literal["visits", "counts", "profile", "events"]
Look = Literal["moment", "date", "time", "number", "text", "empty"]

_SAMPLE = 200
_NUMBER = r"^[-+]?[\d\s]*[.,]?\d+([eE][-+]?\d+)?$|^\d{1,3}(,\d{3})+$"


@dataclass
class Columns:
    """The columns for each role. A moment may take two: its date, then its time of day."""

    kind: Kind = "visits"
    roles: dict[str, tuple[str, ...]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    detailed: bool = False
    """Whether the moments within each visit were looked for."""
    stays_wanted: bool = True
    ids: tuple[str, ...] = ()
    """Columns whose repeats would show that a visit has several rows."""
    labels: tuple[str, ...] = ()
    """Columns that would show a row to be a total, or one event of a visit."""

    def one(self, role: str) -> str | None:
        return self.roles[role][0] if role in self.roles else None

    def put(self, role: str, columns: str | tuple[str, ...] | None) -> None:
        if columns:
            self.roles[role] = (columns,) if isinstance(columns, str) else columns

    def used(self) -> set[str]:
        return {column for columns in self.roles.values() for column in columns}


def moments_of(cells: pl.Series) -> pl.Series:
    """For judging a column, before the order of day and month is settled: the order that reads most."""
    found = readings(cells)
    orders = sorted(("day_first", "month_first", "year_first"), key=lambda order: found[order].null_count())
    return found.select(pl.coalesce(orders)).to_series()


def median(values: Floats) -> float:
    """Of the values that are known. NaN if none is."""
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan


def _are_packed_times(cells: pl.Series) -> bool:
    """Whether numbers such as 1435 are times of day: amounts would often end in 60 to 99."""
    values = cells.cast(pl.Int64, strict=False).drop_nulls().unique().to_numpy()
    spread = len(values) >= 30 and np.ptp(values) > 300 and np.median(values) >= 700
    return bool(spread and values.max() < 2400 and (values % 100 < 60).all() and (values % 10).any())


def _are_ids(cells: pl.Series, column: str) -> bool:
    """Whole numbers under 'Attendance' are a spreadsheet's dates only if they fall in our time."""
    whole = cells.cast(pl.Int64, strict=False)
    if names.says_when(column) or whole.null_count():
        return False
    return not (
        whole.is_between(36_500, 50_000) | whole.is_between(19_900_000, 21_000_000) | (whole > 5e8)
    ).all()


def look(table: Table, column: str) -> Look:
    cells = table.cells[column].drop_nulls()
    cells = cells.filter(~cells.str.to_lowercase().is_in(names.NOTHING))
    cells = cells.gather_every(len(cells) // _SAMPLE + 1)
    shown = cells.filter(~cells.str.contains(names.HIDDEN))
    cells = shown if len(shown) and shown.str.contains(_NUMBER).all() else cells
    if not len(cells):
        return "empty"
    if 2 * cells.str.contains(r"\d|(?i)noon|midnight").sum() < len(cells):
        return "text"
    numeric = 2 * cells.str.contains(_NUMBER).sum() > len(cells)
    if not numeric or (names.is_temporal(column) and not _are_ids(cells, column)):
        moments = moments_of(cells).drop_nulls()
        # Programs put a time of day that has no date on the first day of their calendars.
        if 2 * len(moments) >= len(cells) and not (moments // DAY_MS == UNIX_MS // DAY_MS).all():
            return "moment" if (moments % DAY_MS != 0).any() else "date"
    if not numeric or names.is_clock(column) or (_are_packed_times(cells) and not names.is_length(column)):
        times = times_of_day(Table("", cells.to_frame(), np.arange(len(cells))), column)["time"]
        if 2 * times.count() >= len(cells) or (not numeric and are_bands(cells)):
            return "time"
    return "number" if numeric else "text"


class Chooser:
    """Guesses from a table's first rows."""

    def __init__(self, preview: Table, reading: Reading) -> None:
        self.table, self.reading, self.chosen = preview, reading, Columns()

    @cached_property
    def looks(self) -> dict[str, Look]:
        return {column: look(self.table, column) for column in self.table.columns}

    def free(self, *looks: Look) -> list[str]:
        taken = self.chosen.used()
        return [name for name, found in self.looks.items() if found in looks and name not in taken]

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

    def undecided(self, role: str, columns: Sequence[str], remedy: str = "") -> InputError:
        return self.table.error(
            f"{' and '.join(map(quoted, columns[:6]))} could each be {names.MEANINGS[role]}",
            remedy or f"Choose one with --{role}.",
        )

    def by_name(self, role: str, among: Iterable[str]) -> str | None:
        """The column whose name best suits a role. Where several suit it alike, the user must say."""
        best = names.best(role, among) if self.open_to_guess(role) else []
        if role in names.MOMENTS:
            best = [column for column in best if self.looks[column] == "moment"] or best
        if len(best) > 1 and role in (*names.MOMENTS, "count"):
            raise self.undecided(role, best)
        self.chosen.put(role, best[0] if best else None)
        return best[0] if best else None

    def doubt(self, role: str, column: str) -> None:
        self.chosen.put(role, column)
        self.chosen.doubts.append(
            f"The column {quoted(column)} was taken to be {names.MEANINGS[role]}. If it is not, use --{role}."
        )

    def filled(self, column: str) -> float:
        cells = self.table.cells[column]
        return float((~cells.str.to_lowercase().is_in(names.NOTHING)).sum() / len(cells))

    def well_filled(self, columns: Sequence[str]) -> list[str]:
        """Without those that are far emptier than the fullest, and so are about only some patients."""
        fullest = max(map(self.filled, columns), default=0.0)
        return [column for column in columns if self.filled(column) >= 0.6 * fullest]

    def few_values(self, columns: Sequence[str], most: int) -> list[str]:
        return [column for column in columns if self.table.cells[column].n_unique() <= most]

    def holds_lengths(self, column: str) -> bool:
        lengths = durations(self.table, column, 1)
        return bool(2 * np.isfinite(lengths).sum() > self.table.cells[column].count())

    def minutes(self, *columns: str) -> Floats:
        """Of a moment, a time of day, or a date with its time."""
        total = np.zeros(len(self.table))
        for at, name in enumerate(columns):
            cells = self.table.cells[name]
            if at == 0 and self.looks[name] in ("moment", "date"):
                total += moments_of(cells).to_numpy() / 60_000
            elif are_bands(cells):
                total += read_bands(cells)[0]
            else:
                total += times_of_day(self.table, name)["time"].to_numpy() / 60_000
        return total

    def gaps(self, earlier: Sequence[str], later: str) -> Floats:
        """The minutes from one moment to another. Times of day are taken to be within 12 hours."""
        gaps = self.minutes(later) - self.minutes(*earlier)
        undated = "time" in (self.looks[earlier[0]], self.looks[later])
        return (gaps + 720) % 1440 - 720 if undated else gaps

    def follows(self, earlier: Sequence[str], later: str) -> bool:
        gaps = self.gaps(earlier, later)
        return bool((gaps > 0).any() and (gaps >= 0).sum() >= 0.7 * np.isfinite(gaps).sum())

    def earliest(self, columns: Sequence[str]) -> list[str]:
        """The one that all the others follow, or else all of them."""
        first = [
            one for one in columns if all(self.follows([one], other) for other in columns if other != one)
        ]
        return first if len(first) == 1 else list(columns)

    def add_time(self, role: str) -> None:
        """Complete a column of dates with its column of times."""
        columns = self.chosen.roles.get(role, ())
        if len(columns) != 1 or self.looks[columns[0]] != "date":
            return
        times = [time for time in self.free("time") if not names.is_length(time)]
        times = [time for time in times if self.filled(time) >= 0.6 * self.filled(columns[0])]
        found = [time for time in times if names.stem(time) == names.stem(columns[0])]
        found = found or (names.milestones if role in names.MILESTONES else names.best)(role, times)
        if not found and role in ("arrived", "start"):
            found = [time for time in times if not names.stem(time)] or self._unnamed_time(role, times)
        found.sort(key=lambda time: "hour" in time.casefold())
        self.chosen.put(role, (*columns, *found[:1]))

    def _unnamed_time(self, role: str, times: list[str]) -> list[str]:
        """A column that holds times of day, whatever it is called. Lengths would crowd the small hours."""
        times = [name for name in times if not names.best("left", [name]) and not names.best("end", [name])]
        times = times or [name for name in self.free("number") if self.are_hours(name)]
        times = [name for name in times if not names.is_age(name) and median(self.minutes(name)) >= 5 * 60]
        times = self.earliest([name for name in times if not names.is_milestone(name)] or times)
        if len(times) > 1:
            raise self.undecided(role, times, f"Name the date and the time, as in --{role} DATE+TIME.")
        if times:
            said = self.chosen.doubts if names.is_milestone(times[0]) else self.chosen.notes
            said.append(
                f"The time of day is taken from {quoted(times[0])}; --{role} DATE+TIME names another."
            )
        return times

    def are_hours(self, column: str) -> bool:
        values = np.unique(self.table.cells[column].cast(pl.Float64, strict=False).drop_nulls().to_numpy())
        whole_day = (
            20 <= len(values) <= 24 and values[0] >= 0 and 23 <= values[-1] <= 24 and not (values % 1).any()
        )
        return bool(whole_day) and not (names.is_length(column) or names.is_volume(column))
