"""Counting what happened in a run. Sums are kept in ticks, by hour of the cycle.

`run` is a `Runner`'s history.
"""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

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
from wardplan.simulation.intrinsics import least, prefetch
from wardplan.theory.arrays import Ints

# The last axis of a target's counts.
JUDGED, MISSED, NEARLY_MISSED = range(3)
# The last axis of counts for patients: one place for each fate, then these.
STAYED, WITHIN, SEEN, UNTIL_SEEN = range(4, 8)
# The last axis of counts for steps.
REACHED, DELAYED, WAITED, WORK = range(4)
_FOR_PATIENTS, _FOR_STEPS = 8, 4

BLUR = 0.2  # of a target's limit, on each side
_AHEAD = 64  # jobs
_BIN_BITS, _SHORTEST_BITS = 5, 10
_BINS_AN_OCTAVE, _SHORTEST = 1 << _BIN_BITS, 1 << _SHORTEST_BITS
STAY_BINS = 30 * _BINS_AN_OCTAVE


def stay_edges() -> Any:
    """The minutes at which each bin of stays starts: even steps within each doubling."""
    octave, part = np.divmod(np.arange(STAY_BINS + 1), _BINS_AN_OCTAVE)
    return (2.0**octave * (1 + part / _BINS_AN_OCTAVE) - 1) * _SHORTEST / MINUTE


@helper
def _bin(stay: int) -> int:
    """A number's length and leading bits are a logarithm that costs nothing."""
    length = 64 - leading_zeros(stay + _SHORTEST)
    return (length - _SHORTEST_BITS - 2) * _BINS_AN_OCTAVE + (stay + _SHORTEST >> length - 1 - _BIN_BITS)


@helper
def _into_hour(ticks: int) -> Any:
    return np.int64(np.uint64(ticks) % np.uint64(HOUR))


@helper
def _hour(ticks: int, cycle: int) -> Any:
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
        while kinds[patient.kind] and run.ops[at].kind != END:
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


@helper
def _seen_at(run: Any, patient: Any) -> int:
    """The first start of a task that counts as being seen, or -1."""
    at, first, forked = patient.first_op + 0, NEVER, False
    while run.ops[at].kind != END:
        forked |= run.ops[at].kind == FORK
        if run.steps[run.ops[at].step].sees >= patient.sees:
            first = least(first, run.jobs[at].started) if _has_started(run.states[at]) else first
            if not forked:
                break
        at += 1
    return -1 if first == NEVER else first


@kernel
def find_seen(run: Any, seen: Any) -> None:
    for index in range(len(seen)):
        seen[index] = _seen_at(run, run.patients[index])


def new_sums(cycle: int, types: int, steps: int) -> dict[str, Ints]:
    """What `count_all` adds to.

    `people[hour of arrival, type]` and the histogram of stays in `bins` leave the unseen out of stays.
    `presence[hour]` has the change in the number inside, and the part-hours to correct it by; its last row
    has the whole time inside. `work[hour of queueing, step]` has the waits, to which `rooms[step]` adds
    those for the room that a step is the first in. `late[step, waiting | busy]` is for stays over the limit.
    """
    shapes = {
        "people": (cycle, types, _FOR_PATIENTS),
        "bins": (STAY_BINS,),
        "presence": (cycle + 1, 2),
        "work": (cycle, steps, _FOR_STEPS),
        "rooms": (steps, _FOR_STEPS),
        "late": (steps, 2),
    }
    return {name: np.zeros(shape, np.int64) for name, shape in shapes.items()}


@kernel
def count_all(
    run: Any, sums: Any, limit: int, first: int, last: int, used: int, types: int, steps: int
) -> None:
    """Add the patients from `first` up to `last` to a bundle of sums. Checks are the last jobs `used`."""
    for index in range(first, last):
        patient = run.patients[index]
        _count_patient(run, sums, limit, index, types)
        at, late = patient.first_op + 0, _is_late(run, index, limit)
        while run.ops[at].kind != END:
            prefetch(run.jobs[at + _AHEAD])
            if run.ops[at].kind <= DELAY:
                _count_job(run, sums, at, late, steps)
            at += 1
    for at in range(run.rules.ops, used):
        index = run.jobs[at].patient
        if (first <= index) & (index < last) & (run.states[at] != WAITING):
            _count_job(run, sums, at, _is_late(run, index, limit), steps)


@helper
def _is_late(run: Any, index: int, limit: int) -> bool:
    return (run.fates[index] == INSIDE) | (run.left[index] - run.patients[index].arrival > limit)


@helper
def _count_patient(run: Any, sums: Any, limit: int, index: int, types: int) -> None:
    patient, left, fate, cycle = run.patients[index], run.left[index], run.fates[index], run.rules.cycle
    arrival, seen = patient.arrival, _seen_at(run, patient)
    stay, came, went = left - arrival, _hour(arrival, cycle), _hour(left, cycle)
    row = (came * types + patient.kind) * _FOR_PATIENTS
    sums.people[row + fate] += 1
    if fate <= FINISHED:
        sums.people[row + STAYED] += stay
        sums.people[row + WITHIN] += (stay <= limit) & (fate == FINISHED)
        sums.bins[_bin(stay)] += 1
    if seen >= 0:
        sums.people[row + SEEN] += 1
        sums.people[row + UNTIL_SEEN] += seen - arrival
    sums.presence[2 * came] += 1
    sums.presence[2 * went] -= 1
    sums.presence[2 * came + 1] -= _into_hour(arrival)
    sums.presence[2 * went + 1] += _into_hour(left)
    sums.presence[2 * cycle + 1] += stay


@helper
def _count_job(run: Any, sums: Any, at: int, late: bool, steps: int) -> None:
    """A wait that never ends counts up to the end of the run. One that is given up does not count."""
    state, job = run.states[at], run.jobs[at]
    if (state == UNREACHED) | (state == DROPPED):
        return
    step, queued, work = job.step, job.queued, job.work
    wait = (run.left[job.patient] if state == WAITING else job.started) - queued
    row = (_hour(queued, run.rules.cycle) * steps + step) * _FOR_STEPS
    sums.work[row + REACHED] += 1
    sums.work[row + DELAYED] += wait > 0
    sums.work[row + WAITED] += wait
    sums.work[row + WORK] += work
    if run.rules.rooms and at < run.rules.ops:
        outside = queued - run.jobs[run.entered[at]].queued
        sums.rooms[step * _FOR_STEPS + DELAYED] += (outside > 0) & (wait == 0)
        sums.rooms[step * _FOR_STEPS + WAITED] += outside
    if late:
        sums.late[2 * step] += job.ended - queued - work if (state == DONE) & (work > 0) else wait
        sums.late[2 * step + 1] += work * (state == DONE)
