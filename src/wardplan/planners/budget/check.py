"""The simulated check of a plan, in which queues carry over from one shift to the next."""

import math
from collections.abc import Sequence

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.goals import Goal
from wardplan.planners.budget.bounds import Bound
from wardplan.planners.budget.options import covers
from wardplan.planners.budget.result import TopUp
from wardplan.planners.budget.slots import Slot, rota_of
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.estimate import Estimate, ratio

_OPS = 2e6
_FEWEST_DAYS = 56
_TOP_UP_ROUNDS = 3


class Check:
    """The simulated waits of each slot under one plan."""

    def __init__(
        self,
        simulator: Simulator,
        slots: Sequence[Slot],
        counts: Sequence[int],
        stream: str,
        warm_up: int | None = None,
    ) -> None:
        self._simulator, self._slots, self._counts = simulator, slots, counts
        rota = rota_of(slots, counts)
        self._warm_up = warm_up = simulator.warm_up(rota) if warm_up is None else warm_up
        sample = simulator.sample(stream, max(simulator.days_for(_OPS), _FEWEST_DAYS), warm_up)
        totals = simulator.totals(rota, sample)
        self.outcome = simulator.summarise(totals, warm_up)
        by_hour = totals.by_resource
        by_hour = by_hour.reshape(len(by_hour), -1, DAY, *by_hour.shape[2:]).sum(axis=1)
        groups = list(simulator.department.staff)
        self._sums = np.stack(
            [by_hour[:, list(slot.hours), groups.index(slot.staff)].sum(axis=1) for slot in slots]
        )
        self.waits = [self._wait([at]) for at in range(len(slots))]

    def _wait(self, slots: Sequence[int]) -> Estimate:
        sums = self._sums[list(slots)].sum(axis=0)
        return ratio(sums[:, tally.WAITED], sums[:, tally.REACHED])

    def judge(self, goal: Goal) -> tuple[Estimate | None, bool | None]:
        """A waiting goal's simulated figure, and whether it is met, missed or (`None`) too close to call."""
        if goal.mean_wait is None:
            return None, None
        covered = [at for at, slot in enumerate(self._slots) if covers(goal, slot)]
        waits = [self._wait(covered)] if goal.overall else [self.waits[at] for at in covered]
        worst = max(waits, key=lambda wait: wait.estimate)
        if any(wait.low > goal.mean_wait for wait in waits) or self.outcome.unfinished:
            return worst, False
        return worst, True if all(wait.high <= goal.mean_wait for wait in waits) else None

    def top_up(self, met: Sequence[Goal], bounds: Sequence[Bound]) -> TopUp | None:
        """Add people wherever the simulation misses a wait that the formula has `met`, within the limits."""
        promised = [
            min(
                (
                    goal.mean_wait
                    for goal in met
                    if goal.mean_wait and not goal.overall and covers(goal, slot)
                ),
                default=math.inf,
            )
            for slot in self._slots
        ]
        if not any(wait.low > most for wait, most in zip(self.waits, promised, strict=True)):
            return None
        counts, check = np.array(self._counts), self
        for attempt in range(_TOP_UP_ROUNDS):
            counts += check._beyond(promised)
            if any(bound.is_broken(counts.tolist()) for bound in bounds):
                return None
            check = Check(self._simulator, self._slots, counts.tolist(), f"top-up {attempt}", self._warm_up)
            if not any(check._beyond(promised)):
                cost = self._simulator.department.cost_a_day(rota_of(self._slots, counts.tolist()))
                return TopUp(tuple((counts - self._counts).tolist()), cost)
        return None

    def _beyond(self, promised: Sequence[float]) -> list[bool]:
        return [wait.high > most for wait, most in zip(self.waits, promised, strict=True)]
