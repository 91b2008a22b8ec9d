"""Staff groups and their pay."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PlainSerializer,
    Tag,
    model_validator,
)

from wardplan.errors import InputError, quoted
from wardplan.model.base import Frozen, Name, OneOrMore
from wardplan.model.clock import DAY, WEEK, HourPeriod, Weekday, day_names, repeated
from wardplan.model.shifts import People, Shift, ShiftList, ShiftRules, cover, hours_worked
from wardplan.model.times import Interruptions
from wardplan.model.units import Minutes, Money, PositiveMinutes, Ratio, parse_ratio


def _fills_a_cycle(values: tuple[int, ...]) -> tuple[int, ...]:
    if len(values) not in (1, DAY, WEEK):
        raise InputError(
            f"there are {len(values)} values", "Give one number, 24 from midnight, or 168 from Monday 00:00."
        )
    return values


ByHour = Annotated[OneOrMore[People], AfterValidator(_fills_a_cycle)]


def _rules_or_rota(value: Any) -> str:
    return "<rules>" if isinstance(value, Mapping | ShiftRules) else "<rota>"


RulesOrRota = Annotated[
    Annotated[ShiftRules, Tag("<rules>")] | Annotated[ShiftList, Tag("<rota>")],
    Discriminator(_rules_or_rota),
]


PERSONAL_KEYS = ("breaks", "last_new", "caseload", "speed", "pace", "handover")
"""A group with any of these is simulated person by person."""

_FASTEST = 20


def _a_speed(speed: float) -> float:
    if not 1 / _FASTEST <= speed <= _FASTEST:
        hint = f"Did you mean {speed:g}%?" if _FASTEST < speed <= 100 * _FASTEST else "Use 5% to 2000%."
        raise InputError(f"a speed of {speed:g} times the usual is out of range", hint)
    return speed


Speed = Annotated[Ratio, AfterValidator(_a_speed)]
PartOfAShift = Annotated[Minutes, Field(lt=1440)]


class Breaks(Frozen):
    """One break in each long shift. It falls due at mid-shift, and starts once the person is free."""

    time: Annotated[PositiveMinutes, Field(lt=1440)]
    after: PartOfAShift = 360.0
    """Only shifts longer than this have a break."""
    paid: bool = True
    """With `false`, it is taken out of the wages."""

    def minutes_in(self, shift: Shift) -> float:
        """Its length in a shift. It starts at mid-shift at the soonest, and ends with the shift."""
        return min(self.time, shift.minutes / 2) if shift.minutes > self.after else 0.0


class StaffGroup(Frozen):
    """People who can do the same tasks."""

    cost_per_hour: Money | None = None
    minimum: ByHour | None = None
    """The fewest on duty in a plan. By default, enough to keep every task doable."""
    maximum: ByHour | None = None
    """The most on duty in a plan."""
    on_duty: ByHour | None = None
    """Today's rota, as people on duty by hour. One number holds whenever the department is open."""
    shifts: RulesOrRota | None = None
    """Today's rota as a list of shifts, or this group's own rules for shifts."""
    shift_rules: ShiftRules | None = None
    """This group's own rules, where `shifts` holds today's rota."""
    keep_rota: bool = False
    """With `true`, `staff` leaves today's rota as it is, and plans only the other groups."""
    at_shift_end: Literal["finish", "hand over"] = "finish"
    beta: float | None = Field(None, ge=-5, le=10)
    """This group's own safety margin in the square-root rule."""
    interruptions: Interruptions | None = None
    breaks: Breaks | None = None
    last_new: PartOfAShift | None = None
    """For this long before the end of a shift, a person starts only `same_as` tasks."""
    caseload: int | None = Field(None, ge=1, le=1_000_000)
    """A person takes no new patient while this many of theirs have a `same_as` task to come."""
    speed: Speed | None = None
    """Their tasks take `time / speed`."""
    pace: OneOrMore[Speed] | None = Field(None, min_length=1, max_length=DAY)
    """As `speed`, for each hour of a person's shift. The last value holds on."""
    handover: PartOfAShift | None = None
    """Added to a `same_as` task that falls to somebody else."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.on_duty is not None and isinstance(self.shifts, tuple):
            raise InputError("today's rota is given twice", "Keep 'on_duty' or 'shifts'.", path=("shifts",))
        if self.shift_rules and isinstance(self.shifts, ShiftRules):
            raise InputError("the rules are given twice", "Keep 'shift_rules' or 'shifts'.", path=("shifts",))
        if self.minimum and self.maximum:
            pairs = zip(repeated(self.minimum, WEEK), repeated(self.maximum, WEEK), strict=True)
            if any(fewest > most for fewest, most in pairs):
                raise InputError("the minimum is above the maximum", "Change one of them.", path=("minimum",))
        if isinstance(self.shifts, tuple):
            self.check_shifts([shift.minutes for shift in self.shifts if shift.count])
        return self

    def check_shifts(self, lengths: Iterable[float]) -> None:
        """Refuse a break or a `last_new` that leaves shifts of these minutes no time for patients."""
        lengths = sorted(lengths)
        for minutes in lengths:
            if self.breaks and self.breaks.after < minutes <= self.breaks.time:
                raise InputError(
                    f"a break of {self.breaks.time:g} min does not fit in a shift of {minutes / 60:g} h",
                    "Shorten the break, or raise 'after' so that this shift has none.",
                    path=("breaks", "time"),
                )
        if lengths and self.last_new and self.last_new >= lengths[-1]:
            raise InputError(
                f"nobody would ever take a new patient, as the longest shift is {lengths[-1] / 60:g} h",
                "Make 'last_new' shorter: it is the time before the end of a shift, such as 45 min.",
                path=("last_new",),
            )

    def paid_hours(self, shifts: Sequence[Shift], cycle: int) -> tuple[float, ...]:
        """The staff hours that are paid in each hour of a cycle. An unpaid break comes out at mid-shift."""
        paid = list(hours_worked(shifts, cycle))
        if self.breaks and not self.breaks.paid:
            for shift in shifts:
                for start in shift.starts_in(cycle):
                    first = start + shift.minutes / 2
                    last = first + self.breaks.minutes_in(shift)
                    for hour in range(int(first // 60), int(last // 60) + 1):
                        minutes = min(last, 60 * (hour + 1)) - max(first, 60 * hour)
                        paid[hour % cycle] -= shift.count * minutes / 60
        return tuple(paid)

    @property
    def personal_keys(self) -> tuple[str, ...]:
        return tuple(key for key in PERSONAL_KEYS if getattr(self, key) is not None)

    @property
    def speeds(self) -> tuple[float, ...]:
        """`speed` times `pace`, for each hour of a shift. The last holds on."""
        return tuple((self.speed or 1.0) * pace for pace in self.pace or (1.0,))

    @property
    def own_rules(self) -> ShiftRules | None:
        return self.shifts if isinstance(self.shifts, ShiftRules) else self.shift_rules

    @property
    def today(self) -> tuple[int, ...] | None:
        """People on duty today, for 24 or 168 hours, if the file says."""
        if isinstance(self.shifts, tuple):
            return cover(self.shifts, DAY if all(shift.day is None for shift in self.shifts) else WEEK)
        return self.on_duty and repeated(self.on_duty, max(DAY, len(self.on_duty)))


def _not_a_multiple(value: Any) -> Any:
    if "%" not in str(value) and parse_ratio(value) > 1:
        raise InputError(
            f"{quoted(value)} could be a percentage or a multiple of pay",
            "Give the extra as a percentage: time and a half is 50%.",
        )
    return value


def _extra_text(extra: float) -> float | str:
    return extra if extra <= 1 else f"{Decimal(repr(extra)) * 100:f}%"


class Premium(Frozen):
    """Extra pay for some hours or days. Where several apply, the highest is paid."""

    extra: Annotated[Ratio, Field(le=10), BeforeValidator(_not_a_multiple), PlainSerializer(_extra_text)]
    hours: HourPeriod | None = None
    days: Annotated[OneOrMore[Weekday], BeforeValidator(day_names)] = ()
    """Calendar days, from midnight to midnight; or `weekend`, or `weekdays`."""
    staff: OneOrMore[Name] = ()
    """The groups that get it. All of them, unless given."""

    def applies(self, group: str, hour_of_week: int) -> bool:
        return (
            (not self.staff or group in self.staff)
            and (not self.days or hour_of_week // DAY in self.days)
            and (self.hours is None or self.hours.holds(hour_of_week * 60))
        )


def listed_premiums(value: Any) -> Any:
    """Expand the short form `{"20:00-06:00": 30%, weekend: 50%}`."""
    if not isinstance(value, Mapping):
        return value
    if "extra" in value:
        return [value]
    for when in value:
        if ":" not in str(when):
            try:
                day_names(when)
            except InputError:
                remedy = 'Write hours such as "20:00-06:00", or days such as weekend or Sunday.'
                raise InputError(f"{quoted(when)} is neither hours nor days", remedy, path=(when,)) from None
    return [{"hours" if ":" in str(when) else "days": when, "extra": extra} for when, extra in value.items()]
