"""Counting what happened in a run. Sums are kept in ticks, by hour of the cycle.

`run` is a `Runner`'s history.
"""

from typing import Any

import numpy as np

from wardplan.simulation.compiled import helper, kernel
from wardplan.simulation.department.kernel.layout import (
    DELAY,
    DONE,
    DROPPED,
    END,
    FINISHED,
    FORK,
    HOUR,
    INSIDE,
    MINUTE,
    NEVER,
    UNREACHED,
    WAITING,
)

# The last axis of a target's counts.
JUDGED, MISSED, NEARLY_MISSED = range(3)
# The last axis of counts for patients: one place for each fate, then these.
STAYED, WITHIN, SEEN, UNTIL_SEEN = range(4, 8)
# The last axis of counts for steps.
REACHED, DELAYED, WAITED, WORK = range(4)

BLUR = 0.2  # of a target's limit, on each side
_BINS_AN_OCTAVE = 32
STAY_BINS = 30 * _BINS_AN_OCTAVE
_SHORTEST = 1024.0


def stay_edges() -> Any:
    """The minutes at which each bin of `count_patients` starts: even steps within each doubling."""
    octave, part = np.divmod(np.arange(STAY_BINS + 1), _BINS_AN_OCTAVE)
    return (2.0**octave * (1 + part / _BINS_AN_OCTAVE) - 1) * _SHORTEST / MINUTE


@helper
def _hour(ticks: int, cycle: int) -> int:
    hour = np.uint64(ticks) // np.uint64(HOUR)
    return np.int64(hour % np.uint64(24) if cycle == 24 else hour % np.uint64(168))


@helper
def _has_started(state: int) -> bool:
    return (state != UNREACHED) & (state != WAITING) & (state != DROPPED)


@helper
def _add(counts: Any, hour: int, taken: int, limit: int) -> None:
    nearly = 0.5 + (taken - limit - 0.5) / (2 * BLUR * limit + 1)
    counts[hour, JUDGED] += 1
    counts[hour, MISSED] += taken > limit
    counts[hour, NEARLY_MISSED] += 0.0 if nearly < 0 else 1.0 if nearly > 1 else nearly


@kernel
def judge_stays(run: Any, counts: Any, limit: int, kinds: Any, first: int, last: int) -> None:
    """Add to `counts[hour of arrival]` for one target.

    NEARLY_MISSED rises smoothly through the limit, so it tells two rotas apart with less noise.
    """
    for index in range(first, last):
        patient = run.patients[index]
        if kinds[patient.kind]:
            stay = run.left[index] - patient.arrival if run.fates[index] == FINISHED else NEVER
            _add(counts, _hour(patient.arrival, run.rules.cycle), stay, limit)


@kernel
def judge_waits(
    run: Any, counts: Any, limit: int, kinds: Any, first: int, last: int, steps: Any, from_door: bool
) -> None:
    """As `judge_stays`, for each wait for any of `steps`, or for the time from the door to the first."""
    for index in range(first, last):
        patient = run.patients[index]
        at, hour = patient.first_op + 0, _hour(patient.arrival, run.rules.cycle)
        while kinds[patient.kind] and run.steps[run.ops[at].step].kind != END:
            if steps[run.ops[at].step]:
                started = _has_started(run.states[at])
                since = (
                    patient.arrival
                    if from_door
                    else run.jobs[run.entered[at] if run.rules.rooms else at].queued
                )
                _add(counts, hour, run.jobs[at].started - since if started else NEVER, limit)
                if from_door or not started:
                    break
            at += 1


@kernel
def count_stays(run: Any, stays: Any) -> int:
    """Add everyone's time inside to `stays[hour of arrival]`. Returns the rise in the number inside."""
    rise = 0
    for at in range(run.rules.spans):
        span = run.spans[at]
        for index in range(span.first_patient, span.count_to):
            arrival, left = run.patients[index].arrival, run.left[index]
            rise += left >= span.hour_to * HOUR
            if index < span.count_from:
                rise -= left >= span.hour_from * HOUR
            else:
                stays[_hour(arrival, run.rules.cycle)] += left - arrival
    return rise


@kernel
def find_seen(run: Any, seen: Any) -> None:
    """Fill `seen` with the first start of a task that counts as being seen, or -1."""
    for index in range(len(seen)):
        patient = run.patients[index]
        at, first, forked = patient.first_op + 0, NEVER, False
        while run.steps[run.ops[at].step].kind != END:
            step = run.steps[run.ops[at].step]
            forked |= step.kind == FORK
            if step.sees >= patient.sees:
                if _has_started(run.states[at]) and run.jobs[at].started < first:
                    first = run.jobs[at].started
                if not forked:
                    break
            at += 1
        seen[index] = -1 if first == NEVER else first


@kernel
def count_patients(
    run: Any, counts: Any, bins: Any, presence: Any, seen: Any, limit: int, first: int, last: int
) -> None:
    """Add to `counts[hour of arrival, type]` and the histogram of stays, which leave out the unseen.

    `presence[hour]` gets the change in the number inside, and the part-hours to correct it by; its last
    row gets the whole time inside.
    """
    cycle, inside = run.rules.cycle, 0.0
    for index in range(first, last):
        arrival, left, fate = run.patients[index].arrival, run.left[index], run.fates[index]
        stay, came, went = left - arrival, _hour(arrival, cycle), _hour(left, cycle)
        row = counts[came, run.patients[index].kind]
        row[fate] += 1
        if fate <= FINISHED:
            row[STAYED] += stay
            row[WITHIN] += (stay <= limit) & (fate == FINISHED)
            # A float's exponent and leading bits are a logarithm that costs nothing.
            bins[(np.float64(1 + stay / _SHORTEST).view(np.int64) >> 47) - 1023 * _BINS_AN_OCTAVE] += 1
        if seen[index] >= 0:
            row[SEEN] += 1
            row[UNTIL_SEEN] += seen[index] - arrival
        presence[came, 0] += 1
        presence[went, 0] -= 1
        presence[came, 1] -= arrival % HOUR
        presence[went, 1] += left % HOUR
        inside += stay
    presence[cycle, 1] += inside


@kernel
def count_steps(
    run: Any, counts: Any, late: Any, rooms: Any, limit: int, first: int, last: int, used: int
) -> None:
    """Add to `counts[hour of queueing, step]`, and to `late[step, waiting | busy]` for stays over `limit`.

    A wait that never ends counts up to the end of the run. One that is given up does not count.
    `rooms[step]` gets what the wait for the room that a step is the first in adds to its own.
    """
    ops = run.rules.ops
    for at in range(run.patients[first].first_op + 0 if first < last else used, used):
        state, job = run.states[at], run.jobs[at]
        if (state == UNREACHED) | (state == DROPPED) or (
            at < ops and run.steps[run.ops[at].step].kind > DELAY
        ):
            continue
        index = job.patient
        if (index < first) | (index >= last) | ((state == WAITING) & (at >= ops)):
            continue
        wait = (run.left[index] if state == WAITING else job.started) - job.queued
        row = counts[_hour(job.queued, run.rules.cycle), job.step]
        row[REACHED] += 1
        row[DELAYED] += wait > 0
        row[WAITED] += wait
        row[WORK] += job.work
        if run.rules.rooms and at < ops:
            outside = job.queued - run.jobs[run.entered[at]].queued
            rooms[job.step, DELAYED] += (outside > 0) & (wait == 0)
            rooms[job.step, WAITED] += outside
        if (run.fates[index] == INSIDE) | (run.left[index] - run.patients[index].arrival > limit):
            late[job.step, 0] += job.ended - job.queued - job.work if state == DONE and job.work else wait
            late[job.step, 1] += job.work if state == DONE else 0
