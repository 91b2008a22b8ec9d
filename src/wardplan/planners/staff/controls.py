"""Control variates: a sample that drew more work than its known mean has its misses corrected for that.

Extra work does most harm when it meets a backlog. So each pool has a second control, in which each hour's
excess is weighted by a fluid model's backlog from the hours before. The weight is known before the excess is
drawn, so this too has a mean of zero (a martingale, after Henderson and Glynn).
"""

from dataclasses import dataclass, replace
from typing import Any, Self, TypeVar

import numpy as np

from wardplan.planners.plain import mean_speed
from wardplan.planners.workload import Workload
from wardplan.simulation.compiled import kernel
from wardplan.simulation.department import tally
from wardplan.simulation.department.kernel.layout import HOUR, MINUTE, TASK
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.schedule import Schedule
from wardplan.simulation.department.totals import Score
from wardplan.simulation.department.trace import Trace
from wardplan.theory.arrays import Floats, Ints

S = TypeVar("S", bound=Score)

_BATCHES_EACH = 8  # with fewer, fitting another control adds more noise than it takes away
_DEEPEST = 2  # hours of backlog; a weight without limit would give the control a long tail


@dataclass(frozen=True)
class Controls:
    """Pools are in order of their work, the most first. Work is in hours."""

    pool_of_step: Ints
    """Or -1, for a step that is no task"""
    speeds: Floats
    """[group, pool]: the work that one person does in an hour"""
    means: Floats
    """[type of patient, pool]: the work that one brings"""
    a_day: Floats
    """[type of patient]: arrivals"""
    hourly: Floats
    """[hour of the cycle, pool]: the work that comes. It is empty if one hour tells anything of the next."""

    @classmethod
    def of(cls, network: Network, load: Workload) -> Self:
        department, types = network.department, list(network.department.patients)
        means = np.zeros((len(types), len(network.resources)))
        for task in load.tasks if load.exact else ():
            if task.step.by and task.step.time:
                pool = network.pool_of[network.resources.index(task.step.by[0])]
                means[types.index(task.patients), pool] += task.visits * task.step.time.average / 60
        rates = np.reshape(
            list(department.arrival_rates().values()), (len(types), department.cycle, -1)
        ).mean(axis=2)
        work = rates.sum(axis=1) @ means
        pools = np.argsort(-work, kind="stable")[: np.count_nonzero(work)].tolist()
        place = [pools.index(pool) if pool in pools else -1 for pool in network.pool_of]
        steps = zip(network.step_groups, network.steps["kind"], strict=True)
        varying = any(
            it.daily_variation or it.within_day_variation or it.forecast for _, it in department.sources()
        )
        return cls(
            pool_of_step=np.array([place[groups[0]] if kind == TASK else -1 for groups, kind in steps]),
            speeds=np.array(
                [
                    mean_speed(department, name) * (np.arange(len(pools)) == place[at])
                    for at, name in enumerate(department.staff)
                ]
            ),
            means=np.ascontiguousarray(means[:, pools]),
            a_day=24 * rates.mean(axis=1),
            hourly=(rates.T @ means[:, pools])[: 0 if varying or department.open else None],
        )

    def capacity(self, schedule: Schedule) -> Floats:
        """[hour, pool]: the work that can be done an hour later, when much of an arrival's is."""
        times = HOUR * np.arange(schedule.cycle) + 90 * MINUTE
        return np.array([schedule.on_duty(group, times) for group in range(len(self.speeds))]).T @ self.speeds

    def excess(self, trace: Trace, days: int, capacity: Floats) -> Floats:
        """For a block of so many days: arrivals, and then each pool's two controls, less their means."""
        counted, hours = trace.counted, (int(trace.spans["hour_from"][0]), int(trace.spans["hour_to"][-1]))
        sums, scratch = np.zeros((self.means.shape[1], 2)), np.zeros((3, self.means.shape[1]))
        _sum_controls(
            sums, trace.patients, trace.ops, counted.start, counted.stop, *hours,
            self.pool_of_step, self.means, self.hourly, capacity, _DEEPEST * capacity.mean(axis=0), scratch,
        )  # fmt: skip
        sums[:, 1] -= days * self.a_day @ self.means
        return np.append(counted.stop - counted.start - days * self.a_day.sum(), sums)


@kernel
def _sum_controls(
    sums: Any, patients: Any, ops: Any, first: int, last: int, first_hour: int, last_hour: int,
    pool_of_step: Any, means: Any, hourly: Any, capacity: Any, deepest: Any, scratch: Any,
) -> None:  # fmt: skip
    """Add to `sums[pool, weighted excess | work]`. Without `hourly`, the mean is for those who came."""
    backlog, work, expected, index = scratch[0], scratch[1], scratch[2], first
    for hour in range(first_hour, last_hour):
        while index < last and patients[index].arrival < (hour + 1) * HOUR:
            for at in range(
                patients[index].first_op,
                patients[index + 1].first_op if index + 1 < len(patients) else len(ops),
            ):
                if pool_of_step[ops[at].step] >= 0:
                    work[pool_of_step[ops[at].step]] += ops[at].work * (1 / HOUR)
            for pool in range(len(work) * (len(hourly) == 0)):
                expected[pool] += means[patients[index].kind, pool]
            index += 1
        for pool in range(len(work)):
            mean = hourly[hour % len(hourly), pool] if len(hourly) else expected[pool]
            sums[pool, 0] += min(backlog[pool], deepest[pool]) * (work[pool] - mean)
            sums[pool, 1] += work[pool]
            backlog[pool] = max(backlog[pool] + work[pool] - capacity[hour % len(capacity), pool], 0.0)
            work[pool] = expected[pool] = 0.0


def controlled(sums: S, excess: Floats) -> S:
    """With the part of each batch's `judged` that `excess[batch, control]` explains taken out.

    What is left is spread out by the cost of fitting (Lavenberg and Welch), so that intervals made from it
    as from any independent batches still cover.
    """
    batches = len(excess)
    excess = excess[:, excess.std(axis=0) > 0][:, : batches // _BATCHES_EACH]
    if batches < 2 * _BATCHES_EACH or not excess.size or not sums.days.any():
        return sums
    judged, free = sums.judged.reshape(batches, -1), batches - excess.shape[1] - 1
    design = np.column_stack([sums.days, excess / excess.std(axis=0)])
    fit = np.linalg.pinv(design) @ judged
    spread = np.sqrt((batches - 1) / free * (batches - 2) / (free - 1))
    left = judged - design[:, 1:] @ fit[1:]
    even = np.outer(sums.days / sums.days.sum(), left.sum(axis=0))
    left = (even + spread * (left - even)).reshape(sums.judged.shape)
    total = left.sum(axis=0)
    possible = (total[..., tally.MISSED] >= 0) & (total[..., tally.MISSED] <= total[..., tally.JUDGED])
    return replace(sums, judged=np.where(possible[..., None], left, sums.judged))
