"""Tables with no dates, which give the arrivals for each hour of a day or of a week."""

import re

import numpy as np

from wardplan.errors import quoted
from wardplan.files.records import names
from wardplan.files.records.chooser import Columns
from wardplan.files.records.counts import with_hidden, without_totals
from wardplan.files.records.patient_types import patient_types
from wardplan.files.records.records import Account, Records
from wardplan.files.tables import Table
from wardplan.files.tables.bands import are_bands, read_bands, spans_between
from wardplan.files.tables.clock import minutes_of_day
from wardplan.files.tables.pivots import weekday
from wardplan.model.reading import Reading
from wardplan.theory.arrays import Flags, Floats

_BUSY_DAY, _BUSIEST_DAY = 400, 2100
_MEAN = r"\b(mean|average|avg|rate|typical|expected|forecast|usual|(per|an) hour|hourly rate)\b"
_SUM = r"\b(totals?|sum|annual|year|quarter|month|\d+ (days|weeks|months)|(19|20)\d\d)\b"


def _refuse_any(table: Table, faults: Flags, column: str, cause: str, remedy: str) -> None:
    for index in np.flatnonzero(faults)[:1].tolist():
        cause = cause.replace("{}", quoted(table.cells[column][index] or ""))
        raise table.error(cause, remedy, index=index, column=column)


def _stretches(table: Table, column: str, account: Account) -> tuple[Floats, Floats]:
    """When each row starts, and how long it lasts."""
    cells = table.cells[column]
    numbers = cells.cast(float, strict=False).to_numpy()
    of_week = len(table) > 48 and 24 < numbers.max() <= 168
    starts, ends = (
        read_bands(cells) if are_bands(cells) else (minutes_of_day(table, column), np.array(np.nan))
    )
    starts = numbers * 60 if of_week else starts
    _refuse_any(table, ~(starts >= 0), column, "{} is not a time of day", "Write it as 08:00.")
    if np.isfinite(ends).all():
        return starts, ends - starts
    end = 10_080 if of_week else 1440
    if starts.max() == end and starts.min() == 60:
        account.notes.append("The hours are numbered from 1, so hour 1 is taken as 00:00-01:00.")
        starts = starts - 60
    starts = starts % end
    gaps = np.diff(np.unique(starts)).astype(np.int64)
    step = int(np.gcd.reduce(gaps)) if len(gaps) else 60
    if not step or step % 5 or (starts % 5).any() or 1440 % step:
        raise table.error(
            "there are times of day but no dates",
            "Export each visit with its date, or give the arrivals for each hour.",
            column=column,
        )
    spans = spans_between(starts)
    return starts, np.full(len(starts), float(step)) if spans is None else spans


def _as_means(
    table: Table, column: str, counts: Floats, days: int, reading: Reading, account: Account
) -> Floats:
    """Whole numbers that make more patients than hospitals see in a day were added up over many days."""
    if reading.over_days:
        account.notes.append(f"The figures are totals over {reading.over_days:,} days.")
        return counts * days / max(reading.over_days, days)
    said, per_day = names.plain(column) + " " + table.title.casefold(), counts.sum() / days
    whole = not (table.numbers_or_nan(column) % 1 > 0).any()
    most = _BUSY_DAY if re.search(_SUM, said) else _BUSIEST_DAY
    if whole and per_day > most and not reading.per_year and not re.search(_MEAN, said):
        raise table.error(
            f"these figures make {per_day:,.0f} arrivals a day, so they may be totals over a longer period",
            f"Say how many days they cover, as in --over-days 365, or write --over-days {days} if they are "
            f"for one {'day' if days == 1 else 'week'}.",
            column=column,
        )
    return counts


def read_profile(table: Table, columns: Columns, reading: Reading, account: Account) -> Records:
    if any(reading.days):
        raise table.error("this table has no dates to choose from", "Leave out --from and --to.")
    whole, table = table, without_totals(table, columns, account)
    hours, counted, kind = columns.roles["arrived"][0], columns.roles["count"][0], columns.one("type")
    starts, spans = _stretches(table, hours, account)
    if column := columns.one("weekday"):
        days = np.array([weekday(day) for day in table.text(column)], float)
        _refuse_any(table, np.isnan(days), column, "{} is not a day of the week", "Write it as Mon.")
        starts = starts + 1440 * days
    types, type_names = patient_types(table, kind, table.cells[kind or hours])
    # A total for each hour shows that the other rows of the hour are its parts.
    if len(whole) - len(table) < len(np.unique(starts)):
        again = np.ones(len(table), bool)
        again[np.unique(starts + 20_000 * types, return_index=True)[1]] = False
        remedy = "Give each hour once, choose rows with --where, or name what tells them apart with --type."
        _refuse_any(table, again, hours, "this hour is given twice", remedy)
    counts = with_hidden(table, counted, account)
    _refuse_any(
        table, ~((counts >= 0) & (counts <= 1e9)), counted, "{} is not a number of arrivals", "Correct it."
    )
    counts = _as_means(table, counted, counts, 7 if starts.max() >= 1440 else 1, reading, account)
    step = int(spans.max())
    if (spans != 60).any():
        hourly = {"rate", "hour", "hourly"} & set(names.words(counted))
        stretch = f"{step} minutes" if (spans == step).all() else "each part of the day"
        meaning = "an hour" if hourly else f"in {stretch}"
        account.warnings.append(f"The figures in {quoted(counted)} are taken as arrivals {meaning}.")
        counts = counts * spans / 60 if hourly else counts
    order = np.argsort(starts, kind="stable")
    return Records(
        table.name,
        "profile",
        columns.roles,
        account,
        starts[order],
        types[order],
        type_names,
        np.ones(len(table), bool),
        counts=counts[order],
        step=step,
        spans=spans[order],
    )
