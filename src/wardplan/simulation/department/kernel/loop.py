"""The loop that takes one event after another."""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros

from wardplan.simulation.compiled import branchy, helper, kernel
from wardplan.simulation.department.kernel.calendar import clear, first_event, take_first
from wardplan.simulation.department.kernel.hours import close_hour, send_home
from wardplan.simulation.department.kernel.layout import (
    CHECK,
    DONE,
    HORIZON,
    HOUR,
    INSIDE,
    LAST,
    MOST_JOBS,
    NEVER,
    NO_TIME,
    NOBODY,
    OUT_OF_CHECKS,
    OUT_OF_PEOPLE,
    TIME_SHIFT,
    TIMER,
    TURNED_AWAY,
)
from wardplan.simulation.department.kernel.patients import advance
from wardplan.simulation.department.kernel.serving import serve, serve_one
from wardplan.simulation.department.kernel.shifts import take_breaks
from wardplan.simulation.department.kernel.staffing import change_staff, next_change, rewind
from wardplan.simulation.department.kernel.waits import admit, finds_no_seat
from wardplan.simulation.department.kernel.watching import check_done, ring, walk_out
from wardplan.simulation.department.kernel.work import release
from wardplan.simulation.intrinsics import least, most, rarely

_CHECKS_END = 168 * HOUR  # after the last arrival, so that a deadlock cannot make work for ever


@kernel
def run_trace(run: Any) -> int:
    """Run each span from empty. Returns the number of jobs used, or what there were too few of.

    `states`, `fates` and `worked` must start as zeros. `left` gets the end of the run for a patient who is
    still inside. `jobs` has one for each op, then at least one spare, then one for each line.
    """
    clock = run.clock
    clock.ticket, clock.spare, clock.next_person, clock.crowded = 0, run.rules.ops, 0, False
    for at in range(run.rules.spans):
        span = run.spans[at]
        _empty(run, span)
        _run_span(run, span)
        if clock.crowded:
            return OUT_OF_PEOPLE
        if clock.spare == run.rules.first_anchor:
            return OUT_OF_CHECKS
        close_hour(run, span)
        for patient in range(span.first_patient, span.last_patient):
            if run.fates[patient] == INSIDE:
                run.left[patient] = clock.now
    return clock.spare


@branchy
def _empty(run: Any, span: Any) -> None:
    clock = run.clock
    for at in range(run.rules.lines):
        line, anchor = run.lines[at], run.jobs[run.rules.first_anchor + at]
        line.anchor = line.first = anchor.next = anchor.previous = run.rules.first_anchor + at
        line.best = anchor.order = LAST
    for at in range(run.rules.resources):
        group = run.groups[at]
        group.level = group.free = group.beyond = group.staying = group.away = 0
        group.busy = group.overtime = group.duty = group.waiting = group.intricate = 0
        group.idle = NOBODY
    if run.detailed:
        for at in range(run.rules.ring + 1):
            run.people[at].gone, run.people[at].job, run.people[at].group = True, NOBODY, 0
    clock.hour, clock.column = span.first_hour, span.first_hour % run.rules.cycle
    clock.now, clock.seated, clock.inside = span.first_hour * HOUR, 0, span.count_to - span.count_from
    clock.oldest_person, clock.rouse, clock.emptied = clock.next_person, NO_TIME, False
    clock.checks_end = _CHECKS_END + (run.patients[span.last_patient - 1].arrival if clock.inside else 0)
    clear(run)
    rewind(run)


@branchy
def _run_span(run: Any, span: Any) -> None:
    clock, arriving, concerned = run.clock, span.first_patient, NOBODY
    pools, boundary, busy_at = 0, clock.now, clock.now
    arrival, first_op = _arrival(run, span, arriving)
    while True:
        if run.detailed:
            if clock.breaks_due:
                take_breaks(run)
            if clock.crowded:
                return
        while rarely(pools):
            if run.groups[trailing_zeros(pools)].waiting:
                serve(run, run.groups[trailing_zeros(pools)])
            pools &= pools - 1
        if run.watching:
            if clock.spare == run.rules.first_anchor:
                return
            if run.rules.counts_waits and concerned != NOBODY and finds_no_seat(run, concerned):
                pools, concerned = walk_out(run, span, concerned, TURNED_AWAY), NOBODY
                continue
            concerned = NOBODY
        if rarely(clock.inside == 0):
            if clock.now >= span.hour_to * HOUR:
                return
            if not clock.emptied:
                send_home(run)
        if run.detailed and clock.rouse < boundary:
            boundary = clock.rouse

        event = first_event(run)
        time = event >> TIME_SHIFT
        if (time < boundary) & (time <= arrival):
            clock.now, busy_at, index = time, time, event & (MOST_JOBS - 1)
            if run.watching and event & TIMER:
                pools = ring(run, span, index)
                continue
            job = run.jobs[index]
            step = run.steps[job.step]
            take_first(run, job.slot)
            if run.detailed and run.states[index] == DONE:  # the end of a room's turnover
                pools = release(run, job, step, 1)
                continue
            run.states[index], freed = step.ends_as, release(run, job, step, step.frees)
            if run.watching and step.kind == CHECK:
                check_done(run, job)
                pools = freed
                continue
            concerned, pool, chosen = job.patient, run.groups[job.pool], job.group
            pools = advance(run, span, index + 1, freed)
            if freed:
                if rarely((pools & freed) | pool.intricate | step.intricate):
                    pools |= freed
                else:
                    serve_one(run, pool, chosen)
        elif not rarely(arrival >= boundary):
            clock.now, busy_at = arrival, arrival
            concerned = arriving
            if run.watching:
                admit(run, arriving)
            pools = advance(run, span, first_op, 0)
            arriving += 1
            arrival, first_op = _arrival(run, span, arriving)
        else:
            if (boundary > HORIZON) | (
                (event == NEVER) & (arrival == NO_TIME) and _stuck(run, span, busy_at)
            ):
                return
            clock.now = boundary
            if boundary == (clock.hour + 1) * HOUR:
                close_hour(run, span)
            pools = change_staff(run, span) if next_change(run) <= boundary else 0
            boundary = least((clock.hour + 1) * HOUR, next_change(run))


@helper
def _arrival(run: Any, span: Any, patient: int) -> tuple[int, int]:
    """When a patient comes in, and their first op. Those who come before opening wait outside."""
    if patient >= span.last_patient:
        return NO_TIME, 0
    return most(run.patients[patient].arrival, run.clock.now), run.patients[patient].first_op + 0


@helper
def _stuck(run: Any, span: Any, busy_at: int) -> bool:
    """With nothing to come but changes of staff, a whole round of them shows that nobody will ever leave."""
    table = run.timetable
    return run.clock.now > most(most(busy_at, span.hour_to * HOUR), table.ends - table.period) + table.period
