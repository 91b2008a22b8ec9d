"""The people to be rostered, with their contracts, leave and wishes."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, model_validator

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted
from wardplan.model.base import Frozen, Name, OneOrMore, listed, written_as
from wardplan.model.clock import WEEKDAYS, day_names
from wardplan.model.periods import parse_date
from wardplan.model.roster.rules import WeeklyHours

_MOST_FTE = 1.5


@dataclass(frozen=True)
class Days:
    """Stretches of dates, each with its first and last, and weekdays that come every week."""

    stretches: tuple[tuple[date, date], ...] = ()
    weekdays: frozenset[int] = frozenset()

    def __contains__(self, day: date) -> bool:
        return day.weekday() in self.weekdays or any(first <= day <= last for first, last in self.stretches)

    def among(self, first: date, days: int) -> frozenset[int]:
        """Which of so many days from `first` these are, counting from 0."""
        found = {day for day in range(days) if (first.weekday() + day) % 7 in self.weekdays}
        for start, end in self.stretches:
            found.update(range(max((start - first).days, 0), min((end - first).days + 1, days)))
        return frozenset(found)

    def __str__(self) -> str:
        dates = (f"{first} to {last}" if last > first else str(first) for first, last in self.stretches)
        return "; ".join([*dates, *(WEEKDAYS[day] for day in sorted(self.weekdays))])


def listed_days(text: str) -> Iterator[list[str]]:
    """Each item of a list of days, as its one or two ends."""
    for item in re.split(r"[;|\n&]|,(?!\s*\d{4}\s*(?:$|[;|,\n&]|to\b|[-–—] ))|\band\b", text):
        between = r"\s(?:to|until|till|-)\s|[–—]|\.\.|(?<=\d{4}-\d\d-\d\d)[-/](?=\d{4})|(?<=[/.]\d{4})-"
        if item.strip(" \t\r.-"):
            yield [end.strip() for end in re.split(between, item.strip(), maxsplit=1, flags=re.IGNORECASE)]


def _parse_day_list(value: object) -> Days:
    """From `2027-02-08 to 2027-02-14; 2027-03-01; Friday`, or a list of such."""
    if isinstance(value, Days):
        return value
    stretches, weekdays = [], set[int]()
    for ends in listed_days("; ".join(str(item) for item in listed(value) if item is not None)):
        if not re.search(r"\d", "".join(ends)):
            weekdays.update(map(WEEKDAYS.index, day_names("-".join(ends))))
            continue
        first, last = parse_date(ends[0]), parse_date(ends[-1])
        if last < first:
            raise InputError(f"'{first} to {last}' ends before it starts", "Put the earlier date first.")
        stretches.append((first, last))
    if len(stretches) > limits.ROSTER_STRETCHES:
        raise InputError("there are too many dates here", f"The limit is {limits.ROSTER_STRETCHES:,}.")
    return Days(tuple(stretches), frozenset(weekdays))


def _one_line(name: Any) -> Any:
    return " ".join(name.split()) if isinstance(name, str) else name


def name_key(name: str) -> str:
    """What the spellings of one person's name have in common."""
    return " ".join(name.casefold().split())


DayList = Annotated[
    Days,
    PlainValidator(_parse_day_list),
    PlainSerializer(lambda days: str(days)),
    written_as(["string", "array", "null"], "2027-02-08 to 2027-02-14; 2027-03-01"),
]


class Person(Frozen):
    """One member of a team."""

    name: Annotated[Name, BeforeValidator(_one_line)]
    staff: OneOrMore[Name] = ()
    """The groups whose shifts they can work. It may be left out if the rota has only one."""
    hours_per_week: WeeklyHours | None = None
    """Their contract: the most that they work, on average over the roster."""
    no_nights: bool = False
    leave: DayList = Days()
    """Dates that no shift may touch. Each takes a seventh of a week's hours off their total."""
    unavailable: DayList = Days()
    """Dates or weekdays that no shift may touch, but which leave their total as it is."""
    prefers_off: DayList = Days()
    """Dates or weekdays that they would like to have free."""

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.leave.weekdays:
            raise InputError(
                "leave is dates, not days of the week",
                "Put a day that is never worked under 'unavailable', or a wish under 'prefers_off'.",
                path=("leave",),
            )
        if 0 < (self.hours_per_week or 0) <= _MOST_FTE:
            raise InputError(
                f"{self.hours_per_week:g} hours a week looks like a share of full time",
                "Give the hours, such as 40 or 24.",
                path=("hours_per_week",),
            )
        return self


@dataclass(frozen=True)
class Origin:
    """Where a list came from: a table's `file` and each item's row, or else a `key` of the roster file."""

    key: str
    file: str | None = None
    rows: tuple[int, ...] = ()

    def error(self, at: int, cause: str, remedy: str, *field: str) -> InputError:
        if self.file:
            return InputError(cause, remedy, file=self.file, place=self.place(at))
        path: KeyPath = (self.key, at, *field)
        return InputError(cause, remedy, path=path)

    @contextmanager
    def locating(self, at: int) -> Iterator[None]:
        """Lay any `InputError` at an item."""
        try:
            yield
        except InputError as error:
            raise self.error(at, error.cause, error.remedy, *map(str, error.path)) from None

    def place(self, at: int) -> str:
        return f"row {self.rows[at]}" if self.file else f"item {at + 1}"


@dataclass(frozen=True)
class Team:
    """People with distinct names. Read one with `read_team`."""

    people: tuple[Person, ...]
    origin: Origin = Origin("team")
    notes: tuple[str, ...] = ()
    """What was chosen or left out in reading it."""

    def __post_init__(self) -> None:
        if not 0 < len(self.people) <= limits.ROSTER_PEOPLE:
            raise InputError(
                f"the team has {len(self.people):,} people",
                f"Give 1 to {limits.ROSTER_PEOPLE:,}.",
                file=self.origin.file,
                path=() if self.origin.file else ("team",),
            )
        seen: dict[str, int] = {}
        for at, person in enumerate(self.people):
            if (first := seen.setdefault(name_key(person.name), at)) != at:
                raise self.origin.error(
                    at,
                    f"{quoted(person.name)} is already in {self.origin.place(first)}",
                    "Give each person one row, and tell namesakes apart by an initial.",
                    "name",
                )
