"""When patients come."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, PrivateAttr, model_validator

from wardplan import limits
from wardplan.errors import InputError, KeyPath
from wardplan.model.base import Frozen
from wardplan.model.clock import DAY, WEEK, Period, repeated
from wardplan.model.forecast import Forecast, History
from wardplan.model.opening import OpenDays
from wardplan.model.reading import Reading
from wardplan.model.units import Minutes, Share

if TYPE_CHECKING:
    from numpy.typing import NDArray

Amount = Annotated[float, Field(ge=0, le=1e18)]
INTERVALS = (5, 10, 15, 20, 30, 60)
_OF_ALL = ("runs", "within_day_variation", "forecast")


@dataclass(frozen=True)
class LatestYear:
    """An export's last arrivals, to be replayed. They are no part of a file, and of no comparison."""

    history: History | None = field(default=None, compare=False, repr=False)
    minutes: "NDArray[Any] | None" = field(default=None, compare=False, repr=False)
    """From the start of the history"""
    kinds: "NDArray[Any] | None" = field(default=None, compare=False, repr=False)
    """Places in `names`"""
    names: tuple[str, ...] = field(default=(), compare=False)
    """The department's types, if the export tells them apart"""
    widths: "NDArray[Any] | None" = field(default=None, compare=False, repr=False)
    """The minutes after those within which each patient came"""


class Records(Frozen):
    """What is known of the records that arrival rates were measured from."""

    source: str = ""
    """Which records, in a few words."""
    daily_variation: Share | None = None
    """As measured. A plan is tried against it, but is only made for `arrivals.daily_variation`."""
    warnings: tuple[str, ...] = ()
    history: History | None = None
    """Daily counts, with which another period can be forecast and the latest year replayed."""
    _latest: LatestYear = PrivateAttr(default=LatestYear())

    @property
    def latest(self) -> LatestYear:
        """The arrivals themselves where the export was read, or else only `history`."""
        return self._latest if self._latest.history else LatestYear(self.history)

    def with_latest(self, latest: LatestYear) -> Self:
        copy = self.model_copy()
        copy._latest = latest
        return copy


class Arrivals(Frozen):
    """Arrival rates through a day or a week, or exact arrival times."""

    by_hour: tuple[Amount, ...] | None = None
    """Arrivals an hour: 24 values from midnight, or 168 from Monday 00:00."""
    every: Minutes | None = None
    """The length of the intervals in `counts`."""
    counts: tuple[Amount, ...] | None = None
    """Arrivals in each interval of a day from midnight, or of a week from Monday 00:00."""
    per_day: Amount | None = None
    """The volume. With it, the other values give only the shape."""
    per_year: Amount | None = None
    """The volume in 8,760 hours. With it, the other values give only the shape."""
    file: str | None = None
    """An export to take the rates from, relative to this file."""
    reading: Reading | None = None
    """How to read `file`: the keys are the flags of `wardplan fit`."""
    at: tuple[Minutes, ...] | None = Field(None, max_length=limits.EXACT_ARRIVALS)
    """Exact arrival times from the start: one run, with no warm-up."""
    daily_variation: Share = 0.0
    """The coefficient of variation of a factor drawn for each day, beyond Poisson chance."""
    runs: Annotated[Share, Field(le=0.95)] = 0.0
    """The correlation of that factor with the next day's, so that busy days come together."""
    within_day_variation: Annotated[Share, Field(le=0.2)] = 0.0
    """The coefficient of variation of a factor for each six hours, which leaves the day's total as it is."""
    forecast: Forecast | None = None
    """The period that the rates are a forecast for, and its error."""
    records: Records | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in ("by_hour", "counts", "at") if getattr(self, key) is not None]
        volumes = [key for key in ("per_day", "per_year") if getattr(self, key) is not None]
        if "at" in given:
            given += volumes + [key for key in ("file", "daily_variation", *_OF_ALL) if getattr(self, key)]
        for keys in (given, volumes):
            if len(keys) > 1:
                raise InputError(f"'{keys[0]}' and '{keys[1]}' clash", "Keep one of them.", path=(keys[1],))
        if not (given or volumes or self.file):
            raise InputError("no arrivals are given", "Add 'by_hour', 'per_day', 'file' or 'at'.")
        self._check_lengths()
        if self.runs and not (self.daily_variation or self.file):
            raise InputError("days that do not vary have no runs", "Add 'daily_variation'.", path=("runs",))
        if self.volume and not any(self._shape):
            raise InputError("every rate is zero, but the volume is not", "Give some hour a rate above zero.")
        if (peak := max(self.rates())) > limits.ARRIVALS_AN_HOUR:
            raise InputError(
                f"this makes {peak:,.0f} arrivals in the busiest hour",
                f"The limit is {limits.ARRIVALS_AN_HOUR:,} an hour; check the figure.",
                path=((volumes or given)[0],),
            )
        return self

    def check_for_one_type(self, path: KeyPath) -> None:
        """Refuse the keys that hold for all types of patient together."""
        asked = [(key,) for key in _OF_ALL if getattr(self, key)]
        for keys in asked + ([("reading", "for")] if self.reading and self.reading.ahead else []):
            raise InputError(
                f"'{keys[-1]}' holds for the whole department, not for one type of patient",
                "Move it to the department's own 'arrivals'.",
                path=(*path, *keys),
            )

    def _check_lengths(self) -> None:
        if self.every is not None and self.every not in INTERVALS:
            raise InputError(
                "this interval cannot be used", "Use 5, 10, 15, 20, 30 or 60 min.", path=("every",)
            )
        if (self.counts is None) != (self.every is None) and not (self.file and self.counts is None):
            raise InputError(
                "'counts' and 'every' go together", "Write 'every: 15 min' and a count for each."
            )
        key, values = ("by_hour", self.by_hour) if self.counts is None else ("counts", self.counts)
        day = 1440 // self.interval
        if values is not None and len(values) not in (day, 7 * day):
            raise InputError(
                f"there are {len(values)} values",
                f"Give {day} from midnight, or {7 * day} from Monday 00:00.",
                path=(key,),
            )

    @property
    def _shape(self) -> tuple[float, ...]:
        if self.counts is not None:
            return tuple(count * 60 / self.interval for count in self.counts)
        return self.by_hour or (1.0 if self.volume else 0.0,) * DAY

    @property
    def interval(self) -> int:
        """The minutes for which each rate holds."""
        return int(self.every) if self.every and self.counts is not None else 60

    @property
    def cycle(self) -> int:
        """The hours after which the rates repeat."""
        return DAY if len(self._shape) * self.interval == 1440 else WEEK

    @property
    def volume(self) -> float | None:
        """Arrivals a day, if the file states it."""
        return self.per_day if self.per_year is None else self.per_year / 365

    def rates(
        self, interval: int | None = None, cycle: int | None = None, opening: Period | OpenDays | None = None
    ) -> tuple[float, ...]:
        """Arrivals an hour, for each `interval` minutes of a `cycle`, and zero outside `opening`.

        `interval` must divide `self.interval`, and `cycle` be at least `self.cycle`.
        """
        interval, cycle = interval or self.interval, cycle or self.cycle
        fine = [rate for rate in self._shape for _ in range(self.interval // interval)]
        rates = [
            rate if opening is None or opening.holds(slot * interval) else 0.0
            for slot, rate in enumerate(repeated(fine, cycle * 60 // interval))
        ]
        if self.volume is None or not (total := sum(rates)):
            return tuple(rates)
        return tuple(rate / total * len(rates) * self.volume / DAY for rate in rates)

    def scaled(self, factor: float) -> "Arrivals":
        """The same pattern with `factor` times the patients."""
        if self.at is not None:
            raise InputError("exact arrival times cannot be scaled", "Give 'by_hour' in place of 'at'.")
        if self.volume is not None:
            return self.revised({"per_day": self.volume * factor, "per_year": None, "records": self.records})
        key = "by_hour" if self.counts is None else "counts"
        if getattr(self, key) is None:
            raise InputError("the export has not been read", "Open the file with wardplan.load.")
        return self.revised({key: [value * factor for value in getattr(self, key)], "records": self.records})
