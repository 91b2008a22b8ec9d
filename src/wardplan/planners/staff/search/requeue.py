"""The kernel of a replay: given tasks through a queue of several lines and groups, for many sets of levels.

The first set is run in full. Each other is run only from where its levels differ until its queue is once more
just as the first's was, which for a change in one hour is a small part of the day. Times are seconds.
"""

from typing import Any

import numpy as np

from wardplan.simulation.compiled import helper, kernel
from wardplan.simulation.intrinsics import least, most, pick
from wardplan.theory.arrays import Floats, Ints

NEVER = 1 << 30
TASK = np.dtype([("ready", "i4"), ("work", "i4"), ("hour", "i4")])

_DAYS_TO_CLEAR = 14  # after the last task is ready. Those that have not started by then miss.


def requeue(
    tasks: np.ndarray, nearness: np.ndarray, edges: Ints, counted: Ints,
    lines: Ints, levels: Ints, ends: Ints, slopes: Floats, rates: Floats,
) -> Floats:  # fmt: skip
    """[variant, row, hour]: the misses of each target that waiting causes, and last the cost of overtime.

    `lines[line]` is its rank, and then its groups or -1. `levels[variant, period, group]` holds until the
    second `ends[period]` of each cycle. A wait adds `slopes[target]` a second to a task's `nearness`.
    """
    variants, periods, groups = levels.shape
    found = np.zeros((variants, ends[-1] // 3600, len(slopes) + 1))
    steps = periods * ((tasks["ready"].max(initial=0) + 86_400 * _DAYS_TO_CLEAR) // ends[-1] + 1)
    # A state is each line's next task, and then for each group a row of the times at which its people are
    # free: first NEVER, and then from the latest down. With n on duty, a task can start at the nth.
    state = np.empty(len(lines) + groups * (levels.max() + 1), np.int32)
    free, differs = state[len(lines) :].reshape(groups, -1), (levels != levels[0]).any(axis=2)
    first = np.empty((steps, len(state)), np.int32), np.zeros(steps), np.zeros(nearness.shape, np.float32)
    _requeue(
        found,
        tasks,
        nearness,
        edges,
        counted,
        lines,
        levels,
        differs,
        ends,
        slopes,
        rates,
        state,
        free,
        *first,
    )
    found[1:] += found[0]
    return found.transpose(0, 2, 1)


@helper
def _next_start(
    tasks: Any, edges: Any, lines: Any, people: Any, heads: Any, free: Any, opens: int, closes: int
) -> Any:
    """The soonest start in a period and its line, or -1. Ties go by rank, and then to the longest wait."""
    start, rank, queued, chosen = closes, -1, 0, -1
    for line in range(len(lines)):
        if heads[line] < edges[line + 1]:
            ready, soonest = np.int64(tasks[np.uint32(heads[line])].ready), NEVER
            for choice in range(1, lines.shape[1]):
                group = np.uint32(most(lines[line, choice], 0))
                soonest = least(soonest, free[group, np.uint32(people[group] * (lines[line, choice] >= 0))])
            soonest = most(soonest, most(ready, opens))
            sooner = (soonest < start) | ((soonest == start) & (lines[line, 0] == rank) & (ready < queued))
            start, rank = pick(sooner, soonest, start), pick(sooner, lines[line, 0], rank)
            queued, chosen = pick(sooner, ready, queued), pick(sooner, line, chosen)
    return start, chosen


@helper
def _occupy(free: Any, people: Any, line: Any, start: int, work: int) -> None:
    """Give a task to the first of its line's groups that has someone free."""
    group = 0
    for choice in range(len(line) - 1, 0, -1):
        other = np.uint32(most(line[choice], 0))
        group = pick(free[other, np.uint32(people[other] * (line[choice] >= 0))] <= start, other, group)
    times, end = free[np.uint32(group)], start + work
    for place in range(np.uint32(1), np.uint32(people[group] + 1)):
        times[place], end = most(times[place], end), least(times[place], end)


@helper
def _miss(nearness: float, added: float) -> float:
    return min(max(nearness + added, 0.0), 1.0) - min(max(nearness, 0.0), 1.0)


@helper
def _is_as_first(state: Any, first: Any, lines: int, now: int) -> bool:
    """Those who are already free are alike, whenever they became so."""
    same = True
    for at in range(len(state)):
        floor = now * (at >= lines)
        same &= most(state[at], floor) == most(first[at], floor)
    return same


@kernel
def _requeue(
    found: Any, tasks: Any, nearness: Any, edges: Any, counted: Any, lines: Any, levels: Any, differs: Any,
    ends: Any, slopes: Any, rates: Any, state: Any, free: Any,
    first_states: Any, first_overtime: Any, first_misses: Any,
) -> None:  # fmt: skip
    """Fill `found[variant, hour, row]`: in full for the first variant, and as differences for the others."""
    for at in range(len(state)):
        state[at] = edges[at] if at < len(lines) else NEVER * ((at - len(lines)) % free.shape[1] == 0)
    for variant in range(len(levels)):
        sums, first, coupled = found[variant], variant == 0, variant > 0
        period, midnight, closes = -1, 0, 0
        for step in range(len(first_states)):
            before, period, opens = period, period + 1, closes
            if period == len(ends):
                period, midnight = 0, opens
            closes = midnight + ends[period]
            if coupled and not differs[variant, period]:
                continue
            for at in range(len(state) * (first or coupled)):
                first_states[step, at] = state[at] = state[at] if first else first_states[step, at]
            people, overtime = levels[variant, period], 0.0
            for group in range(len(free) * (counted[0] <= opens < counted[1])):
                for place in range(people[group] + 1, levels[variant, before, group] + 1):
                    overtime += rates[group] * most(free[group, place] - opens, 0)
            sums[(opens - midnight) // 3600, len(slopes)] += overtime - first_overtime[step]
            first_overtime[step] += overtime * first
            coupled = not (first or differs[variant, period]) and _is_as_first(
                state, first_states[step], len(lines), opens
            )
            while not coupled:
                start, line = _next_start(tasks, edges, lines, people, state, free, opens, closes)
                if line < 0:
                    break
                index = np.uint32(state[line])
                task, state[line] = tasks[index], index + 1
                _occupy(free, people, lines[line], start, task.work)
                for target in range(len(slopes)):
                    miss = np.float32(_miss(nearness[index, target], (start - task.ready) * slopes[target]))
                    sums[np.uint32(task.hour), target] += miss - first_misses[index, target]
                    first_misses[index, target] += miss * first
        for line in range(len(lines) * (not coupled)):
            for left in range(state[line], edges[line + 1]):
                for target in range(len(slopes)):
                    miss = np.float32(_miss(nearness[left, target], NEVER / 2))
                    sums[tasks[left].hour, target] += miss - first_misses[left, target]
                    first_misses[left, target] += miss * first
