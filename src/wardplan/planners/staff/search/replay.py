"""A cheap stand-in for the simulator: one pool's recorded tasks, queued again for other staff.

When a task becomes ready, and the rest of its patient's stay, are as they were in the recorded run. So a
replay is blind to knock-on effects, but costs a small part of a simulation and has less noise.
"""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.rota import Rota
from wardplan.planners.staff.bound import plain_rate
from wardplan.planners.staff.evaluate import Evaluator, Shifts
from wardplan.planners.staff.search.pools import Pool
from wardplan.planners.staff.search.record import MOST_LINES, Recorder, Stretch
from wardplan.planners.staff.search.requeue import requeue
from wardplan.planners.staff.search.surrogate import Estimator
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Sample
from wardplan.simulation.settings import in_threads
from wardplan.theory.arrays import Floats

_MOST_PEOPLE = 400  # beyond which keeping their free times in order costs more than simulating


def can_replay(evaluator: Evaluator, pool: Pool, rota: Rota, like: Outcome) -> bool:
    """Whether a pool is a plain queue, on whose speed nothing hangs but its patients' waits."""
    department, network = evaluator.department, evaluator.simulator.network
    whole = network.pool_of[network.resources.index(pool.groups[0])]
    rooms, staff = (
        sum(it.waits.count * it.waits.wait.estimate for it in uses.values())
        for uses in (like.rooms, like.staff)
    )
    return not (
        rooms > evaluator.parameters.room_waits * staff
        or any(pool.personal)
        or network.pool_of.count(whole) > len(pool.groups)
        or department.open
        or department.waiting_room is not None
        or department.queue != "first come"
        or network.checks
        or any(kind.leaves_after for kind in department.patients.values())
        or any(step.helpers and set(step.groups) & set(pool.groups) for _, step in department.steps())
        or any(target.within is None or target.since == "arrival" for target in department.target)
        or pool.levels(rota).max() > _MOST_PEOPLE
        or len(network.lines) > MOST_LINES
    )


class Recording:
    """One simulated run of a rota, ready to be replayed."""

    def __init__(self, evaluator: Evaluator, rota: Rota, sample: Sample) -> None:
        self._evaluator, self.sample, simulator = evaluator, sample, evaluator.simulator
        self.cost = evaluator.department.cost(rota)
        self._recorder, schedule = (
            Recorder(simulator.network, evaluator.parameters.blur),
            simulator.schedule(rota),
        )

        def run(block: Block) -> Stretch:
            with simulator.passing_runner(block, sample.stream) as runner:
                runner.run(schedule)
                return self._recorder.stretch(runner, block.days)

        self._stretches = list(in_threads(run, sample.blocks, simulator.settings, ""))

    def blocks(self, start: float, end: float) -> slice:
        """Those from one share of the way through the run to another."""
        return slice(math.ceil(start * len(self._stretches)), math.ceil(end * len(self._stretches)))

    def estimator(self, pool: Pool, start: float, end: float) -> tuple[Estimator, int]:
        """On some of the `blocks`, with their days. It counts only the misses that waiting here causes."""
        stretches = self._stretches[self.blocks(start, end)]
        return partial(self._replay, pool, stretches), sum(it.days for it in stretches)

    def _replay(self, pool: Pool, stretches: Sequence[Stretch], variants: Sequence[Shifts | None]) -> Floats:
        department, network = self._evaluator.department, self._evaluator.simulator.network
        groups = [network.resources.index(name) for name in pool.groups]
        own = [at for at, line in enumerate(self._recorder.lines) if line[0] == network.pool_of[groups[0]]]
        found = np.zeros((len(variants), len(department.target) + 1, department.cycle))
        if not own:
            return found
        lines = np.full((len(own), 1 + len(groups)), -1)
        for row, (_, rank, by) in zip(lines, (self._recorder.lines[at] for at in own), strict=True):
            row[: 1 + len(by)] = rank, *map(groups.index, by)
        staffed = np.flatnonzero([shifts is not None for shifts in variants])
        levels = np.array([pool.levels(shifts).T for shifts in variants if shifts is not None], order="C")
        ends = 60 * np.append(pool.grid.starts(pool.days)[1:], 60 * department.cycle)
        rates = np.array(
            [plain_rate(department, name) / 3600 * department.cycle / DAY for name in pool.groups]
        )

        def replayed(it: Stretch) -> tuple[Floats, Floats]:
            return requeue(it.tasks, it.edges[own[0] : own[-1] + 2], it.counted, lines, levels, ends)

        for harm, overtime in in_threads(replayed, stretches, self._evaluator.simulator.settings, ""):
            found[staffed, :-1] += harm / (2 * self._recorder.limits["blur"][:, None] + 1)
            found[staffed, -1] += rates @ overtime
        return found / sum(it.days for it in stretches)
