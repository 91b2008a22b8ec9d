"""A staffing plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.planners.effort import Effort
from wardplan.planners.result import Result
from wardplan.planners.staff.bound import plain_rate
from wardplan.planners.staff.evidence import Evidence
from wardplan.planners.staff.feasibility import Obstacle
from wardplan.planners.staff.limits import by_step, least_by_step
from wardplan.planners.staff.outlook import Outlook
from wardplan.planners.staff.totals import DailyTotal, daily_totals
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.estimate import Estimate

Method = Literal["search", "square-root", "pro-rata", "erlang"]


@dataclass(frozen=True)
class StaffPlan(Result):
    """A rota, and how it did on patients that played no part in choosing it.

    `levels`, `hours` and `cost` are for one cycle: a day, or a week where arrivals differ by weekday.
    """

    question: ClassVar[str] = "staff"

    department: Department
    method: Method
    effort: Effort
    seed: int
    budget: float | None
    rota: Rota
    outcome: Outcome
    offered_load: Mapping[str, tuple[float, ...]]
    """Each hour's peak of people busy if nobody had to wait, counting a task to its first choice"""
    beta: float | None = None
    """Of the square-root rota, which is this one or the one that the search set out from"""
    obstacle: Obstacle | None = None
    evidence: Evidence | None = None
    outlook: Outlook | None = None
    least_cost: float | None = None
    """No rota that meets the targets has a lower `total_cost`"""
    stopped: bool = False
    """Whether it was interrupted, so that this is only the best found so far"""

    @property
    def shifts(self) -> dict[str, tuple[Shift, ...]]:
        return dict(self.rota)

    @cached_property
    def levels(self) -> dict[str, tuple[int, ...]]:
        """The fewest of each group on duty in each hour."""
        return self.rota.levels(self.department.cycle)

    @property
    def hours(self) -> float:
        return self.rota.hours(self.department.cycle)

    @property
    def cost(self) -> float:
        """The wages."""
        return self.department.cost(self.rota)

    @property
    def share(self) -> Estimate:
        """The share who meet the first target."""
        return self.outcome.share

    @property
    def overtime_cost(self) -> float:
        """Plain wages, for one cycle, for finishing work after a shift or after closing. Not in `cost`."""
        days = self.department.cycle / DAY
        return sum(
            plain_rate(self.department, name) * use.overtime.estimate / 60 * days
            for name, use in self.outcome.staff.items()
        )

    @property
    def total_cost(self) -> float:
        """Wages plus overtime, which is what the search minimises."""
        return self.cost + self.overtime_cost

    @property
    def broken_totals(self) -> tuple[DailyTotal, ...]:
        """Those that the minimums, the maximums or a kept rota do not leave room for."""
        return tuple(total for total in daily_totals(self.department) if not total.is_kept(self.rota))

    @property
    def below_minimum(self) -> dict[str, tuple[int, ...]]:
        """For each group, the hours in which the allowed shifts cannot reach its minimum."""
        department = self.department
        short = {
            name: (by_step(shifts, department.cycle) < least_by_step(department, name)).any(axis=1)
            for name, shifts in self.rota.items()
            if not department.staff[name].keep_rota
        }
        return {name: tuple(np.flatnonzero(hours).tolist()) for name, hours in short.items() if hours.any()}

    @property
    def met(self) -> bool:
        """Whether the low end of every target's interval meets it, within the rules that the file states."""
        broken = any(self.department.staff[name].minimum for name in self.below_minimum)
        return (
            self.outcome.met
            and not (broken or self.broken_totals)
            and (self.budget is None or self.cost <= self.budget)
        )
