"""What a department file keeps of the hospital's records: totals and means, never a patient's row."""

from typing import Annotated, Literal

from pydantic import Field

from wardplan import limits
from wardplan.model.base import Frozen, Name, OneOrMore
from wardplan.model.clock import DAY
from wardplan.model.shifts import ShiftList
from wardplan.model.staff import ByHour
from wardplan.model.units import Minutes, PositiveMinutes, Share

Verdict = Literal["close", "not close", "cannot tell"]
Milestone = Literal["triaged", "seen", "decided", "admitted", "unseen"]

BED_WAIT = "wait for a bed"
"""The step in which a calibrated department's admitted patients wait for a ward."""

_MOST_ALTERNATIVES = 50

Hourly = Annotated[tuple[Annotated[float, Field(ge=0)], ...], Field(min_length=DAY, max_length=DAY)]
Factor = Annotated[float, Field(ge=0.01, le=100)]


class Figures(Frozen):
    """How patients fared. Lists go by hour of arrival, and hold 0 for an hour in which nobody came."""

    share: Share
    """Those who were seen, and left in time."""
    stay: Minutes
    """The mean, without those known to have left unseen."""
    wait_to_be_seen: Minutes | None = None
    """The mean from the door, among those seen."""
    left_unseen: Share | None = None
    share_by_hour: Hourly
    stay_by_hour: Hourly
    wait_by_hour: Hourly | None = None


class Observed(Figures):
    """The same from records, with what it takes to check a model against them."""

    source: str = ""
    """Which records, in a few words."""
    within: PositiveMinutes = 240.0
    """The stay that `share` counts as in time."""
    visits: int = Field(ge=1)
    days: float = Field(gt=0)
    daily_variation: Share = 0.0
    share_error: Share = 0.0
    """The standard error, from week to week."""
    stay_error: Minutes = 0.0
    rota: dict[Name, ShiftList] = Field(default={}, max_length=limits.STAFF_GROUPS)
    """The shifts that were worked. Without these and `on_duty`, they are taken to be today's."""
    on_duty: dict[Name, ByHour] = Field(default={}, max_length=limits.STAFF_GROUPS)
    """The same for groups that are known only by head count."""


class Alternative(Frozen):
    """Another model that fits the records about as well, as its differences from the file's."""

    arrivals: Factor = 1.0
    """A factor on the number of patients."""
    times: dict[Name, Factor] = Field(default={}, max_length=limits.STEPS)
    """Factors on the times of tasks."""
    patience: Factor = 1.0
    """A factor on `leaves_after`."""
    breaks: Factor = 1.0
    """A factor on the length of the breaks of those who see patients."""
    last_new: Factor = 1.0
    """A factor on their `last_new`."""


class Calibration(Frozen):
    """How `wardplan fit` made this model agree with records, and how sure it is."""

    verdict: Verdict
    """On weeks that were left out of the fit."""
    reasons: tuple[str, ...] = ()
    """Why the verdict is not `close`."""
    seen_by: OneOrMore[Name] = Field(min_length=1)
    """The groups who see patients."""
    recorded: tuple[Milestone, ...] = ()
    """What the records held beyond arrival and departure."""
    per_day: float = Field(gt=0)
    """The arrivals a day that it was fitted to."""
    fingerprint: str = ""
    """Of the pathways and working habits as calibrated. It shows whether they have been edited."""
    observed: Observed
    """In the weeks left out."""
    predicted: Figures
    """For the arrivals of those weeks."""
    alternatives: tuple[Alternative, ...] = Field(default=(), max_length=_MOST_ALTERNATIVES)
    """Their spread gives `share_range`."""
