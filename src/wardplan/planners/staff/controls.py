"""Control variates: a sample that drew more work than its known mean has its misses corrected for that."""

from dataclasses import dataclass, replace
from typing import Self, TypeVar

import numpy as np

from wardplan.planners.workload import Workload
from wardplan.simulation.department import kernel, tally
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.totals import Score
from wardplan.simulation.department.trace import Trace
from wardplan.theory.arrays import Floats

S = TypeVar("S", bound=Score)

_BATCHES_EACH = 8  # with fewer, fitting another control adds more noise than it takes away


@dataclass(frozen=True)
class Controls:
    """The patients who come, and then the minutes of work for each pool of staff, the busiest first."""

    of_steps: Floats
    """[pool, step]: 1 for the pool's tasks"""
    daily_means: Floats

    @classmethod
    def of(cls, network: Network, load: Workload) -> Self:
        arrivals, work = network.department.arrivals_a_day(), np.zeros(len(network.resources))
        for task in load.tasks if load.exact else ():
            if task.step.by and task.step.time:
                pool = network.pool_of[network.resources.index(task.step.by[0])]
                work[pool] += arrivals[task.patients] * task.visits * task.step.time.average
        pools = np.argsort(-work, kind="stable")[: np.count_nonzero(work)]
        pool_of_step = [network.pool_of[groups[0]] if groups else -1 for groups in network.step_groups]
        of_steps = (pools[:, None] == pool_of_step) & (network.steps["kind"] == kernel.TASK)
        return cls(of_steps.astype(float), np.append(sum(arrivals.values()), work[pools]))

    def excess(self, trace: Trace, days: int) -> Floats:
        """What a block of so many days drew, less its mean."""
        counted, firsts = trace.counted, np.append(trace.patients["first_op"], len(trace.ops))
        ops = trace.ops[firsts[counted.start] : firsts[counted.stop]]
        work = self.of_steps @ np.bincount(ops["step"], ops["work"], self.of_steps.shape[1])
        return np.append(counted.stop - counted.start, work / kernel.MINUTE) - days * self.daily_means


def controlled(sums: S, excess: Floats) -> S:
    """With the part of each batch's `judged` that `excess[batch, control]` explains taken out.

    What is left is spread out by the cost of fitting (Lavenberg and Welch), so that intervals made from it
    as from any independent batches still cover.
    """
    batches = len(excess)
    excess = excess[:, excess.std(axis=0) > 0][:, : batches // _BATCHES_EACH - 1]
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
