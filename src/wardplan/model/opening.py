"""Opening hours: the same on every day, or by weekday."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from wardplan.errors import InputError, under
from wardplan.model.clock import DAY, WEEK, WEEKDAYS, Period, day_names, parse_period
from wardplan.model.shifts import STEP, in_steps

_SHUT = ("shut", "closed")


@dataclass(frozen=True)
class OpenDays:
    """Opening hours that differ by weekday. `days` has a period, or `None`, for each from Monday."""

    days: tuple[Period | None, ...]

    @property
    def periods(self) -> tuple[Period, ...]:
        """With starts counted from Monday at 00:00."""
        return tuple(Period(1440 * day + it.start, it.length) for day, it in enumerate(self.days) if it)

    def holds(self, minute: float) -> bool:
        """Whether it is open so many minutes after a Monday at 00:00."""
        return any((minute - period.start) % (60 * WEEK) < period.length for period in self.periods)

    def to_data(self) -> dict[str, str]:
        data = {}
        for period, run in groupby(zip(WEEKDAYS, self.days, strict=True), key=lambda pair: pair[1]):
            first, *others = (day[:3] for day, _ in run)
            if period:
                data["-".join([first, *others[-1:]])] = str(period)
        return data

    def __str__(self) -> str:
        return ", ".join(f"{days} {period}" for days, period in self.to_data().items())


def _stepped(value: object) -> Period:
    return in_steps(parse_period(value))


def _by_weekday(given: Mapping[Any, Any]) -> OpenDays:
    days: dict[str, Period | None] = {}
    for key, hours in given.items():
        with under(key):
            for day in day_names(str(key).split(",")):
                if day in days:
                    raise InputError(f"{day} is given twice", "Give each day one period.")
                days[day] = None if str(hours).strip().casefold() in _SHUT else _stepped(hours)
    opening = OpenDays(tuple(map(days.get, WEEKDAYS)))
    if not (periods := opening.periods):
        raise InputError("it is never open", 'Give some days their hours, as in {Mon-Fri: "08:00-18:00"}.')
    for period, following in zip(periods, [*periods[1:], periods[0]], strict=True):
        if following != period and (following.hours.start - period.hours.start) % WEEK < len(period.hours):
            raise InputError(
                f"{WEEKDAYS[period.hours.start // DAY]}'s hours run into the next day's",
                "Each day starts empty, so shut by the hour in which the next day opens.",
            )
    return opening


def open_steps(opening: Period | OpenDays | None, cycle: int) -> tuple[bool, ...]:
    """Whether it is open in each five minutes of a cycle of hours."""
    return tuple(opening is None or opening.holds(minute) for minute in range(0, 60 * cycle, STEP))


def parse_opening(value: object) -> Period | OpenDays:
    return _by_weekday(value) if isinstance(value, Mapping) else _stepped(value)


_PERIOD = {"type": "string", "examples": ["07:00-23:00"]}

Opening = Annotated[
    Period | OpenDays,
    PlainValidator(parse_opening),
    PlainSerializer(lambda it: it.to_data() if isinstance(it, OpenDays) else str(it)),
    WithJsonSchema({"anyOf": [_PERIOD, {"type": "object", "additionalProperties": _PERIOD}]}),
]
