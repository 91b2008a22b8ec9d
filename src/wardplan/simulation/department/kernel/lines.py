"""Lines: rings of jobs, in order of service. A spare job anchors each, so none is ever empty."""

from typing import Any

from wardplan.simulation.compiled import helper, outlined
from wardplan.simulation.department.kernel.layout import CHECK, JOB_BITS, NEVER
from wardplan.simulation.department.kernel.waits import begin_wait, end_wait


@helper
def take_turn(run: Any, job: Any, step: Any) -> None:
    """Give a job its place in the order of service: by rank, then by when it or its patient came."""
    run.clock.ticket += 1
    job.order = step.order + run.clock.ticket + (job.patient * run.rules.longest_stay << JOB_BITS)


@helper
def line_up(run: Any, index: int, step: Any, state: int) -> None:
    jobs, job = run.jobs, run.jobs[index]
    line, pool = run.lines[step.line], run.groups[step.pool]
    after = line.anchor
    if (line.best != NEVER) & (jobs[jobs[after].previous].order > job.order):
        after = _place_in(jobs, after, job.order)
    job.previous, job.next = jobs[after].previous, after
    jobs[job.previous].next = jobs[after].previous = index
    line.best = job.order if job.order < line.best else line.best
    run.states[index] = state
    pool.waiting += 1
    pool.intricate += step.intricate
    if run.watching and step.kind != CHECK:
        begin_wait(run, job.patient)


@outlined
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
    jobs, line, pool = run.jobs, run.lines[step.line], run.groups[step.pool]
    jobs[job.next].previous, jobs[job.previous].next = job.previous, job.next
    line.best = jobs[jobs[line.anchor].next].order
    pool.waiting -= 1
    pool.intricate -= step.intricate
    if run.watching and step.kind != CHECK:
        end_wait(run, run.watches[job.patient])
