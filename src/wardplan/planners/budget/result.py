"""What `budget` returns. Times are minutes, shares are fractions, and money is for the average day."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

from wardplan.model.clock import Period
from wardplan.model.department import Department
from wardplan.model.goals import Goal
from wardplan.model.rota import Rota
from wardplan.planners.result import Result
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.estimate import Estimate


@dataclass(frozen=True)
class ShiftStaff:
    """One group on one shift."""

    staff: str
    shift: Period
    count: int
    cost: float
    utilisation: float
    wait: float
    """The mean wait by formula, as if the shift went on for ever."""
    exact: bool
    simulated_wait: Estimate
    """The mean wait of those who join the queue during the shift, with queues carried over."""
    days: tuple[int, ...] = ()
    """The weekdays on which it is worked, from 0 for Monday, where that is not every day."""


@dataclass(frozen=True)
class GoalResult:
    """How one goal fares by formula, in its own unit."""

    goal: Goal
    rank: int
    met: bool
    achieved: float
    """For a goal on each group and shift, the worst of them."""
    shortfall: float
    """For a goal on each group and shift, the sum over them."""
    misses: tuple[int, ...]
    """The positions in `BudgetPlan.shifts` at which it is missed."""
    forced_by: tuple[int, ...]
    """The positions in `BudgetPlan.goals` of the goals that caused the miss, or made it worse."""
    reachable: bool
    """Whether stable queues and the limits would let it be met, were it the only goal."""
    simulated: Estimate | None
    """For a wait, `achieved` as simulated."""
    confirmed: bool | None
    """For a wait, whether the simulation meets it; `None` if that is too close to call."""


@dataclass(frozen=True)
class BrokenLimit:
    """A limit that no stable staffing can keep, together with the others."""

    kind: str
    """`maximum`, `beds`, `at_least` or `at_most`."""
    staff: tuple[str, ...]
    hours: tuple[int, ...]
    limit: int
    planned: int


@dataclass(frozen=True)
class Alternative:
    """The plan with another budget as the first goal."""

    budget: float
    cost: float
    counts: tuple[int, ...]
    """In the order of `BudgetPlan.shifts`."""
    longest_wait: float
    mean_wait: float
    utilisation: float
    missed: tuple[int, ...]
    """The positions in `BudgetPlan.goals` of the waits and utilisations that it misses."""


@dataclass(frozen=True)
class TopUp:
    """Extra people who bring within the goal the waits that only the simulation found too long."""

    extra: tuple[int, ...]
    """In the order of `BudgetPlan.shifts`."""
    cost: float
    """The day's wages with them."""


@dataclass(frozen=True)
class BudgetPlan(Result):
    """The staff on each fixed shift that best meet a department's ranked goals."""

    question: ClassVar[str] = "budget"

    department: Department
    levels: Mapping[str, tuple[int, ...]]
    cost: float
    goals: tuple[GoalResult, ...]
    shifts: tuple[ShiftStaff, ...]
    efficiency: float
    """The output for each 1,000 of wages."""
    cheapest: float
    """The cost of the cheapest stable staffing within the limits."""
    broken_limits: tuple[BrokenLimit, ...]
    alternatives: tuple[Alternative, ...]
    top_up: TopUp | None
    proven: bool
    """False where the solver stopped at its limit, so that a better plan may exist."""
    outcome: Outcome
    """The simulation of this plan."""
    rota: Rota

    @property
    def met(self) -> bool:
        """Whether the limits are kept and the goals of the first rank are met."""
        return not self.broken_limits and all(goal.met for goal in self.goals if goal.rank == 1)
