"""Who is served next. Where every job that waits takes any one of a head count, there is a quick way."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.choosing import first_that_can_start
from wardplan.simulation.department.kernel.layout import LAST, NOBODY, PAUSED
from wardplan.simulation.department.kernel.lines import close_up, leave_line
from wardplan.simulation.department.kernel.shifts import take_breaks
from wardplan.simulation.department.kernel.work import start
from wardplan.simulation.intrinsics import least, pick, rarely


@branchy
def serve(run: Any, pool: Any) -> None:
    """Start the jobs that wait for a pool, best first, for as long as any can."""
    while pool.waiting > 0:
        free = _with_anyone_free(run, pool)
        if pool.intricate:
            index, choice = first_that_can_start(run, pool, free)
            if index == NOBODY:
                return
            step = run.steps[run.jobs[index].step]
        else:
            index = _first_in_line(run, pool, free) if free else NOBODY
            if index == NOBODY:
                return
            step = run.steps[run.jobs[index].step]
            choice = free_choice(run, step, step.group)
        leave_line(run, run.jobs[index], step)
        start(run, index, step, choice, step.team, run.states[index] == PAUSED)
        if run.detailed and run.clock.breaks_due:  # an interruption has freed someone
            take_breaks(run)


@helper
def _with_anyone_free(run: Any, pool: Any) -> int:
    """The groups of a pool, as bits."""
    free, others = int(pool.free > 0) << pool.pool, pool.members & (pool.members - 1)
    while others:
        free |= others & -others if run.groups[trailing_zeros(others)].free > 0 else 0
        others &= others - 1
    return free


@helper
def serve_one(run: Any, pool: Any, chosen: int) -> None:
    """As `serve`, where all that has changed is that one of a group has come free."""
    index = _first_in_line(run, pool, 1 << chosen)
    if (index != NOBODY) & (run.groups[chosen].free > 0):
        job = run.jobs[index]
        step, before, after = run.steps[job.step], job.previous, job.next
        start(run, index, step, chosen, 1, run.states[index] == PAUSED)  # first: the next event waits on it
        close_up(run, job, step, before, after)


@helper
def _first_in_line(run: Any, pool: Any, free: int) -> int:
    """Two lines are always looked at, since a loop of uneven length is mispredicted. The second may be
    another pool's, which has no use for these groups."""
    at = pool.last_interrupting + 0
    found, best = _earlier(run.lines[at], free, NOBODY, LAST)
    found, best = _earlier(run.lines[at + 1], free, found, best)
    while at + 2 < pool.last_line:
        found, best = _earlier(run.lines[at + 2], free, found, best)
        at += 1
    return found


@helper
def _earlier(line: Any, free: int, found: int, best: int) -> tuple[int, int]:
    order = line.best | pick(line.groups & free == 0, LAST, 0)
    return pick(order < best, line.first, found), least(order, best)


@helper
def free_choice(run: Any, step: Any, first: int) -> int:
    """The first of a step's groups with anyone free, or -1."""
    if run.groups[first].free > 0:
        return first
    found = pick(run.groups[step.stand_in].free > 0, step.stand_in, -1)
    if rarely(step.last_choice - step.first_choice > 2):
        for choice in range(step.first_choice + 2, step.last_choice):
            found = pick((found < 0) & (run.groups[run.choices[choice]].free > 0), run.choices[choice], found)
    return found
