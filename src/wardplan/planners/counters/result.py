"""What `counters` gives back. Costs are for one day, which in a weekly plan is the average day."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal

from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.planners.result import Result
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.estimate import Estimate

Form = Literal["multi-server", "one-server"]


@dataclass(frozen=True)
class PricedRota:
    """The fewest on duty in each hour, and what they cost. `weight` is the one that they were chosen for."""

    levels: Mapping[str, tuple[int, ...]]
    staff_cost: float
    waiting_cost: Estimate
    overtime_cost: float
    """At the plain wage. It is no part of the other costs."""
    weight: float | None = None
    hours: float = 0.0
    """Staff hours on the average day."""

    @property
    def total_cost(self) -> Estimate:
        return self.waiting_cost + self.staff_cost


@dataclass(frozen=True)
class Queues:
    """Mean numbers of patients or prescriptions, for each `interval` minutes of the cycle."""

    interval: int
    inside: tuple[float, ...]
    waiting: Mapping[str, tuple[float, ...]]
    """At each task's first choice of group."""


@dataclass(frozen=True)
class Today:
    """Today's rota, on the same patients as the plan."""

    staffing: PricedRota
    stay: Estimate
    waiting_change: Estimate
    """The plan's waiting cost less today's."""
    copes: bool
    """False where patients never leave or a queue grows without end, so that its waiting cost is too low."""


@dataclass(frozen=True)
class CounterPlan(Result):
    """The recommended staffing, checked on patients that the search never saw."""

    question: ClassVar[str] = "counters"

    department: Department
    weight: float
    form: Form
    seed: int
    staffing: PricedRota
    shifts: Rota
    """For the groups that work whole shifts."""
    outcome: Outcome
    frontier: tuple[PricedRota, ...]
    """From the least staff cost to the least waiting cost, with this plan among them."""
    today: Today | None
    proposal: PricedRota
    """The fluid model's own optimum, simulated."""
    fluid_waiting_cost: float
    """What the fluid model expects of the recommended staffing."""
    fluid_queues: Queues
    simulated_queues: Queues
    past_closing: Estimate | None
    """The minutes for which the last hour's staff stay on, where there are opening hours."""
    above_maximum: Mapping[tuple[str, ...], tuple[int, ...]]
    """Groups, and the hours in which more work comes than their maximum can do."""
    below_minimum: Mapping[str, tuple[int, ...]]
    """Hours in which the allowed shifts cannot keep a group's minimum."""
    unseen: Estimate | None
    """The share who would leave or be turned away, where the file allows either."""

    @property
    def rota(self) -> Rota:
        return self.shifts

    @property
    def levels(self) -> Mapping[str, tuple[int, ...]]:
        return self.staffing.levels

    @property
    def staff_cost(self) -> float:
        return self.staffing.staff_cost

    @property
    def waiting_cost(self) -> Estimate:
        return self.staffing.waiting_cost

    @property
    def overtime(self) -> dict[str, Estimate]:
        """Minutes a day of work after closing, or in hand when the number on duty falls."""
        return {group: use.overtime for group, use in self.outcome.staff.items()}

    @property
    def met(self) -> bool:
        """False where the limits leave some patients never served, or a minimum unkept."""
        return not self.outcome.unfinished and not self.below_minimum
