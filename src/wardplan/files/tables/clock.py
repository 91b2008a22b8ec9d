"""Times of day and lengths of time, as they are written in tables."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np
import polars as pl

from wardplan.errors import InputError
from wardplan.files.tables.table import Table
from wardplan.model.units import parse_duration
from wardplan.theory.arrays import Floats

_ZONES = {
    "z": 0,
    "utc": 0,
    "gmt": 0,
    "bst": 60,
    "cet": 60,
    "cest": 120,
    "est": -300,
    "edt": -240,
    "cdt": -300,
}
_ZONES |= {"mst": -420, "mdt": -360, "pst": -480, "pdt": -420, "aest": 600, "aedt": 660}
ZONE = rf"(?:\s*(?:{'|'.join(_ZONES)})(?-u:\b))?(?:\s*[-+]\d\d(?::?\d\d)?$)?"
ZONE_LETTERS = "[a-z]{1,4}t|utc|mez|mesz|msk|msd|wib|wita"
_PARTS = (
    r"^t?(?<hour>\d{1,2})(?:[:.h](?<minute>\d\d)(?:[:.](?<second>\d\d)(?:[.,:](?<part>\d+))?)?|\s?h|\s?uhr)?"
    r"\s*(?:(?<half>[ap])\.?\s?m\.?)?"
    rf"\s*\(?(?<zone>z|{ZONE_LETTERS})?\)?\s*(?:(?<sign>[-+])(?<ahead>\d\d):?(?<more>\d\d)?)?$"
)
_SPAN = r"^(\d[\d:.]*\s*(?:[ap]\.?m\.?)?)(?:\s*(?:-|–|—|to)\s*\d[\d:.]*\s*(?:[ap]\.?m\.?)?)$"


def each_distinct(cells: pl.Series, parse: Callable[[pl.Series], pl.DataFrame]) -> pl.DataFrame:
    """`parse(cells)`, worked out once for each distinct cell."""
    distinct = cells.drop_nulls().unique().rename("cell")
    known = parse(distinct).with_columns(distinct)
    return cells.to_frame("cell").join(known, on="cell", how="left", maintain_order="left").drop("cell")


def clock_parts(cells: pl.Series) -> pl.DataFrame:
    """`time` after midnight and the zone's `offset`, in milliseconds, from `9:30 pm` or `21:30:00+01:00`."""
    parts = cells.str.to_lowercase().str.extract_groups(_PARTS).struct.unnest()
    hour, minute, second, ahead, more = (
        pl.col(name).cast(pl.Float64, strict=False) for name in ("hour", "minute", "second", "ahead", "more")
    )
    half, sign = pl.col("half"), pl.col("sign")
    fraction = ("0." + pl.col("part")).cast(pl.Float64, strict=False).fill_null(0)
    twelve = hour % 12 + 12 * (half == "p")
    hours = (
        pl.when(half.is_null() | ((hour > 12) & (hour < 24) & (half == "p")))
        .then(hour)
        .when(hour <= 12)
        .then(twelve)
    )
    seconds = hours * 3600 + minute.fill_null(0) * 60 + second.fill_null(0) + fraction
    valid = (minute.fill_null(0) < 60) & (second.fill_null(0) <= 60) & (seconds <= 86400)
    written = (ahead * 60 + more.fill_null(0)) * pl.when(sign == "-").then(-1).otherwise(1)
    offset = pl.coalesce(
        written, pl.col("zone").replace_strict(_ZONES, default=None, return_dtype=pl.Float64)
    )
    valid &= minute.is_not_null() | pl.col("zone").is_in(list(_ZONES)).fill_null(True)  # 5 East is a ward
    valid &= (offset.abs() <= 14 * 60).fill_null(True)
    return parts.select(time=pl.when(valid).then((seconds * 1000).round()), offset=offset * 60_000)


def _from_numbers(values: Floats, cells: pl.Series) -> Floats:
    """Minutes, from hour numbers, Excel's fractions of a day, or `930` and `093000` for half past nine."""
    known = values[~np.isnan(values)]
    top, whole = np.quantile(known, 0.99, method="higher"), bool((known == np.floor(known)).all())
    if not whole and top <= 1:
        minutes = np.round(values * 86400) / 60
    elif top <= 24 and not (whole and cells.str.contains(r"^\d{4,6}$").any()):
        sexagesimal = not whole and cells.drop_nulls().str.contains(r"^\d+([.,][0-5]\d?)?$").all()
        halves = np.isin(known % 1, (0, 0.5)).all()
        minutes = values // 1 * 60 + np.round(values % 1 * 100) if sexagesimal and not halves else values * 60
    else:
        values = values / 100 if top > 2400 else values
        minutes = values // 100 * 60 + np.floor(values % 100) + values % 1 * 100 / 60
        minutes[values % 100 >= 60] = np.nan
    return np.where((minutes >= 0) & (minutes <= 1440), minutes, np.nan)


def in_figures(cells: pl.Series) -> pl.Series:
    """In lower case, with noon and midnight as times, and without the date that a spreadsheet puts first."""
    text = cells.str.to_lowercase().str.replace(r"^\d{4}-\d\d-\d\d[ t]", "")
    text = text.str.replace_all(r"(12\s*)?(noon|midday)", "12pm")
    return text.str.replace_all(r"(12\s*)?midnight", "12am")


def _span_starts(cells: pl.Series) -> pl.Series:
    """The start of `6AM-7AM`, `08:00-08:59` or `1-2pm`. Other cells stay as they are."""
    text = in_figures(cells).str.replace(r"^(11(?::00)?)\s*[-–]\s*12(?::00)?\s*pm$", "${1}am")
    text = text.str.replace(r"^(11(?::00)?)\s*[-–]\s*12(?::00)?\s*am$", "${1}pm")
    text = text.str.replace(r"^(\d[\d:]*)\s*[-–]\s*\d[\d:]*\s*([ap]m)$", "${1}${2}")
    zoned = text.str.contains(r"^\d\d:\d\d:\d\d(\.\d+)?-\d\d:?\d\d$")
    return text.zip_with(zoned, text.str.replace(_SPAN, "${1}").str.strip_chars())


def times_of_day(table: Table, column: str) -> pl.DataFrame:
    """`clock_parts` for a column that holds only times, in any of their usual forms."""
    cells = table.cells[column]
    plain = cells.str.contains(r"^[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?$")
    if 2 * plain.sum() > cells.count():
        values = cells.str.replace(",", ".").cast(pl.Float64, strict=False).set(~plain.fill_null(False), None)
        minutes = pl.Series("time", _from_numbers(values.to_numpy(), cells) * 60_000).fill_nan(None)
        return minutes.round().to_frame().with_columns(offset=pl.lit(None, pl.Float64))
    return each_distinct(cells, lambda distinct: clock_parts(_span_starts(distinct)))


def minutes_of_day(table: Table, name: str) -> Floats:
    """Minutes after midnight, from `08:00`, `8`, `8AM` or `8AM-9AM`; NaN where a cell is none of these."""
    return times_of_day(table, table.column(name))["time"].to_numpy() / 60_000


def _excel_days(text: str) -> int:
    """Excel shows a length of a day or more as a date, counted from 1900 with a leap day, or from 1904."""
    year, month, day = map(int, text.split("-"))
    zero = date(1904, 1, 1) if year >= 1904 else date(1899, 12, 31 if (year, month) < (1900, 3) else 30)
    return (date(year, min(max(month, 1), 12), 1) - zero).days + day - 1


def _length(cell: str) -> float | None:
    match = re.fullmatch(
        r"(?:(190[0-6]-\d\d-\d\d)[ T]|(\d{1,4}) ?(?:d|days?),? |(\d{1,4})\.)?"
        r"(-?\d{1,5}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?",
        cell,
    )
    if match:
        days = _excel_days(match[1]) if match[1] else int(match[2] or match[3] or 0)
        hours, minutes = match[4], int(match[5])
        length = days * 1440 + abs(int(hours)) * 60 + minutes + float(match[6] or 0) / 60
        return -length if hours.startswith("-") else length
    try:
        return parse_duration(re.sub(r"(?<=\d),(?=\d\d?\b)", ".", cell))
    except InputError:
        return None


def durations(table: Table, name: str, unit: float) -> Floats:
    """Minutes, from `12 min`, `1:30` (90 of them), `0:12:30` or a number of `unit` minutes; else NaN."""
    column = table.column(name)
    minutes = table.numbers_or_nan(column) * unit
    if len(others := np.flatnonzero(np.isnan(minutes))):
        minutes[others] = each_distinct(
            table.cells[column].gather(others),
            lambda distinct: pl.Series("length", map(_length, distinct), pl.Float64).to_frame(),
        )["length"].to_numpy()
    return minutes
