"""What a replay keeps of a simulated run: each task for staff, and when waiting for it would cause a miss."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wardplan.planners.staff.search.requeue import NEVER, Tasks
from wardplan.simulation.compiled import kernel
from wardplan.simulation.department.kernel.layout import (
    DONE,
    HOUR,
    JOB_BITS,
    MINUTE,
    MOST_JOBS,
    ORDINARY,
    TASK,
)
from wardplan.simulation.department.network import Network
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.intrinsics import least, most, pick, prefetch
from wardplan.theory.arrays import Ints

Line = tuple[int, int, tuple[int, ...]]
"""Tasks that wait together: their pool, their rank, and their groups in order of preference."""

LIMIT = np.dtype([("seconds", "i8"), ("blur", "i8"), ("on_stay", "i8")])
"""Of a target. A patient turns into a miss over `blur` seconds on each side of it."""

_SECOND = MINUTE // 60
_AHEAD = 24  # tasks; a line's jobs lie far apart in memory
_LINE_SHIFT = 53
_END_OF_LINE = (1 << _LINE_SHIFT) - 1
MOST_LINES = (1 << 63 - _LINE_SHIFT) - 1


@dataclass(frozen=True)
class Stretch:
    """The tasks of one block. Times are seconds."""

    tasks: Tasks
    edges: Ints
    """Where each line's tasks start, and where the last line's end"""
    counted: Ints
    """When the days that count start and end"""
    days: int


class Recorder:
    def __init__(self, network: Network, blur: float) -> None:
        """`blur` is a share of each target's time."""
        department, steps = network.department, network.steps
        line_of: dict[int, Line] = {
            row: (network.pool_of[groups[0]], int(steps["rank"][row]), groups)
            for row, groups in enumerate(network.step_groups)
            if groups and steps["kind"][row] == TASK
        }
        self.lines = sorted(set(line_of.values()))
        self._line_of = np.full(len(steps), -1)
        self._line_of[list(line_of)] = [self.lines.index(line) for line in line_of.values()]
        self._teams = steps["team"].astype(np.int64)
        seconds = [round(60 * (target.within or 0)) for target in department.target]
        rows = [
            (it, round(blur * it), not target.task)
            for it, target in zip(seconds, department.target, strict=True)
        ]
        self.limits = np.array(rows, LIMIT)
        # [target, type of patient, step]. A task that interrupts never waits.
        self._judged = np.array(
            [
                np.outer(
                    [name in (target.patients or department.patients) for name in department.patients],
                    [target.task in (None, name) for name in network.step_names]
                    & (steps["rank"] >= ORDINARY),
                )
                for target in department.target
            ]
        )

    def stretch(self, run: Runner, days: int) -> Stretch:
        trace, ends = run.trace, np.arange(len(self.lines) + 1) << _LINE_SHIFT
        # Sorting one packed number is several times quicker than `argsort`.
        keys = np.empty(len(trace.ops) * self._teams.max() + len(self.lines), np.int64)
        count = pack(keys, trace.ops, run.jobs, run.states, self._line_of, self._teams)
        keys = keys[: count + len(self.lines)]
        keys[count:] = ends[:-1] | _END_OF_LINE
        keys.sort()
        tasks, counted = Tasks.empty(len(keys), len(self.limits)), trace.counted
        history = (run.jobs, trace.patients, run.left, counted.start, counted.stop, run.schedule.cycle)
        fill(tasks, keys, self.limits, self._judged, *history)
        hours = np.array([trace.spans["hour_from"][0], trace.spans["hour_to"][0]])
        return Stretch(tasks, np.searchsorted(keys, ends), 3600 * hours, days)


@kernel
def pack(keys: Any, ops: Any, jobs: Any, states: Any, line_of: Any, teams: Any) -> int:
    """Each task's line, when it was ready, and its job. A team's is taken as so many single tasks."""
    count = 0
    for index in range(len(ops)):
        step = ops[index].step
        if (line_of[step] >= 0) & (states[index] == DONE):
            for _ in range(teams[step]):
                keys[count] = line_of[step] << _LINE_SHIFT | jobs[index].queued // _SECOND << JOB_BITS | index
                count += 1
    return count


@kernel
def fill(
    tasks: Any, keys: Any, limits: Any, judged: Any,
    jobs: Any, patients: Any, left: Any, first: int, last: int, cycle: int,
) -> None:  # fmt: skip
    """Only the patients from `first` up to `last` are judged and, of a team, the last to start."""
    for at in range(len(keys)):
        tasks.ready[at] = tasks.safe[at] = NEVER
        if keys[at] & _END_OF_LINE == _END_OF_LINE:
            continue
        prefetch(jobs[keys[least(at + _AHEAD, len(keys) - 1)] & (MOST_JOBS - 1)])
        job = jobs[keys[at] & (MOST_JOBS - 1)]
        patient, ready = patients[job.patient], job.queued // _SECOND
        tasks.ready[at], tasks.work[at] = ready, (job.work + _SECOND // 2) // _SECOND
        tasks.hour[at] = np.uint32(patient.arrival // HOUR) % np.uint32(cycle)
        rest = (left[job.patient] - patient.arrival - job.started + job.queued) // _SECOND
        counts = (first <= job.patient) & (job.patient < last) & (keys[at] != keys[at + 1])
        for target in range(len(limits)):
            limit = limits[target]
            due = least(ready + limit.seconds - rest * limit.on_stay, NEVER)
            matters = counts & judged[target, patient.kind, job.step] & (due + limit.blur >= ready)
            tasks.harmful[at, target] = harmful = pick(matters, most(due - limit.blur, ready), NEVER)
            tasks.hopeless[at, target], tasks.safe[at] = due + limit.blur + 1, least(tasks.safe[at], harmful)
