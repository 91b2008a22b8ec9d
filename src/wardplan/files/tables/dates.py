"""Dates and times of day, in the many ways that exports write them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

import numpy as np
import polars as pl

from wardplan.errors import quoted
from wardplan.files.tables.clock import ZONE, ZONE_LETTERS, clock_parts, each_distinct
from wardplan.files.tables.table import Table
from wardplan.theory.arrays import Flags, Floats

Order = Literal["day-first", "month-first"]

EPOCH = date(1900, 1, 1)  # a Monday
DAY_MS = 86_400_000
UNIX_MS = (date(1970, 1, 1) - EPOCH).days * DAY_MS
_YEARS = range(1907, 2400)  # earlier and later ones stand for "no date"

_MONTHS = (
    "jan ene gen|feb fev|mar maa mrz mrt|apr avr abr|may mai mei mag|jun juin giu|jul juil lug|aug aou ago"
    "|sep set|oct okt out ott|nov|dec dez dic"
)
_MONTH_OF = {stem: at for at, stems in enumerate(_MONTHS.split("|"), 1) for stem in stems.split()}
_FILLERS = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun)(day|s|sday|nesday|rs?|rsday|urday)?|st|nd|rd|th|of|at|de|t"
)
_TIME = rf"(?i)(?:(?-u:\b)|t)\d{{1,2}}:\d\d(?::\d\d(?:[.,:]\d+)?)?(?:\s*[ap]\.?\s?m(?-u:\b)\.?)?{ZONE}"
_ZONE_NAME = re.compile(
    rf"\b(?:(?:Africa|America|Asia|Atlantic|Australia|Canada|Europe|Pacific|US|Etc)/[-\w/]+"
    rf"|(?:[A-Z][a-z]*\.? ){{1,4}}Time|{ZONE_LETTERS.upper()})\b|(?<=\s\s)[-+]\d\d?(?::?\d\d)?\b"
)
_RESPELT = (
    (r"^(\d{4}-\d\d-\d\d)[- T](\d\d?)[.-](\d\d)[.-](\d\d)", "${1} ${2}:${3}:${4}"),
    (r"^((?:19|2\d)\d\d[01]\d[0-3]\d)[T_ ]?([0-2]\d)([0-5]\d)([0-5]\d)", "${1} ${2}:${3}:${4}"),
    (r"^((?:19|2\d)\d\d[01]\d[0-3]\d)[T_ ]?([0-2]\d)([0-5]\d)(Z?)$", "${1} ${2}:${3}${4}"),
    (r"^(20[0-3]\d[01]\d[0-3]\d)([0-2]\d)$", "${1} ${2}:00"),
    (r"(?i)^(.{6,}\s\d\d?)[.h](\d\d)\.(\d\d)$", "${1}:${2}:${3}"),
    (r"(?i)^(.{6,}\s\d\d?)[.h](\d\d(?:\s*[ap]m)?)$", "${1}:${2}"),
    (r"(?i)^(.{6,}\s\d\d?)(\s*[ap]m)$", "${1}:00${2}"),
    (r"^(\d+[-/.]\w+[-/.]\d+[ T][0-2]\d)([0-5]\d)$", "${1}:${2}"),
    (r"^(\d+[-/.]\w+[-/.]\d+[ T][0-2]?\d)$", "${1}:00"),
)


@dataclass(frozen=True)
class Stamps:
    """A column of moments, in milliseconds. NaN stands for what is not known."""

    clock: Floats
    """As written, since `EPOCH`."""
    offset: Floats
    """How far the clock is ahead of UTC, where the cell says."""
    timed: Flags
    """Whether the cell has a time of day."""
    turned: int = 0
    """How many dates had their day and month turned back."""


def _day(year: int, month: int, day: int) -> int | None:
    try:
        return (date(year, month, day) - EPOCH).days if year in _YEARS else None
    except ValueError:
        return None


def _year(digits: str) -> int:
    return int(digits) if len(digits) > 2 else int(digits) + (1900 if int(digits) > 68 else 2000)


class _Date(NamedTuple):
    """Days since `EPOCH`, by each way of reading a date."""

    day_first: int | None = None
    month_first: int | None = None
    year_first: int | None = None
    """For three pairs of digits."""


def _month(word: str) -> int:
    return _MONTH_OF.get(word[:4]) or _MONTH_OF.get(word[:3], 0)


def _read_date(text: str) -> _Date:
    text = _ZONE_NAME.sub(lambda name: name[0] if _month(name[0].casefold()) else " ", text[:120])
    plain = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    digits = re.findall(r"\d+", plain)
    words = [word for word in re.findall("[a-z]+", plain) if not _FILLERS.fullmatch(word)]
    if len(digits) == 1 and len(digits[0]) == 8 and not words:
        packed = digits[0]
        starts_with_year = _day(int(packed[:4]), int(packed[4:6]), int(packed[6:]))
        digits = (
            [packed[:4], packed[4:6], packed[6:]]
            if starts_with_year
            else [packed[:2], packed[2:4], packed[4:]]
        )
    if len(words) + len(digits) != 3 or len(words) > 1 or max(map(len, digits)) > 4:
        return _Date()
    if words:
        month = _month(words[0])
        year, day = digits if len(digits[0]) == 4 else digits[::-1]
        found = _day(_year(year), month, int(day))
        return _Date(found, found)
    first, second, third = map(int, digits)
    if len(digits[0]) == 4:
        return _Date(found := _day(first, second, third), found)
    year_number = _year(digits[2]) if len(digits[2]) > 1 else 0
    short = _day(_year(digits[0]), second, third) if len(digits[0]) == len(digits[2]) == 2 else None
    return _Date(_day(year_number, second, first), _day(year_number, first, second), short)


def _read_dates(distinct: pl.Series) -> pl.DataFrame:
    rows = [_read_date(text) for text in distinct]
    return pl.DataFrame(rows, schema=dict.fromkeys(_Date._fields, pl.Float64), orient="row")


def _from_numbers(cells: pl.Series) -> pl.DataFrame:
    """Excel's serial days, and Unix seconds or milliseconds, which are UTC."""
    number = pl.first().str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    unix = (
        pl.when(number.is_between(5e8, 5e9))
        .then(number * 1000)
        .when(number.is_between(5e11, 5e12))
        .then(number)
    )
    serial = pl.when(number.is_between(20_000, 150_000)).then(((number - 2) * 86400).round() * 1000)
    return cells.to_frame().select(
        clock=pl.coalesce(unix + UNIX_MS, serial),
        offset=pl.when(unix.is_not_null()).then(0.0),
        timed=unix.is_not_null() | (number % 1 != 0),
    )


def _any_form(cells: pl.Series) -> pl.DataFrame:
    """The date is parted from the time, as each half has few distinct values."""
    cells = cells.str.strip_prefix("'")
    times = cells.str.extract(_TIME, 0)
    if times.null_count() > cells.null_count():
        odd = times.is_null().arg_true()
        respelt = cells.gather(odd)
        for pattern, spelling in _RESPELT:
            respelt = respelt.str.replace(pattern, spelling)
        cells = cells.clone().scatter(odd, respelt)
        times = times.scatter(odd, respelt.str.extract(_TIME, 0))
    dates = cells.str.replace(_TIME, " ")
    dates = dates.set(
        ~dates.str.contains(r"^.*\d.*[^\d.,].*\d|\d\.\d+\.\d|^\d{8}\s*$").fill_null(False), None
    )
    clock = each_distinct(times, clock_parts)
    time = pl.when(times.is_null()).then(0.0).otherwise(clock["time"])
    found = each_distinct(dates, _read_dates).select(
        pl.all() * DAY_MS + time, offset=clock["offset"], timed=times.is_not_null()
    )
    if dates.null_count() == cells.null_count():
        return found
    numbers = _from_numbers(cells.set(dates.is_not_null(), None))
    return found.with_columns(
        pl.col("day_first", "month_first").fill_null(numbers["clock"]),
        pl.col("offset").fill_null(numbers["offset"]),
        pl.col("timed") | numbers["timed"].fill_null(False),
    )


def _iso(cells: pl.Series) -> pl.Series | None:
    """The quick way, for the cells that are laid out like the first, if that is in ISO's order."""
    first = cells.head(100).drop_nulls().head(1).to_list()
    match = re.fullmatch(
        r"\d{4}-\d\d-\d\d([ T])\d\d:\d\d(:\d\d)?(\.\d+)?", first[0] if first else "", re.ASCII
    )
    if match is None:
        return None
    form = f"%Y-%m-%d{match[1]}%H:%M" + (":%S" if match[2] else "") + ("%.f" if match[3] else "")
    moments = cells.str.to_datetime(form, time_unit="ms", strict=False, cache=False)
    clock = moments.cast(pl.Int64).cast(pl.Float64) + UNIX_MS
    earliest, latest = ((date(year, 1, 1) - EPOCH).days * DAY_MS for year in (_YEARS.start, _YEARS.stop))
    return pl.select(pl.when(clock.is_between(earliest, latest, closed="left")).then(clock)).to_series()


def readings(cells: pl.Series) -> pl.DataFrame:
    """Each cell read `day_first`, `month_first` and `year_first`, its `offset`, and if it is `timed`."""
    clock = _iso(cells)
    if clock is None:
        return _any_form(cells)
    nothing = pl.lit(None, pl.Float64)
    found = clock.to_frame("day_first").with_columns(
        month_first=clock, year_first=nothing, offset=nothing, timed=True
    )
    if len(rest := (clock.is_null() & cells.is_not_null()).arg_true()):
        others = _any_form(cells.gather(rest))
        found = pl.DataFrame([column.clone().scatter(rest, others[column.name]) for column in found])
    return found


def _first(table: Table, read: dict[str, pl.DataFrame], test: pl.Expr) -> str | None:
    """The first cell that passes a test, with its row, as words."""
    for column, frame in read.items():
        if len(found := frame.select(test).to_series().arg_true()):
            return f"{quoted(table.cells[column][found[0]])} in row {table.rows[found[0]]}"
    return None


def _years_lead(read: dict[str, pl.DataFrame]) -> bool:
    """Whether dates such as 24-03-17 lie close together only if the year comes first."""
    frame = pl.concat(read.values())
    if frame["year_first"].count() < max(frame["day_first"].count(), frame["month_first"].count(), 1):
        return False
    spans = frame.select(pl.col(_Date._fields).max() - pl.col(_Date._fields).min()).fill_null(0).row(0)
    return max(spans[:2]) > 5 * max(spans[2], 366 * DAY_MS)


def _order(table: Table, read: dict[str, pl.DataFrame], given: Order | None) -> str:
    day, month = pl.col("day_first"), pl.col("month_first")
    only_day = _first(table, read, day.is_not_null() & month.is_null())
    only_month = _first(table, read, month.is_not_null() & day.is_null())
    if given:
        agrees, denies = (only_day, only_month) if given == "day-first" else (only_month, only_day)
        if denies and not agrees:
            raise table.error(f"{denies} is not {given}", "Leave out --dates.")
        return given.replace("-", "_")
    if _years_lead(read):
        return "year_first"
    if only_day and only_month:
        raise table.error(
            f"day and month are mixed: {only_day} has the day first, but {only_month} has the month first",
            "Export the dates as 2024-12-31. If only a few are wrong, --dates day-first or "
            "--dates month-first leaves those out.",
        )
    doubt = None if only_day or only_month else _first(table, read, day != month)
    if doubt and not re.match(r"'\d\d?\.\d\d?\.", doubt):  # those who write 3.4.2024 put the day first
        raise table.error(
            f"{doubt} may have the day or the month first, and no other date settles it",
            "Add --dates day-first or --dates month-first.",
        )
    return "month_first" if only_month else "day_first"


def _turned(clock: pl.Series) -> pl.Series:
    """Each moment with its day and month exchanged, where they can be."""
    moment = (pl.first() - UNIX_MS).cast(pl.Int64).cast(pl.Datetime("ms"))
    day = pl.when(moment.dt.day() <= 12).then(moment.dt.day())
    days = (pl.date(moment.dt.year(), day, moment.dt.month()) - moment.dt.date()).dt.total_days()
    return clock.to_frame().select(pl.first() + days * DAY_MS).to_series()


def _swapped(read: dict[str, pl.DataFrame], order: str) -> dict[str, pl.Series]:
    """The true moments of cells that a spreadsheet took the wrong way round, with null for the others.

    It makes dates of those up to the 12th, and leaves the rest as text, since it knows no 13th month.
    """
    day, month = pl.col("day_first"), pl.col("month_first")
    frame = pl.concat(read.values(), rechunk=False)
    as_text = day.is_null() != month.is_null()
    if not frame.select(as_text.any() & (day == month).any() & ~(day != month).any()).item():
        return {}
    text, typed = frame.filter(as_text)[order].drop_nulls(), frame.filter(day == month)[order]
    turned = _turned(typed)
    if turned.null_count() or not len(text):
        return {}
    as_is, as_turned = (np.ptp(pl.concat([text, dates]).to_numpy()) for dates in (typed, turned))
    # Over whole years both readings fit, but the text then has every month, and the dates none past the 12th.
    if as_turned > as_is + 12 * DAY_MS * (np.ptp(text.to_numpy()) > 300 * DAY_MS) or (turned == typed).all():
        return {}
    return {
        column: _turned(found.select(pl.when(day == month).then(day)).to_series())
        for column, found in read.items()
    }


def read_stamps(table: Table, columns: Sequence[str], order: Order | None = None) -> dict[str, Stamps]:
    """Columns of dates, with or without times. All are taken to put day and month in the same order."""
    read = {column: readings(table.cells[column]) for column in columns}
    if not read:
        return {}
    chosen = _order(table, read, order)
    swapped, stamps = _swapped(read, chosen), {}
    for column, frame in read.items():
        clock = swapped[column].fill_null(frame[chosen]) if swapped else frame[chosen]
        turned = int((clock != frame[chosen]).sum()) if swapped else 0
        stamps[column] = Stamps(
            clock.to_numpy(), frame["offset"].to_numpy(), frame["timed"].to_numpy(), turned
        )
    return stamps
