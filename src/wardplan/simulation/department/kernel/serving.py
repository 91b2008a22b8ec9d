"""Who is served next."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.cases import person
from wardplan.simulation.department.kernel.layout import LAST, NOBODY, PAUSED, TURN_BITS
from wardplan.simulation.department.kernel.lines import close_up, leave_line
from wardplan.simulation.department.kernel.pausing import interrupt, part_of_team
from wardplan.simulation.department.kernel.people import able, awaited, is_free
from wardplan.simulation.department.kernel.shifts import take_breaks
from wardplan.simulation.department.kernel.work import start
from wardplan.simulation.intrinsics import least, most, pick


@branchy
def serve(run: Any, pool: Any) -> None:
    """Start the jobs that wait for a pool, best first, for as long as any can."""
    while pool.waiting > 0:
        free = _with_anyone_free(run, pool)
        if pool.intricate:
            index, choice = _first_that_can_start(run, pool, free)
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
        start(run, index, step, choice, run.states[index] == PAUSED)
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


# The quick way, where every job that waits takes any one person.


@helper
def serve_one(run: Any, pool: Any, chosen: int) -> None:
    """As `serve`, where all that has changed is that one of a group has come free."""
    index = _first_in_line(run, pool, 1 << chosen)
    if (index != NOBODY) & (run.groups[chosen].free > 0):
        job = run.jobs[index]
        step, before, after = run.steps[job.step], job.previous, job.next
        start(run, index, step, chosen, run.states[index] == PAUSED)  # first, as the next event waits on it
        close_up(run, job, step, before, after)


@helper
def _first_in_line(run: Any, pool: Any, free: int) -> int:
    best, found = LAST, NOBODY
    for at in range(pool.first_line, pool.last_line):
        line = run.lines[at]
        order = line.best | pick(line.groups & free == 0, LAST, 0)
        found, best = pick(order < best, line.first, found), least(order, best)
    return found


@helper
def free_choice(run: Any, step: Any, first: int) -> int:
    """The first of a step's groups with anyone free, or -1."""
    if run.groups[first].free > 0:
        return first
    for choice in range(step.first_choice + 1, step.last_choice):
        if run.groups[run.choices[choice]].free > 0:
            return run.choices[choice]
    return -1


# The general way.


@branchy
def _first_that_can_start(run: Any, pool: Any, free: int) -> tuple[int, int]:
    """A job and its group. Each line offers a `candidate`, and a team that must wait has people `kept`."""
    offers, keeping = 0, False
    for at in range(pool.first_line, pool.last_line):
        line = run.lines[at]
        line.candidate = line.first if line.interrupts or line.groups & free else line.anchor
        offers += line.candidate != line.anchor
    index = choice = NOBODY
    while offers > 0:
        line = run.lines[_best_offer(run, pool)]
        job = run.jobs[line.candidate]
        step = run.steps[job.step]
        owner = awaited(run, line.candidate, step) if run.detailed else NOBODY
        if not run.detailed or owner == NOBODY or is_free(person(run, owner)):
            choice = _choice_for(run, job, step, owner)
            if choice < 0 and line.interrupts:
                choice = interrupt(run, line.candidate, step)
            if choice >= 0:
                index = line.candidate
                break
            if step.keeps:
                keeping = True
                _keep_people(run, step)
        personal = line.searched | (run.states[line.candidate] == PAUSED)
        line.candidate = job.next if personal else line.anchor
        offers -= line.candidate == line.anchor
    for at in range(run.rules.resources if keeping else 0):
        run.groups[at].kept = 0
    return index, choice


@helper
def _best_offer(run: Any, pool: Any) -> int:
    """By rank, then by the most weight times wait, then in turn. Without weights, each is 0."""
    found, best, best_claim = 0, LAST, 0.0
    for at in range(pool.first_line, pool.last_line):
        job = run.jobs[run.lines[at].candidate]
        better = job.order < best
        if run.detailed:
            claim = run.lines[at].weight * (run.clock.now - job.queued)
            if (job.order >> TURN_BITS == best >> TURN_BITS) & (claim != best_claim):
                better = claim > best_claim
            best_claim = claim if better else best_claim
        found, best = (at, job.order) if better else (found, best)
    return found


@helper
def _choice_for(run: Any, job: Any, step: Any, owner: int) -> int:
    """The first of a step's groups with which the whole team is free, or -1."""
    for at in range(step.first_choice, step.last_choice):
        choice = run.choices[at]
        fits = not run.detailed or owner == NOBODY or person(run, owner).group == choice
        for part in range(step.first_helper - 1, step.last_helper):
            chosen, count = part_of_team(run, step, choice, part)
            group = run.groups[chosen]
            fits = fits and group.free - group.kept >= count and able(run, group, job, step) >= count
        if fits:
            return choice
    return -1


@helper
def _keep_people(run: Any, step: Any) -> None:
    for at in range(step.first_choice, step.last_choice):
        for part in range(step.first_helper - 1, step.last_helper):
            chosen, count = part_of_team(run, step, run.choices[at], part)
            run.groups[chosen].kept = most(run.groups[chosen].kept, count)
