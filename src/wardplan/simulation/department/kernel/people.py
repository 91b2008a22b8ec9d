"""Which of a group's people may take a job, and which of them does."""

from typing import Any

from wardplan.simulation.compiled import helper
from wardplan.simulation.department.kernel.cases import has_patient, on_duty, person
from wardplan.simulation.department.kernel.layout import CHECK, NEVER, NOBODY
from wardplan.simulation.intrinsics import least, pick


@helper
def takes_anyone(run: Any, one: Any) -> bool:
    return (run.clock.now < one.last_new) & (one.load < run.groups[one.group].caseload)


@helper
def may_take(run: Any, one: Any, job: Any, step: Any) -> bool:
    if (step.follows >= 0) | takes_anyone(run, one):
        return True
    return run.clock.now < one.last_new and (step.kind == CHECK or has_patient(run, one.number, job.patient))


@helper
def able(run: Any, group: Any, job: Any, step: Any, enough: int) -> int:
    """How many of a group are free to take a job. It may stop counting at `enough`."""
    if not (run.detailed and group.personal):
        return group.free
    count, number = 0, group.idle
    while (number != NOBODY) & (count < enough):
        count += may_take(run, person(run, number), job, step)
        number = person(run, number).next
    return count


@helper
def awaited(run: Any, index: int, step: Any) -> int:
    """The one person who must do a job, if there is one."""
    if step.follows < 0:
        return NOBODY
    owner = run.cases[run.case_of[index]].owner
    return pick(on_duty(run, owner) & (step.leads >> person(run, owner).group & 1 != 0), owner, NOBODY)


@helper
def is_free(one: Any) -> bool:
    return (one.job == NOBODY) & (one.back == NEVER)


@helper
def set_free(run: Any, group: Any, one: Any) -> None:
    """The first of a list has no use for `previous`."""
    one.next, group.idle = group.idle, one.number
    person(run, pick(one.next == NOBODY, one.number, one.next)).previous = one.number


@helper
def take_aside(run: Any, group: Any, one: Any) -> None:
    """Take a free person off their group's list."""
    if group.idle == one.number:
        group.idle = one.next
    else:
        person(run, one.previous).next = one.next
        person(run, pick(one.next == NOBODY, one.number, one.next)).previous = one.previous


@helper
def _best_placed(run: Any, group: Any, job: Any, step: Any) -> int:
    """The free person with the fewest patients, and then the one who came on duty last."""
    best, lowest, number = NOBODY, NEVER, group.idle
    while number != NOBODY:
        one = person(run, number)
        claim = (one.load << 40) - number if may_take(run, one, job, step) else NEVER
        best, lowest, number = pick(claim < lowest, number, best), least(claim, lowest), one.next
    return best


@helper
def assign(run: Any, index: int, group: Any, count: int, first: int) -> int:
    """Give a job so many of a group, starting with the person `first` if named. Returns who leads them.

    A running job is in no line, so its `next` heads the list of its people.
    """
    job, lead = run.jobs[index], first
    for place in range(count):
        if place > 0 or first == NOBODY:
            first = _best_placed(run, group, job, run.steps[job.step])
        lead = first if place == 0 else lead
        one = person(run, first)
        take_aside(run, group, one)
        one.job, one.next, job.next = index, job.next, first
    return lead


@helper
def dismiss(run: Any, job: Any) -> None:
    """A job's people, who have been counted as free, go back on their lists or else go home."""
    number, now = job.next, run.clock.now
    while number != NOBODY:
        one = person(run, number)
        group, number = run.groups[one.group], one.next
        one.job = NOBODY
        if one.gone:
            group.free -= 1
            group.beyond -= 1
            group.overtime += now
        else:
            set_free(run, group, one)
            run.clock.breaks_due |= one.break_due <= now
