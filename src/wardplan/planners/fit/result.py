"""What the records say. Nothing here holds a patient's row."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from wardplan.files.records.chooser import Kind
from wardplan.files.records.coverage import Gap
from wardplan.files.records.records import Unusable
from wardplan.model.department import Department
from wardplan.model.times import Time
from wardplan.model.ward import Ward
from wardplan.planners.basis import Grounds
from wardplan.planners.calibrate.result import Calibrated
from wardplan.planners.fit.delays import Part, Rush
from wardplan.planners.result import Result
from wardplan.simulation.estimate import Estimate


@dataclass(frozen=True)
class Stays:
    """Observed stays, in minutes."""

    count: int
    mean: float
    median: float
    percentile_90: float
    percentile_95: float
    within_4h: float
    within_target: float


@dataclass(frozen=True)
class Group:
    """All patients, or one type of them."""

    arrivals: float
    rates: tuple[Estimate, ...]
    """Arrivals an hour, for each hour from Monday 00:00."""
    stay: Stays | None

    @property
    def per_day(self) -> float:
        return sum(rate.estimate for rate in self.rates) / 7


@dataclass(frozen=True)
class Calendar:
    """How the arrivals of whole days move through the year, as recorded."""

    months: Mapping[date, float] = field(default_factory=dict)
    """Arrivals a day, for each month with a fortnight's records or more."""
    season: Mapping[int, float] = field(default_factory=dict)
    """Each month of the year against the average, without the trend."""
    trend: Estimate | None = None
    """The growth in a year. It takes eighteen months to tell that from the season."""
    latest_year: float | None = None
    """The last twelve months against the whole period."""


@dataclass(frozen=True)
class TimeFit:
    """A distribution fitted to observed times, with both as shares in bins of minutes for a plot."""

    time: Time
    count: int
    mean: Estimate
    sd: float
    gap: float
    """The largest difference between the fitted and the observed distribution."""
    edges: tuple[float, ...]
    observed: tuple[float, ...]
    fitted: tuple[float, ...]


@dataclass(frozen=True)
class TaskFit:
    """One task, for some types of patient or, where they do not differ, for all."""

    task: str
    patients: tuple[str, ...]
    done: int
    fit: TimeFit | None
    """`None` where the log does not time it."""


@dataclass(frozen=True)
class Route:
    """The share of one type's visits that had just these tasks, in this order."""

    patients: str
    tasks: tuple[str, ...]
    share: float


@dataclass(frozen=True)
class Occupancy:
    """The share of the time with 0, 1, 2, ... beds taken."""

    observed: tuple[float, ...]
    predicted: tuple[float, ...]


@dataclass(frozen=True)
class Fit(Result):
    """What an export says about arrivals, stays and pathways, and an input file made from it."""

    question: ClassVar[str] = "fit"

    name: str
    kind: Kind
    columns: Mapping[str, tuple[str, ...]]
    period: tuple[date, date] | None
    days: float
    """The time that the records cover, without their gaps."""
    everyone: Group
    types: Mapping[str, Group]
    weekly: bool
    """Whether the records tell the days of the week apart."""
    weekdays_differ: bool
    """Whether those differ beyond doubt."""
    timed: bool
    """Whether they have times of day."""
    volume_known: bool
    """If not, the rates are for one patient a day."""
    growth: float
    daily_variation: float | None
    days_vary: bool
    """Whether that is more than chance would often show."""
    calendar: Calendar
    gaps: tuple[Gap, ...]
    within: float
    stay_by_hour: tuple[Stays | None, ...]
    stay_fits: Mapping[str, TimeFit]
    tasks: tuple[TaskFit, ...]
    routes: tuple[Route, ...]
    occupancy: Occupancy | None
    unusable: tuple[Unusable, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    problem: Department | Ward
    """The model, ready for `staff` or `beds`. Its `assumed` lists what the records could not tell."""
    file_text: str = field(repr=False)
    """The same as a commented file."""
    calibration: Calibrated | None = None
    """How near the model comes to the records, if a rota was given."""
    share: float | None = None
    """The target for the share in time, if one was given."""
    time_goes: tuple[Part, ...] = ()
    """The parts of a stay, where the records have milestones."""
    rush: Rush | None = None
    grounds: Grounds | None = None
    """For an event log with its rota: the check of the measured model against the stays."""

    @property
    def arrivals(self) -> float:
        return self.everyone.arrivals

    @property
    def by_hour(self) -> tuple[float, ...]:
        """Arrivals an hour, for each of the 168 hours from Monday 00:00."""
        return tuple(rate.estimate for rate in self.everyone.rates)

    @property
    def stay(self) -> Stays | None:
        return self.everyone.stay

    @property
    def unusable_rows(self) -> int:
        return sum(rows.count for rows in self.unusable)
