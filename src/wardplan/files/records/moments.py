"""From columns of dates and times to moments, on the hospital's clock and in elapsed time."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns, moments_of
from wardplan.files.records.records import Account
from wardplan.files.tables import Table
from wardplan.files.tables.clock import durations, times_of_day
from wardplan.files.tables.dates import DAY_MS, UNIX_MS, Stamps, read_stamps
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats

HOUR_MS = 3_600_000


@dataclass(frozen=True)
class Moments:
    """Milliseconds since `EPOCH`, with NaN for what could not be read."""

    clock: Floats
    offset: Floats
    """How far the clock is ahead of UTC, where that is known."""
    repeat: Floats | float
    """How much later it is if the cell means the second time that the clock showed this."""
    blank: Flags
    timed: bool
    """Whether the column has times of day."""

    def since(self, earlier: "Moments") -> Floats:
        """The milliseconds that passed."""
        passed = self.clock - earlier.clock - np.nan_to_num(self.offset - earlier.offset)
        return np.where(passed < 0, passed + self.repeat, passed)


def _datetimes(milliseconds: Floats) -> pl.Series:
    return pl.Series(milliseconds - UNIX_MS, nan_to_null=True).cast(pl.Int64).cast(pl.Datetime("ms"))


def _milliseconds(moments: pl.Series) -> Floats:
    return moments.cast(pl.Int64).cast(pl.Float64).to_numpy() + UNIX_MS


def zone_offsets(clock: Floats, zone: str) -> tuple[Floats, Floats]:
    """A clock time's offset from UTC, the first and the last time it is shown. NaN if it is skipped."""
    first, last = (
        _datetimes(clock).dt.replace_time_zone(zone, ambiguous=which, non_existent="null")
        for which in ("earliest", "latest")
    )
    return clock - _milliseconds(first), clock - _milliseconds(last)


def _in_zone(stamps: Stamps, zone: str) -> tuple[Floats, Floats, Floats]:
    clock, offset, repeat = stamps.clock.copy(), stamps.offset.copy(), np.zeros(len(stamps.clock))
    if (given := ~np.isnan(offset)).any():
        utc = clock[given] - offset[given]
        local = _datetimes(utc).dt.replace_time_zone("UTC").dt.convert_time_zone(zone)
        clock[given] = _milliseconds(local.dt.replace_time_zone(None))
        offset[given] = clock[given] - utc
    if (plain := ~given & ~np.isnan(clock)).any():
        quarters, which = np.unique(clock[plain] // 900_000 * 900_000, return_inverse=True)
        first, last = zone_offsets(quarters, zone)
        # A time that the clock skipped was read from a clock not yet put forward.
        offset[plain] = np.where(np.isnan(first), zone_offsets(quarters - 3 * HOUR_MS, zone)[0], first)[which]
        repeat[plain] = np.nan_to_num(first - last)[which]
    return clock, offset, repeat


def _with_times(table: Table, column: str, days: Floats, account: Account) -> Stamps:
    parts = times_of_day(table, column)
    time = parts["time"].to_numpy()
    known = time[~np.isnan(time)]
    if len(known) and known.max() == DAY_MS and known.min() > 0 and not (known % HOUR_MS).any():
        account.notes.append("The hours are numbered 1 to 24, so hour 1 is taken as 00:00-01:00.")
        time = time - HOUR_MS
    return Stamps(days // DAY_MS * DAY_MS + time, parts["offset"].to_numpy(), np.ones(len(time), bool))


def _has_no_dates(table: Table, column: str) -> bool:
    sample = table.cells[column].drop_nulls().head(200)
    return 4 * moments_of(sample).count() < len(sample)


def _note_offsets(offsets: Floats, account: Account) -> None:
    written = offsets[~np.isnan(offsets)]
    if len(written) and np.ptp(written) > HOUR_MS:
        account.warnings.append(
            "The times are written in several zones, and each is taken as the hospital's clock time. "
            "Add --timezone to bring them to one."
        )
    elif len(written) and not written.any():
        account.warnings.append(
            "The times are marked as UTC, but are taken as the hospital's clock time. If they really are "
            "UTC, name the hospital's zone, as in --timezone Europe/London."
        )


def _blank(table: Table, columns: tuple[str, ...], unread: Flags) -> Flags:
    empty = pl.all().is_null() | pl.all().str.to_lowercase().is_in(names.NOTHING)
    blank = unread.copy()
    blank[unread] = table.cells.select(columns).filter(unread).select(pl.any_horizontal(empty)).to_series()
    return blank


def _median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.inf


def _undated(table: Table, column: str, start: Moments, zone: str | None, account: Account) -> Moments:
    """A column such as `2:15` is a length or a time of day: whichever comes sooner after the start."""
    lengths = durations(table, column, names.UNITS[names.unit(column) or "min"]) * 60_000
    if not names.is_length(column):
        same_day = _with_times(table, column, start.clock, Account())
        clock = same_day.clock + DAY_MS * (same_day.clock < start.clock // 60_000 * 60_000)
        mostly_read = 2 * np.isfinite(clock).sum() >= np.isfinite(lengths).sum()
        if mostly_read and _median(clock - start.clock) <= 2 * _median(lengths):
            account.warnings.append(
                f"{quoted(column)} has no dates, so each is taken to be within 24 hours of its start."
            )
            return _placed(table, (column,), Stamps(clock, same_day.offset, same_day.timed), zone)
        account.notes.append(f"{quoted(column)} holds lengths of time, not times of day.")
    return Moments(
        start.clock + lengths, start.offset, 0.0, _blank(table, (column,), np.isnan(lengths)), True
    )


def read_moments(table: Table, columns: Columns, reading: Reading, account: Account) -> dict[str, Moments]:
    """The moments of each role that has any. One with no date is reckoned from the arrival or the start."""
    roles = {
        role: columns.roles[role] for role in (*names.MOMENTS, *names.MILESTONES) if role in columns.roles
    }
    starts = dict.fromkeys(("left", *names.MILESTONES), "arrived") | {"end": "start"}
    undated = [role for role in roles if starts.get(role) in roles and _has_no_dates(table, roles[role][0])]
    dated = {role: found for role, found in roles.items() if role not in undated}
    stamps = read_stamps(table, [found[0] for found in dated.values()], reading.dates)
    read = {
        role: _with_times(table, time[0], stamps[column].clock, account) if time else stamps[column]
        for role, (column, *time) in dated.items()
    }
    if reading.timezone is None:
        _note_offsets(next(iter(read.values())).offset, account)
    moments = {role: _placed(table, roles[role], found, reading.timezone) for role, found in read.items()}
    for role in undated:
        moments[role] = _undated(table, roles[role][0], moments[starts[role]], reading.timezone, account)
    return moments


def _placed(table: Table, columns: tuple[str, ...], stamps: Stamps, zone: str | None) -> Moments:
    unread = np.isnan(stamps.clock)
    known = stamps.clock[~unread]
    timed = len(columns) > 1 or bool((known % DAY_MS).any()) or (len(known) < 5 and bool(stamps.timed.any()))
    clock, offset, repeat = _in_zone(stamps, zone) if zone and timed else (stamps.clock, stamps.offset, 0.0)
    return Moments(clock, offset, repeat, _blank(table, columns, unread), timed)
