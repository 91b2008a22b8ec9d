"""A cheap stand-in for the simulator: one pool's recorded tasks, queued again for other staff.

When a task becomes ready, and the rest of its patient's stay, are as they were in the recorded run. So a
replay is blind to knock-on effects, but costs a small part of a simulation and has less noise.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.rota import Rota
from wardplan.planners.staff.bound import plain_rate
from wardplan.planners.staff.evaluate import Evaluator, Shifts
from wardplan.planners.staff.search.pools import Pool
from wardplan.planners.staff.search.requeue import NEVER, TASK, requeue
from wardplan.planners.staff.search.surrogate import Estimator
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.kernel import layout
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.simulator import Sample
from wardplan.simulation.settings import in_threads
from wardplan.theory.arrays import Floats, Ints

_SECOND = layout.MINUTE // 60
_MOST_PEOPLE = 200  # beyond which keeping their free times in order costs more than simulating
_LINE_SHIFT = 53

Line = tuple[int, int, tuple[int, ...]]
"""Tasks that wait together: their pool, their rank, and their groups in order of preference."""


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
    )


@dataclass(frozen=True)
class _Stretch:
    """The tasks of one block, line by line and then in the order that they came. Times are seconds."""

    tasks: np.ndarray
    nearness: np.ndarray
    """[task, target]: where its patient would be with no wait, from 0 to 1 through the blur at the limit"""
    edges: Ints
    """Where each line's tasks start, and where the last line's end"""
    counted: Ints
    """When the days that count start and end"""
    days: int


class Recording:
    """One simulated run of a rota, ready to be replayed."""

    def __init__(self, evaluator: Evaluator, rota: Rota, sample: Sample) -> None:
        self._evaluator, self.sample, simulator = evaluator, sample, evaluator.simulator
        lines, schedule = _lines(simulator.network), simulator.schedule(rota)
        self._lines = sorted(set(lines.values()))
        self._line_of = np.full(len(simulator.network.steps), -1)
        self._line_of[list(lines)] = [self._lines.index(line) for line in lines.values()]
        self._limits = np.array([60 * (target.within or 0) for target in evaluator.department.target])
        self._slopes = 1 / (2 * evaluator.parameters.blur * self._limits + 1)

        def run(block: Block) -> _Stretch:
            with simulator.passing_runner(block, sample.stream) as runner:
                runner.run(schedule)
                return self._stretch(runner, block.days)

        self._stretches = list(in_threads(run, sample.blocks, simulator.settings, ""))

    def _stretch(self, run: Runner, days: int) -> _Stretch:
        steps, ops = run.network.steps, run.trace.ops["step"]
        line = self._line_of.take(ops)
        index = np.flatnonzero((line >= 0) & (run.states[: len(ops)] == layout.DONE))
        ready = run.jobs["queued"].take(index) // _SECOND
        # Sorting one packed number is several times quicker than `argsort`.
        order = np.sort(line.take(index) << _LINE_SHIFT | ready << layout.JOB_BITS | index)
        if (steps["team"] > 1).any():  # taken as so many single tasks, of which the last to start is judged
            order = order.repeat(steps["team"].take(ops.take(order & (layout.MOST_JOBS - 1))))
        jobs = run.jobs.take(order & (layout.MOST_JOBS - 1))
        patients = run.trace.patients.take(jobs["patient"])
        tasks = np.empty(len(jobs), TASK)
        tasks["ready"], tasks["work"] = jobs["queued"] // _SECOND, (jobs["work"] + _SECOND // 2) // _SECOND
        tasks["hour"] = (patients["arrival"] // layout.HOUR).astype(np.int32) % run.schedule.cycle
        nearness = self._nearness(run, jobs, patients)
        nearness[:-1][order[1:] == order[:-1]] = -NEVER
        edges = np.searchsorted(order, np.arange(len(self._lines) + 1) << _LINE_SHIFT)
        counted = 3600 * np.array([run.trace.spans["hour_from"][0], run.trace.spans["hour_to"][0]])
        return _Stretch(tasks, nearness, edges, counted, days)

    def _nearness(self, run: Runner, jobs: np.ndarray, patients: np.ndarray) -> np.ndarray:
        network, department, counted = run.network, self._evaluator.department, run.trace.counted
        counts = (jobs["patient"] >= counted.start) & (jobs["patient"] < counted.stop)
        rest = (
            run.left.take(jobs["patient"]) - patients["arrival"] - jobs["started"] + jobs["queued"]
        ) / _SECOND
        nearness = np.empty((len(jobs), len(department.target)), np.float32)
        for at, target in enumerate(department.target):
            types = np.array(
                [name in (target.patients or department.patients) for name in department.patients]
            )
            steps = network.steps["rank"] >= layout.ORDINARY  # a task that interrupts never waits
            steps &= [target.task in (None, name) for name in network.step_names]
            judged = counts & types.take(patients["kind"]) & steps.take(jobs["step"])
            beyond = (0 if target.task else rest) - self._limits[at] - 0.5
            nearness[:, at] = np.where(judged, 0.5 + beyond * self._slopes[at], -NEVER)
        return nearness

    def blocks(self, start: float, end: float) -> slice:
        """Those from one share of the way through the run to another."""
        return slice(math.ceil(start * len(self._stretches)), math.ceil(end * len(self._stretches)))

    def estimator(self, pool: Pool, start: float, end: float) -> tuple[Estimator, int]:
        """On some of the `blocks`, with their days. It counts only the misses that waiting here causes."""
        stretches = self._stretches[self.blocks(start, end)]
        return partial(self._replay, pool, stretches), sum(it.days for it in stretches)

    def _replay(self, pool: Pool, stretches: Sequence[_Stretch], variants: Sequence[Shifts | None]) -> Floats:
        department, network = self._evaluator.department, self._evaluator.simulator.network
        groups = [network.resources.index(name) for name in pool.groups]
        own = [at for at, line in enumerate(self._lines) if line[0] == network.pool_of[groups[0]]]
        found = np.zeros((len(variants), len(self._slopes) + 1, department.cycle))
        if not own:
            return found
        lines = np.full((len(own), 1 + len(groups)), -1)
        for row, (_, rank, by) in zip(lines, (self._lines[at] for at in own), strict=True):
            row[: 1 + len(by)] = rank, *map(groups.index, by)
        staffed = np.flatnonzero([shifts is not None for shifts in variants])
        levels = np.array([pool.levels(shifts).T for shifts in variants if shifts is not None], order="C")
        ends = 60 * np.append(pool.grid.starts(pool.days)[1:], 60 * department.cycle)
        rates = np.array(
            [plain_rate(department, name) / 3600 * department.cycle / DAY for name in pool.groups]
        )

        def replayed(it: _Stretch) -> Floats:
            first, last = it.edges[own[0]], it.edges[own[-1] + 1]
            edges = it.edges[own[0] : own[-1] + 2] - first
            tasks = (it.tasks[first:last], it.nearness[first:last], edges, it.counted)
            return requeue(*tasks, lines, levels, ends, self._slopes, rates)

        for sums in in_threads(replayed, stretches, self._evaluator.simulator.settings, ""):
            found[staffed] += sums
        return found / sum(it.days for it in stretches)


def _lines(network: Network) -> dict[int, Line]:
    """For each step that staff do."""
    return {
        row: (network.pool_of[groups[0]], int(network.steps["rank"][row]), groups)
        for row, groups in enumerate(network.step_groups)
        if groups and network.steps["kind"][row] == layout.TASK
    }
