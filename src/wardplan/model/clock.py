"""Clock times, weekdays, and the daily or weekly cycle of hours. A week starts on Monday at 00:00."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from pydantic import BeforeValidator, PlainSerializer, PlainValidator

from wardplan.errors import InputError, quoted, suggest
from wardplan.model.base import listed, written_as

T = TypeVar("T")

DAY, WEEK = 24, 168
"""In hours"""
DAY_MINUTES, WEEK_MINUTES = 60 * DAY, 60 * WEEK
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def parse_clock(value: object) -> int:
    """Minutes after midnight, from `08:30`. `24:00` is 1,440."""
    match = re.fullmatch(r"([0-9]{1,2})[:.]([0-5][0-9])(?::00)?", str(value).strip())
    if not match or (minutes := int(match[1]) * 60 + int(match[2])) > 1440:
        raise InputError(f"{quoted(value)} is not a clock time", 'Use the 24-hour clock, as in "08:00".')
    return minutes


def clock_text(minutes: float) -> str:
    """`08:30`, from minutes after any midnight."""
    hour, minute = divmod(round(minutes) % 1440, 60)
    return f"{hour:02d}:{minute:02d}"


def parse_weekday(value: object) -> int:
    """0 for Monday, from a day's name or its first three letters or more."""
    text = str(value).strip().casefold()
    for number, name in enumerate(WEEKDAYS):
        if len(text) >= 3 and f"{name.casefold()}s".startswith(text):
            return number
    raise InputError(f"{quoted(value)} is not a day of the week", suggest(text, WEEKDAYS))


def parse_days(value: object) -> tuple[int, ...]:
    """The days meant by `weekend`, `weekdays`, `Sunday` or `Sundays`."""
    text = str(value).strip().casefold().removesuffix("s")
    return {"weekend": (5, 6), "weekday": (0, 1, 2, 3, 4)}.get(text) or (parse_weekday(value),)


def day_names(value: object) -> list[str]:
    """The days meant by a day, `weekdays`, `weekend`, `Mon-Fri`, or a list of those."""
    days: list[int] = []
    for item in listed(value):
        first, dash, last = str(item).partition("-")
        if dash:
            start, end = parse_weekday(first), parse_weekday(last)
            days += [(start + step) % 7 for step in range((end - start) % 7 + 1)]
        else:
            days += parse_days(item)
    return [WEEKDAYS[day] for day in days]


@dataclass(frozen=True)
class Period:
    """A stretch of the clock, which may run past midnight. Both fields are minutes."""

    start: int
    length: int

    @property
    def end(self) -> int:
        return self.start + self.length

    @property
    def hours(self) -> range:
        """The hours that it touches, counted from the midnight before it starts."""
        return range(self.start // 60, min(-(-self.end // 60), self.start // 60 + DAY))

    def holds(self, minute: float) -> bool:
        return (minute - self.start) % 1440 < self.length

    def on_twelve_hours(self) -> "Period | None":
        """What it is if its end was written on a 12-hour clock: `9:00-1:00` as 09:00-13:00."""
        could_be = self.start % 1440 < 13 * 60 and self.length > max(720, 1440 - self.start % 1440)
        return Period(self.start, self.length - 720) if could_be else None

    def __str__(self) -> str:
        return f"{clock_text(self.start)}-{'24:00' if self.end == 1440 else clock_text(self.end)}"


def parse_period(value: object) -> Period:
    """A period, from `07:00-23:00`. Equal ends mean a whole day."""
    ends = re.split(r"[-–—]| to ", str(value))
    if len(ends) != 2:
        raise InputError(f"{quoted(value)} is not a period", 'Give its start and end, as in "07:00-23:00".')
    start, end = (parse_clock(text) % 1440 for text in ends)
    return Period(start, (end - start) % 1440 or 1440)


def check_not_on_twelve_hours(text: str, period: Period) -> None:
    """Refuse `9-5` and `8:30-4:30`. An end that is really in the night is written `05:00`, or `5am`."""
    if (shorter := period.on_twelve_hours()) and re.search(r"[-–—o ][1-9]([:.][0-9]{2})?$", text.strip()):
        raise InputError(f"{quoted(text)} could be {shorter} or {period}", "Write one of those.")


def parse_hours(value: object) -> Period:
    """A period that starts and ends on the hour."""
    period = parse_period(value)
    for minute in (period.start, period.end):
        if minute % 60:
            remedy = "Staff are planned in whole hours: use the nearest one."
            raise InputError(f"{quoted(clock_text(minute))} is not on the hour", remedy)
    return period


def hour_text(hour: int, cycle: int = DAY) -> str:
    """`08:00` in a daily cycle, `Tue 08:00` in a weekly one."""
    clock = clock_text(hour * 60)
    return clock if cycle == DAY else f"{WEEKDAYS[hour // DAY % 7][:3]} {clock}"


def hours_text(hours: Iterable[int], cycle: int = DAY) -> str:
    """Hours of a cycle as runs, such as `00:00-08:00, 22:00-23:00`."""
    chosen = {int(hour) % cycle for hour in hours}
    if len(chosen) == cycle:
        return "every hour"
    if cycle == WEEK and chosen and all((hour + DAY) % WEEK in chosen for hour in chosen):
        return f"{hours_text(chosen)} every day"
    runs = []
    for start in sorted(hour for hour in chosen if (hour - 1) % cycle not in chosen):
        end = start
        while end % cycle in chosen:
            end += 1
        runs.append(f"{hour_text(start, cycle)}-{'24:00' if end == cycle == DAY else hour_text(end, cycle)}")
    return ", ".join(runs)


def repeated(values: Sequence[T], length: int) -> tuple[T, ...]:
    """One value, or a day's, repeated to fill a cycle."""
    return tuple(values[index % len(values)] for index in range(length))


Weekday = Annotated[
    int,
    BeforeValidator(parse_weekday),
    PlainSerializer(lambda day: WEEKDAYS[day]),
    written_as("string", "Monday"),
]
ClockPeriod = Annotated[
    Period,
    PlainValidator(parse_period),
    PlainSerializer(lambda period: str(period)),
    written_as("string", "07:00-23:00"),
]
HourPeriod = Annotated[
    Period,
    PlainValidator(parse_hours),
    PlainSerializer(lambda period: str(period)),
    written_as("string", "07:00-15:00"),
]
