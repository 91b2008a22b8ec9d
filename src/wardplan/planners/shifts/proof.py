"""Branch and bound over the sets of patterns for one day: it finds better shifts, or shows there are none.

Patterns that pass the end of the day come first and the rest follow in order of start, so the periods before
the next start are settled. Those periods are costed exactly. The others cost at least as much as the best
staircase with as many steps as the shifts could still make. `costs[period, people]` is convex in people.
"""

from typing import Any, NamedTuple

import numpy as np

from wardplan.simulation.compiled import helper, kernel
from wardplan.theory.arrays import Floats, Ints

MOST_PERIODS = 62  # a bit each

_BETTER = 1e-10
_PATTERN = np.dtype([(name, np.int64) for name in ("settles", "periods", "edges", "most")])
_SLOT = np.dtype([(name, np.int64) for name in ("pattern", "count", "best", "tried")] + [("last", float)])
_STRETCH = np.dtype([(name, np.int64) for name in ("start", "end", "slots", "level", "ideal")])


class _Day(NamedTuple):
    patterns: Any
    running: Floats
    """The cost of each level, summed up to each period."""
    ideal: Ints
    least: Floats
    """With `ideal`, the best level from one period to another, and its cost."""
    staircase: Floats
    """The least cost from each period on, with up to so many changes of level."""
    slots: Any
    stretches: Any
    work: Ints


def improve(
    costs: Floats, allowed: Ints, most: Ints, slots: int, *, beat: float, work: int
) -> tuple[Ints | None, bool]:
    """People on each pattern, if any plan costs less than `beat`, and whether `work` was enough."""
    size = len(costs)
    cut = int(costs.argmin(axis=1).argmin())  # few shifts cross the quietest period
    starts, lengths = (allowed[:, 0] - cut) % size, allowed[:, 1]
    patterns = np.zeros(len(allowed), _PATTERN)
    patterns["settles"], patterns["most"] = np.where(starts + lengths > size, 0, starts), most
    patterns["periods"] = ((np.arange(size) - starts[:, None]) % size < lengths[:, None]) @ (
        1 << np.arange(size)
    )
    patterns["edges"] = 1 << starts | 1 << (starts + lengths) % size
    order = np.argsort(patterns["settles"], kind="stable")
    day = _tables(np.roll(costs, -cut, axis=0), patterns[order], slots, work)
    people = np.zeros(len(allowed), np.int64)
    _branch(day, beat - _BETTER, people)
    return people[np.argsort(order)] if people.any() else None, bool(day.work[0] > 0)


def _tables(costs: Floats, patterns: Any, slots: int, work: int) -> _Day:
    size = len(costs)
    running = np.r_[np.zeros_like(costs[:1]), costs.cumsum(axis=0)]
    ideal = np.array([(running - before).argmin(axis=1) for before in running])
    least = np.array([(running - before).min(axis=1) for before in running])
    staircase = np.zeros((size + 1, size + 1))
    for period in reversed(range(size)):
        staircase[period, 0] = least[period, size]
        staircase[period, 1:] = (least[period, period + 1 :, None] + staircase[period + 1 :, :-1]).min(axis=0)
    scratch = np.zeros(slots, _SLOT), np.zeros(size, _STRETCH), np.array([work])
    return _Day(patterns, running, ideal, least, staircase, *scratch)


@kernel
def _branch(day: Any, beat: float, people: Any) -> None:
    slots, patterns, depth = day.slots, day.patterns, 0
    slots[0].pattern, slots[0].tried = -1, 0
    while depth >= 0 and day.work[0] > 0:
        slot = slots[depth]
        slot.pattern += 1
        if slot.pattern == len(patterns):
            depth -= 1
            continue
        settled = patterns[slot.pattern].settles
        if settled > slot.tried:
            slot.tried = settled
            if _settle(day, depth, settled, beat - _rest(day, depth, settled)) == np.inf:
                depth -= 1
                continue
        cost = _settle(day, depth + 1, len(day.stretches), beat)
        if cost < beat:
            beat = cost - _BETTER
            for pattern in range(len(people)):
                people[pattern] = 0
            for index in range(depth + 1):
                people[slots[index].pattern] = slots[index].best
        if depth + 1 < len(slots):
            depth += 1
            slots[depth].pattern, slots[depth].tried = slot.pattern, settled - 1 if settled else 0


@helper
def _rest(day: Any, chosen: int, settled: int) -> float:
    edges, steps = 0, 2 * (len(day.slots) - chosen)
    for index in range(chosen):
        edges |= day.patterns[day.slots[index].pattern].edges
    for period in range(settled + 1, len(day.stretches)):
        steps += edges >> period & 1
    return day.staircase[settled, min(steps, len(day.stretches))]


@helper
def _divide(day: Any, chosen: int, settled: int, beat: float) -> int:
    """Cut the settled periods into stretches of level staff. Gives how many, or 0 if no levels could win."""
    edges, covered, count, start, bound = 1 << settled, 0, 0, 0, 0.0
    for index in range(chosen):
        pattern = day.patterns[day.slots[index].pattern]
        edges, covered = edges | pattern.edges, covered | pattern.periods
    for end in range(1, settled + 1):
        if edges >> end & 1:
            bound += (
                day.least[start, end] if covered >> start & 1 else day.running[end, 0] - day.running[start, 0]
            )
            if bound >= beat:
                return 0
            day.stretches[count].start, day.stretches[count].end = start, end
            count, start = count + 1, end
    for at in range(count):
        stretch = day.stretches[at]
        stretch.slots, stretch.level, stretch.ideal = 0, 0, day.ideal[stretch.start, stretch.end]
        for index in range(chosen):
            stretch.slots |= (day.patterns[day.slots[index].pattern].periods >> stretch.start & 1) << index
    return count


@helper
def _add(day: Any, stretches: int, index: int, people: int) -> float:
    """Add people to a slot, and give the least cost that later slots could then reach."""
    cost = 0.0
    day.slots[index].count += people
    for at in range(stretches):
        stretch = day.stretches[at]
        stretch.level += people * (stretch.slots >> index & 1)
        level = np.uint32(max(stretch.level, stretch.ideal) if stretch.slots >> index > 1 else stretch.level)
        cost += day.running[np.uint32(stretch.end), level] - day.running[np.uint32(stretch.start), level]
    return cost


@kernel
def _settle(day: Any, chosen: int, settled: int, beat: float) -> float:
    """A cost below `beat` for the settled periods, or infinity. For a whole day, the least there is."""
    day.work[0] -= 2
    stretches, found, index = _divide(day, chosen, settled, beat), np.inf, 0
    if stretches == 0 or chosen == 0:
        return 0.0 if stretches else np.inf
    day.slots[0].count, day.slots[0].last = 0, np.inf
    while index >= 0 and day.work[0] > 0:
        day.work[0] -= 1
        slot = day.slots[index]
        cost = _add(day, stretches, index, 1)
        if slot.count > day.patterns[slot.pattern].most or cost >= max(beat, slot.last):
            _add(day, stretches, index, -slot.count)
            index -= 1
            continue
        slot.last = cost
        if cost < beat and index + 1 < chosen:
            index += 1
            day.slots[index].count, day.slots[index].last = 0, np.inf
        elif cost < beat:
            if settled < len(day.stretches):
                return cost
            found = beat = cost
            for each in range(chosen):
                day.slots[each].best = day.slots[each].count
    return found
