"""A patient's way through the department."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.choosing import group_for
from wardplan.simulation.department.kernel.layout import (
    DELAY,
    DONE,
    DROPPED,
    END,
    FINISHED,
    FOLLOW_UP,
    FORK,
    JOIN,
    MERGE,
    NOBODY,
    UNREACHED,
    VACATE,
    WAITING,
)
from wardplan.simulation.department.kernel.lines import leave_line, line_up, take_turn
from wardplan.simulation.department.kernel.serving import free_choice
from wardplan.simulation.department.kernel.work import start, vacate
from wardplan.simulation.intrinsics import prefetch, rarely

_AHEAD = 64  # ops; waiting for a new job's memory would otherwise be the largest single cost


@helper
def advance(run: Any, span: Any, index: int, freed: int) -> int:
    """Move a patient on from op `index` until every branch waits or works. Returns more pools to serve.

    `freed` is the pool that is to be served already, as its bit.
    """
    op = run.ops[index]
    prefetch(run.ops[index + _AHEAD])
    prefetch(run.jobs[index + _AHEAD])
    if op.kind <= DELAY:
        return _ask(run, index, run.steps[op.step], freed)
    return (
        _steer(run, span, index, freed) if rarely(op.kind != END) else depart(run, span, op.patient, FINISHED)
    )


@branchy
def _steer(run: Any, span: Any, index: int, freed: int) -> int:
    """As `advance`, through the ends of rooms and branches. Jobs side by side are all queued first."""
    pools, forks = 0, 0
    while True:
        op = run.ops[index]
        prefetch(run.jobs[index + _AHEAD])
        step = run.steps[op.step]
        if step.kind <= DELAY:
            pools |= _ask(run, index, step, freed | pools)
        elif step.kind == END:
            pools |= depart(run, span, op.patient, FINISHED)
        elif step.kind == MERGE:
            index = op.work
            continue
        elif step.kind == JOIN and run.states[index] == UNREACHED:
            run.states[index] = DONE  # the first of its two branches
        else:
            if step.kind == FORK:
                run.stack[forks], forks, freed = op.work, forks + 1, -1
            elif step.kind == VACATE:
                pools |= vacate(run, op.work)
            index += 1
            continue
        if forks == 0:
            return pools
        forks -= 1
        index = run.stack[forks]


@helper
def _ask(run: Any, index: int, step: Any, to_be_served: int) -> int:
    """Start a new job at once if none could come before it, or else queue it. Returns the pools to serve.

    Unless its pool is about to be served, those who wait there have no use for whoever is free.
    """
    op, job = run.ops[index], run.jobs[index]
    job.step, job.patient, job.queued, job.work = op.step, op.patient, run.clock.now, op.work
    take_turn(run, job, step, op.patient)
    if rarely((to_be_served >> step.pool & 1) | run.groups[step.pool].intricate | step.intricate):
        return _ask_with_rivals(run, index, step, to_be_served < 0)
    choice = free_choice(run, step, op.group)
    if choice >= 0:
        start(run, index, step, choice, 1, False)
    else:
        line_up(run, index, step, WAITING, False)
    return 0


@branchy
def _ask_with_rivals(run: Any, index: int, step: Any, side_by_side: bool) -> int:
    hopeful = (free_choice(run, step, step.group) >= 0) | (step.rank < FOLLOW_UP)
    if run.detailed and hopeful and not (run.groups[step.pool].waiting | side_by_side | run.clock.breaks_due):
        choice = group_for(run, index, step)
        if choice >= 0:
            start(run, index, step, choice, step.team, False)
            return 0
    line_up(run, index, step, WAITING, step.intricate)
    return int(hopeful) << step.pool


@helper
def depart(run: Any, span: Any, patient: int, fate: int) -> int:
    """A check that has not begun is no longer needed. Returns the pools to serve."""
    run.left[patient], run.fates[patient] = run.clock.now, fate
    run.clock.inside -= (span.count_from <= patient) & (patient < span.count_to)
    if run.watching:
        check = run.watches[patient].check
        if check != NOBODY and run.states[check] == WAITING:
            step = run.steps[run.jobs[check].step]
            leave_line(run, run.jobs[check], step)
            run.states[check] = DROPPED
            return 1 << step.pool
    return 0
