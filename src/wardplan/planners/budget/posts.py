"""A department as steady queues: one for each staff group on each fixed shift."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from wardplan.errors import InputError, quoted
from wardplan.model.clock import DAY, Period, hours_text
from wardplan.model.department import Department
from wardplan.planners.moments import task_moments
from wardplan.planners.workload import TaskLoad, task_visits
from wardplan.theory import erlang
from wardplan.theory.arrays import Floats
from wardplan.theory.queues import Waits, general_queue
from wardplan.theory.queues.mixed import MixedQueue

_MOST_STATES = 130  # lower than for one queue alone, as there are many to solve


@dataclass(frozen=True)
class _Day:
    """A shift on the days that have the same arrivals."""

    visits: float
    """The visits on these days, spread over every day of the cycle."""
    load: float
    waits: Callable[[int], Waits]


@dataclass(frozen=True, eq=False)
class Post:
    """One staff group on one shift."""

    staff: str
    shift: Period
    wage: float
    """The cost of one person for the shift."""
    minimum: int
    maximum: int
    load: float
    """The mean number whom the work keeps busy."""
    days: tuple[_Day, ...] = field(repr=False)

    @property
    def hours(self) -> list[int]:
        return [hour % DAY for hour in self.shift.hours]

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


def posts_of(department: Department) -> tuple[Post, ...]:
    """Each group's shifts, in the order written. A task counts to the first group in its `by`."""
    rates = {
        name: np.reshape(by_interval, (department.cycle, -1)).mean(axis=1)
        for name, by_interval in department.arrival_rates().items()
    }
    tasks = [task for task in task_visits(department) if task.step.by and task.work > 0]
    return tuple(
        _post(department, group, shift, [task for task in tasks if task.step.by[0] == group], rates)
        for group in department.staff
        for shift in _shifts(department, group)
    )


def levels_of(posts: Sequence[Post], counts: Sequence[int]) -> dict[str, tuple[int, ...]]:
    """People on duty in each hour of the day."""
    levels = {post.staff: np.zeros(DAY, int) for post in posts}
    for post, count in zip(posts, counts, strict=True):
        levels[post.staff][post.hours] = count
    return {group: tuple(hours.tolist()) for group, hours in levels.items()}


def _shifts(department: Department, group: str) -> tuple[Period, ...]:
    shifts = tuple(dict.fromkeys(department.shift_rules(group).fixed or ()))
    path = ("staff", group) if department.staff[group].own_rules else ("shifts",)
    if not shifts:
        raise InputError(
            f"{quoted(group)} has no fixed shifts",
            """Add them, as in 'shifts: {fixed: ["08:00-20:00", "20:00-08:00"]}', or run 'wardplan staff'.""",
            path=path,
        )
    covered = Counter(hour % DAY for shift in shifts for hour in shift.hours)
    if twice := [hour for hour, times in covered.items() if times > 1]:
        raise InputError(
            f"the shifts of {quoted(group)} overlap in {hours_text(twice)}",
            "Ranked goals need shifts that follow one another; 'wardplan staff' plans overlapping ones.",
            path=path,
        )
    if gaps := set(np.flatnonzero(department.open_hours()[:DAY]).tolist()) - set(covered):
        raise InputError(
            f"no shift of {quoted(group)} covers {hours_text(gaps)}",
            "Add a shift, or give the opening hours with 'open'.",
            path=path,
        )
    return shifts


def _post(
    department: Department, group: str, shift: Period, tasks: Sequence[TaskLoad], rates: Mapping[str, Floats]
) -> Post:
    cycle, opening = department.cycle, department.open
    hours = (np.arange(0, cycle, DAY)[:, None] + shift.hours) % cycle  # a row for each day
    open_minutes = 5 * sum(not opening or opening.holds(at) for at in range(shift.start, shift.end, 5))
    visits = Counter(
        tuple(float(rates[task.patients][day].sum()) * task.visits * task.step.team for task in tasks)
        for day in hours
    )
    days = tuple(
        _day(department, tasks, np.array(counts), open_minutes, times / len(hours))
        for counts, times in visits.items()
        if any(counts)
    )
    work = sum(float(rates[task.patients][hours].sum()) * task.work for task in tasks) / len(hours)
    open_hours = hours[np.array(department.open_hours())[hours]].tolist()
    fewest, most = department.minimum(group), department.maximum(group)
    team = max((task.step.team for task in tasks if rates[task.patients][hours].any()), default=0)
    return Post(
        staff=group,
        shift=shift,
        wage=math.fsum(np.take(department.wages(group, DAY), hours[0] % DAY)),
        minimum=max([team, *(fewest[hour] for hour in open_hours)]),
        maximum=min((most[hour] for hour in open_hours), default=0),
        load=work / shift.length,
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
