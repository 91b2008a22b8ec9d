"""From columns of dates and times to moments, on the hospital's clock and in elapsed time."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from wardplan.errors import InputError, quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns, median, moments_of
from wardplan.files.records.records import Account
from wardplan.files.tables import Table
from wardplan.files.tables.bands import are_bands, read_bands
from wardplan.files.tables.clock import durations, times_of_day
from wardplan.files.tables.dates import DAY_MS, UNIX_MS, Stamps, read_stamps
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats, Ints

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
    spans: Floats | None = None
    """The minutes in each band, where the times are bands of the day."""
    from_lengths: bool = False

    def take(self, rows: Ints) -> "Moments":
        """Those of some rows. Row -1 is blank."""
        return replace(
            self,
            clock=np.where(rows < 0, np.nan, self.clock[rows]),
            offset=self.offset[rows],
            repeat=self.repeat[rows] if isinstance(self.repeat, np.ndarray) else self.repeat,
            blank=self.blank[rows] | (rows < 0),
            spans=None if self.spans is None else self.spans[rows],
        )

    def since(self, earlier: "Moments") -> Floats:
        """The milliseconds that passed."""
        passed = self.clock - earlier.clock
        if not np.isnan(self.offset).all():
            passed -= np.nan_to_num(self.offset - earlier.offset)
        return np.add(passed, self.repeat, out=passed, where=passed < 0)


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
    days = moments_of(sample).drop_nulls() // DAY_MS
    return 4 * (days != UNIX_MS // DAY_MS).sum() < len(sample)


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


def lasting(table: Table, column: str, start: Moments, unit: str) -> Moments:
    """The moments that come a column's lengths of time after `start`."""
    lengths = durations(table, column, names.UNITS[unit]) * 60_000
    blank = _blank(table, (column,), np.isnan(lengths))
    return Moments(start.clock + lengths, start.offset, 0.0, blank, True, from_lengths=True)


def _undated(table: Table, column: str, start: Moments, reading: Reading, account: Account) -> Moments:
    """A column such as `2:15` is a length or a time of day: whichever comes sooner after the start."""
    lengths = lasting(table, column, start, names.unit(column) or reading.stay_unit or "min")
    if names.is_length(column) and not table.cells[column].str.contains(":").any():
        return lengths
    same_day = _with_times(table, column, start.clock, Account())
    clock = same_day.clock + DAY_MS * (same_day.clock < start.clock // 60_000 * 60_000)
    as_length, as_clock = lengths.clock - start.clock, clock - start.clock
    too_long = (np.isnan(as_clock) | table.cells[column].str.contains("^190").fill_null(False).to_numpy()) & (
        as_length > 2 * DAY_MS * np.isfinite(as_clock)
    )
    favour = 0.5 if names.is_length(column) else 2
    if too_long.mean() > 0.02 or favour * median(as_length) < median(as_clock):
        account.notes.append(f"{quoted(column)} holds lengths of time, not times of day.")
        return lengths
    account.warnings.append(
        f"{quoted(column)} has no dates, so each is taken to be within 24 hours of its start."
    )
    return _placed(table, (column,), Stamps(clock, same_day.offset, same_day.timed), reading.timezone)


def _banded(table: Table, columns: tuple[str, ...], days: Stamps, account: Account) -> Moments:
    starts, ends = read_bands(table.cells[columns[1]])
    spans = np.where(np.isnan(ends), 1440 - starts, ends - starts)  # a last band such as 20:00+
    clock = days.clock // DAY_MS * DAY_MS + starts * 60_000
    if np.nanmax(spans) > 60:
        account.notes.append(f"The arrivals of each band in {quoted(columns[1])} are spread evenly over it.")
    unread = np.isnan(clock)
    return Moments(clock, clock * np.nan, 0.0, _blank(table, columns, unread), True, spans)


def _check_afternoons(table: Table, column: str, stamps: Stamps) -> None:
    """Patients in the small hours, but none after one o'clock, mean that AM and PM were lost."""
    sample = stamps.clock[:: len(stamps.clock) // 20_000 + 1]
    sample = sample[~np.isnan(sample)]
    hours = np.bincount((sample % DAY_MS // HOUR_MS).astype(np.int64), minlength=24) / max(len(sample), 1)
    twelve = not hours[0] or (not hours[12] and hours[9:12].sum() >= 0.1)
    if (
        len(sample) < 20
        or np.ptp(sample) < DAY_MS
        or hours[13:].any()
        or hours[1:6].sum() < 0.08
        or not twelve
    ):
        return
    if np.isnan(stamps.offset).all() and not table.cells[column].str.contains(r"(?i)\d\s*[ap]\.?m").any():
        raise table.error(
            "no time is in the afternoon, so this seems to be a 12-hour clock without its AM and PM",
            "Export the times with AM and PM, or on a 24-hour clock. If they are so already, add --clock 24.",
            column=column,
        )


def read_moments(table: Table, columns: Columns, reading: Reading, account: Account) -> dict[str, Moments]:
    """The moments of each role that has any. One with no date is reckoned from the arrival or the start."""
    roles = {
        role: columns.roles[role] for role in (*names.MOMENTS, *names.MILESTONES) if role in columns.roles
    }
    starts = dict.fromkeys(("left", *names.MILESTONES), "arrived") | {"end": "start"}
    undated = [role for role in roles if starts.get(role) in roles and _has_no_dates(table, roles[role][0])]
    dated = {role: found for role, found in roles.items() if role not in undated}
    try:
        stamps = read_stamps(table, [found[0] for found in dated.values()], reading.dates)
    except InputError as error:
        if not (
            guessed := [role for role in names.MILESTONES if role in dated and not getattr(reading, role)]
        ):
            raise
        for role in guessed:
            del columns.roles[role]
        account.warnings.append(f"The times within each visit were not read, as {error.cause}.")
        return read_moments(table, columns, reading, account)
    if turned := sum(found.turned for found in stamps.values()):
        account.warnings.append(
            f"A spreadsheet seems to have swapped the day and month of {turned:,} dates up to the 12th, and "
            "left the others as text. They were turned back."
        )
    moments: dict[str, Moments] = {}
    for role, (column, *time) in dated.items():
        if time and role == "arrived" and are_bands(table.cells[time[0]]):
            moments[role] = _banded(table, roles[role], stamps[column], account)
            continue
        read = _with_times(table, time[0], stamps[column].clock, account) if time else stamps[column]
        if not moments and reading.timezone is None:
            _note_offsets(read.offset, account)
        if not moments and reading.clock is None:
            _check_afternoons(table, roles[role][-1], read)
        moments[role] = _placed(table, roles[role], read, reading.timezone)
    for role in undated:
        moments[role] = _undated(table, roles[role][0], moments[starts[role]], reading, account)
    return moments


def _placed(table: Table, columns: tuple[str, ...], stamps: Stamps, zone: str | None) -> Moments:
    unread = np.isnan(stamps.clock)
    known = stamps.clock[~unread]
    timed = len(columns) > 1 or bool((known % DAY_MS).any()) or (len(known) < 5 and bool(stamps.timed.any()))
    clock, offset, repeat = _in_zone(stamps, zone) if zone and timed else (stamps.clock, stamps.offset, 0.0)
    return Moments(clock, offset, repeat, _blank(table, columns, unread), timed)
