"""The levels worth weighing for each slot, and what each does to every goal."""

import math
from collections.abc import Sequence

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.department import Department
from wardplan.model.goals import Goal
from wardplan.planners.budget.bounds import Bound
from wardplan.planners.budget.slots import Slot
from wardplan.theory.arrays import Floats, Indices
from wardplan.theory.ranked_goals import TIE, Excess, Rank

_ABSURD = 1e6  # waits this many times their goal are all alike, which spares the solver huge numbers


def output_of(department: Department) -> float:
    """A day's output: the mean of patients, patients for each bed and admissions for each bed."""
    daily = department.arrivals_a_day()
    served = sum(daily.values())
    if department.beds is None:
        return served
    admitted = sum(count * department.patients[name].admitted for name, count in daily.items())
    return (served + served / department.beds + admitted / department.beds) / 3


def covers(goal: Goal, slot: Slot) -> bool:
    return not goal.staff or slot.staff in goal.staff


class Options:
    """Every level of every slot in one row of arrays. A plan is the index of one level for each slot."""

    def __init__(self, department: Department, slots: Sequence[Slot], bounds: Sequence[Bound]) -> None:
        self.slots, self._output = slots, output_of(department)
        levels = [
            range(slot.least, _most(at, slots, department.goals, bounds) + 1) for at, slot in enumerate(slots)
        ]
        self.sizes = [len(counts) for counts in levels]
        if sum(self.sizes) > limits.LEVELS_TO_WEIGH:
            raise InputError(
                f"there are {sum(self.sizes):,} levels of staff to weigh",
                f"The limit is {limits.LEVELS_TO_WEIGH:,}: give each group a 'maximum'.",
                path=("staff",),
            )
        self._slot = np.repeat(np.arange(len(slots)), self.sizes)
        self.count = np.concatenate(levels)
        self.cost = self.count * self._each([slot.wage for slot in slots])
        self.wait = np.array(
            [slot.wait(n) for slot, counts in zip(slots, levels, strict=True) for n in counts]
        )
        self._visits = self._each([slot.visits for slot in slots])
        self._paid = self.count * self._each([slot.minutes for slot in slots])
        self._worked = self._each([slot.load * slot.minutes for slot in slots])
        self.utilisation = self._worked / np.maximum(self._paid, 1)
        self._first = np.searchsorted(self._slot, np.arange(len(slots)))

    def _each(self, values: Sequence[float]) -> Floats:
        return np.array(values, float)[self._slot]

    def _covered(self, goal: Goal) -> Floats:
        return self._each([covers(goal, slot) for slot in self.slots])

    def limits(self, bounds: Sequence[Bound]) -> Rank:
        """The people by whom the limits are broken. Only stability takes a level above its maximum."""
        return tuple(
            Excess(bound.sign * self.count * np.isin(self._slot, bound.slots), bound.sign * bound.limit)
            for bound in bounds
            if bound.kind != "maximum"
        )

    def spending(self, most: float, *, weight: float = 1.0, covered: Floats | float = 1.0) -> Excess:
        """Wages above `most`, as a share of it."""
        cost = self.cost * covered
        unit = max(most, 1e-3 * float(cost[self._first].sum())) or 1.0
        return Excess(cost / unit, most / unit, weight)

    def thrift(self, weight: float = 1.0) -> Excess:
        """Wages above those of the fewest staff."""
        return self.spending(float(self.cost[self._first].sum()), weight=weight)

    def waiting(self) -> Excess:
        """The mean wait over all visits, in hours."""
        return Excess(
            self._visits * np.minimum(self.wait / 60, _ABSURD) / (self._visits[self._first].sum() or 1)
        )

    def excess(self, goal: Goal) -> Excess:
        """A goal's miss as a share of its target; for a goal on each group and shift, the mean over them."""
        target, covered = goal.target, self._covered(goal)
        if target is None:
            return self.thrift(goal.weight)
        if goal.aim in ("budget_per_day", "efficiency"):
            most = target if goal.aim == "budget_per_day" else 1000 * self._output / target
            return self.spending(most, weight=goal.weight, covered=covered)
        if not goal.overall:
            each = np.minimum(self.misses(goal) / target, _ABSURD)
            return Excess(each / covered[self._first].sum(), 0.0, goal.weight)
        if goal.aim == "mean_wait":
            visits = self._visits * covered
            each = np.minimum(self.wait / target, _ABSURD)
            return Excess(visits * each / (visits[self._first].sum() or 1), 1.0, goal.weight)
        affordable = float((self._worked * covered)[self._first].sum()) / target
        return Excess(self._paid * covered / (affordable or 1), float(affordable > 0), goal.weight)

    def misses(self, goal: Goal) -> Floats:
        """How far each level is from a wait or utilisation for each group and shift."""
        assert goal.target is not None
        if goal.aim == "mean_wait":
            gap = self.wait - goal.target
        else:
            gap = (goal.target - self.utilisation) * (self.count > 0)
        return np.where(gap > TIE * goal.target, gap, 0.0) * self._covered(goal)

    def achieved(self, goal: Goal, taken: Indices) -> float:
        """The figure that a goal is about; for a goal on each group and shift, the worst."""
        chosen = taken[self._covered(goal)[taken] > 0]
        if goal.aim == "budget_per_day":
            return self.total_cost(chosen)
        if goal.aim == "efficiency":
            return self.efficiency(taken)
        if goal.aim == "mean_wait":
            return self.mean_wait(chosen) if goal.overall else float(self.wait[chosen].max())
        if goal.overall:
            return self.mean_utilisation(chosen)
        return float(min(self.utilisation[chosen][self.count[chosen] > 0], default=0.0))

    def total_cost(self, taken: Indices) -> float:
        return round(math.fsum(self.cost[taken]), 8)

    def efficiency(self, taken: Indices) -> float:
        cost = self.total_cost(taken)
        return 1000 * self._output / cost if cost else math.inf

    def mean_wait(self, taken: Indices) -> float:
        return float(self.wait[taken] @ self._visits[taken] / (self._visits[taken].sum() or 1))

    def mean_utilisation(self, taken: Indices) -> float:
        return float(self._worked[taken].sum() / (self._paid[taken].sum() or 1))


def _most(at: int, slots: Sequence[Slot], goals: Sequence[Goal], bounds: Sequence[Bound]) -> int:
    """The level past which another person helps no goal and no limit."""
    slot, least = slots[at], [slot.least for slot in slots]
    short_enough = min(
        (
            goal.mean_wait * (1e-6 if goal.overall else 1)
            for goal in goals
            if goal.mean_wait and covers(goal, slot)
        ),
        default=math.inf,
    )
    wanted = slot.least
    while wanted < slot.maximum and slot.wait(wanted) > short_enough:
        wanted += 1
    for bound in bounds:
        if bound.kind == "at_least" and at in bound.slots:
            wanted = max(wanted, min(slot.least + bound.limit - bound.total(least), slot.maximum))
    return wanted
