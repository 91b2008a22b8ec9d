"""A compiled search for the few shift patterns that follow hourly needs best.

A plan has some slots, each with a pattern and a count for each day. The search kicks a few slots, descends
to a local best, and keeps or drops the result as annealing does. `costs[period, people]` is convex in people.
"""

from typing import Any, NamedTuple

import numpy as np

from wardplan.simulation.compiled import helper, kernel, outlined
from wardplan.theory.arrays import Flags, Floats, Ints

_BETTER = 1e-9
_PASSES = 12
_RESTARTS = 6
_COUNTS_TRIED = 12


class _Task(NamedTuple):
    costs: Floats
    starts: Ints
    lengths: Ints
    fees: Floats
    usable: Flags
    per_day: int
    stride: int
    """The step between the counts that are tried for a new pattern."""


class _Plan(NamedTuple):
    patterns: Ints
    counts: Ints
    levels: Ints


class _Scratch(NamedTuple):
    running: Floats
    gains: Floats
    counts: Ints


def search(
    costs: Floats,
    allowed: Ints,
    usable: Flags,
    fees: Floats,
    slots: int,
    *,
    peak: int,
    heat: float,
    rounds: int,
) -> Ints:
    """People for each day and each allowed (start, length) that is `usable[day, pattern]`.

    Using a pattern at all costs its fee. `peak` is the largest need, and `heat` the size of a setback that
    is readily accepted at first.
    """
    periods, days = len(costs), len(usable)
    starts, lengths, per_day = allowed[:, 0].copy(), allowed[:, 1].copy(), periods // days
    task = _Task(costs, starts, lengths, fees, usable.copy(), per_day, -(-peak // _COUNTS_TRIED) or 1)
    trial, held, best = (
        _Plan(np.zeros(slots, np.int64), np.zeros((slots, days), np.int64), np.zeros(periods, np.int64))
        for _ in range(3)
    )
    shape = (days, len(allowed))
    scratch = _Scratch(np.zeros(periods + per_day + 1), np.zeros(shape), np.zeros(shape, np.int64))
    _anneal(task, trial, held, best, scratch, np.random.default_rng(0).random((rounds, 6)), peak, heat)
    people = np.zeros(shape, np.int64)
    np.add.at(people.T, best.patterns, best.counts)
    return people


@helper
def _cost(task: Any, period: int, people: int) -> float:
    return task.costs[np.uint32(period), np.uint32(min(people, task.costs.shape[1] - 1))]


@helper
def _wrapped(plan: Any, period: int) -> int:
    return period - len(plan.levels) if period >= len(plan.levels) else period


@outlined
def _change(task: Any, plan: Any, slot: int, day: int, people: int) -> float:
    """Add people to one shift, and give the change in cost."""
    pattern, change = plan.patterns[slot], 0.0
    first = task.per_day * day + task.starts[pattern]
    plan.counts[slot, day] += people
    for later in range(first, first + task.lengths[pattern]):
        period = _wrapped(plan, later)
        level = plan.levels[np.uint32(period)]
        change += _cost(task, period, level + people) - _cost(task, period, level)
        plan.levels[np.uint32(period)] = level + people
    return change


@outlined
def _empty(task: Any, plan: Any, slot: int) -> None:
    for day in range(plan.counts.shape[1]):
        _change(task, plan, slot, day, -plan.counts[slot, day])


@outlined
def _total(task: Any, plan: Any) -> float:
    total = 0.0
    for period in range(len(plan.levels)):
        total += _cost(task, period, plan.levels[period])
    for slot in range(len(plan.patterns)):
        people = 0
        for day in range(plan.counts.shape[1]):
            people += plan.counts[slot, day]
        total += task.fees[plan.patterns[slot]] if people else 0.0
    return total


@outlined
def _refill(task: Any, plan: Any, slot: int, scratch: Any) -> None:
    """Give a slot the best pattern and counts, with the other slots as they are."""
    _empty(task, plan, slot)
    running, gains, counts = scratch
    days, patterns = gains.shape
    for day in range(days):
        for pattern in range(patterns):
            gains[day, pattern], counts[day, pattern] = 0.0, 0
    people, improving = 0, True
    while improving:
        people, improving = people + task.stride, False
        for later in range(len(running) - 1):
            period = _wrapped(plan, later)
            level = plan.levels[np.uint32(period)]
            running[later + 1] = (
                running[later] + _cost(task, period, level) - _cost(task, period, level + people)
            )
        for day in range(days):
            for pattern in range(patterns):
                first = task.per_day * day + task.starts[pattern]
                gain = running[np.uint32(first + task.lengths[pattern])] - running[np.uint32(first)]
                if gain > gains[day, pattern] + _BETTER and task.usable[day, pattern]:
                    gains[day, pattern], counts[day, pattern], improving = gain, people, True
    most = -np.inf
    for pattern in range(patterns):
        gain = -task.fees[pattern]
        for day in range(days):
            gain += gains[day, pattern]
        if gain > most:
            most, plan.patterns[slot] = gain, pattern
    for day in range(days):
        _change(task, plan, slot, day, counts[day, plan.patterns[slot]])


@outlined
def _trade(task: Any, plan: Any, slot: int, day: int, people: int) -> bool:
    """Add people to a shift, or take them off, alone or in exchange with a shift that overlaps it."""
    if plan.counts[slot, day] + people < 0 or not task.usable[day, plan.patterns[slot]]:
        return False
    change = _change(task, plan, slot, day, people)
    if change < -_BETTER:
        return True
    days, start = plan.counts.shape[1], task.starts[plan.patterns[slot]]
    for other in range(len(plan.patterns)):
        gap = task.starts[plan.patterns[other]] - start
        when = day if gap >= 0 else (day + 1) % days
        if (
            other != slot
            and gap % task.per_day < task.lengths[plan.patterns[slot]]
            and plan.counts[other, when] >= people
            and task.usable[when, plan.patterns[other]]
        ):
            if change + _change(task, plan, other, when, -people) < -_BETTER:
                return True
            _change(task, plan, other, when, people)
    _change(task, plan, slot, day, -people)
    return False


@outlined
def _recount(task: Any, plan: Any) -> None:
    """Improve the counts, in ever smaller steps, with the patterns as they are."""
    people = task.stride
    while people:
        for _ in range(_PASSES):
            improved = False
            for slot in range(len(plan.patterns)):
                for day in range(plan.counts.shape[1]):
                    improved |= _trade(task, plan, slot, day, people) or _trade(
                        task, plan, slot, day, -people
                    )
            if not improved:
                break
        people //= 2


@outlined
def _copy(source: Any, target: Any) -> None:
    for slot in range(len(source.patterns)):
        target.patterns[slot] = source.patterns[slot]
        for day in range(source.counts.shape[1]):
            target.counts[slot, day] = source.counts[slot, day]
    for period in range(len(source.levels)):
        target.levels[period] = source.levels[period]


@outlined
def _kick(task: Any, plan: Any, dice: Any, peak: int) -> int:
    """Force a random pattern into one slot and empty up to two more. Gives the slot."""
    slots = len(plan.patterns)
    slot = int(dice[0] * slots)
    for emptied in (slot, int(dice[1] * slots), int(dice[2] * 2 * slots)):
        if emptied < slots:
            _empty(task, plan, emptied)
    plan.patterns[slot] = int(dice[3] * len(task.starts))
    for day in range(plan.counts.shape[1]):
        if task.usable[day, plan.patterns[slot]]:
            _change(task, plan, slot, day, 1 + int(dice[4] ** 2 * peak))
    return slot


@kernel
def _anneal(
    task: Any, trial: Any, held: Any, best: Any, scratch: Any, dice: Any, peak: int, heat: float
) -> None:
    slots, spell = len(trial.patterns), len(dice) // _RESTARTS + 1
    held_cost = best_cost = _total(task, best)
    for turn in range(len(dice)):
        _copy(held, trial)
        kicked, cost = _kick(task, trial, dice[turn], peak), np.inf
        for sweep in range(_PASSES):
            for offset in range(1, slots + min(sweep, 1)):
                _refill(task, trial, (kicked + offset) % slots, scratch)
            _recount(task, trial)
            before, cost = cost, _total(task, trial)
            if cost > before - _BETTER:
                break
        if cost < held_cost - heat * (1 - turn % spell / spell) * np.log(dice[turn, 5]) or turn % spell == 0:
            held_cost = cost
            _copy(trial, held)
        if cost < best_cost - _BETTER:
            best_cost = cost
            _copy(trial, best)
