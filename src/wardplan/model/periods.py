"""Days and periods of the calendar, as people write them."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, NamedTuple

from pydantic import PlainSerializer, PlainValidator

from wardplan import limits
from wardplan.errors import InputError, quoted
from wardplan.model.base import written_as

QUARTER, YEAR = 91, 364
"""Days in 13 and in 52 weeks."""

MONTHS = tuple(
    "January February March April May June July August September October November December".split()  # noqa: SIM905
)


_YEARS = range(1902, 2400)  # a spreadsheet shows small numbers as earlier dates


class Day(NamedTuple):
    """A date, or without a year that day of every year."""

    year: int | None
    month: int
    day: int


def parse_day(text: str, *, last: bool) -> Day:
    """From `2024-12-01`, `2024-12`, `2024`, `1 Dec`, `Dec` or `12-01`. `last` picks a month's last day."""
    plain = text.strip().casefold()
    for number, name in enumerate(MONTHS, 1):
        match = re.fullmatch(rf"(\d\d?)?[- ]?{name[:3].lower()}[a-z]*[- ]?(\d\d?)?,? ?(\d{{4}})?", plain)
        if match:
            day = match[1] or match[2]
            plain = "-".join(filter(None, [match[3], str(number), day])) + ("" if day or match[3] else "-")
    if match := re.fullmatch(r"(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?))?)?|()(\d\d?)-(\d\d?)?", plain):
        year, month, day = (
            int(part) if part else None for part in match.groups()[: 3 if match[1] else 6][-3:]
        )
        month = (12 if last else 1) if month is None else month
        try:
            days = calendar.monthrange(year or 2000, month)[1]
            found = date(2000 if year is None else year, month, (days if last else 1) if day is None else day)
        except ValueError:
            pass
        else:
            return Day(year, found.month, found.day)
    raise InputError(
        f"{quoted(text)} is not a day",
        "Write 2024-12-01, or '1 Dec' for that day of every year.",
        path=("to" if last else "from",),
    )


def parse_date(value: object) -> date:
    """From `2027-02-01` or `1 Feb 2027`."""
    if type(value) is date and value.year in _YEARS:
        return value
    text = f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value)
    try:
        first, last = parse_day(text, last=False), parse_day(text, last=True)
    except InputError:
        pass
    else:
        if first == last and first.year is not None and first.year in _YEARS:
            return date(first.year, first.month, first.day)
    raise InputError(f"{quoted(value)} is not a date", "Write it as 2027-02-01, with the year first.")


Date = Annotated[
    date,
    PlainValidator(parse_date),
    PlainSerializer(lambda day: str(day)),
    written_as("string", "2027-02-01"),
]


def _refused(cause: str, remedy: str) -> InputError:
    return InputError(cause, remedy, path=("for",))


def _in_year(day: Day, year: int) -> date:
    return date(year, day.month, min(day.day, calendar.monthrange(year, day.month)[1]))


@dataclass(frozen=True)
class Ahead:
    """A period to plan for: so many `days` after the records, or from `first` to `last`."""

    days: int = QUARTER
    first: Day | None = None
    last: Day | None = None

    def dates(self, records_end: date) -> tuple[date, date]:
        """The first and last day. Days without a year are the next such days after the records."""
        start = records_end + timedelta(1)
        if self.first is None or self.last is None:
            first, last = start, records_end + timedelta(self.days)
        else:
            wraps = self.last[1:] < self.first[1:]
            following = start.year + (_in_year(self.first, start.year) < start)
            year = self.first.year or (self.last.year - wraps if self.last.year else following)
            first, last = _in_year(self.first, year), _in_year(self.last, self.last.year or year + wraps)
        if (last - records_end).days > limits.DAYS_AHEAD:
            raise _refused(
                f"the period ends on {last}, more than two years after the records do ({records_end})",
                f"Use newer records, or a period that ends by {records_end + timedelta(limits.DAYS_AHEAD)}.",
            )
        return first, last


_DAYS_IN = {"day": 1, "week": 7, "month": 365 / 12, "quarter": QUARTER, "year": YEAR}
_LENGTH = re.compile(rf"(?:next ?)?(?:([0-9]{{1,6}}) ?)?({'|'.join(_DAYS_IN)})s?")
_BETWEEN = re.compile(r" (?:to|until|-) | ?(?:\.\.|–|—) ?")


def parse_ahead(text: str) -> Ahead | None:
    """From `next`, `next 26 weeks`, `2027-02-01 to 2027-04-25`, `Dec to Feb` or `2027`; `records` is none."""
    plain = " ".join(text.casefold().split())
    if plain in ("records", "next"):
        return Ahead() if plain == "next" else None
    if length := _LENGTH.fullmatch(plain):
        days = round(int(length[1] or 1) * _DAYS_IN[length[2]])
        if not 0 < days <= limits.DAYS_AHEAD:
            raise _refused(f"{quoted(text)} cannot be forecast", "Plan for between a day and two years.")
        return Ahead(days)
    ends = _BETWEEN.split(plain.removeprefix("from "), maxsplit=1)
    try:
        first, last = parse_day(ends[0], last=False), parse_day(ends[-1], last=True)
    except InputError:
        first = last = Day(0, 1, 1)
    if any(day.year is not None and day.year not in _YEARS for day in (first, last)):
        raise _refused(
            f"{quoted(text)} is not a period",
            "Write next, records, or two days that exist, as in '2027-02-01 to 2027-04-25'.",
        )
    if first.year and last.year and first > last:
        raise _refused(f"{quoted(text)} ends before it starts", "Swap the two days.")
    return Ahead(first=first, last=last)
