"""Rotas under search, and the small changes that lead from one to another.

A group with no rules for shifts works in shifts of one hour, so one search serves both kinds of plan.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from wardplan import limits
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.shifts import Shift
from wardplan.planners.workload import Workload
from wardplan.theory.arrays import Floats, Ints

Duty = tuple[int, int, int]
"""A group's number, an hour of the cycle at which to start, and a length."""
Move = tuple[tuple[Duty, int], ...]
"""People to add to some duties, or to take from them."""

_FEW_PATTERNS = 12


@dataclass(frozen=True, eq=False)
class Draft:
    people: Mapping[Duty, int]
    levels: Ints
    """[group, hour]"""


class Choices:
    """What a department allows. `most` is the maximum, or so many that nobody would wait if that is fewer."""

    def __init__(self, department: Department, load: Workload, *, hourly: bool = False) -> None:
        self.groups, self.cycle = list(department.staff), department.cycle
        self.is_open = np.array(department.open_hours())
        self.wages = np.array([department.wages(group) for group in self.groups])
        self.maximum = np.array([department.maximum(group) for group in self.groups])
        self.minimum = np.array([department.minimum(group) for group in self.groups])
        plenty = np.array([[_plenty(load, group)] for group in self.groups])
        self.most = np.clip(plenty, self.minimum.max(axis=1, keepdims=True), limits.ON_DUTY)
        self.most = np.minimum(self.most, self.maximum)
        self.rules = {
            index: department.shift_rules(group)
            for index, group in enumerate(self.groups)
            if not hourly and (department.shifts or department.staff[group].own_rules)
        }
        self._allowed = {index: rules.allowed() for index, rules in self.rules.items()}
        tasks = {(task.step.by, task.step.team) for task in load.tasks if task.step.by and task.visits}
        last = (department.open.end - 1) // 60 if department.open else None
        self._last_chances = [
            ([self.groups.index(group) for group in by], team, hours)
            for by, team in tasks
            for hours in _last_chances(load.mean_by[by], last)
        ]

    def stranded(self, levels: Ints) -> int:
        """How often a task is left with nobody to do it."""
        rows = levels.tolist()
        return sum(
            all(max(rows[group][hours]) < team for group in by) for by, team, hours in self._last_chances
        )

    def hourly(self, levels: Ints) -> Draft:
        return Draft({(group, hour, 1): int(n) for (group, hour), n in np.ndenumerate(levels) if n}, levels)

    def with_shifts(self, draft: Draft, group: int, shifts: Sequence[Shift]) -> Draft:
        """A draft with one group's duties replaced."""
        people = {duty: count for duty, count in draft.people.items() if duty[0] != group}
        levels = draft.levels.copy()
        levels[group] = 0
        for shift in shifts:
            duty = (group, (shift.day or 0) * DAY + shift.start, shift.hours)
            people[duty] = shift.count
            levels[group, self.hours(duty)] += shift.count
        return Draft(people, levels)

    def shifts(self, draft: Draft) -> dict[str, tuple[Shift, ...]]:
        """The shifts of the groups that have rules for them."""
        return {
            self.groups[index]: tuple(
                Shift.model_construct(
                    start=start % DAY,
                    hours=hours,
                    count=count,
                    day=start // DAY if self.cycle > DAY else None,
                )
                for (group, start, hours), count in sorted(draft.people.items())
                if group == index
            )
            for index in self.rules
        }

    def hours(self, duty: Duty) -> list[int]:
        return [hour % self.cycle for hour in range(duty[1], duty[1] + duty[2])]

    def after(self, draft: Draft, move: Move) -> Draft | None:
        """The draft after a move, or `None` if the move would break a limit."""
        people, levels = dict(draft.people), draft.levels.copy()
        for duty, change in move:
            people[duty] = people.get(duty, 0) + change
            if people[duty] < 0:
                return None
            if not people[duty]:
                del people[duty]
            for hour in self.hours(duty):
                levels[duty[0], hour] += change
        if (levels < np.minimum(self.minimum, draft.levels)).any() or (
            levels > np.maximum(self.most, draft.levels)
        ).any():
            return None
        for group in {duty[0] for duty, _ in move if duty[0] in self.rules}:
            if len(_patterns(people, group)) > (self.rules[group].patterns or DAY * DAY):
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
        for start, hours in _patterns(draft.people, group):
            midnights = range(0, self.cycle, DAY)
            people = {day: draft.people.get((group, day + start, hours), 0) for day in midnights}
            for _, later, length in filter(known.__contains__, self._near((group, start, hours))):
                old = [((group, day + start, hours), -count) for day, count in people.items()]
                yield (*old, *(((group, (day + later) % self.cycle, length), n) for day, n in people.items()))

    def patterns(self, draft: Draft, group: int) -> list[tuple[int, int]]:
        """The allowed starts and lengths that stray no further outside opening hours than the draft's own."""
        allowed = self._allowed.get(group) or [(hour, 1) for hour in range(DAY)]

        def outside(pattern: tuple[int, int]) -> int:
            return int((~self.is_open[self.hours((group, *pattern))]).sum())

        furthest = max(map(outside, _patterns(draft.people, group)), default=min(map(outside, allowed)))
        return [pattern for pattern in allowed if outside(pattern) <= furthest]

    def _duties(self, draft: Draft, group: int) -> list[Duty]:
        inside = self.patterns(draft, group)
        return [
            (group, midnight + start, hours)
            for midnight in range(0, self.cycle, DAY)
            for start, hours in inside
        ]

    def _near(self, duty: Duty) -> list[Duty]:
        group, start, hours = duty
        if 0 < len(self._allowed.get(group, ())) <= _FEW_PATTERNS:
            near = [(start - start % DAY + first, length) for first, length in self._allowed[group]]
        else:
            near = [(start + early, hours - early + late) for early, late in product((-1, 0, 1), repeat=2)]
        return [
            (group, first % self.cycle, length) for first, length in near if (first, length) != (start, hours)
        ]


def _patterns(people: Mapping[Duty, int], group: int) -> list[tuple[int, int]]:
    return list(dict.fromkeys((start % DAY, hours) for whose, start, hours in people if whose == group))


def _plenty(load: Workload, group: str) -> int:
    """So many of a group that all the work they could take would hardly ever wait."""
    peak = load.of(by for by in load.peak_by if group in by).peak().max()
    team = max((task.step.team for task in load.tasks if group in task.step.by), default=1)
    return int(peak + 5 * np.sqrt(peak * team) + 3 * team)


def _last_chances(work: Floats, last: int | None) -> list[slice]:
    """The hours in which someone must be there to finish some work: the last of each day that has any."""
    if last is None:
        return [slice(None)] if work.any() else []
    closings = [hour % len(work) for hour in range(last, last + len(work), DAY)]
    return [slice(hour, hour + 1) for hour in closings if work[np.arange(hour - DAY, hour) + 1].any()]
