"""People come on duty, take their breaks and go home. `clock.rouse` is when the next of them does."""

from typing import Any

from wardplan.simulation.compiled import branchy, helper
from wardplan.simulation.department.kernel.cases import person
from wardplan.simulation.department.kernel.hours import restaff
from wardplan.simulation.department.kernel.layout import NEVER, NO_TIME, NOBODY
from wardplan.simulation.department.kernel.pausing import pause
from wardplan.simulation.department.kernel.people import is_free, set_free, take_aside
from wardplan.simulation.intrinsics import least, most


@helper
def come_on(run: Any, entry: Any, start: int) -> None:
    """A shift that is under way as the run begins has had any break that was due."""
    clock, group = run.clock, run.groups[entry.group]
    middle = start + entry.length // 2
    for _ in range(entry.count):
        one = person(run, clock.next_person)
        if not one.gone or one.job != NOBODY:
            clock.crowded = True
            return
        one.number, one.group, one.load, one.gone = clock.next_person, entry.group, 0, False
        one.start, one.end, one.back = start, start + entry.length, NEVER
        one.last_new = one.end - group.last_new
        one.break_due = middle if entry.length > group.break_after and middle >= clock.now else NEVER
        set_free(run, group, one)
        clock.next_person += 1
    restaff(run, group, entry.count, entry.count, 0, 0)


@helper
def _go_off(run: Any, one: Any, group: Any) -> None:
    if group.hand_over and one.job != NOBODY and run.jobs[one.job].ended > run.clock.now:
        pause(run, one.job)
    one.gone = True
    if one.job == NOBODY:
        take_aside(run, group, one)
        restaff(run, group, -1, -1, 0, 0)
    else:
        restaff(run, group, -1, 0, 1, 0)


@helper
def rouse(run: Any, span: Any) -> None:
    """End the breaks and shifts that are over. Those on duty at closing stay, and take new patients again."""
    clock, now = run.clock, run.clock.now
    clock.rouse, clock.breaks_due = NO_TIME, True
    for number in range(clock.oldest_person, clock.next_person):
        one = person(run, number)
        group = run.groups[one.group]
        if not one.gone and one.back <= now:
            one.back = NEVER
            group.away -= 1
            set_free(run, group, one)
            restaff(run, group, 1, 1, 0, 0)
        if not one.gone and one.end <= now:
            if now >= span.shuts:
                one.end = one.last_new = one.break_due = NEVER
                restaff(run, group, 0, 0, 0, 1)
            else:
                _go_off(run, one, group)
        if one.gone:
            clock.oldest_person += number == clock.oldest_person
        else:
            due = one.break_due if one.break_due > now else NEVER
            clock.rouse = least(least(clock.rouse, one.end), least(one.back, due))


@branchy
def take_breaks(run: Any) -> None:
    """Free people whose break is due start it, the longest due first, while few enough are away."""
    clock, due = run.clock, -NEVER
    clock.breaks_due = False
    while due <= clock.now:
        next_due = NEVER
        for number in range(clock.oldest_person, clock.next_person):
            one = person(run, number)
            if (one.break_due <= clock.now) & (not one.gone) & is_free(one):
                if one.break_due == due:
                    _start_break(run, one, run.groups[one.group])
                elif one.break_due > due:
                    next_due = least(next_due, one.break_due)
        due = next_due


@helper
def _start_break(run: Any, one: Any, group: Any) -> None:
    if group.away < most((group.level + group.away) // 3, 1):
        one.break_due, one.back = NEVER, least(run.clock.now + group.break_time, one.end)
        run.clock.rouse = least(run.clock.rouse, one.back)
        group.away += 1
        take_aside(run, group, one)
        restaff(run, group, -1, -1, 0, 0)
