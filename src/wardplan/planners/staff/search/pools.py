"""The rules of a pool (groups that stand in for each other, and so are searched together), as arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Levels
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.planners.staff.evaluate import Evaluator
from wardplan.theory.arrays import Floats

# A slot is one pattern of one group: its group, start and length, and then its count for each day.
COUNTS = 3

Shifts = Mapping[str, tuple[Shift, ...]]


@dataclass(frozen=True)
class Pool:
    groups: tuple[str, ...]
    slots: tuple[int, ...]
    """The most patterns for each group"""
    allowed: np.ndarray
    """[group, start, length]"""
    floor: np.ndarray
    ceiling: np.ndarray
    is_open: np.ndarray
    wages: Floats
    """[group, hour]"""
    least_hours: Floats
    """[set, 1 for each group in the set, then the hours that keep it stable]"""

    def levels(self, levels: Levels) -> np.ndarray:
        return np.array([levels[name] for name in self.groups], np.int64)

    def to_slots(self, shifts: Shifts) -> np.ndarray:
        days, rows = self.floor.shape[1] // DAY, []
        for group, name in enumerate(self.groups):
            counts: dict[tuple[float, float], np.ndarray] = {}
            for shift in shifts[name]:
                row = counts.setdefault((shift.start, shift.hours), np.zeros(days, np.int64))
                row[slice(None) if shift.day is None else shift.day] += shift.count
            rows += [[group, *pattern, *row] for pattern, row in counts.items()]
            rows += [[group, *np.argwhere(self.allowed[group])[0], *[0] * days]] * (
                self.slots[group] - len(counts)
            )
        return np.array(rows, np.int64)

    def to_shifts(self, slots: np.ndarray) -> Shifts:
        counts: list[dict[tuple[int, int, int], int]] = [{} for _ in self.groups]
        for group, start, length, *by_day in slots.tolist():
            for day, count in enumerate(by_day):
                counts[group][day, start, length] = counts[group].get((day, start, length), 0) + count
        weekly = self.floor.shape[1] > DAY
        return {
            name: tuple(
                Shift.model_construct(start=start, hours=length, count=count, day=day if weekly else None)
                for (day, start, length), count in sorted(found.items())
                if count
            )
            for name, found in zip(self.groups, counts, strict=True)
        }


def pools_of(evaluator: Evaluator, start: Rota) -> tuple[Pool, ...]:
    pool_of = dict(zip(evaluator.department.staff, evaluator.simulator.network.pool_of, strict=False))
    members = [
        [name for name in pool_of if pool_of[name] == pool] for pool in dict.fromkeys(pool_of.values())
    ]
    planned = [
        [name for name in groups if not evaluator.department.staff[name].keep_rota] for groups in members
    ]
    return tuple(_pool(evaluator, groups, start) for groups in planned if groups)


def _pool(evaluator: Evaluator, groups: Sequence[str], start: Rota) -> Pool:
    department = evaluator.department
    allowed, slots = np.zeros((len(groups), DAY, DAY + 1), bool), []
    for index, name in enumerate(groups):
        rules = department.shift_rules(name)
        allowed[(index, *np.array(rules.allowed()).T)] = True
        in_use = len({(shift.start, shift.hours) for shift in start[name]})
        slots.append(
            min(
                rules.patterns or DAY * DAY,
                len(rules.allowed()),
                in_use + evaluator.parameters.spare_patterns,
            )
        )
    levels = np.array([evaluator.levels(start)[name] for name in groups])
    floor = np.array([department.minimum(name) for name in groups])
    if department.open:  # someone must be there at closing, to see the last patients out
        last = slice(department.open.hours[-1] % DAY, None, DAY)
        for _, step in department.steps():
            if step.by and step.by[-1] in groups:
                at = groups.index(step.by[-1])
                floor[at, last] = np.maximum(floor[at, last], step.team)
    wages = np.array([department.wages(name) for name in groups])
    dearest = max(max(department.wages(name)) for name in department.staff)
    least = [
        [*np.isin(groups, by), hours]
        for by, hours in evaluator.least_hours().items()
        if set(by) <= set(groups)
    ]
    return Pool(
        groups=tuple(groups),
        slots=tuple(slots),
        allowed=allowed,
        floor=np.minimum(floor, levels),  # the starting rota reaches the minimum wherever shifts can
        ceiling=np.array([department.maximum(name) for name in groups]),
        is_open=np.array(department.open_hours()),
        wages=np.maximum(wages, 0.001 * dearest or 1.0),  # unpaid staff are still not to be wasted
        least_hours=np.array(least, float).reshape(-1, len(groups) + 1),
    )
