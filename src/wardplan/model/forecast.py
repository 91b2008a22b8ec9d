"""A forecast of arrivals for the weeks to come, and the daily counts that it was made from."""

import math
from datetime import date, timedelta
from functools import cached_property
from typing import Annotated, Self

from pydantic import Field, model_validator

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.base import Frozen
from wardplan.model.periods import Date
from wardplan.model.reading import Growth
from wardplan.model.units import Share

NOT_RECORDED = "-"


PerDay = Annotated[float, Field(gt=0, le=1e9)]


class BackTest(Frozen):
    """How the same forecast did when it was made from earlier weeks of the records."""

    origins: int = Field(ge=1)
    """The number of weeks that it was made from."""
    error: Growth
    """Its mean absolute error in the period's volume."""
    bias: Growth
    """Its mean error: below zero if it forecast too few."""
    last_year: Growth
    """The mean absolute error of taking the last 52 weeks' mean."""
    all_records: Growth
    """The same for the mean of all earlier records."""


class Forecast(Frozen):
    """The period that arrival rates are a forecast for. `wardplan fit` writes it, and `--for` changes it."""

    first_day: Date = Field(alias="from")
    last_day: Date = Field(alias="to")
    by_week: tuple[PerDay, ...]
    """Arrivals a day, in each seven days of the period."""
    error: Annotated[Share, Field(le=0.5)] = 0.0
    """The coefficient of variation of the whole period's level."""
    season: Growth = 0.0
    """How much busier the time of year makes the period."""
    back_test: BackTest | None = None
    warnings: tuple[str, ...] = ()
    """What the forecast made of breaks or a lack of records."""

    @model_validator(mode="after")
    def _spans_the_period(self) -> Self:
        if not 0 < self.days <= limits.DAYS_AHEAD + limits.LONGEST_HISTORY:
            raise InputError("this period cannot be used", "Choose one with --for.", path=("to",))
        if len(self.by_week) != (weeks := math.ceil(self.days / 7)):
            raise InputError(
                f"the period has {weeks} weeks, but there are {len(self.by_week)} values",
                "To plan for another period, leave the dates as they were and use --for.",
                path=("by_week",),
            )
        return self

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1

    @property
    def by_day(self) -> tuple[float, ...]:
        """Each day's value of `by_week`."""
        return tuple(self.by_week[day // 7] for day in range(self.days))

    @property
    def per_day(self) -> float:
        return math.fsum(self.by_day) / self.days


class History(Frozen):
    """The arrivals of each day in the latest years of the records."""

    first_day: Date = Field(alias="from")
    by_day: str
    """A count for each day, or a dash where the records have a gap, with spaces between."""
    per_day: PerDay
    """The mean of all the chosen records."""

    @model_validator(mode="after")
    def _readable(self) -> Self:
        try:
            known = [count for count in self.counts if count is not None]
        except ValueError:
            known = []
        if not (any(known) and all(0 <= count <= 1e9 for count in known)):
            raise InputError(
                "these are not counts of arrivals",
                "Give a number for each day, or a dash, with spaces between; or run 'wardplan fit' again.",
                path=("by_day",),
            )
        if len(self.counts) > limits.LONGEST_HISTORY:
            raise InputError(
                "there are too many days", f"The limit is {limits.LONGEST_HISTORY:,}.", path=("by_day",)
            )
        return self

    @cached_property
    def counts(self) -> tuple[float | None, ...]:
        return tuple(None if word == NOT_RECORDED else float(word) for word in self.by_day.split())

    @property
    def last_day(self) -> date:
        return self.first_day + timedelta(len(self.counts) - 1)
