"""Starting and stopping a job. Busy time is summed as (time stopped - time started) as it happens."""

from typing import Any

import numpy as np

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.calendar import cancel, schedule
from wardplan.simulation.department.kernel.cases import person, take_on
from wardplan.simulation.department.kernel.layout import (
    CHECK,
    DONE,
    HOUR,
    LONGEST,
    NOBODY,
    ROOM,
    RUNNING,
    TIME_SHIFT,
)
from wardplan.simulation.department.kernel.people import assign, awaited, dismiss
from wardplan.simulation.department.kernel.waits import unseat
from wardplan.simulation.intrinsics import least, rarely


@helper
def start(run: Any, index: int, step: Any, chosen: int, team: int, resuming: bool) -> None:
    """`team` is the step's, which the quick ways know to be 1. A paused job's `ended` is the time left."""
    job, now, group = run.jobs[index], run.clock.now, run.groups[chosen]
    group.free -= team
    group.busy -= team * now
    job.group = chosen
    if not rarely(resuming):
        if rarely(step.stretched):
            job.work = _stretched(run, index, step, chosen)
        job.started, job.ended = now, job.work
    if run.detailed:
        job.next = job.person = NOBODY
        if step.in_detail:
            _start_in_detail(run, index, step, resuming)
    ended = job.ended = job.ended + now
    run.states[index] = RUNNING
    job.slot = schedule(run, ended << TIME_SHIFT | index)
    if run.watching:
        watch = run.watches[job.patient]
        if watch.impatient and step.sees >= run.patients[job.patient].sees:
            watch.impatient = False
            cancel(run, watch.patience_slot)
        if run.rules.counts_waits and step.kind <= ROOM:
            unseat(run, watch)


@helper
def _stretched(run: Any, index: int, step: Any, chosen: int) -> int:
    """A task's length with the interruptions of the group that does it."""
    place = 0
    while run.choices[step.first_choice + place] != chosen:
        place += 1
    return run.stretched[index * run.rules.stretch_width + place]


@branchy
def _start_in_detail(run: Any, index: int, step: Any, resuming: bool) -> None:
    """Find a job its people, and make its length theirs."""
    job, now = run.jobs[index], run.clock.now
    group = run.groups[job.group]
    factor = group.best_pace
    if group.personal:
        job.person = assign(run, index, group, step.team, awaited(run, index, step))
        hour = group.first_pace + np.int64(np.uint64(now - person(run, job.person).start) // np.uint64(HOUR))
        factor = run.factors[least(hour, group.last_pace - 1)]
    for at in range(step.first_helper, step.last_helper):
        others, count = run.groups[run.helpers[at].group], run.helpers[at].count
        others.free -= count
        others.busy -= count * now
        if others.personal:
            assign(run, index, others, count, NOBODY)
    if not resuming:
        if step.by_hour >= 0:
            factor *= run.factors[step.by_hour + run.clock.hour % 168]
        job.ended = job.work = 0 if step.kind == ROOM else least(int(job.work * factor + 0.5), LONGEST)
    if step.kind != CHECK and run.case_of[index] != NOBODY and take_on(run, index, resuming):
        job.work += group.handover
        job.ended += group.handover


@helper
def _free(run: Any, group: Any, count: int) -> None:
    if rarely(group.free < 0):
        group.overtime += least(-group.free, count) * run.clock.now
    group.free += count
    group.busy += count * run.clock.now


@helper
def release(run: Any, job: Any, step: Any, count: int) -> int:
    """Free so many of a job's group, and any helpers. Returns their pool's bit if anyone waits for it."""
    _free(run, run.groups[job.group], count)
    if run.detailed:
        for at in range(step.first_helper, step.last_helper):
            _free(run, run.groups[run.helpers[at].group], run.helpers[at].count)
        dismiss(run, job)
    return int(run.groups[job.pool].waiting > 0) << job.pool


@helper
def vacate(run: Any, index: int) -> int:
    """A patient leaves a room, which is free at once or after its turnover. Returns the pools to serve."""
    job = run.jobs[index]
    job.ended, run.states[index] = run.clock.now, DONE
    if run.detailed and run.ops[index].work > 0:
        job.slot = schedule(run, job.ended + run.ops[index].work << TIME_SHIFT | index)
        return 0
    return release(run, job, run.steps[job.step], 1)
