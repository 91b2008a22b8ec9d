"""Rotas under search, and the small changes that lead from one to another.

A group with no rules for shifts works in shifts of one hour, so one search serves both kinds of plan. Time is
counted in the periods of a `Grid`, which are hours unless some shift may start or end off the hour.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from wardplan import limits
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.opening import open_steps
from wardplan.model.rota import Rota, Staffing
from wardplan.model.shifts import STEP, Shift
from wardplan.planners.workload import Workload
from wardplan.theory.arrays import Flags, Floats, Ints
from wardplan.theory.grid import Grid

Pattern = tuple[int, int]
"""A period of the day in which to start, and a number of periods."""
Duty = tuple[int, int, int]
"""A group's number, a period of the cycle in which to start, and a number of periods."""
Move = tuple[tuple[Duty, int], ...]
"""People to add to some duties, or to take from them."""

_FEW_PATTERNS = 12
_HOURLY = tuple((hour, 1) for hour in range(DAY))


@dataclass(frozen=True, eq=False)
class Draft:
    people: Mapping[Duty, int]
    levels: Ints
    """[group, period]"""


def works_shifts(department: Department, group: str) -> bool:
    """Whether a group is planned in whole shifts, and not hour by hour."""
    return bool(department.shifts or department.staff[group].own_rules or group in department.per_person)


class Choices:
    """What a department allows. `most` is the maximum, or so many that nobody would wait if that is fewer."""

    def __init__(self, department: Department, load: Workload, *, hourly: bool = False) -> None:
        self.groups, self.cycle = list(department.staff), department.cycle
        rules = {
            index: department.shift_rules(group)
            for index, group in enumerate(self.groups)
            if works_shifts(department, group)
        }
        self.grid = grid = Grid.of(pattern for own in rules.values() for pattern in own.allowed())
        self.rules, self._days = {} if hourly else rules, self.cycle // DAY
        self.starts, self._size = grid.starts(self._days), self._days * len(grid)
        self.is_open = grid.spread(department.open_hours())
        # Those who come by the hour are there for all of an hour in which it opens; shifts need not be.
        in_part = np.logical_or.reduceat(open_steps(department.open, department.cycle), self.starts // STEP)
        self._open = np.array(
            [in_part if at in self.rules else self.is_open for at in range(len(self.groups))]
        )
        self.wages = grid.spread([department.wages(group) for group in self.groups]) * grid.hours(self._days)
        self.maximum = grid.spread([department.maximum(group) for group in self.groups])
        self.minimum = grid.spread([department.minimum(group) for group in self.groups]) * self._open
        plenty = np.array([[_plenty(load, group)] for group in self.groups])
        self.most = np.clip(plenty, self.minimum.max(axis=1, keepdims=True), limits.ON_DUTY)
        self.most = np.minimum(self.most, self.maximum)
        self.allowed = [
            [grid.span(*pattern) for pattern in (self.rules[at].allowed() if at in self.rules else _HOURLY)]
            for at in range(len(self.groups))
        ]
        self._outside, self._neighbours = cache(self._hours_outside), cache(self._patterns_near)
        tasks = {(task.step.by, task.step.team) for task in load.tasks if task.step.by and task.visits}
        self._last_chances = [
            ([self.groups.index(group) for group in by], team, periods)
            for by, team in tasks
            for periods in self._closings(department, load.mean_by[by])
        ]

    def _closings(self, department: Department, work: Floats) -> list[slice]:
        """The periods in which someone must be there to finish some work: the last of each day with any."""
        if not department.open:
            return [slice(None)] if work.any() else []
        busy = [day for day in department.openings() if work.take(day.hours, mode="wrap").any()]
        ends = np.searchsorted(self.starts, [(day.end - 1) % (60 * self.cycle) for day in busy], "right")
        return [slice(end - 1, end) for end in ends.tolist()]

    def stranded(self, levels: Ints) -> int:
        """How often a task is left with nobody to do it."""
        rows = levels.tolist()
        return sum(
            all(max(rows[group][when]) < team for group in by) for by, team, when in self._last_chances
        )

    def hourly(self, levels: Ints) -> Draft:
        """From levels that hold through each hour."""
        people = {
            (group, hour // DAY * len(self.grid) + first, periods): int(count)
            for (group, hour), count in np.ndenumerate(self.grid.fewest(levels))
            for first, periods in [self.grid.span(hour % DAY, 1)]
            if count
        }
        return Draft(people, levels)

    def with_shifts(self, draft: Draft, group: int, shifts: Sequence[Shift]) -> Draft:
        """A draft with one group's duties replaced."""
        people = {duty: count for duty, count in draft.people.items() if duty[0] != group}
        levels = draft.levels.copy()
        levels[group] = 0
        for shift in shifts:
            first, periods = self.grid.span(shift.start, shift.hours)
            duty = (group, (shift.day or 0) * len(self.grid) + first, periods)
            people[duty] = shift.count
            levels[group, self.periods(duty)] += shift.count
        return Draft(people, levels)

    def rota(self, draft: Draft) -> Rota:
        """The shifts of the groups that work them."""
        shifts: dict[str, list[Shift]] = {self.groups[group]: [] for group in self.rules}
        for (group, start, periods), count in sorted(draft.people.items()):
            if group in self.rules:
                day, first = divmod(start, len(self.grid))
                pattern = self.grid.pattern(first, periods)
                shifts[self.groups[group]].append(Shift.of(*pattern, count, day if self._days > 1 else None))
        return Rota(shifts)

    def staffing(self, draft: Draft) -> Staffing:
        """What the simulator takes: shifts, or else a head count for each hour."""
        counts = map(tuple, self.grid.fewest(draft.levels).tolist())
        return {**dict(zip(self.groups, counts, strict=True)), **self.rota(draft)}

    def periods(self, duty: Duty) -> list[int]:
        return [period % self._size for period in range(duty[1], duty[1] + duty[2])]

    def hours(self, marked: Flags) -> Ints:
        """The hours of the cycle that hold any of the marked periods."""
        return np.unique(self.starts[marked] // 60)

    def after(self, draft: Draft, move: Move) -> Draft | None:
        """The draft after a move, or `None` if the move would break a limit."""
        people, levels = dict(draft.people), draft.levels.copy()
        for duty, change in move:
            people[duty] = people.get(duty, 0) + change
            if people[duty] < 0:
                return None
            if not people[duty]:
                del people[duty]
            for period in self.periods(duty):
                levels[duty[0], period] += change
        if (levels < np.minimum(self.minimum, draft.levels)).any() or (
            levels > np.maximum(self.most, draft.levels)
        ).any():
            return None
        for group in {duty[0] for duty, _ in move if duty[0] in self.rules}:
            if len(self._worked(people, group)) > (self.rules[group].patterns or DAY * DAY):
                return None
        return Draft(people, levels)

    def simple_moves(self, draft: Draft) -> Iterator[Move]:
        """One person more, one fewer, or one at a slightly different time."""
        for group in range(len(self.groups)):
            duties, worked = self._duties(draft, group), [duty for duty in draft.people if duty[0] == group]
            yield from (((duty, 1),) for duty in duties)
            yield from (((duty, -1),) for duty in worked)
            known = set(duties)
            for old in worked:
                yield from (((old, -1), (new, 1)) for new in self._near(old) if new in known)

    def joint_moves(self, draft: Draft) -> Iterator[Move]:
        """A whole pattern at a slightly different time, or two groups changed in the same hours."""
        for group in self.rules:
            yield from self._pattern_moves(draft, group)
        hourly = [group for group in range(len(self.groups)) if group not in self.rules]
        for duty in draft.people:
            for group in range(len(self.groups)):
                other = (group, *duty[1:])
                if other in draft.people and group > duty[0]:
                    yield from (((duty, one), (other, two)) for one, two in product((1, -1), repeat=2))
                elif other not in draft.people and group in hourly and duty[0] in hourly:
                    yield (duty, -1), (other, 1)

    def _pattern_moves(self, draft: Draft, group: int) -> Iterator[Move]:
        known = set(self._duties(draft, group))
        for first, periods in self._worked(draft.people, group):
            duties = ((group, midnight + first, periods) for midnight in range(0, self._size, len(self.grid)))
            olds = [duty for duty in duties if duty in draft.people]
            for news in zip(*map(self._near, olds), strict=True):
                if known.issuperset(news):
                    coming = ((new, draft.people[old]) for old, new in zip(olds, news, strict=True))
                    yield (*((old, -draft.people[old]) for old in olds), *coming)

    def usable(self, draft: Draft, group: int) -> Flags:
        """[day, pattern]: the shifts that stray no further outside opening hours than that day's own."""
        outside, furthest = self._outside(group), np.full(self._days, -1.0)
        for whose, start, periods in draft.people:
            if whose == group:
                day, first = divmod(start, len(self.grid))
                furthest[day] = max(furthest[day], outside[day, self.allowed[group].index((first, periods))])
        return np.isfinite(outside) & (outside <= np.maximum(furthest, outside.min(axis=1))[:, None])

    def _hours_outside(self, group: int) -> Floats:
        """[day, pattern], and infinite for a shift that falls wholly outside."""
        shut, found = self.grid.hours(self._days) * ~self._open[group], []
        for midnight, (first, length) in product(range(0, self._size, len(self.grid)), self.allowed[group]):
            hours = shut[self.periods((group, midnight + first, length))]
            found.append(np.inf if hours.all() else round(hours.sum(), 7))
        return np.reshape(found, (self._days, -1))

    def duty(self, group: int, day: int, pattern: int) -> Duty:
        first, periods = self.allowed[group][pattern]
        return group, day * len(self.grid) + first, periods

    def _duties(self, draft: Draft, group: int) -> list[Duty]:
        return [self.duty(group, *place) for place in np.argwhere(self.usable(draft, group)).tolist()]

    def _near(self, duty: Duty) -> list[Duty]:
        group, start, periods = duty
        first = start % len(self.grid)
        near = self._neighbours(group, (first, periods))
        return [(group, (start - first + other) % self._size, length) for other, length in near]

    def _patterns_near(self, group: int, pattern: Pattern) -> list[Pattern]:
        """Those that start and end within an hour of it, perhaps on another day; or all, if they are few."""
        others = [other for other in self.allowed[group] if other != pattern]
        if len(others) < _FEW_PATTERNS:
            return others
        start, hours = self.grid.pattern(*pattern)
        near = []
        for (first, periods), days in product(others, (-1, 0, 1)):
            later, lasts = self.grid.pattern(first, periods)
            later += DAY * days - start
            if max(abs(later), abs(later + lasts - hours)) < 1.01:
                near.append((first + days * len(self.grid), periods))
        return sorted(near)

    def _worked(self, people: Mapping[Duty, int], group: int) -> list[Pattern]:
        per_day = len(self.grid)
        return list(
            dict.fromkeys((start % per_day, length) for whose, start, length in people if whose == group)
        )


def _plenty(load: Workload, group: str) -> int:
    """So many of a group that all the work they could take would hardly ever wait."""
    peak = load.of(by for by in load.peak_by if group in by).peak().max()
    team = max((task.step.team for task in load.tasks if group in task.step.by), default=1)
    return int(peak + 5 * np.sqrt(peak * team) + 3 * team)
