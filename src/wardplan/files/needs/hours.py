"""Which column of a table of needs holds the hours and which the days, and the hours that each row is for."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from wardplan.errors import InputError, quoted
from wardplan.files.records import names
from wardplan.files.tables import Table
from wardplan.files.tables.bands import read_bands
from wardplan.files.tables.pivots import weekdays_in
from wardplan.model.clock import DAY, WEEK, Period, check_not_on_twelve_hours, clock_text
from wardplan.theory.arrays import Flags, Floats

Days = tuple[int, ...]

_DAY_FIRST = re.compile(r"([a-z]{3,9}|\d{4}-\d\d-\d\d)[\s,.t-]+(?=\d)", re.IGNORECASE)
_WHOLE = re.compile(r"\d{1,3}(\.0*)?")
_LIKE_A_CLOCK = re.compile(r"\d[:h]\d\d|\d ?[ap]\.?m\b|\d ?([-–—]|to) ?\d", re.IGNORECASE)
_STARTS = {"hour", "hours", "start", "from", "begin", "beginning", "h"}
_ENDS = {"end", "ends", "ending", "to", "until", "finish"}
_HOW = "Write 8, 08:00, 08:00-12:00 or Mon 08:00."


@dataclass(frozen=True)
class Hours:
    """For each row: its days, if it names any, and its start and end in minutes from their midnight."""

    days: list[Days]
    starts: Floats
    ends: Floats
    columns: tuple[str, ...]
    """Those that say so, the clock's first."""
    notes: tuple[str, ...] = ()


def days_in(text: str) -> Days:
    """From `Tue`, `Mon-Fri`, `weekend` or `2027-03-01`; nothing if it is none of these."""
    with suppress(ValueError):
        return (date.fromisoformat(text[:10]).weekday(),)
    with suppress(InputError):
        return weekdays_in(text)
    return ()


def day_column(table: Table, other_than: tuple[str, ...] = ()) -> str | None:
    if named := table.find("day") or table.find("weekday"):
        return named
    for column in table.columns:
        cells = set(filter(None, table.text(column)))
        if (
            column not in other_than
            and len(cells) > 1
            and 2 * sum(map(bool, map(days_in, cells))) > len(cells)
        ):
            return column
    return None


def row_days(table: Table, column: str | None) -> list[Days]:
    """A spreadsheet often names a day only on its first row."""
    found: list[Days] = []
    for index, text in enumerate(table.text(column) if column else [""] * len(table)):
        found.append(days_in(text) if text else found[-1] if found else ())
        if text and not found[-1]:
            remedy = "Write Monday, Mon-Fri or weekend."
            raise table.error(
                f"{quoted(text)} is not a day of the week", remedy, index=index, column=column or ""
            )
    return found


def _times(cells: tuple[str, ...]) -> tuple[list[str], Floats, Floats]:
    """Each cell's day, start and end. A whole number counts hours, through the week if need be."""
    matches = [_DAY_FIRST.match(cell) for cell in cells]
    days = [match[1] if match and days_in(match[1]) else "" for match in matches]
    clocks = [
        cell[len(day) :].lstrip(" ,.Tt-") if day else cell for cell, day in zip(cells, days, strict=True)
    ]
    starts, ends = (np.array(part) for part in read_bands(pl.Series(clocks, dtype=pl.String)))
    for at, clock in enumerate(clocks):
        if _WHOLE.fullmatch(clock):
            starts[at] = 60 * float(clock) if float(clock) <= (DAY if days[at] else WEEK) else np.nan
        elif clock.startswith("-"):
            starts[at] = np.nan
        elif clock.startswith("24") and np.isnan(ends[at]):
            starts[at] += 1440
    return [day if day[:4] not in ("1899", "1900", "1904", "1970") else "" for day in days], starts, ends


def are_times(table: Table, column: str) -> Flags:
    return np.isfinite(_times(table.text(column))[1])


def clock_column(table: Table) -> str | None:
    """By its heading if its cells bear that out, or else by its cells alone."""
    if named := table.find("hour") or table.find("time"):
        return named
    timed = [column for column in table.columns if are_times(table, column).mean() > 0.6]
    timed.sort(key=_is_end)
    for column in timed:
        if 2 * sum(bool(_LIKE_A_CLOCK.search(cell)) for cell in table.text(column)) > len(table):
            return column
    for column in timed:
        steps = np.diff(_times(table.text(column))[1])
        counts_up = np.mean(steps == 60) > 0.8 if len(steps) >= 5 else False
        headed = names.is_clock(column) or set(names.words(column)) <= _STARTS
        if (headed and len(set(table.text(column))) > 1) or (counts_up and len(table) % DAY == 0):
            return column
    return None


def _is_end(column: str) -> bool:
    return bool(_ENDS.intersection(names.words(column)))


def read_hours(table: Table, column: str) -> Hours:
    cells, used, notes = table.text(column), [column], list[str]()
    for other in table.columns:
        if set(map(str.casefold, table.text(other))) <= {"am", "pm", "a.m.", "p.m."}:
            cells = tuple(f"{clock} {half}" for clock, half in zip(cells, table.text(other), strict=True))
            used.append(other)
    own_days, starts, ends = _times(cells)
    for index in np.flatnonzero(np.isnan(starts) | (starts % 5 != 0))[:1].tolist():
        raise table.error(f"{quoted(cells[index])} is not an hour", _HOW, index=index)
    _check_clock(table, column, cells, starts)
    for index in np.flatnonzero(ends > 1440).tolist():
        with table.locating(index, column):
            check_not_on_twelve_hours(
                cells[index], Period(int(starts[index]), int(ends[index] - starts[index]))
            )
    until = [other for other in table.columns if other not in used and _is_end(other)]
    if np.isnan(ends).all() and until and are_times(table, until[0]).all():
        ends = starts + (_times(table.text(until[0]))[1] - starts + 4) % 1440 // 5 * 5
        ends, used = np.where(ends == starts, starts + 1440, ends), [*used, until[0]]
    elif np.isnan(ends).all():
        step = _step(table, column, starts, notes)
        if _is_end(column):
            starts = np.where(starts == 0, 1440, starts) - step
            notes.append(f"Each time under {quoted(column)} is taken as the end of its period.")
        elif starts.min() == 60 and starts.max() in (60 * DAY, 60 * WEEK):
            notes.append(
                "Hours start at 1, which is taken as 01:00-02:00; the last is the hour after midnight."
            )
        ends = starts + step
    day = day_column(table, tuple(used))
    days = row_days(table, day)
    if len(set(own_days)) > 1 or not own_days[0][:1].isdigit():  # one date throughout is one day's needs
        for at, own in enumerate(own_days):
            days[at] = days_in(own) or days[at] or (days[at - 1] if at else ())
    columns = (*used, *filter(None, [day]))
    return Hours(days, starts, np.where(np.isnan(ends), starts + 60, ends), columns, tuple(notes))


def _check_clock(table: Table, column: str, cells: tuple[str, ...], starts: Floats) -> None:
    hours = starts // 60
    turns = np.flatnonzero((hours[:-1] >= 10) & (hours[1:] >= 1) & (hours[1:] <= 3))
    if hours.max() <= 12 and hours.min() >= 1 and len(turns) and len(set(starts)) > turns[0] + 1:
        raise table.error(
            f"{quoted(cells[turns[0] + 1])} could be in the night or in the afternoon",
            "Use the 24-hour clock, or add am and pm.",
            index=int(turns[0]) + 1,
            column=column,
        )


def _step(table: Table, column: str, starts: Floats, notes: list[str]) -> float:
    """How long a lone time lasts: an hour, unless the rows are closer together or evenly further apart."""
    times = np.unique(starts % 1440)
    gaps = np.diff(times)
    if len(times) < 3 or gaps.min() <= 60:
        return float(gaps.min(initial=60))
    if len(set(gaps)) > 1:
        first, second = map(clock_text, times[:2])
        raise table.error(
            f"the need at {first} could be for one hour, or until {second}",
            f"Give each row its end, as in {first}-{second}.",
            column=column,
        )
    notes.append(f"The rows are {gaps[0] / 60:g} hours apart, so each need is taken to last that long.")
    return float(gaps[0])
