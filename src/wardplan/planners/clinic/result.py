"""What the clinic question answers. Times are minutes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from wardplan.model.clinic import Clinic
from wardplan.planners.result import Result
from wardplan.simulation.estimate import Estimate


@dataclass(frozen=True)
class EffectiveTime:
    """The doctor's time for each patient of a full list, by formula."""

    mean: float
    variance: float
    capacity_lost: float
    """The share of the doctor's capacity that the outages take."""


@dataclass(frozen=True)
class Schedule:
    """A list of appointments, and how it does in sessions that the search never saw."""

    appointments: tuple[float, ...]
    """From the start of the session."""
    wait: Estimate
    """For each patient who comes: from the appointment, or from arrival if that is later."""
    wait_by_place: tuple[Estimate, ...]
    long_wait: Estimate
    """The share of patients who wait over 30 minutes."""
    idle: Estimate
    """In a session: from the doctor's arrival to the end of the list."""
    overtime: Estimate
    overtime_chance: Estimate
    finish: Estimate
    """From the start of the session."""
    cost: Estimate
    """Of one session."""


@dataclass(frozen=True)
class Week:
    """The waiting list in the long run, for one week of sessions. With no figures, it grows without end."""

    sessions: tuple[int, ...]
    """How many on each day from Monday."""
    load: float
    """Appointments needed over appointments offered."""
    wait: Estimate | None = None
    """From referral to appointment."""
    nine_in_ten: float | None = None
    """The wait that nine patients in ten do not exceed."""
    share: Estimate | None = None
    """Within the target's time, if there is a target."""
    settled: bool = True
    """False where the load is so near 100% that the simulated list had not reached its long-run length."""


@dataclass(frozen=True)
class ListPlan:
    """Today's sessions, those needed, and some either side."""

    current: Week | None
    needed: Week
    """The fewest that meet the target, or keep up if there is none; the nearest, if it cannot be met."""
    met: bool
    options: tuple[Week, ...]
    demand: float
    """Appointments needed in a week, rebookings included."""


@dataclass(frozen=True)
class ClinicPlan(Result):
    """The appointment times of least cost, beside the usual ways of booking."""

    question: ClassVar[str] = "clinic"

    clinic: Clinic
    effective_time: EffectiveTime
    outages: Mapping[str, EffectiveTime]
    """With `none`, and with each alone: `late_start`, `interruptions` and `nested_interruptions`."""
    simulated_mean: Estimate
    """The effective time's mean, with each interruption drawn."""
    simulated_variance: Estimate
    best: Schedule
    even: Schedule
    two_at_start: Schedule
    current: Schedule | None
    by_patients: Mapping[int, Schedule]
    """The best list found for each of several numbers of patients."""
    most_patients: int
    """The longest list whose least-cost times keep the chance of overtime within the clinic's limit."""
    waiting_list: ListPlan | None
