"""How to read a hospital's export: which columns mean what, and which rows to keep."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    field_validator,
    model_validator,
)

from wardplan.errors import InputError, quoted, suggest
from wardplan.model.base import Frozen, Name, OneOrMore, listed, written_as
from wardplan.model.periods import Ahead, Day, parse_ahead, parse_day
from wardplan.model.units import parse_ratio


def parse_growth(value: object) -> float:
    """The change in demand as a fraction, from `5%`, `-5%`, `0.05` or the factor `1.05`."""
    text = str(value).strip()
    size = parse_ratio(text.removeprefix("-"))
    if "%" not in text and size >= 0.5:
        if text.startswith("-") or not 1 <= size < 2:
            raise InputError(f"{quoted(value)} may be a factor or a percentage", "Write it as 5% or as -5%.")
        size = round(size - 1, 12)
    change = -size if text.startswith("-") else size
    if not -1 < change <= 100:
        raise InputError(f"a growth of {quoted(value)} cannot be used", "Write it as 5% or as -5%.")
    return change


def _conditions(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    return [f"{name}={one}" for name, wanted in value.items() for one in listed(wanted)]


def _values(value: Any) -> Any:
    return [str(one) if isinstance(one, int) else one for one in listed(value)]


Values = Annotated[OneOrMore[Name], BeforeValidator(_values)]
Growth = Annotated[
    float,
    BeforeValidator(parse_growth),
    PlainSerializer(lambda change: f"{change * 100:.12g}%"),
    written_as(["string", "number"], "5%"),
]


class Reading(Frozen):
    """How to read an export. A column that is not named is guessed, and `none` says that there is none."""

    sheet: str | None = None
    """The sheet of a workbook."""
    encoding: str | None = None
    """The encoding of a text file that is not UTF-8, UTF-16 or Windows-1252."""
    timezone: str | None = None
    """The hospital's zone, such as Europe/London. Without it, times are taken as written."""
    dates: Literal["day-first", "month-first"] | None = None
    """How to read a date such as 03/04/2024."""
    clock: Literal["24"] | None = None
    """Says that the times are on a 24-hour clock, though none is in the afternoon."""
    arrived: str | None = None
    """The column of arrival times. Write DATE+TIME for two columns."""
    left: str | None = None
    """The column of departure times."""
    stay: str | None = None
    """The column of lengths of stay, where there are no departure times."""
    stay_unit: Literal["s", "min", "h", "d"] | None = None
    """The unit of that column, if its name does not say."""
    count: str | None = None
    """The column of arrivals in each row, where a row is an hour and not a visit."""
    over_days: int | None = Field(None, ge=1, le=100_000)
    """The days that the figures add up over, in a table of hours with no dates."""
    type: str | None = None
    """The column of types of patient."""
    triaged: str | None = None
    """The column that says when triage began: a time, or minutes since arrival."""
    seen: str | None = None
    """The column that says when a doctor or other clinician first saw the patient."""
    decided: str | None = None
    """The column that says when it was decided to admit, or treatment ended."""
    outcome: str | None = None
    """The column that says who was admitted, and who left before being seen."""
    admitted: Values = ()
    """The outcomes that mean admitted, where they are codes."""
    unseen: Values = ()
    """The outcomes that mean left before being seen, where they are codes."""
    case: str | None = None
    """The column that tells visits apart, where each has several rows."""
    task: str | None = None
    """In an event log, the column of tasks."""
    start: str | None = None
    """In an event log, when each task started."""
    end: str | None = None
    """In an event log, when each task ended."""
    staff: str | None = None
    """In an event log, the staff group that did each task."""
    where: Annotated[OneOrMore[str], BeforeValidator(_conditions)] = ()
    """Keep rows with COLUMN=VALUE, or drop them with COLUMN!=VALUE. A column may have several values."""
    first_day: str | None = Field(None, alias="from")
    """The first day to use: 2024-12-01, or '1 Dec' for that day of every year."""
    last_day: str | None = Field(None, alias="to")
    """The last day to use."""
    period: str | None = Field(None, alias="for")
    """What to plan for: next (the 13 weeks after the records), '2027-02-01 to 2027-04-25', or records."""
    growth: Growth = 0.0
    """The change in demand to plan for, such as 5%."""
    per_year: float | None = Field(None, gt=0, le=1e9)
    """Arrivals a year, where the export gives only the shape."""

    @field_validator("clock", mode="before")
    @classmethod
    def _clock_as_text(cls, clock: object) -> object:
        return "24" if clock == 24 else clock

    @field_validator("first_day", "last_day", "period", mode="before")
    @classmethod
    def _as_text(cls, day: object) -> object:
        return f"{day:%Y-%m-%d}" if isinstance(day, date) else day

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, zone: str | None) -> str | None:
        if zone is None:
            return None
        known = {name.casefold(): name for name in sorted(available_timezones() - {"localtime", "Factory"})}
        if zone.casefold() not in known:
            hint = suggest(zone, known.values())
            raise InputError(
                f"{quoted(zone)} is not a time zone",
                hint if hint.startswith("Did") else "Name a region and a city, as in Europe/London.",
            )
        return ZoneInfo(known[zone.casefold()]).key

    @model_validator(mode="after")
    def _usable(self) -> Self:
        for condition in self.where:
            if not re.match(r"[!\s]*[^=!\s][^=]*=", condition):
                raise InputError(
                    f"{quoted(condition)} is not a condition", "Write COLUMN=VALUE.", path=("where",)
                )
        first, last = self.days
        if first and last and first.year and last.year and first > last:
            raise InputError("the last day is before the first", "Swap them.", path=("to",))
        if (first and not first.year) != (last and not last.year) and not all(
            d.year for d in (first, last) if d
        ):
            raise InputError(
                "a season needs a first and a last day, both without a year",
                "Write, say, from '1 Dec' to '28 Feb'.",
                path=("to",),
            )
        if self.ahead and (self.in_season or self.per_year):
            other = "a season" if self.in_season else "a yearly volume"
            raise InputError(
                f"a forecast sets the season and the volume itself, but {other} is given too",
                "Keep one of them.",
                path=("for",),
            )
        return self

    @property
    def ahead(self) -> Ahead | None:
        """The period to forecast, if one is asked for."""
        return None if self.period is None else parse_ahead(self.period)

    @property
    def in_season(self) -> bool:
        """Whether the same days of every year are chosen."""
        return any(day and not day.year for day in self.days)

    @property
    def days(self) -> tuple[Day | None, Day | None]:
        return (
            parse_day(self.first_day, last=False) if self.first_day else None,
            parse_day(self.last_day, last=True) if self.last_day else None,
        )
