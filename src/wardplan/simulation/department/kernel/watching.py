"""What comes of waiting: checks on those who wait, and patients who leave unseen."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.calendar import cancel, take_first
from wardplan.simulation.department.kernel.cases import close_cases
from wardplan.simulation.department.kernel.layout import (
    DONE,
    DROPPED,
    END,
    GAVE_UP,
    HOLDING,
    INSIDE,
    NOBODY,
    PAUSED,
    RUNNING,
    TASK,
    WAITING,
)
from wardplan.simulation.department.kernel.lines import leave_line, line_up, take_turn
from wardplan.simulation.department.kernel.patients import depart
from wardplan.simulation.department.kernel.waits import arm_check, unseat, waited
from wardplan.simulation.department.kernel.work import release, vacate
from wardplan.simulation.intrinsics import most


@helper
def ring(run: Any, span: Any, timer: int) -> int:
    """Returns the pools to serve."""
    patient = timer >> 1
    watch = run.watches[patient]
    take_first(run, watch.check_slot if timer & 1 else watch.patience_slot)
    if timer & 1:
        return _check_due(run, patient)
    return walk_out(run, span, patient, GAVE_UP) if run.fates[patient] == INSIDE else 0


@branchy
def walk_out(run: Any, span: Any, patient: int, fate: int) -> int:
    """Take an unseen patient out of every queue, room and task. Returns the pools to serve."""
    pools, index, now = 0, run.patients[patient].first_op, run.clock.now
    while run.ops[index].kind != END:
        job, state, step = run.jobs[index], run.states[index], run.steps[run.ops[index].step]
        if state == HOLDING:
            pools |= vacate(run, index)
        elif (state == WAITING) | (state == PAUSED):
            leave_line(run, job, step)
            job.ended, run.states[index] = now, DROPPED
            pools |= 1 << step.pool
        elif state == RUNNING:
            cancel(run, job.slot)
            pools |= release(run, job, step, step.team)
            job.work -= job.ended - now
            job.ended, run.states[index] = now, DONE if step.kind == TASK else DROPPED
        index += 1
    unseat(run, run.watches[patient])
    if run.detailed:
        pools |= close_cases(run, patient)
    return pools | depart(run, span, patient, fate)


@branchy
def _check_due(run: Any, patient: int) -> int:
    """The timer rings early for a patient who stopped waiting for a while. Returns the pools to serve."""
    watch, clock, drawn = run.watches[patient], run.clock, run.patients[patient]
    watch.armed = False
    if watch.queues == 0 or waited(run, watch) < watch.due:
        arm_check(run, patient)
        return 0
    watch.check, job, step = clock.spare, run.jobs[clock.spare], run.steps[drawn.check_step]
    job.step, job.patient, job.queued, job.work = drawn.check_step, patient, clock.now, drawn.check
    take_turn(run, job, step, patient)
    line_up(run, watch.check, step, WAITING, step.intricate)
    clock.spare += 1
    return 1 << step.pool


@helper
def check_done(run: Any, job: Any) -> None:
    """Any checks that fell due meanwhile are skipped."""
    watch, every = run.watches[job.patient], run.steps[job.step].every
    watch.check = NOBODY
    watch.due = most(watch.due + every, (waited(run, watch) + every - 1) // every * every)
    arm_check(run, job.patient)
