"""Staff groups and their pay."""

from collections.abc import Mapping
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
from wardplan.model.shifts import People, ShiftList, ShiftRules, cover
from wardplan.model.times import Interruptions
from wardplan.model.units import Money, Ratio, parse_ratio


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
    at_shift_end: Literal["finish", "hand over"] = "finish"
    beta: float | None = Field(None, ge=-5, le=10)
    """This group's own safety margin in the square-root rule."""
    interruptions: Interruptions | None = None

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
        return self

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
