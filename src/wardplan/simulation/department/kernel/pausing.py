"""Pausing work in hand, for a task that interrupts or at the end of a shift."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.calendar import cancel, event_in
from wardplan.simulation.department.kernel.cases import person
from wardplan.simulation.department.kernel.layout import (
    FOLLOW_UP,
    MOST_JOBS,
    NOBODY,
    NOT_RESUMED,
    PAUSED,
    TIMER,
)
from wardplan.simulation.department.kernel.lines import line_up
from wardplan.simulation.department.kernel.people import able, may_take
from wardplan.simulation.department.kernel.work import release
from wardplan.simulation.intrinsics import most


@branchy
def pause(run: Any, index: int) -> None:
    """Send a running job back to the front of its rank."""
    job = run.jobs[index]
    step = run.steps[job.step]
    cancel(run, job.slot)
    release(run, job, step, step.team)
    job.ended -= run.clock.now
    job.order &= ~NOT_RESUMED
    line_up(run, index, step, PAUSED, step.intricate)


@helper
def _to_be_had(run: Any, job: Any, chosen: int, wanting: int) -> int:
    """How many of a group a running job would give up to the job that wants them."""
    step, count = run.steps[job.step], 0
    if run.detailed:
        if run.groups[chosen].personal:
            number, other = job.next, run.jobs[wanting]
            while number != NOBODY:
                one = person(run, number)
                count += (
                    one.group == chosen and not one.gone and may_take(run, one, other, run.steps[other.step])
                )
                number = one.next
            return count
        for at in range(step.first_helper, step.last_helper):
            count += run.helpers[at].count * (run.helpers[at].group == chosen)
    return count + step.team * (job.group == chosen)


@branchy
def _survey(run: Any, chosen: int, wanting: int) -> tuple[int, int, int]:
    """How many of a group end a job at this very instant, how many could leave one, and which job first.

    That is the least urgent and latest queued. One task that interrupts never pauses another.
    """
    ending = yielding = 0
    worst, worst_claim = NOBODY, -1
    for slot in range(run.clock.slots):
        event = event_in(run, slot)
        if event & TIMER:  # as it is in an empty slot
            continue
        index = event & (MOST_JOBS - 1)
        job = run.jobs[index]
        count, rank = _to_be_had(run, job, chosen, wanting), run.steps[job.step].rank
        if job.ended == run.clock.now:
            ending += count
        elif (count > 0) & ((rank >= FOLLOW_UP) | (wanting == NOBODY)):
            yielding += count
            claim = (rank + 1 << 41) + job.queued
            if (claim > worst_claim) | ((claim == worst_claim) & (index > worst)):
                worst, worst_claim = index, claim
    return ending, yielding, worst


@helper
def hand_over(run: Any, chosen: int) -> None:
    """Pause work until no more are busy than on duty. Jobs that end at this very instant are left to end."""
    while run.groups[chosen].free < 0:
        ending, _, worst = _survey(run, chosen, NOBODY)
        if run.groups[chosen].free + ending >= 0:
            return
        pause(run, worst)


@helper
def part_of_team(run: Any, step: Any, choice: int, part: int) -> tuple[int, int]:
    """A group and its number of people. Parts run from `step.first_helper - 1`, which is the lead."""
    if run.detailed and part >= step.first_helper:
        return run.helpers[part].group, run.helpers[part].count
    return choice, step.team


@branchy
def interrupt(run: Any, index: int, step: Any) -> int:
    """Pause just enough work for a job to start. Returns its group, or -1 if it must wait.

    It waits for jobs that end at this very instant, which may be enough.
    """
    job, parts = run.jobs[index], range(step.first_helper - 1, step.last_helper)
    for at in range(step.first_choice, step.last_choice):
        choice, possible, endings = run.choices[at], True, 0
        for part in parts:
            chosen, count = part_of_team(run, step, choice, part)
            group = run.groups[chosen]
            ending, yielding, _ = _survey(run, chosen, index)
            possible &= (group.kept == 0) & (able(run, group, job, step, count) + ending + yielding >= count)
            endings += ending
            group.excess = most(-group.free, 0)  # those working on past their shift need not stop
        if possible:
            if endings:
                break
            _take_people(run, index, step, choice)
            return choice
    return -1


@helper
def _take_people(run: Any, index: int, step: Any, choice: int) -> None:
    parts = range(step.first_helper - 1, step.last_helper)
    for part in parts:
        chosen, count = part_of_team(run, step, choice, part)
        group = run.groups[chosen]
        while able(run, group, run.jobs[index], step, count) + group.excess < count:
            pause(run, _survey(run, chosen, index)[2])
    for part in parts:
        chosen, count = part_of_team(run, step, choice, part)
        group = run.groups[chosen]
        group.overtime -= (most(count - group.free, 0) - most(-group.free, 0)) * run.clock.now
