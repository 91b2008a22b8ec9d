"""The best plan for the ranked goals, why a goal is missed, and how the plan moves with the budget."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from wardplan.model.goals import Goal, ranks
from wardplan.planners.budget.bounds import Bound
from wardplan.planners.budget.options import Options
from wardplan.planners.budget.result import Alternative, GoalResult
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.settings import Settings, in_threads
from wardplan.theory.arrays import Indices
from wardplan.theory.ranked_goals import Choice, Excess, Rank, RankedGoals, is_worse

_BUDGET_STEPS = 6


class Search:
    """Limits come before every goal. Among plans that tie on all goals, the cheapest is taken."""

    def __init__(self, options: Options, goals: Sequence[Goal], bounds: Sequence[Bound]) -> None:
        self._options, self._goals, self._ranks = options, goals, ranks(goals)
        self._excess = [options.excess(goal) for goal in goals]
        self._limits, self._solver = options.limits(bounds), RankedGoals(options.sizes)
        self._ties: list[Rank] = [(options.thrift(),)]
        if any(slot.wage == 0 for slot in options.slots):
            self._ties.append((Excess(options.count.astype(float)),))
        if any(bound.kind == "at_least" for bound in bounds):  # spare people go where they cut waits most
            self._ties.append((options.waiting(),))
        self.plan = self._best([*self._ranked(range(len(goals))), *self._ties])
        self.cheapest = options.total_cost(self._best(self._ties[:1]).taken)

    def _ranked(self, goals: Iterable[int]) -> list[Rank]:
        chosen = list(goals)
        order = sorted({self._ranks[at] for at in chosen})
        return [tuple(self._excess[at] for at in chosen if self._ranks[at] == rank) for rank in order]

    def _best(self, ranked: Sequence[Rank]) -> Choice:
        return self._solver.best([self._limits, *ranked] if self._limits else ranked)

    def _best_under(self, at: int, rank: int) -> Indices:
        """The best plan for one goal, when only the goals down to `rank` come before it."""
        above = self._ranked(other for other, its in enumerate(self._ranks) if its <= rank)
        return self._best([*above, (self._excess[at],)]).taken

    def result(self, at: int, simulated: Estimate | None, confirmed: bool | None) -> GoalResult:
        options, goal, taken = self._options, self._goals[at], self.plan.taken
        achieved, target, allowance = options.achieved(goal, taken), goal.target, 0.0
        if target is None:  # the highest efficiency that the ranks above allow
            best = self._best_under(at, self._ranks[at] - 1)
            target, allowance = options.efficiency(best), self._excess[at].of(best)
        misses, shortfall = np.empty(0), abs(achieved - target)
        met = not is_worse(self._excess[at].of(taken), allowance)
        if goal.aim in ("mean_wait", "utilisation") and not goal.overall:
            misses = options.misses(goal)[taken]
            met, shortfall = not misses.any(), float(misses.sum())
        reachable = (
            met or goal.target is None or not is_worse(self._excess[at].of(self._best_under(at, 0)), 0)
        )
        return GoalResult(
            goal=goal,
            rank=self._ranks[at],
            met=met,
            achieved=achieved,
            shortfall=0.0 if met else shortfall,
            misses=tuple(np.flatnonzero(misses).tolist()),
            forced_by=() if met else self._forced_by(at),
            reachable=reachable,
            simulated=simulated,
            confirmed=confirmed,
        )

    def _forced_by(self, at: int) -> tuple[int, ...]:
        """The goals of each rank whose addition leaves this one worse off."""
        excess, own = self._excess[at], self._ranks[at]
        plans = [*(self._best_under(at, rank) for rank in range(own)), self.plan.taken]
        first = own if self._goals[at].target is None else 1
        costly = [r for r in range(first, own + 1) if is_worse(excess.of(plans[r]), excess.of(plans[r - 1]))]
        return tuple(other for other, rank in enumerate(self._ranks) if rank in costly and other != at)

    def alternatives(self, settings: Settings) -> tuple[Alternative, ...]:
        """Plans for budgets from the cheapest stable staffing to the point where more money buys nothing."""
        options = self._options
        own = {
            at: goal.budget_per_day
            for at, goal in enumerate(self._goals)
            if goal.budget_per_day is not None and not goal.staff
        }
        others = [*self._ranked(at for at in range(len(self._goals)) if at not in own), *self._ties]
        unlimited = self._best(others).taken
        enough = options.total_cost(unlimited)

        def alternative(budget: float) -> Alternative:
            first = next((self._excess[at] for at in own if own[at] == budget), options.spending(budget))
            taken = unlimited if budget >= enough else self._best([(first,), *others]).taken
            return Alternative(
                budget=budget,
                cost=options.total_cost(taken),
                counts=tuple(options.count[taken].tolist()),
                longest_wait=float(options.wait[taken].max()),
                mean_wait=options.mean_wait(taken),
                utilisation=options.mean_utilisation(taken),
                missed=tuple(
                    at
                    for at, goal in enumerate(self._goals)
                    if goal.aim in ("mean_wait", "utilisation") and is_worse(self._excess[at].of(taken), 0)
                ),
            )

        asked = (budget for budget in own.values() if budget > self.cheapest)
        budgets = sorted({*_steps(self.cheapest, enough), *asked})
        return tuple(in_threads(alternative, budgets, settings, "Trying other budgets"))


def _steps(low: float, high: float) -> list[float]:
    """Both ends, and a few round figures between them."""
    if high <= low:
        return [low]
    digits = -math.floor(math.log10((high - low) / _BUDGET_STEPS / 2))
    between = (round(low + (high - low) * step / _BUDGET_STEPS, digits) for step in range(1, _BUDGET_STEPS))
    return [low, *between, high]
