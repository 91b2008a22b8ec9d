"""Lines: rings of jobs, in order of service. A spare job anchors each, so none is ever empty."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.layout import CHECK, LAST
from wardplan.simulation.department.kernel.waits import begin_wait, end_wait
from wardplan.simulation.intrinsics import least, pick, rarely


@helper
def take_turn(run: Any, job: Any, step: Any, patient: int) -> None:
    """Give a job its place in the order of service: by rank, then by when it or its patient came."""
    ticket = run.clock.ticket = run.clock.ticket + 1
    job.pool, job.order = step.pool, step.order + ticket + patient * run.rules.patient_turn


@helper
def line_up(run: Any, index: int, step: Any, state: int, intricate: bool) -> None:
    jobs, job = run.jobs, run.jobs[index]
    line, pool = run.lines[step.line], run.groups[step.pool]
    after = line.anchor
    if rarely(jobs[jobs[after].previous].order & ~LAST > job.order):
        after = _place_in(jobs, after, job.order)
    job.previous, job.next = jobs[after].previous, after
    jobs[job.previous].next = jobs[after].previous = index
    line.first, line.best = pick(job.order < line.best, index, line.first), least(line.best, job.order)
    run.states[index] = state
    pool.waiting += 1
    pool.intricate += intricate
    if run.watching and run.rules.counts_waits and step.kind != CHECK:
        begin_wait(run, job.patient)


@branchy
def _place_in(jobs: Any, anchor: int, order: int) -> int:
    """Which job follows one that does not go last. Searching from both ends keeps long queues cheap."""
    front, back = jobs[anchor].next, jobs[anchor].previous
    while True:
        if jobs[front].order > order:
            return front
        if jobs[back].order < order:
            return jobs[back].next
        front, back = jobs[front].next, jobs[back].previous


@helper
def leave_line(run: Any, job: Any, step: Any) -> None:
    run.groups[job.pool].intricate -= step.intricate
    close_up(run, job, step, job.previous, job.next)


@helper
def close_up(run: Any, job: Any, step: Any, before: int, after: int) -> None:
    """Take out a job that stood between two others."""
    jobs, line, pool = run.jobs, run.lines[step.line], run.groups[job.pool]
    jobs[after].previous, jobs[before].next = before, after
    line.first = jobs[line.anchor].next
    line.best = jobs[line.first].order
    pool.waiting -= 1
    if run.watching and run.rules.counts_waits and step.kind != CHECK:
        end_wait(run, run.watches[job.patient])
