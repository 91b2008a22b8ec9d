"""Starting and stopping a job. Busy time is summed as (time stopped - time started) as it happens."""

from typing import Any

from wardplan.simulation.compiled import helper, outlined
from wardplan.simulation.department.kernel.calendar import schedule
from wardplan.simulation.department.kernel.cases import person, take_on
from wardplan.simulation.department.kernel.layout import (
    CHECK,
    DONE,
    HOUR,
    LONGEST,
    NOBODY,
    ROOM,
    RUNNING,
    TASK,
    TIME_SHIFT,
)
from wardplan.simulation.department.kernel.people import assign, awaited, dismiss
from wardplan.simulation.department.kernel.waits import unseat


@helper
def start(run: Any, index: int, step: Any, choice: int, resuming: bool) -> None:
    """A paused job's `ended` holds what is left to do."""
    job, now, chosen = run.jobs[index], run.clock.now, run.choices[choice]
    group = run.groups[chosen]
    group.free -= step.team
    group.busy -= step.team * now
    job.group = chosen
    if not resuming:
        if run.rules.stretch_width and step.kind == TASK:
            job.work = run.stretched[index * run.rules.stretch_width + choice - step.first_choice]
        job.started, job.ended = now, job.work
    if run.detailed:
        _start_in_detail(run, index, step, resuming)
    job.ended += now
    run.states[index] = RUNNING
    job.slot = schedule(run, job.ended << TIME_SHIFT | index)
    if run.watching and step.kind <= ROOM:
        watch = run.watches[job.patient]
        watch.seen |= step.sees >= run.patients[job.patient].sees
        unseat(run, watch)


@outlined
def _start_in_detail(run: Any, index: int, step: Any, resuming: bool) -> None:
    """Find a job its people, and make its length theirs."""
    job, now = run.jobs[index], run.clock.now
    group = run.groups[job.group]
    job.next, job.person, factor = NOBODY, NOBODY, group.best_pace
    if group.personal:
        job.person = assign(run, index, group, step.team, awaited(run, index, step))
        hour = group.first_pace + (now - person(run, job.person).start) // HOUR
        factor = run.factors[min(hour, group.last_pace - 1)]
    for at in range(step.first_helper, step.last_helper):
        others, count = run.groups[run.helpers[at].group], run.helpers[at].count
        others.free -= count
        others.busy -= count * now
        if others.personal:
            assign(run, index, others, count, NOBODY)
    if not resuming:
        if step.by_hour >= 0:
            factor *= run.factors[step.by_hour + run.clock.hour % 168]
        job.ended = job.work = 0 if step.kind == ROOM else int(min(job.work * factor, LONGEST) + 0.5)
    if step.kind != CHECK and run.case_of[index] != NOBODY and take_on(run, index, resuming):
        job.work += group.handover
        job.ended += group.handover


@helper
def _free(run: Any, group: Any, count: int) -> None:
    over = -group.free if group.free < 0 else 0
    group.overtime += (over if over < count else count) * run.clock.now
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
    return int(run.groups[step.pool].waiting > 0) << step.pool


@helper
def vacate(run: Any, index: int) -> int:
    """A patient leaves a room, which is free at once or after its turnover. Returns the pools to serve."""
    job = run.jobs[index]
    job.ended, run.states[index] = run.clock.now, DONE
    if run.detailed and run.ops[index].work > 0:
        job.slot = schedule(run, job.ended + run.ops[index].work << TIME_SHIFT | index)
        return 0
    return release(run, job, run.steps[job.step], 1)
