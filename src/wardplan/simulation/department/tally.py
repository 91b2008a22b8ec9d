"""Counting what happened in a run. Sums are kept in ticks, by hour of the cycle."""

from typing import Any

import numpy as np

from wardplan.simulation.compiled import helper, kernel
from wardplan.simulation.department.kernel import (
    DELAY,
    DONE,
    DROPPED,
    FINISHED,
    HOUR,
    INSIDE,
    MINUTE,
    UNREACHED,
    WAITING,
)

# The last axis of `judge`'s counts.
JUDGED, MISSED, NEARLY_MISSED = range(3)
# The last axis of counts for patients: one place for each fate, then these.
STAYED, WITHIN = 4, 5
# The last axis of counts for steps.
REACHED, DELAYED, WAITED, WORK = range(4)

_BLUR = 0.2  # of a target's limit, on each side
_BINS_AN_OCTAVE = 32
STAY_BINS = 30 * _BINS_AN_OCTAVE
_SHORTEST = 1024.0


def stay_edges() -> Any:
    """The minutes at which each bin of `count_patients` starts: even steps within each doubling."""
    octave, part = np.divmod(np.arange(STAY_BINS + 1), _BINS_AN_OCTAVE)
    return (2.0**octave * (1 + part / _BINS_AN_OCTAVE) - 1) * _SHORTEST / MINUTE


@helper
def _hour(ticks: int, cycle: int) -> Any:
    hour = np.uint64(ticks) // np.uint64(HOUR)
    return hour % np.uint64(24) if cycle == 24 else hour % np.uint64(168)


@helper
def _add(counts: Any, taken: float, limit: int) -> None:
    counts[JUDGED] += 1
    counts[MISSED] += taken > limit
    counts[NEARLY_MISSED] += min(max(0.5 + (taken - limit - 0.5) / (2 * _BLUR * limit + 1), 0.0), 1.0)


@kernel
def judge(
    counts: Any, limit: int, kinds: Any, steps: Any, first: int, last: int,
    patients: Any, ops: Any, jobs: Any, states: Any, left: Any, fates: Any,
) -> None:  # fmt: skip
    """Add to `counts[hour of arrival]` for one target: on waits for `steps`, or on stays if that is empty.

    NEARLY_MISSED rises smoothly through the limit, so it tells two rotas apart with less noise.
    """
    for index in range(first, last):
        patient = patients[index]
        if not kinds[patient.kind]:
            continue
        row = counts[_hour(patient.arrival, len(counts))]
        if len(steps) == 0:
            _add(row, left[index] - patient.arrival if fates[index] == FINISHED else np.inf, limit)
            continue
        at = np.int64(patient.first_op)
        while at < len(ops) and ops[at].patient == index:
            if steps[ops[at].step]:
                if states[at] in (UNREACHED, WAITING, DROPPED):
                    _add(row, np.inf, limit)
                    break
                _add(row, jobs[at].started - jobs[at].queued, limit)
            at += 1


@kernel
def count_stays(stays: Any, spans: Any, patients: Any, left: Any) -> int:
    """Add everyone's time inside to `stays[hour of arrival]`. Returns the rise in the number inside."""
    rise: Any = 0
    for span in spans:
        start, end = span.hour_from * HOUR, span.hour_to * HOUR
        for index in range(span.first_patient, span.count_to):
            rise += np.int64(left[index] >= end)
            if index < span.count_from:
                rise -= np.int64(left[index] >= start)
            else:
                stays[_hour(patients[index].arrival, len(stays))] += left[index] - patients[index].arrival
    return rise


@kernel
def count_patients(
    counts: Any,
    bins: Any,
    presence: Any,
    limit: int,
    first: int,
    last: int,
    patients: Any,
    left: Any,
    fates: Any,
) -> None:
    """Add to `counts[hour of arrival, type]` and the histogram of stays, which leave out the unseen.

    `presence[hour]` gets the change in the number inside, and the part-hours to correct it by; its last
    row gets the whole time inside.
    """
    cycle = len(counts)
    for index in range(first, last):
        patient, fate = patients[index], fates[index]
        stay, came, went = (
            left[index] - patient.arrival,
            _hour(patient.arrival, cycle),
            _hour(left[index], cycle),
        )
        row = counts[came, patient.kind]
        row[fate] += 1
        if fate <= FINISHED:
            row[STAYED] += stay
            row[WITHIN] += stay <= limit and fate == FINISHED
            # A float's exponent and leading bits are a logarithm that costs nothing.
            bits = np.float64(1 + stay / _SHORTEST).view(np.uint64)
            bins[(bits >> np.uint64(47)) - np.uint64(1023 * _BINS_AN_OCTAVE)] += 1
        presence[came, 0] += 1
        presence[went, 0] -= 1
        presence[came, 1] -= np.uint64(patient.arrival) % np.uint64(HOUR)
        presence[went, 1] += np.uint64(left[index]) % np.uint64(HOUR)
        presence[cycle, 1] += stay


@kernel
def count_steps(
    counts: Any, late: Any, limit: int, first: int, last: int, used: int,
    steps: Any, patients: Any, ops: Any, jobs: Any, states: Any, left: Any, fates: Any,
) -> None:  # fmt: skip
    """Add to `counts[hour of queueing, step]`, and to `late[step, waiting | busy]` for stays over `limit`.

    A wait that never ends counts up to the end of the run. One that is given up does not count.
    """
    cycle = len(counts)
    for at in range(patients[first].first_op if first < last else used, used):
        state = states[at]
        if state in (UNREACHED, DROPPED) or (at < len(ops) and steps[ops[at].step].kind > DELAY):
            continue
        job = jobs[at]
        index = job.patient
        if not first <= index < last or (state == WAITING and at >= len(ops)):
            continue
        wait = (left[index] if state == WAITING else job.started) - job.queued
        row = counts[_hour(job.queued, cycle), job.step]
        row[REACHED] += 1
        row[DELAYED] += wait > 0
        row[WAITED] += wait
        row[WORK] += job.work
        if fates[index] == INSIDE or left[index] - patients[index].arrival > limit:
            late[job.step, 0] += job.ended - job.queued - job.work if state == DONE and job.work else wait
            late[job.step, 1] += job.work if state == DONE else 0
