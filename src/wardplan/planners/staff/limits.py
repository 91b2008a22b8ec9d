"""A group's minimum and maximum, which hold in every five minutes, since shifts may start off the hour."""

from collections.abc import Sequence

import numpy as np

from wardplan.model.department import Department
from wardplan.model.opening import open_steps
from wardplan.model.shifts import STEPS_AN_HOUR, Shift, on_duty
from wardplan.theory.arrays import Ints


def by_step(shifts: Sequence[Shift], cycle: int) -> Ints:
    """[hour, five minutes]: the people on duty."""
    return np.reshape(on_duty(shifts, cycle), (cycle, STEPS_AN_HOUR))


def least_by_step(department: Department, group: str) -> Ints:
    """[hour, five minutes]: the minimum, while the department is open."""
    is_open = np.reshape(open_steps(department.open, department.cycle), (-1, STEPS_AN_HOUR))
    return np.asarray(is_open * np.array(department.minimum(group))[:, None])


def within_maximum(department: Department, group: str, shifts: Sequence[Shift]) -> bool:
    return bool((by_step(shifts, department.cycle).max(axis=1) <= department.maximum(group)).all())


def keeps_the_rules(department: Department, group: str, shifts: Sequence[Shift]) -> bool:
    """Whether a plan could give a group these shifts."""
    rules, patterns = department.shift_rules(group), {(it.start, it.hours) for it in shifts}
    return (
        patterns <= set(rules.allowed())
        and len(patterns) <= (rules.patterns or len(patterns))
        and within_maximum(department, group, shifts)
        and bool((by_step(shifts, department.cycle) >= least_by_step(department, group)).all())
    )
