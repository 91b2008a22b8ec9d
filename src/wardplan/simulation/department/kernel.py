"""The event loop: a deterministic function of a trace of patients and a table of staff on duty.

The clock counts whole milliseconds, so ties are exact. At one instant the order is: changes of level,
completions (earlier patients first), timers, arrivals. After each, the patient concerned joins their next
queues, and then whoever is free takes the best patient waiting.

The helpers share this file because numba's cache would miss an edit to them anywhere else.
`tests/simulation/twin.py` states the same rules slowly and plainly.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from wardplan.simulation.bare import bare, prefetch
from wardplan.simulation.compiled import helper, kernel, outlined, spliced

MINUTE = 60_000
HOUR = 60 * MINUTE
HORIZON = 2**39 - 2**37  # 13 years; an event's time and its op share 63 bits

# Kinds of step. The first three queue for a resource, and the last five only steer.
TASK, ROOM, CHECK, DELAY, END, FORK, MERGE, JOIN, VACATE = range(9)
# States of a job, which is an op of the trace as it is being run.
UNREACHED, WAITING, RUNNING, HOLDING, DONE, DROPPED, PAUSED = range(7)
# Fates of a patient.
INSIDE, FINISHED, GAVE_UP, TURNED_AWAY = range(4)
ORDINARY = 256
"""Added to the rank of every step that does not interrupt."""
OUT_OF_CHECKS = -1
"""Returned when the spare jobs for checks on those who wait ran out."""

_OP_BITS = 23
MOST_JOBS = 1 << _OP_BITS
_TIMER, _TIME_SHIFT = 1 << _OP_BITS, _OP_BITS + 1
_NOBODY, _NEVER = 0xFFFFFFFF, 2**63 - 1
_RANK_SHIFT, _NOT_RESUMED = 48, 1 << 47
_AHEAD = 256  # ops; waiting for a new job's memory would otherwise be the largest single cost
_CHECKS_END = 168 * HOUR  # after the last arrival, so that a deadlock cannot make work for ever


def _record(**fields: str) -> np.dtype[np.void]:
    """A record type, from the names of the fields of each numpy type."""
    return np.dtype([(name, code) for code, names in fields.items() for name in names.split()], align=True)


# The department. A pool's own fields are kept in the row of its first group.
STEP = _record(i8="every", u4="first_choice last_choice", u2="line rank", u1="kind team group pool")
LINE = _record(i8="groups best", u4="anchor")
GROUP = _record(
    i8="level free busy overtime waiting members", u2="first_line last_line", u1="pool", b1="hand_over"
)
# The trace.
PATIENT = _record(i8="arrival patience check", u8="key", u4="first_op", u2="kind check_step")
OP = _record(i8="work", u4="patient step")
# One stretch from empty. Patients and hours are counted from `*_from` up to `*_to`; hours after closing
# count too, as do all those of an open-ended span.
SPAN = _record(
    i8="first_patient last_patient count_from count_to first_hour hour_from hour_to closing", b1="open_ended"
)
# What a run keeps, and leaves behind for counting.
JOB = _record(i8="queued started ended work order", u4="next previous patient slot", u2="step", u1="group")
WATCH = _record(
    i8="waited since due", u4="queues check patience_slot check_slot", b1="seen placed seated armed"
)
RULES = _record(i8="waiting_room stretch_width", b1="longest_stay watching")
_CLOCK = _record(i8="now ticket seated spare inside checks_end", u8="slots taken vacated")


def new_clock() -> Any:
    return np.zeros(1, _CLOCK)


class _Run(NamedTuple):
    """Bare arrays, but for the single records `rules`, `clock` and `span`."""

    steps: Any
    choices: Any
    lines: Any
    groups: Any
    rules: Any
    patients: Any
    ops: Any
    stretched: Any
    jobs: Any
    states: Any
    watches: Any
    left: Any
    fates: Any
    events: Any
    free_slots: Any
    stack: Any
    clock: Any
    span: Any


# The calendar is a knock-out tournament: events[slots:2 * slots] are the entrants, each place above holds the
# earlier of its two children, and events[1] is next. It has no branch to mispredict, as a heap has.


@helper
def _enter(events: Any, at: Any, event: int) -> None:
    one = np.uint64(1)
    while at > one:
        events[at] = event
        event = min(event, events[at ^ one])
        at >>= one
    events[one] = event


@helper
def _schedule(run: _Run, event: int) -> Any:
    """Returns the event's slot."""
    clock = run.clock
    if clock.taken == clock.slots:
        clock.slots = _widen(run.events, run.free_slots, clock.slots)
    slot = run.free_slots[clock.taken]
    clock.taken += np.uint64(1)
    clock.vacated = 0
    _enter(run.events, clock.slots + slot, event)
    return slot


@helper
def _unschedule(run: _Run, slot: Any) -> None:
    """The places above the slot are put right later, as a new event most often takes it straight away."""
    clock = run.clock
    _replay_vacated(run)
    clock.taken -= np.uint64(1)
    run.free_slots[clock.taken], clock.vacated = slot, clock.slots + slot
    run.events[clock.vacated] = _NEVER


@helper
def _replay_vacated(run: _Run) -> None:
    if run.clock.vacated:
        _enter(run.events, run.clock.vacated, _NEVER)
        run.clock.vacated = 0


@outlined
def _widen(events: Any, free_slots: Any, before: Any) -> Any:
    slots = np.int64(before)
    for slot in range(slots):
        events[2 * slots + slot], events[3 * slots + slot] = events[slots + slot], _NEVER
        free_slots[slots + slot] = slots + slot
    for at in range(2 * slots - 1, 0, -1):
        events[at] = min(events[2 * at], events[2 * at + 1])
    return 2 * slots


# Lines: rings of jobs, in order of service. A spare job anchors each, so an empty line is no special case.


@helper
def _line_up(run: _Run, index: Any, step: Any, state: int) -> None:
    jobs, job = run.jobs, run.jobs[index]
    line = run.lines[step.line]
    after = line.anchor
    if (line.best != _NEVER) & (jobs[jobs[after].previous].order > job.order):
        after = _place_in(jobs, line.anchor, job.order)
    job.previous, job.next = jobs[after].previous, after
    jobs[job.previous].next = jobs[after].previous = index
    line.best = min(line.best, job.order)
    run.states[index] = state
    run.groups[step.pool].waiting += 1
    if run.rules.watching and step.kind != CHECK:
        _begin_wait(run, job.patient)


@helper
def _place_in(jobs: Any, anchor: Any, order: int) -> Any:
    """Which job follows one that does not go last. Searching from both ends keeps long queues cheap."""
    front, back = jobs[anchor].next, jobs[anchor].previous
    while True:
        if jobs[front].order > order:
            return front
        if jobs[back].order < order:
            return jobs[back].next
        front, back = jobs[front].next, jobs[back].previous


@helper
def _leave_line(run: _Run, index: Any) -> None:
    jobs, job = run.jobs, run.jobs[index]
    step = run.steps[job.step]
    line = run.lines[step.line]
    jobs[job.next].previous, jobs[job.previous].next = job.previous, job.next
    line.best = jobs[jobs[line.anchor].next].order
    run.groups[step.pool].waiting -= 1
    if run.rules.watching and step.kind != CHECK:
        watch = run.watches[job.patient]
        watch.queues -= 1
        if watch.queues == 0:
            watch.waited += run.clock.now - watch.since


@helper
def _take_turn(run: _Run, job: Any, step: Any) -> None:
    """Give a job its place in the order of service: by rank, then by when it or its patient came."""
    run.clock.ticket += 1
    turn = run.clock.ticket + (np.int64(job.patient) << _OP_BITS if run.rules.longest_stay else 0)
    job.order = np.int64(step.rank) << _RANK_SHIFT | _NOT_RESUMED | turn


# Starting and stopping work. Busy time is summed as (time stopped - time started) as it happens.


@helper
def _start(run: _Run, index: Any, step: Any, choice: int, resuming: bool) -> None:
    job, now, chosen = run.jobs[index], run.clock.now, run.choices[choice]
    group = run.groups[chosen]
    group.free -= step.team
    group.busy -= step.team * now
    if not resuming:
        job.started = now
        if run.rules.stretch_width and step.kind == TASK:
            job.work = run.stretched[index * run.rules.stretch_width + choice - step.first_choice]
    job.group, job.ended = chosen, (job.ended if resuming else job.work) + now
    run.states[index] = RUNNING
    job.slot = _schedule(run, job.ended << _TIME_SHIFT | index)
    if run.rules.watching and step.kind != CHECK:
        watch = run.watches[job.patient]
        watch.seen |= step.kind == TASK
        _unseat(run, watch)


@helper
def _release(run: _Run, job: Any) -> int:
    """Free a job's people or room. Returns the bit of their pool if anyone waits for it."""
    group, team, now = run.groups[job.group], np.int64(run.steps[job.step].team), run.clock.now
    group.overtime += min(team, max(-group.free, 0)) * now
    group.free += team
    group.busy += team * now
    return np.int64(run.groups[group.pool].waiting > 0) << group.pool


@helper
def _take_back(run: _Run, chosen: int, wanted: int, interrupting: bool) -> bool:
    """Pause the least urgent, latest-queued jobs of a group until `wanted` of its people are free.

    Jobs that end at this very instant are left to end. An interrupting task pauses nobody unless that is
    enough, and never pauses another of its kind. Returns whether it is enough.
    """
    while True:
        ending = yielding = 0
        worst: Any = (-1, -1, -1)
        for at in range(run.clock.slots, run.clock.slots + run.clock.slots):
            event = run.events[at]
            if event & _TIMER:  # as it is in an empty slot
                continue
            index = event & (MOST_JOBS - 1)
            job = run.jobs[index]
            step = run.steps[job.step]
            if step.kind == DELAY or job.group != chosen:
                continue
            if job.ended == run.clock.now:
                ending += step.team
            elif step.rank >= ORDINARY or not interrupting:
                yielding += step.team
                claim = (np.int64(step.rank), job.queued, index)
                if claim > worst:
                    worst = claim
        short = wanted - run.groups[chosen].free - ending
        if short <= 0 or yielding < short:
            return short <= 0
        job = run.jobs[worst[2]]
        _unschedule(run, job.slot)
        _release(run, job)
        job.ended -= run.clock.now  # what is left to do
        job.order &= ~_NOT_RESUMED
        _line_up(run, np.uint32(worst[2]), run.steps[job.step], PAUSED)


@helper
def _free_choice(run: _Run, step: Any, held: int) -> Any:
    """The first choice with enough people free, or -1."""
    fits = (run.groups[step.group].free >= step.team) & (held >> step.group & 1 == 0)
    choice = np.int64(step.first_choice)
    while choice + 1 < step.last_choice and not fits:
        choice += 1
        chosen = run.choices[choice]
        fits = (run.groups[chosen].free >= step.team) & (held >> chosen & 1 == 0)
    return choice if fits else -1


@helper
def _interrupt(run: _Run, step: Any, held: int) -> Any:
    for choice in range(step.first_choice, step.last_choice):
        chosen = run.choices[choice]
        if not held >> chosen & 1 and _take_back(run, chosen, step.team, True):
            return np.int64(choice) if run.groups[chosen].free >= step.team else -1
    return -1


@helper
def _ask(run: _Run, index: Any, step: Any, with_others: bool) -> int:
    """Start a new job at once if none could come before it, or else queue it. Returns the pools to serve."""
    choice = _free_choice(run, step, 0)
    if (choice >= 0) & (run.groups[step.pool].waiting == 0) & (not with_others):
        _start(run, index, step, choice, False)
        return 0
    _line_up(run, index, step, WAITING)
    return np.int64((choice >= 0) | (step.rank < ORDINARY)) << step.pool


@helper
def _serve(run: _Run, pool: Any) -> None:
    """Start waiting jobs, best first. One that cannot start holds the line of every group it asks for."""
    held: Any = np.int64(0)
    while (pool.waiting > 0) & (held != pool.members):
        best, found = _NEVER, np.uint16(0)
        for at in range(pool.first_line, pool.last_line):
            line = run.lines[at]
            if line.best < best and line.groups & ~held:
                best, found = line.best, np.uint16(at)
        if best == _NEVER:
            return
        index = run.jobs[run.lines[found].anchor].next
        step = run.steps[run.jobs[index].step]
        choice = _free_choice(run, step, held)
        if choice < 0 and step.rank < ORDINARY:
            choice = _interrupt(run, step, held)
        if choice < 0:
            held |= run.lines[found].groups
        else:
            _leave_line(run, index)
            _start(run, index, step, choice, run.states[index] == PAUSED)
            # Nobody behind an ordinary job can interrupt, so a full group need not be tried again.
            chosen = run.choices[choice]
            held |= np.int64((run.groups[chosen].free <= 0) & (step.rank >= ORDINARY)) << chosen


# A patient's way through the department.


@helper
def _advance(run: _Run, index: Any) -> int:
    """Move a patient on from op `index` until every branch waits or works. Returns the pools to serve."""
    pools, forks, forked, now = 0, 0, False, run.clock.now
    while True:
        op, job = run.ops[index], run.jobs[index]
        prefetch(run.ops[index + _AHEAD])
        prefetch(run.jobs[index + _AHEAD])
        step = run.steps[op.step]
        if step.kind <= DELAY:
            job.step, job.patient, job.queued, job.work = op.step, op.patient, now, op.work
            _take_turn(run, job, step)
            if step.kind == DELAY:
                job.started, job.ended = now, now + op.work
                run.states[index] = RUNNING
                job.slot = _schedule(run, job.ended << _TIME_SHIFT | index)
            else:
                pools |= _ask(run, index, step, forked)
        elif step.kind == END:
            pools |= _depart(run, op.patient, FINISHED)
        elif step.kind == MERGE:
            index = np.uint32(op.work)
            continue
        elif step.kind == JOIN and run.states[index] == UNREACHED:
            run.states[index] = DONE  # the first of its two branches
        else:
            if step.kind == FORK:
                run.stack[forks], forks, forked = op.work, forks + 1, True
            elif step.kind == VACATE:
                run.jobs[op.work].ended, run.states[op.work] = now, DONE
                pools |= _release(run, run.jobs[op.work])
            index = np.uint32(index + 1)
            continue
        if forks == 0:
            return pools
        forks -= 1
        index = run.stack[forks]


@helper
def _depart(run: _Run, patient: Any, fate: int) -> int:
    """A check that has not begun is no longer needed. Returns the pools to serve."""
    run.left[patient], run.fates[patient] = run.clock.now, fate
    run.clock.inside -= (run.span.count_from <= patient) & (patient < run.span.count_to)
    if not run.rules.watching:
        return 0
    check = run.watches[patient].check
    if check == _NOBODY or run.states[check] != WAITING:
        return 0
    _leave_line(run, check)
    run.states[check] = DROPPED
    return 1 << run.steps[run.jobs[check].step].pool


@helper
def _walk_out(run: _Run, patient: Any, fate: int) -> int:
    """Take an unseen patient out of every queue and room. Returns the pools to serve."""
    pools, index = 0, run.patients[patient].first_op
    while run.steps[run.ops[index].step].kind != END:
        job, state = run.jobs[index], run.states[index]
        kind = run.steps[run.ops[index].step].kind
        if kind <= DELAY and state in (WAITING, RUNNING, HOLDING):
            if state == WAITING:
                _leave_line(run, index)
                pools |= 1 << run.steps[job.step].pool
            elif kind == ROOM:
                pools |= _release(run, job)
            job.ended, run.states[index] = run.clock.now, DONE if state == HOLDING else DROPPED
        index = np.uint32(index + 1)
    _unseat(run, run.watches[patient])
    return pools | _depart(run, patient, fate)


@helper
def _unseat(run: _Run, watch: Any) -> None:
    run.clock.seated -= watch.seated
    watch.seated, watch.placed = False, True


@helper
def _finds_no_seat(run: _Run, patient: Any) -> bool:
    """Seat a patient who has just begun to wait for their first task or room, if a seat is free."""
    watch = run.watches[patient]
    if watch.placed or watch.seated or watch.queues == 0:
        return False
    watch.seated = run.clock.seated < run.rules.waiting_room
    run.clock.seated += watch.seated
    return not watch.seated


@helper
def _begin_wait(run: _Run, patient: Any) -> None:
    watch = run.watches[patient]
    watch.queues += 1
    if watch.queues == 1:
        watch.since = run.clock.now
        _arm_check(run, patient)


@helper
def _waited(run: _Run, watch: Any) -> int:
    return watch.waited + (run.clock.now - watch.since if watch.queues else 0)


@helper
def _arm_check(run: _Run, patient: Any) -> None:
    """A patient has one timer, which runs only while they wait with no check outstanding."""
    watch, now = run.watches[patient], run.clock.now
    idle = not watch.armed and watch.check == _NOBODY and watch.queues > 0
    if idle and run.patients[patient].check >= 0 and now < run.clock.checks_end:
        due = now + watch.due - _waited(run, watch)
        watch.armed, watch.check_slot = True, _schedule(run, due << _TIME_SHIFT | _TIMER | 2 * patient + 1)


@helper
def _check_due(run: _Run, patient: Any) -> int:
    """The timer rings early for a patient who stopped waiting for a while. Returns the pools to serve."""
    watch, clock, drawn = run.watches[patient], run.clock, run.patients[patient]
    watch.armed = False
    if watch.queues == 0 or _waited(run, watch) < watch.due:
        _arm_check(run, patient)
        return 0
    watch.check, job, step = clock.spare, run.jobs[clock.spare], run.steps[drawn.check_step]
    job.step, job.patient, job.queued, job.work = drawn.check_step, patient, clock.now, drawn.check
    _take_turn(run, job, step)
    _line_up(run, watch.check, step, WAITING)
    clock.spare += 1
    return 1 << step.pool


@helper
def _check_done(run: _Run, job: Any) -> None:
    """Any checks that fell due meanwhile are skipped."""
    watch, every = run.watches[job.patient], run.steps[job.step].every
    watch.check = _NOBODY
    watch.due = max(watch.due + every, (_waited(run, watch) + every - 1) // every * every)
    _arm_check(run, job.patient)


@helper
def _ring(run: _Run, timer: int) -> int:
    """A patient's patience is their even timer, and their next check the odd one."""
    patient = timer >> 1
    watch = run.watches[patient]
    _unschedule(run, watch.check_slot if timer & 1 else watch.patience_slot)
    if timer & 1:
        return _check_due(run, patient)
    return _walk_out(run, patient, GAVE_UP) if run.fates[patient] == INSIDE and not watch.seen else 0


@helper
def _admit(run: _Run, patient: int) -> None:
    drawn, watch = run.patients[patient], run.watches[patient]
    watch.waited, watch.queues, watch.check = 0, 0, _NOBODY
    watch.seen = watch.placed = watch.seated = watch.armed = False
    watch.due = run.steps[drawn.check_step].every
    if drawn.patience >= 0:
        limit = run.clock.now + drawn.patience
        watch.patience_slot = _schedule(run, limit << _TIME_SHIFT | _TIMER | 2 * patient)


# Hours.


@helper
def _close_hour(run: _Run, hour: int, worked: Any) -> None:
    """Add what was worked since `hour` began to `worked[busy | overtime | on duty, hour, group]`."""
    now, span = run.clock.now, run.span
    column, elapsed = min(hour, span.closing - 1) % worked.shape[1], now - hour * HOUR
    for index in range(worked.shape[2]):
        group = run.groups[index]
        busy, extra = (group.level - group.free) * now, max(-group.free, 0) * now
        if span.open_ended or hour >= span.closing or span.hour_from <= hour < span.hour_to:
            worked[0, column, index] += group.busy + busy
            worked[1, column, index] += group.overtime + extra
            worked[1 if hour >= span.closing else 2, column, index] += group.level * elapsed
        group.busy, group.overtime = -busy, -extra


@helper
def _open_hour(run: _Run, hour: int, levels: Any) -> int:
    pools, row = 0, levels[min(hour, run.span.closing - 1) % len(levels)]
    for index in range(len(row)):
        group = run.groups[index]
        change = row[index] - group.level
        if change:
            group.level, group.free = row[index], group.free + change
            group.overtime = min(group.free, 0) * run.clock.now
            if group.hand_over and group.free < 0:
                _take_back(run, index, 0, False)
            pools |= 1 << group.pool
    return pools


@helper
def _empty(run: _Run, lines: Any, groups: Any, first_anchor: int) -> None:
    span, clock = run.span, run.clock
    for index, line in enumerate(lines):
        anchor = run.jobs[first_anchor + index]
        line.anchor = anchor.next = anchor.previous = first_anchor + index
        line.best = anchor.order = _NEVER
    for group in groups:
        group.level = group.free = group.busy = group.overtime = group.waiting = 0
    run.events[1], run.free_slots[0], clock.slots, clock.taken = _NEVER, 0, 1, 0
    clock.now, clock.seated, clock.vacated = span.first_hour * HOUR, 0, 0
    clock.inside = span.count_to - span.count_from
    clock.checks_end = _CHECKS_END + (run.patients[span.last_patient - 1].arrival if clock.inside else 0)


@spliced
def _run_span(run: _Run, levels: Any, worked: Any, first_anchor: int) -> bool:
    span, clock = run.span, run.clock
    hour, arriving, idle_hours = span.first_hour, span.first_patient, 0
    pools = _open_hour(run, hour, levels)
    concerned: Any = np.int64(-1)
    while True:
        while pools:
            _serve(run, run.groups[trailing_zeros(pools)])
            pools &= pools - 1
        if run.rules.watching:
            if clock.spare == first_anchor:
                return False
            if concerned >= 0 and _finds_no_seat(run, concerned):
                pools, concerned = _walk_out(run, concerned, TURNED_AWAY), -1
                continue
            concerned = -1
        if clock.inside == 0 and clock.now >= span.hour_to * HOUR:
            break

        _replay_vacated(run)
        event, boundary = run.events[1], (hour + 1) * HOUR
        arrival = run.patients[arriving].arrival if arriving < span.last_patient else _NEVER
        arrival = max(arrival, clock.now)  # those who come before opening wait outside
        if boundary <= min(event >> _TIME_SHIFT, arrival):
            idle_hours = (
                idle_hours + 1 if event == _NEVER and arrival == _NEVER and hour >= span.hour_to else 0
            )
            if idle_hours > len(levels) or boundary > HORIZON:
                break  # whoever is still inside will never leave
            clock.now = boundary
            _close_hour(run, hour, worked)
            hour += 1
            pools = _open_hour(run, hour, levels)
            continue
        if arrival < event >> _TIME_SHIFT:
            clock.now, concerned = arrival, arriving
            following = run.patients[arriving].first_op
            if run.rules.watching:
                _admit(run, arriving)
            arriving += 1
        else:
            clock.now, index, idle_hours = event >> _TIME_SHIFT, event & (MOST_JOBS - 1), 0
            if event & _TIMER:
                pools = _ring(run, index)
                continue
            job = run.jobs[index]
            _unschedule(run, job.slot)
            kind = run.steps[job.step].kind
            if run.states[index] == DROPPED:
                continue
            run.states[index] = HOLDING if kind == ROOM else DONE
            if kind in (TASK, CHECK):
                pools = _release(run, job)
            if kind == CHECK:
                _check_done(run, job)
                continue
            concerned, following = np.int64(job.patient), np.uint32(index + 1)
        pools |= _advance(run, following)
    _close_hour(run, hour, worked)
    return True


@kernel
def run_trace(
    steps: Any, choices: Any, lines: Any, groups: Any, rules: Any,
    patients: Any, ops: Any, stretched: Any, spans: Any, levels: Any,
    jobs: Any, states: Any, watches: Any, left: Any, fates: Any, worked: Any,
    events: Any, free_slots: Any, stack: Any, clock: Any,
) -> int:  # fmt: skip
    """Run each span from empty, with `levels[hour, resource]` on duty. Returns the number of jobs used.

    The third row of arguments is filled in: `states`, `fates` and `worked` must start as zeros. `left`
    holds the end of the run for a patient who is still inside. `jobs` has one for each op, then at least one
    spare, then one for each line.
    """
    clock[0].ticket, clock[0].spare, first_anchor = 0, len(ops), len(jobs) - len(lines)
    for span in spans:
        run = _Run(
            bare(steps), bare(choices), bare(lines), bare(groups), rules[0],
            bare(patients), bare(ops), bare(stretched),
            bare(jobs), bare(states), bare(watches), bare(left), bare(fates),
            bare(events), bare(free_slots), bare(stack), clock[0], span,
        )  # fmt: skip
        _empty(run, lines, groups, first_anchor)
        if not _run_span(run, levels, worked, first_anchor):
            return OUT_OF_CHECKS
        for patient in range(span.first_patient, span.last_patient):
            if fates[patient] == INSIDE:
                left[patient] = clock[0].now
    return clock[0].spare
