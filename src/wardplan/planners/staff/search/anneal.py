"""Simulated annealing of one pool's shifts on its fitted surrogate, with no simulation."""

import math
from typing import Any

import numpy as np

from wardplan.simulation.compiled import helper, kernel

_GROUP, _START, _LENGTH, _COUNTS = range(4)
NORM = 8
"""The power by which the miss ratios of several constraints are combined, to lean on the worst."""


@helper
def _pick(state: Any, choices: int) -> int:
    """A random number below `choices`, by Knuth's 64-bit linear congruence."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return ((state[0] >> 33) & 0x7FFFFFFF) * choices >> 31


@kernel
def _reshape(slots: Any, slot: int, allowed: Any, state: Any, reach: int) -> bool:
    """Give a slot another allowed pattern, with each end within `reach` hours of where it was."""
    for _ in range(60):
        earlier, later = _pick(state, 2 * reach + 1) - reach, _pick(state, 2 * reach + 1) - reach
        start, length = (
            (slots[slot, _START] - earlier) % 24,
            (slots[slot, _LENGTH] + earlier + later - 1) % 24 + 1,
        )
        if (earlier or later) and allowed[slots[slot, _GROUP], start, length]:
            slots[slot, _START], slots[slot, _LENGTH] = start, length
            return True
    return False


@kernel
def _move_handover(slots: Any, slot: int, allowed: Any, state: Any) -> bool:
    """Move every start and end of a group that falls at one time, or all of them, so that no gap opens."""
    group, step, everything = slots[slot, _GROUP], 2 * _pick(state, 2) - 1, _pick(state, 5) == 0
    time = (slots[slot, _START] + _pick(state, 2) * slots[slot, _LENGTH]) % 24
    for other in range(len(slots)):
        start, length = slots[other, _START], slots[other, _LENGTH]
        if slots[other, _GROUP] == group and _staffed(slots, other):
            starts, ends = everything or start == time, everything or (start + length) % 24 == time
            start, length = (start + step * starts) % 24, length + step * ends - step * starts
            if not 1 <= length <= 24 or not allowed[group, start, length]:
                return False
            slots[other, _START], slots[other, _LENGTH] = start, length
    return True


@helper
def _staffed(slots: Any, slot: int) -> bool:
    people = 0
    for column in range(_COUNTS, slots.shape[1]):
        people += slots[slot, column]
    return people > 0


@kernel
def _recount(slots: Any, slot: int, change: int, first: int, last: int) -> bool:
    moved = False
    for column in range(first, last):
        if slots[slot, column] + change >= 0:
            slots[slot, column] += change
            moved = True
    return moved


@kernel
def _move(slots: Any, allowed: Any, state: Any) -> bool:
    slot, other, kind = _pick(state, len(slots)), _pick(state, len(slots)), _pick(state, 10)
    first, last = _COUNTS, slots.shape[1]
    if _pick(state, 4):
        first += _pick(state, last - first)
        last = first + 1
    if kind < 2:
        return _staffed(slots, slot) and _reshape(slots, slot, allowed, state, 1 if _pick(state, 3) else 12)
    if kind < 4:
        return _move_handover(slots, slot, allowed, state)
    if kind < 6:
        return _recount(slots, slot, -1, first, last)
    if kind >= 8 and (other == slot or not _recount(slots, other, -1, first, last)):
        return False
    if not _staffed(slots, slot):
        _reshape(slots, slot, allowed, state, 12)
    return _recount(slots, slot, 1, first, last)


@kernel
def _cover(levels: Any, slots: Any, slot: int, sign: int) -> None:
    row = levels[slots[slot, _GROUP]]
    for day in range(slots.shape[1] - _COUNTS):
        people, first = sign * slots[slot, _COUNTS + day], 24 * day + slots[slot, _START]
        for hour in range(first, first + slots[slot, _LENGTH] * (people != 0)):
            row[hour - len(row) * (hour >= len(row))] += people


@kernel
def _scale(misses: Any, ratios: Any, first: int, measured: int, old: int, new: int) -> None:
    """Multiply exposures from hour `first` on, for one hour's level going from `old` to `new`."""
    cycle = len(misses) // ratios.shape[3]
    before_wrap = min(24, cycle - first)
    for level in range(min(old, new), max(old, new)):
        more = level >= measured
        depth = min(level - measured if more else measured - level - 1, ratios.shape[1] - 1)
        for target in range(ratios.shape[3]):
            factors, own = (
                ratios[int(more), depth, int(more != (new > old)), target],
                misses[target * cycle :],
            )
            _multiply(own[first:], factors[:before_wrap])
            _multiply(own, factors[before_wrap:])


@helper
def _multiply(values: Any, factors: Any) -> None:
    for at in range(len(factors)):
        values[at] *= factors[at]


@kernel
def _miss_ratio(misses: Any, offsets: Any, weights: Any, edges: Any) -> float:
    total = 0.0
    for constraint in range(len(offsets)):
        exposed = 0.0
        for value in misses[edges[constraint, 0] : edges[constraint, 1]]:
            exposed += value
        total += max(offsets[constraint] + weights[constraint] * exposed, 0.0) ** NORM
    return total ** (1 / NORM)


@kernel
def _keep(kept: Any, values: Any, marks: Any, slots: Any, value: float, mark: int) -> None:
    """Hold the few best states, no two with the same levels."""
    worst = 0
    for at in range(len(values)):
        if marks[at] == mark:
            return
        worst = at if values[at] > values[worst] else worst
    if value < values[worst]:
        values[worst], marks[worst] = value, mark
        _copy(kept[worst], slots)


@helper
def _copy(target: Any, source: Any) -> None:
    for at in range(source.size):
        target.flat[at] = source.flat[at]


@kernel
def _breaches(levels: Any, floor: Any, ceiling: Any, least_hours: Any) -> float:
    """The hours of people by which limits and stability are broken."""
    broken = 0.0
    for group in range(len(levels)):
        outside = 0
        for hour in range(levels.shape[1]):
            outside += max(
                floor[group, hour] - levels[group, hour], levels[group, hour] - ceiling[group, hour], 0
            )
        broken += outside
    for rule in least_hours:
        hours = 0
        for group in range(len(levels)):
            for hour in range(levels.shape[1] * int(rule[group])):
                hours += levels[group, hour]
        broken += max(rule[-1] - hours, 0.0)
    return broken


@kernel
def _unevenness(slots: Any) -> int:
    people = 0
    for slot in slots:
        before = slot[len(slot) - 1]
        for count in slot[_COUNTS:]:
            people, before = people + abs(count - before), count
    return people


@kernel
def anneal(
    kept: Any, values: Any, marks: Any, slots: Any, levels: Any, misses: Any, state: Any,
    allowed: Any, floor: Any, ceiling: Any, wages: Any, least_hours: Any,
    measured: Any, ratios: Any, firsts: Any, offsets: Any, weights: Any, edges: Any,
    price: float, reach: float, moves: int, hot: float, cold: float, fine: float, uneven: float,
) -> None:  # fmt: skip
    """Minimise wages + `price` × miss ratio, changing at most `reach` hours of people from `measured`.

    `slots`, `levels` and `misses` each hold the current state at index 0 and a trial at index 1. The best
    states within the limits are left in `kept`, with their `values`.
    """
    wage = wages.sum() / wages.size
    heat, cooling = hot * wage, (cold / hot) ** (1 / moves)
    current, spent, mark, moved = np.inf, 0.0, 0, 0
    for move in range(moves):
        heat *= cooling
        _copy(slots[1], slots[0])
        if move and not (
            _move(slots[1], allowed, state) and (_pick(state, 4) or _move(slots[1], allowed, state))
        ):
            continue
        _copy(levels[1], levels[0])
        for slot in range(slots.shape[1]):
            changed = False
            for column in range(slots.shape[2]):
                changed |= slots[0, slot, column] != slots[1, slot, column]
            if changed:
                _cover(levels[1], slots[0], slot, -1)
                _cover(levels[1], slots[1], slot, 1)
        _copy(misses[1:], misses[:1])
        trial_spent, trial_mark, trial_moved = spent, mark, moved
        for group in range(levels.shape[1]):
            for hour in range(levels.shape[2]):
                old, new, was = levels[0, group, hour], levels[1, group, hour], measured[group, hour]
                if old != new:
                    trial_spent += wages[group, hour] * (new - old)
                    trial_moved += abs(new - was) - abs(old - was)
                    trial_mark += (new - old) * (((group * 168 + hour + 7) ** 5 * 2654435761) % 1000000000039)
                    _scale(misses[1], ratios[group, hour], firsts[hour], was, old, new)
        broken = _breaches(levels[1], floor, ceiling, least_hours) + max(trial_moved - reach, 0) / 4
        value = trial_spent + price * _miss_ratio(misses[1], offsets, weights, edges)
        value += wage * (fine * broken + uneven * _unevenness(slots[1]))
        if broken == 0:
            _keep(kept, values, marks, slots[1], value, trial_mark)
        if value < current - heat * math.log((_pick(state, 1 << 30) + 1) / (1 << 30)):
            current, spent, mark, moved = value, trial_spent, trial_mark, trial_moved
            _copy(slots[0], slots[1])
            _copy(levels[0], levels[1])
            _copy(misses[:1], misses[1:])
