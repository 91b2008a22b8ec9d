"""The rules of a pool (groups that stand in for each other, and so are searched together), as arrays."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import STEP, STEPS_AN_HOUR, Shift, on_duty
from wardplan.planners.plain import mean_speed
from wardplan.planners.staff.bound import least_hours
from wardplan.planners.staff.evaluate import Evaluator, Shifts
from wardplan.planners.staff.limits import least_by_step
from wardplan.planners.staff.search.anneal import PATTERN, SPAN
from wardplan.theory.arrays import Flags, Floats, Ints
from wardplan.theory.grid import Grid


@dataclass(frozen=True, eq=False)
class Pool:
    """A *pattern* is one allowed start and length of one group. A *period* is one of the `grid`."""

    groups: tuple[str, ...]
    personal: tuple[bool, ...]
    """Whether each group is simulated person by person"""
    grid: Grid
    kinds: dict[tuple[int, float, float], int]
    """Each pattern's index, by its group, start and length"""
    patterns: np.ndarray
    """Records of `anneal.PATTERN`"""
    slots: tuple[int, ...]
    """The most patterns that each group may use at once"""
    floor: Ints
    ceiling: Ints
    """[group, period]"""
    is_open: Flags
    """[hour]"""
    least_hours: Floats
    """[set, 1 for each group in the set, then the hours that keep it stable]"""

    @property
    def days(self) -> int:
        return len(self.is_open) // DAY

    def own(self, rota: Rota) -> Shifts:
        return {name: rota[name] for name in self.groups}

    def people(self, shifts: Shifts) -> Ints:
        """[pattern, day]"""
        people = np.zeros((len(self.patterns), self.days), np.int64)
        for group, name in enumerate(self.groups):
            for it in shifts[name]:
                people[self.kinds[group, it.start, it.hours], slice(None) if it.day is None else it.day] += (
                    it.count
                )
        return people

    def shifts(self, people: Ints) -> Shifts:
        kinds, found = list(self.kinds), {name: list[Shift]() for name in self.groups}
        for day, pattern in np.argwhere(people.T).tolist():
            group, start, hours = kinds[pattern]
            when = day if self.days > 1 else None
            found[self.groups[group]].append(Shift.of(start, hours, people[pattern, day], when))
        return {name: tuple(shifts) for name, shifts in found.items()}

    def wages(self, people: Ints) -> float:
        return float((self.patterns["wages"][:, : self.days] * people).sum())

    def levels(self, shifts: Shifts) -> Ints:
        """[group, period]: the people on duty."""
        return _levels(self.grid, self.days, [shifts[name] for name in self.groups])

    def capacity(self, people: Ints) -> Floats:
        """[group, hour]: the hours of work that can be done."""
        capacity = np.zeros((len(self.groups), len(self.is_open)))
        kinds, days = np.nonzero(people)
        used = self.patterns[kinds]
        hours = ((DAY * days + used["start"] // 60)[:, None] + np.arange(SPAN)) % len(self.is_open)
        np.add.at(capacity, (used["group"][:, None], hours), used["capacity"] * people[kinds, days, None])
        return capacity


def _levels(grid: Grid, days: int, groups: Sequence[Sequence[Shift]]) -> Ints:
    steps = (grid.starts(days) // STEP).tolist()
    everyone = (on_duty(shifts, days * DAY) for shifts in groups)
    return np.array([[people[step] for step in steps] for people in everyone], np.int64)


def pools_of(evaluator: Evaluator, start: Rota) -> tuple[Pool, ...]:
    members: dict[int, list[str]] = {}
    for (name, group), pool in zip(
        evaluator.department.staff.items(), evaluator.simulator.network.pool_of, strict=False
    ):
        if not group.keep_rota:
            members.setdefault(pool, []).append(name)
    return tuple(_pool(evaluator, tuple(groups), start) for groups in members.values())


def _pool(evaluator: Evaluator, groups: tuple[str, ...], start: Rota) -> Pool:
    department, parameters, days = (
        evaluator.department,
        evaluator.parameters,
        evaluator.department.cycle // DAY,
    )
    rules = [department.shift_rules(name) for name in groups]
    allowed = [(group, *pattern) for group, own in enumerate(rules) for pattern in own.allowed()]
    kinds, grid = {kind: at for at, kind in enumerate(allowed)}, Grid.of(kind[1:] for kind in allowed)
    personal, sizes = (
        tuple(name in department.per_person for name in groups),
        Counter(it[0] for it in allowed),
    )
    slots = tuple(
        min(
            own.patterns or sizes[at],
            sizes[at],
            len({it.period for it in start[name]}) + parameters.spare_patterns,
        )
        for at, (name, own) in enumerate(zip(groups, rules, strict=True))
    )
    hours = {name: sum(own) for name, own in start.hours_worked(department.cycle).items()}
    least = [
        [
            *np.isin(groups, by),
            work / parameters.busiest - sum(hours[name] for name in by if name not in groups),
        ]
        for by, work in least_hours(department, evaluator.load).items()
        if set(by) & set(groups)
    ]
    reached = _levels(grid, days, [start[name] for name in groups])
    return Pool(
        groups=groups,
        personal=personal,
        grid=grid,
        kinds=kinds,
        patterns=_patterns(evaluator, groups, kinds, grid),
        slots=slots,
        # The starting rota reaches the minimum wherever shifts can.
        floor=np.minimum(_floor(department, groups, grid), reached),
        ceiling=np.ascontiguousarray(grid.spread([department.maximum(name) for name in groups])),
        is_open=np.array(department.open_hours()),
        least_hours=np.array(least, float).reshape(-1, len(groups) + 1),
    )


def _floor(department: Department, groups: Sequence[str], grid: Grid) -> Ints:
    """The minimum, and at closing enough to see the last patients out."""
    floor = np.array([least_by_step(department, name).ravel() for name in groups])
    last = [(opening.end // STEP - 1) % floor.shape[1] for opening in department.openings()]
    for by, people in (need for _, step in department.steps() for need in step.needs):
        if by[-1] in groups:
            floor[groups.index(by[-1]), last] = np.maximum(floor[groups.index(by[-1]), last], people)
    return np.maximum.reduceat(floor, grid.starts(department.cycle // DAY) // STEP, axis=1)


def _patterns(
    evaluator: Evaluator, groups: Sequence[str], kinds: dict[tuple[int, float, float], int], grid: Grid
) -> np.ndarray:
    department, days = evaluator.department, evaluator.department.cycle // DAY
    dearest = max(max(department.wages(name)) for name in department.staff)
    # Unpaid staff are still not to be wasted.
    wages = [np.maximum(department.wages(name), 0.001 * dearest or 1.0) for name in groups]
    hours = (DAY * np.arange(days)[:, None] + np.arange(SPAN)) % department.cycle
    speeds = [mean_speed(department, name) for name in groups]
    random = np.random.default_rng(0)
    period_marks = random.integers(2**40, size=(len(groups), days * len(grid)))
    sizes, patterns = Counter(kind[0] for kind in kinds), np.zeros(len(kinds), PATTERN)
    personal = department.per_person

    @cache
    def by_hour(group: int, past_the_hour: int, length: float) -> tuple[Floats, Floats]:
        shift = Shift.of(past_the_hour / 60, length)
        return capacity(evaluator, groups[group], shift, speeds[group]), _paid(
            department, groups[group], shift
        )

    for (group, start, length), pattern in zip(kinds, patterns, strict=True):
        shift = Shift.of(start, length)
        first, periods = grid.span(start, length)
        covered = (len(grid) * np.arange(days)[:, None] + first + np.arange(periods)) % (days * len(grid))
        pattern["group"], pattern["start"], pattern["minutes"] = group, shift.start_minute, shift.minutes
        pattern["first_period"], pattern["periods"] = first, periods
        pattern["first_of_group"], pattern["in_group"] = sum(sizes[at] for at in range(group)), sizes[group]
        pattern["capacity"], paid = by_hour(group, shift.start_minute % 60, length)
        pattern["wages"][:days] = wages[group][(hours + int(start)) % (DAY * days)] @ paid
        # Equal head counts have equal marks, unless it matters who works them.
        own = random.integers(2**40, size=days) * (groups[group] in personal)
        pattern["mark"][:days] = period_marks[group, covered].sum(axis=1) + own
        pattern["moved"] = [
            [kinds.get((group, (start + sooner) % DAY, length + later - sooner), -1) for later in (-1, 0, 1)]
            for sooner in (-1, 0, 1)
        ]
    return patterns


def _minutes_in(shift: Shift) -> Floats:
    """How far into a shift the middle of each five minutes is, over the `SPAN` of hours from its first."""
    return STEP * (np.arange(SPAN * STEPS_AN_HOUR) + 0.5) - shift.start_minute % 60


def _by_hour(steps: Floats) -> Floats:
    return np.asarray(steps.reshape(SPAN, STEPS_AN_HOUR).mean(axis=1))


def _away(department: Department, group: str, shift: Shift) -> Floats:
    """The part of each five minutes that is spent on a break."""
    breaks, since = department.staff[group].breaks, _minutes_in(shift) - shift.minutes / 2
    length = breaks.minutes_in(shift) if breaks else 0.0
    return np.asarray(np.clip(since + STEP / 2, 0, length) - np.clip(since - STEP / 2, 0, length)) / STEP


def _paid(department: Department, group: str, shift: Shift) -> Floats:
    breaks, minutes = department.staff[group].breaks, _minutes_in(shift)
    unpaid = _away(department, group, shift) if breaks and not breaks.paid else 0.0
    return _by_hour(((minutes > 0) & (minutes < shift.minutes)) - np.asarray(unpaid))


def capacity(evaluator: Evaluator, group: str, shift: Shift, usual_speed: float) -> Floats:
    """The work that one person can do in each hour from a shift's first, in hours at a usual speed."""
    department, minutes = evaluator.department, _minutes_in(shift)
    own, there = department.staff[group], (minutes > 0) & (minutes < shift.minutes)
    if group not in department.per_person:
        return _by_hour(there.astype(float))
    speeds = np.take(own.speeds, (minutes // 60).astype(int), mode="clip") / usual_speed
    work = [(task.work, task.step.same_as) for task in evaluator.load.tasks if group in task.step.by]
    following = sum(minutes for minutes, same_as in work if same_as) / (sum(it[0] for it in work) or 1.0)
    able = np.where(minutes < shift.minutes - (own.last_new or 0), 1.0, following)
    return _by_hour(there * speeds * able * (1 - _away(department, group, shift)))
