"""What a rota comes to in a year, as a budget holder counts it: the cost is that of the posts."""

from collections.abc import Mapping
from dataclasses import dataclass

from wardplan.model.clock import DAY, WEEK, repeated
from wardplan.model.department import Department
from wardplan.model.rota import Staffing, are_shifts, levels_of
from wardplan.simulation.department.outcome import Outcome
from wardplan.theory.posts import whole_time_equivalents

_DAYS = 365


@dataclass(frozen=True)
class Year:
    """The amounts cover the groups that have a wage, and are `None` if none has."""

    posts_by_staff: Mapping[str, float]
    """Whole-time posts, which allow for leave"""
    wages: float | None
    """For the hours on duty"""
    leave_pay: float | None
    """For the rest of those posts' paid time: holiday, study and sickness"""
    overtime: float | None
    unpriced: tuple[str, ...]

    @property
    def posts(self) -> float:
        return sum(self.posts_by_staff.values())

    @property
    def total(self) -> float | None:
        return None if self.wages is None else self.wages + (self.leave_pay or 0) + (self.overtime or 0)


def _paid_hours_a_week(department: Department, staffing: Staffing, name: str) -> float:
    if are_shifts(given := staffing[name]):
        return sum(department.staff[name].paid_hours(given, WEEK))
    return sum(repeated(levels_of({name: given}, DAY)[name], WEEK))


def posts_of(department: Department, staffing: Staffing) -> dict[str, float]:
    """Each group's whole-time posts. A post's hours are paid ones, so unpaid breaks take none of them."""
    return {
        name: whole_time_equivalents(
            _paid_hours_a_week(department, staffing, name), department.hours_per_week, department.leave
        )
        for name in staffing
    }


def year_of(department: Department, staffing: Staffing, outcome: Outcome | None = None) -> Year:
    """Overtime, at the plain wage, is known only from an `outcome`."""
    posts = posts_of(department, staffing)
    pay = {name: wage for name in staffing if (wage := department.staff[name].cost_per_hour) is not None}
    unpriced = tuple(name for name in staffing if name not in pay)
    if not pay:
        return Year(posts, None, None, None, unpriced)
    wages = _DAYS * department.cost_a_day({name: staffing[name] for name in pay})
    overtime = None
    if outcome:
        overtime = _DAYS * sum(
            wage * outcome.staff[name].overtime.estimate / 60 for name, wage in pay.items()
        )
    return Year(posts, wages, wages * department.leave / (1 - department.leave), overtime, unpriced)
