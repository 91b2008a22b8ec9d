"""A department as steady queues: one for each staff group on each fixed shift."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from wardplan.errors import InputError, quoted
from wardplan.model.clock import DAY, WEEK, Period, hours_text
from wardplan.model.department import Department
from wardplan.model.opening import open_steps
from wardplan.model.rota import Rota
from wardplan.model.shifts import STEP, Shift
from wardplan.planners.moments import task_moments
from wardplan.planners.plain import check_shifts, plain
from wardplan.planners.workload import TaskLoad, task_visits
from wardplan.theory import erlang
from wardplan.theory.arrays import Floats
from wardplan.theory.queues import Waits, general_queue
from wardplan.theory.queues.mixed import MixedQueue

_HANDOVER = 60  # minutes
_MOST_STATES = 130  # lower than for one queue alone, as there are many to solve


@dataclass(frozen=True)
class _Day:
    """A shift on the days that have the same arrivals."""

    visits: float
    """The visits on these days, spread over every day of the cycle."""
    load: float
    waits: Callable[[int], Waits]


@dataclass(frozen=True, eq=False)
class Slot:
    """One staff group on one shift."""

    staff: str
    shift: Period
    duty: Period
    """The shift until the next one starts. What is left of it is a handover."""
    hours: tuple[int, ...]
    """The hours of the day that lie more in its `duty` than in any other's."""
    weekdays: tuple[int, ...]
    """The days on which it is worked, where that is not every day."""
    wage: float
    """The cost of one person on the average day."""
    minimum: int
    maximum: int
    load: float
    """The mean number whom the work keeps busy."""
    days: tuple[_Day, ...] = field(repr=False)

    @property
    def minutes(self) -> float:
        """What one person works on the average day."""
        return self.shift.length * (len(self.weekdays) or 7) / 7

    @property
    def visits(self) -> float:
        return sum(day.visits for day in self.days)

    @property
    def least(self) -> int:
        """The fewest allowed who keep the queue stable on every day."""
        return max([self.minimum, *(erlang.least_stable(day.load) for day in self.days)])

    def wait(self, count: int) -> float:
        return sum(day.visits / self.visits * day.waits(count).wait for day in self.days)

    def is_exact(self, count: int) -> bool:
        return all(day.waits(count).exact for day in self.days)


def slots_of(department: Department) -> tuple[Slot, ...]:
    """Each group's shifts, in the order written. A task counts to the first group in its `by`."""
    rates = {
        name: np.repeat(by_interval, department.interval) / 60
        for name, by_interval in department.arrival_rates().items()
    }
    tasks = [task for task in task_visits(plain(department)) if task.step.by and task.work > 0]
    slots = []
    for group in department.staff:
        own, duties = [task for task in tasks if task.step.by[0] == group], _duties(department, group)
        slots += [_slot(department, group, shift, duties, own, rates) for shift in duties]
    return tuple(slots)


def rota_of(slots: Sequence[Slot], counts: Sequence[int]) -> Rota:
    shifts: dict[str, list[Shift]] = {slot.staff: [] for slot in slots}
    for slot, count in zip(slots, counts, strict=True):
        shifts[slot.staff] += _shifts(slot.shift, slot.weekdays, count) if count else ()
    return Rota(shifts)


def _shifts(shift: Period, weekdays: Sequence[int], count: int) -> list[Shift]:
    days: Sequence[int | None] = weekdays or [None]
    return [Shift.of(shift.start / 60, shift.length / 60, count, day) for day in days]


def _duties(department: Department, group: str) -> dict[Period, Period]:
    """Each of a group's shifts, with its part before the next one starts."""
    shifts = tuple(dict.fromkeys(department.shift_rules(group).fixed or ()))
    path = ("staff", group) if department.staff[group].own_rules else ("shifts",)
    if not shifts:
        raise InputError(
            f"{quoted(group)} has no fixed shifts",
            """Add them, as in 'shifts: {fixed: ["08:00-20:00", "20:00-08:00"]}', or run 'wardplan staff'.""",
            path=path,
        )
    check_shifts(department, group)
    duties = {}
    for shift in shifts:
        later = {other: (other.start - shift.start) % 1440 for other in shifts if other != shift}
        duties[shift] = Period(shift.start, min([shift.length, *later.values()]))
        for other, gap in later.items():
            if (shared := shift.length - gap) > 0 and (
                shared > _HANDOVER or shared >= other.length or not gap
            ):
                both = Period(other.start, min(shared, other.length))
                raise InputError(
                    f"the shifts of {quoted(group)} overlap in {both}",
                    "Ranked goals need shifts that follow one another, with an hour's handover at most; "
                    "'wardplan staff' plans overlapping ones.",
                    path=path,
                )
    minutes = STEP * np.flatnonzero(open_steps(department.open, department.cycle)) % 1440
    if gaps := [
        minute for minute in np.unique(minutes).tolist() if not any(it.holds(minute) for it in shifts)
    ]:
        raise InputError(
            f"no shift of {quoted(group)} covers {'' if len(gaps) % 12 == 0 else 'all of '}"
            f"{hours_text(minute // 60 for minute in gaps)}",
            "Add a shift, or give the opening hours with 'open'.",
            path=path,
        )
    return duties


def _own_hours(duty: Period, duties: Collection[Period]) -> tuple[int, ...]:
    def part(period: Period, hour: int) -> tuple[int, bool]:
        steps = [period.holds(minute) for minute in range(60 * hour, 60 * hour + 60, STEP)]
        return sum(steps), steps[-1]

    own = [hour for hour in duty.hours if max(duties, key=partial(part, hour=hour)) == duty]
    return tuple(hour % DAY for hour in own or duty.hours)


def _slot(
    department: Department,
    group: str,
    shift: Period,
    duties: Mapping[Period, Period],
    tasks: Sequence[TaskLoad],
    rates: Mapping[str, Floats],
) -> Slot:
    duty, cycle = duties[shift], 60 * department.cycle
    minutes = (np.arange(0, cycle, 1440)[:, None] + np.arange(duty.start, duty.end)) % cycle  # a row a day
    is_open = np.repeat(open_steps(department.open, department.cycle), STEP)[minutes]
    worked = np.flatnonzero(is_open.any(axis=1)).tolist()
    weekdays = tuple(worked) if len(worked) < len(minutes) else ()
    visits = Counter(
        (
            open_for,
            tuple(math.fsum(rates[task.patients][day]) * task.visits * task.step.team for task in tasks),
        )
        for day, open_for in zip(minutes, is_open.sum(axis=1).tolist(), strict=True)
    )
    days = tuple(
        _day(department, tasks, np.array(counts), open_for, times / len(minutes))
        for (open_for, counts), times in visits.items()
        if any(counts)
    )
    work = sum(math.fsum(rates[task.patients][minutes].ravel()) * task.work for task in tasks)
    open_hours = np.unique(minutes[is_open] // 60).tolist()
    fewest, most = department.minimum(group), department.maximum(group)
    team = max((task.step.team for task in tasks if rates[task.patients][minutes].any()), default=0)
    paid = department.staff[group].paid_hours(_shifts(shift, weekdays, 1), WEEK)
    return Slot(
        staff=group,
        shift=shift,
        duty=duty,
        hours=_own_hours(duty, duties.values()),
        weekdays=weekdays,
        wage=round(math.fsum(np.multiply(paid, department.wages(group, WEEK))) / 7, 9),
        minimum=max([team, *(fewest[hour] for hour in open_hours)]),
        maximum=min((most[hour] for hour in open_hours), default=0),
        load=work / (len(worked) or 1) / shift.length,
        days=days,
    )


def _day(
    department: Department, tasks: Sequence[TaskLoad], visits: Floats, minutes: int, often: float
) -> _Day:
    times = [task_moments(department, task.step) for task in tasks]
    shares, rate = visits / visits.sum(), float(visits.sum()) / minutes
    mean = float(shares @ [time.mean for time in times])
    if all(_is_exponential(department, task) for task in tasks):
        mix = [(share, time.mean) for share, time in zip(shares.tolist(), times, strict=True)]
        waits: Callable[[int], Waits] = MixedQueue(rate, mix, _MOST_STATES).waits
    else:
        variance = float(shares @ [time.variance + (time.mean - mean) ** 2 for time in times])
        waits = partial(general_queue, rate=rate, time=mean, sd=math.sqrt(variance))
    return _Day(float(visits.sum()) * often, rate * mean, cache(waits))


def _is_exponential(department: Department, task: TaskLoad) -> bool:
    assert task.step.time
    return task.step.time.kind == "exponential" and not department.staff[task.step.by[0]].interruptions
