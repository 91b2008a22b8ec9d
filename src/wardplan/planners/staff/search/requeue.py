"""The kernel of a replay: given tasks through a queue of several lines and groups, for many sets of levels.

Each set of levels has one of the `lanes`, and all go through a period together. Times are seconds.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from wardplan.simulation import lanes
from wardplan.simulation.compiled import helper, kernel
from wardplan.simulation.intrinsics import least, most
from wardplan.theory.arrays import Floats, Ints

NEVER = 1 << 30

_DAYS_TO_CLEAR = 14  # after the last task is ready. Those that have not started by then miss.
_HEAD, _READY, _START, _TASK = 0, 1, 0, 1


class Tasks(NamedTuple):
    """Line by line, and then in the order that they came. Each line ends with one that is `NEVER` ready."""

    ready: Any
    work: Any
    hour: Any
    """In which its patient came"""
    harmful: Any
    """[task, target]: the start from which waiting adds to a miss"""
    hopeless: Any
    """[task, target]: the start from which it can add no more"""
    safe: Any
    """The soonest of its `harmful`"""

    @classmethod
    def empty(cls, count: int, targets: int) -> "Tasks":
        shapes = (count, count, count, (count, targets), (count, targets), count)
        return cls(*(np.zeros(shape, np.int32) for shape in shapes))


class _Queue(NamedTuple):
    """The last axis of each is the lanes."""

    heads: Any
    """[line, its next task | when that is ready]"""
    free: Any
    """[group, place]: when its tasks end, from the latest down. With n on duty, one can start at the nth"""
    soonest: Any
    """[group]: that nth time"""
    taken: Any
    """[start | task]: the latest to be started"""


def requeue(
    tasks: Tasks, edges: Ints, counted: Ints, lines: Ints, levels: Ints, ends: Ints
) -> tuple[Floats, Floats]:
    """[variant, target, hour] of harmful waiting, and [variant, group, hour] of overtime.

    `lines[line]` is its rank, and then its groups or -1. Its tasks run from `edges[line]` to the next edge.
    `levels[variant, period, group]` holds until the second `ends[period]` of each cycle.
    """
    (variants, periods, groups), hours = levels.shape, ends[-1] // 3600
    runs = -(-variants // lanes.WIDTH)
    people = levels[np.arange(runs * lanes.WIDTH) % variants].reshape(runs, lanes.WIDTH, periods, groups)
    people = np.ascontiguousarray(people.transpose(0, 2, 3, 1), np.int32)
    harm, overtime = (np.zeros((runs, lanes.WIDTH, rows, hours)) for rows in (tasks.harmful.shape[1], groups))
    last = tasks.ready[np.maximum(edges[1:] - 2, edges[:-1])]
    over = max(int(last[last < NEVER].max(initial=0)) + 86_400 * _DAYS_TO_CLEAR, int(counted[1]))
    for run in range(runs):
        shapes = ((len(lines), 2), (groups, max(int(people[run].max()), 1)), (groups,), (2,))
        queue = _Queue(*(np.zeros((*shape, lanes.WIDTH), np.int32) for shape in shapes))
        queue.heads[:, _HEAD], queue.heads[:, _READY] = edges[:-1, None], tasks.ready[edges[:-1], None]
        staff, times = (people[run], people[run].max(axis=2)), (int(counted[0]), int(counted[1]), over)
        _requeue(harm[run], overtime[run], tasks, queue, lines, *staff, ends, *times)
    return harm.reshape(-1, *harm.shape[2:])[:variants], overtime.reshape(-1, groups, hours)[:variants]


@helper
def _next_start(queue: Any, lines: Any, opens: int, closes: int) -> Any:
    """The soonest start in a period, with its line and group, or -1 for both.

    Ties go by rank, and then to the longest wait. A task takes the first of its groups with someone free.
    """
    start, rank, queued = lanes.spread(closes), lanes.spread(-1), lanes.spread(0)
    chosen = taker = lanes.spread(-1)
    for line in range(len(lines)):
        ready = lanes.read(queue.heads, 2 * line + _READY)
        soonest, group = lanes.spread(NEVER), lanes.spread(-1)
        for choice in range(1, lines.shape[1]):
            if lines[line, choice] >= 0:
                free = lanes.most(lanes.read(queue.soonest, lines[line, choice]), lanes.most(ready, opens))
                soonest, group = (
                    lanes.least(free, soonest),
                    lanes.pick(free < soonest, lines[line, choice], group),
                )
        sooner = (soonest < start) | ((soonest == start) & (rank == lines[line, 0]) & (ready < queued))
        start, rank = lanes.least(soonest, start), lanes.pick(sooner, lines[line, 0], rank)
        queued, chosen = lanes.pick(sooner, ready, queued), lanes.pick(sooner, line, chosen)
        taker = lanes.pick(sooner, group, taker)
    return start, chosen, taker


@helper
def _take(queue: Any, tasks: Any, chosen: Any) -> Any:
    """The head of each lane's line, which the next then replaces. A lane with no line gets task 0."""
    task = lanes.spread(0)
    for line in range(len(queue.heads)):
        task = lanes.pick(chosen == line, lanes.read(queue.heads, 2 * line + _HEAD), task)
    following = task - (chosen >= 0)  # a comparison that holds is -1
    ready = lanes.gather(tasks.ready, following)
    for line in range(len(queue.heads)):
        head, due = 2 * line + _HEAD, 2 * line + _READY
        lanes.write(queue.heads, head, lanes.pick(chosen == line, following, lanes.read(queue.heads, head)))
        lanes.write(queue.heads, due, lanes.pick(chosen == line, ready, lanes.read(queue.heads, due)))
    return task


@helper
def _occupy(queue: Any, group: int, people: Any, places: int, end: Any) -> None:
    """Put the end of a task among a group's, of which an `end` of 0 changes none."""
    soonest, first = lanes.spread(NEVER), group * queue.free.shape[1]
    for place in range(places):
        before = lanes.read(queue.free, first + place)
        later, end = lanes.most(before, end), lanes.least(before, end)
        lanes.write(queue.free, first + place, later)
        soonest = lanes.pick(people == place + 1, later, soonest)
    lanes.write(queue.soonest, group, soonest)


@helper
def _count_harm(harm: Any, tasks: Any, lane: int, task: int, start: int) -> None:
    for target in range(harm.shape[1]):
        late = least(start, tasks.hopeless[task, target]) - tasks.harmful[task, target]
        harm[lane, target, tasks.hour[task]] += most(late, 0)


@helper
def _count_overtime(overtime: Any, queue: Any, people: Any, period: int, now: int, hour: int) -> None:
    """Those who go off duty finish what they are doing."""
    for group in range(people.shape[1]):
        for lane in range(lanes.WIDTH):
            for place in range(people[period, group, lane], people[period - 1, group, lane]):
                overtime[lane, group, hour] += most(queue.free[group, place, lane] - now, 0)


@kernel
def _requeue(
    harm: Any, overtime: Any, tasks: Any, queue: Any, lines: Any, people: Any, places: Any, ends: Any,
    count_from: int, count_to: int, over: int,
) -> None:  # fmt: skip
    """`people[period, group, lane]` are on duty, and `places` is the most of them in any lane."""
    period, midnight, closes, groups = -1, 0, 0, people.shape[1]
    while closes < over:
        period, opens = period + 1, closes
        if period == len(ends):
            period, midnight = 0, opens
        closes = midnight + ends[period]
        if count_from <= opens < count_to:
            _count_overtime(overtime, queue, people, period, opens, (opens - midnight) // 3600)
        taker = end = lanes.spread(0)
        while True:
            for group in range(groups):
                on_duty = lanes.read(people, period * groups + group)
                _occupy(queue, group, on_duty, places[period, group], end & (taker == group))
            start, chosen, taker = _next_start(queue, lines, opens, closes)
            if not lanes.bits(start < closes):
                break
            task = _take(queue, tasks, chosen)
            end = start + lanes.gather(tasks.work, task)
            late = lanes.bits((start < closes) & (lanes.gather(tasks.safe, task) < start))
            lanes.write(queue.taken, _START, start)
            lanes.write(queue.taken, _TASK, task)
            while late:
                lane, late = trailing_zeros(late), late & (late - 1)
                _count_harm(harm, tasks, lane, queue.taken[_TASK, lane], queue.taken[_START, lane])
    for line in range(len(lines)):
        for lane in range(lanes.WIDTH):
            left = queue.heads[line, _HEAD, lane] + 0
            while tasks.ready[left] < NEVER:
                _count_harm(harm, tasks, lane, left, NEVER)
                left += 1
