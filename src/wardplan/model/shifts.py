"""Shifts, the rules for which ones a plan may use, and the people that they put on duty.

Starts and lengths are hours, in steps of five minutes. Whole hours are held as `int`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from itertools import accumulate, groupby
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    model_validator,
)

from wardplan import limits
from wardplan.errors import InputError, quoted, under
from wardplan.model.base import Frozen, OneOrMore, written_as
from wardplan.model.clock import (
    DAY,
    WEEKDAYS,
    ClockPeriod,
    Period,
    Weekday,
    clock_text,
    day_names,
    parse_clock,
)
from wardplan.model.units import parse_hours_long

STEP = 5
"""The minutes between the times at which a shift may start or end."""
STEPS_AN_HOUR = 60 // STEP

People = Annotated[int, Field(ge=0, le=limits.ON_DUTY)]


def as_hours(minutes: int) -> float:
    return minutes / 60 if minutes % 60 else minutes // 60


def _on_a_step(minutes: float, value: object) -> int:
    nearest = STEP * round(minutes / STEP)
    if abs(minutes - nearest) > 0.25:  # 7.33 hours is 7 h 20 min
        raise InputError(f"{quoted(value)} is not in steps of five minutes", "Use the nearest that is.")
    return nearest


def parse_start(value: object) -> float:
    """Hours after midnight, from `07:30`."""
    return as_hours(_on_a_step(parse_clock(value), value) % 1440)


def parse_length(value: object) -> float:
    """Hours, from `12.5`, `12:30` or `12 h 30 min`."""
    minutes = parse_hours_long(value)
    if not STEP <= minutes <= 1440:
        raise InputError(f"a shift cannot last {quoted(value)}", "Give up to 24 hours, such as 8 or 12.5.")
    return as_hours(_on_a_step(minutes, value))


def length_text(hours: float) -> str:
    """`8`, `12.5` or `7:20`: the shortest that reads back exactly."""
    whole, minutes = divmod(round(hours * 60), 60)
    return f"{whole}:{minutes:02d}" if minutes % 15 else f"{hours:g}"


def in_steps(period: Period) -> Period:
    _on_a_step(period.start, period)
    _on_a_step(period.length, period)
    return period


Start = Annotated[
    float,
    PlainValidator(parse_start),
    PlainSerializer(lambda start: clock_text(start * 60)),
    written_as("string", "08:00"),
]
Length = Annotated[
    float,
    PlainValidator(parse_length),
    PlainSerializer(lambda hours: length_text(hours) if round(hours * 60) % 15 else hours),
    written_as(["number", "string"], "8"),
]
ShiftPeriod = Annotated[ClockPeriod, AfterValidator(in_steps)]


class Shift(Frozen):
    """Some people who start together, on every day or on one day of the week."""

    start: Start
    hours: Length
    """Its length. Or give `end`, a clock time."""
    count: People = 1
    day: Weekday | None = None

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if not isinstance(value, Mapping) or "end" not in value:
            return value
        if "hours" in value:
            raise InputError("'end' and 'hours' clash", "Keep one of them.", path=("end",))
        ends = []
        for key in ("start", "end"):
            with under(key):
                ends.append(round(60 * parse_start(value.get(key, "00:00"))))
        rest = {key: item for key, item in value.items() if key != "end"}
        return rest | {"hours": as_hours((ends[1] - ends[0]) % 1440 or 1440)}

    @classmethod
    @lru_cache(maxsize=8192, typed=True)  # a search makes the same few again and again
    def of(cls, start: float, hours: float, count: int = 1, day: int | None = None) -> "Shift":
        """From numbers that a planner has chosen. Nothing is checked."""
        start, hours = as_hours(round(start * 60)), as_hours(round(hours * 60))
        return cls.model_construct(start=start, hours=hours, count=int(count), day=day)

    @property
    def start_minute(self) -> int:
        return round(self.start * 60)

    @property
    def minutes(self) -> int:
        return round(self.hours * 60)

    @property
    def period(self) -> Period:
        return Period(self.start_minute, self.minutes)

    def starts_in(self, cycle: int) -> Iterator[int]:
        """The minutes of a cycle of hours at which it starts."""
        for day in range(cycle // DAY) if self.day is None else (self.day,):
            yield day * 1440 + self.start_minute


@dataclass(frozen=True)
class DatedShift:
    """A shift on the date on which it starts. Its `day` is that date's."""

    date: date
    shift: Shift


def on_duty(shifts: Iterable[Shift], cycle: int) -> tuple[int, ...]:
    """People on duty in each five minutes of a cycle of hours. The end of the cycle wraps to its start."""
    size = cycle * STEPS_AN_HOUR
    changes = [0] * size
    for shift in shifts:
        for minute in shift.starts_in(cycle):
            first = minute // STEP % size
            wrapped, last = divmod(first + shift.minutes // STEP, size)
            changes[0] += wrapped * shift.count
            changes[first] += shift.count
            changes[last] -= shift.count
    return tuple(accumulate(changes))


def stretches(counts: Sequence[int], an_hour: int) -> Iterator[Shift]:
    """A shift for each stretch of a day in which a head count holds, from so many counts `an_hour`."""
    a_day = DAY * an_hour
    for (day, count), run in groupby(range(len(counts)), key=lambda at: (at // a_day, counts[at])):
        steps, weekday = list(run), day if len(counts) > a_day else None
        yield Shift.of(steps[0] % a_day / an_hour, len(steps) / an_hour, count, weekday)


def _by_hour(shifts: Iterable[Shift], cycle: int) -> Iterator[tuple[int, ...]]:
    people = on_duty(shifts, cycle)
    return (people[at : at + STEPS_AN_HOUR] for at in range(0, len(people), STEPS_AN_HOUR))


def cover(shifts: Iterable[Shift], cycle: int) -> tuple[int, ...]:
    """The fewest on duty in each hour of a cycle."""
    return tuple(map(min, _by_hour(shifts, cycle)))


def hours_worked(shifts: Iterable[Shift], cycle: int) -> tuple[float, ...]:
    """The staff hours in each hour of a cycle."""
    return tuple(as_hours(STEP * sum(people)) for people in _by_hour(shifts, cycle))


def _one_for_each_day(shifts: Any, validate: ValidatorFunctionWrapHandler) -> tuple[Shift, ...]:
    """Spell out `day: weekend` and the like after validation, so that errors keep their place in the list."""
    if not isinstance(shifts, list | tuple):
        return validate(shifts)
    days: dict[int, list[str]] = {}
    for at, shift in enumerate(shifts):
        if isinstance(shift, Mapping) and shift.get("day"):
            with under(at, "day"):
                days[at] = list(dict.fromkeys(day_names(shift["day"])))
    firsts = validate(
        [{**shift, "day": days[at][0]} if at in days else shift for at, shift in enumerate(shifts)]
    )
    return tuple(
        shift.model_copy(update={"day": WEEKDAYS.index(day)}) if day else shift
        for at, shift in enumerate(firsts)
        for day in days.get(at, [""])
    )


ShiftList = Annotated[tuple[Shift, ...], WrapValidator(_one_for_each_day)]


class ShiftRules(Frozen):
    """Which shifts a plan may use."""

    hours: OneOrMore[Length] | None = Field(None, min_length=1)
    """The allowed lengths."""
    starts: OneOrMore[Start] | None = Field(None, min_length=1)
    """The allowed start times. Any whole hour, unless given."""
    patterns: int | None = Field(None, ge=1, le=DAY * DAY)
    """The most distinct pairs of start and length for one group."""
    fixed: OneOrMore[ShiftPeriod] | None = Field(None, min_length=1)
    """The only shifts allowed, in place of `hours` and `starts`."""
    no_starts: ClockPeriod | None = None
    """No shift starts strictly between these times, such as "00:00-06:00"."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.fixed and (self.hours or self.starts):
            raise InputError(
                "'fixed' replaces 'hours' and 'starts'", "Keep one or the other.", path=("fixed",)
            )
        for start in self._named_starts():
            if self.bars(start):
                raise InputError(
                    f"a start at {clock_text(start * 60)} is allowed, but 'no_starts' bars it",
                    "Remove that start, or change 'no_starts'.",
                    path=("no_starts",),
                )
        if not self.allowed():
            raise InputError("this bars every start", "Shorten it, or name 'starts'.", path=("no_starts",))
        if len(self.allowed()) > DAY * DAY:
            raise InputError(
                "these starts and lengths make too many kinds of shift", f"The limit is {DAY * DAY}."
            )
        return self

    def _named_starts(self) -> tuple[float, ...]:
        return tuple(as_hours(period.start) for period in self.fixed) if self.fixed else self.starts or ()

    def bars(self, start: float) -> bool:
        """Whether `no_starts` forbids a start at this many hours after midnight."""
        barred, minute = self.no_starts, round(start * 60)
        return barred is not None and barred.holds(minute) and minute != barred.start

    def allowed(self) -> tuple[tuple[float, float], ...]:
        """Every allowed (start, length). Shifts last eight hours unless the rules say otherwise."""
        if self.fixed:
            return tuple(sorted({(as_hours(period.start), as_hours(period.length)) for period in self.fixed}))
        starts = [start for start in self.starts or range(DAY) if not self.bars(start)]
        return tuple(sorted({(start, hours) for start in starts for hours in self.hours or (8,)}))

    def overridden(self, own: "ShiftRules") -> "ShiftRules":
        """These rules, with a group's own laid over them. Starts that a group names are never barred."""
        changes = {key: value for key, value in own if value is not None}
        if own.fixed:
            changes = {"hours": None, "starts": None, "patterns": None} | changes
        elif own.hours or own.starts:
            changes["fixed"] = None
        if any(map(self.bars, own._named_starts())):
            changes.setdefault("no_starts", None)
        rules = self.model_copy(update=changes)
        if rules.fixed and own.no_starts:
            kept = tuple(period for period in rules.fixed if not rules.bars(period.start / 60))
            return rules.model_copy(update={"fixed": kept}) if kept else own
        return rules if rules.allowed() else rules.model_copy(update={"starts": None})
