"""Simulated annealing of one pool's shifts on its surrogate, with no simulation.

A *slot* holds one pattern, and its people on each day. Each move changes a few slots of a trial state,
whose other arrays are then brought up to date from the difference alone.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from wardplan.simulation.compiled import helper, kernel, outlined
from wardplan.theory.arrays import Floats, Ints

WINDOW = 24
"""The hours of arrival that feel a change of staff in one hour"""
SPAN = 25
"""The most clock hours that a shift touches"""
NORM = 8
"""The power by which the miss ratios of several constraints are combined, to lean on the worst"""

PATTERN = np.dtype(
    [
        *((name, "i8") for name in ("group", "start", "minutes", "first_period", "periods")),
        ("first_of_group", "i8"),
        ("in_group", "i8"),
        ("moved", "i8", (3, 3)),  # the patterns whose start and end are -1, 0 or 1 hour later; or -1
        ("capacity", "f8", (SPAN,)),
        ("wages", "f8", (7,)),
        ("mark", "i8", (7,)),  # summed over a state, a hash that tells it from others
    ]
)


class State(NamedTuple):
    """`slots` and `levels` are views of `whole`, and the rest of `real`, so two loops copy them all."""

    whole: Any
    real: Any
    slots: Any
    """[slot, its pattern and then its people on each day]"""
    levels: Any
    """[group, period]"""
    change: Any
    """[group, hour]: capacity, less that at which the surrogate was measured"""
    effects: Any
    """[row, hour of arrival], with a `WINDOW` more that stands for the first hours again"""

    @classmethod
    def of(cls, slots: Ints, levels: Ints, rows: int, cycle: int) -> "State":
        """Where the surrogate was measured."""
        hours = len(levels) * cycle
        whole, real = (
            np.concatenate([slots.ravel(), levels.ravel()]),
            np.zeros(hours + rows * (cycle + WINDOW)),
        )
        return cls(
            whole,
            real,
            slots=whole[: slots.size].reshape(slots.shape),
            levels=whole[slots.size :].reshape(levels.shape),
            change=real[:hours].reshape(-1, cycle),
            effects=real[hours:].reshape(rows, -1),
        )


class Rules(NamedTuple):
    patterns: Any
    floor: Any
    ceiling: Any
    least_hours: Any
    totals: Any
    """[total, 1 for each group that counts, then the least for each day, then the most]"""


class Objective(NamedTuple):
    """A *row* is the misses of a target or, last and only where it is priced, the cost of overtime."""

    exposure: Any
    """[row, hour of arrival]"""
    responses: Any
    """[group, hour, fewer | more, row, place in the window]"""
    curvature: Any
    """[group, hour]"""
    firsts: Any
    """[hour]: where its window starts"""
    sums: Any
    """[constraint, offset | weight | first | last]: a line in a run of the rows laid end to end"""
    misses: Any
    """Scratch space, as large as `exposure`"""


@helper
def _pick(random: Any, choices: int) -> int:
    """A random number below `choices`, by Knuth's 64-bit linear congruence."""
    random[0] = random[0] * 6364136223846793005 + 1442695040888963407
    return ((random[0] >> 33) & 0x7FFFFFFF) * choices >> 31


@helper
def _is_staffed(slots: Any, slot: int) -> bool:
    people = 0
    for column in range(1, slots.shape[1]):
        people += slots[slot, column]
    return people > 0


@helper
def _recount(slots: Any, slot: int, change: int, first: int, last: int) -> bool:
    moved = False
    for column in range(first, last):
        if slots[slot, column] + change >= 0:
            slots[slot, column] += change
            moved = True
    return moved


@helper
def _reshape(slots: Any, slot: int, patterns: Any, random: Any, near: bool) -> bool:
    """Give a slot another pattern of its group: any, or one whose ends are within an hour of its own."""
    pattern = patterns[slots[slot, 0]]
    for _ in range(6 * near):
        other = pattern.moved[_pick(random, 3), _pick(random, 3)]
        if other >= 0 and other != slots[slot, 0]:
            slots[slot, 0] = other
            return True
    slots[slot, 0] = pattern.first_of_group + _pick(random, pattern.in_group)
    return True


@helper
def _move_handover(slots: Any, slot: int, patterns: Any, random: Any) -> bool:
    """Move every start and end of a group that falls at one time, or all of them, so that no gap opens."""
    chosen, step, everything = patterns[slots[slot, 0]], 2 * _pick(random, 2) - 1, _pick(random, 5) == 0
    time = (chosen.start + _pick(random, 2) * chosen.minutes) % 1440
    for other in range(len(slots)):
        pattern = patterns[slots[other, 0]]
        if pattern.group == chosen.group and _is_staffed(slots, other):
            starts = everything | (pattern.start == time)
            ends = everything | ((pattern.start + pattern.minutes) % 1440 == time)
            slots[other, 0] = pattern.moved[1 + step * starts, 1 + step * ends]
            if slots[other, 0] < 0:
                return False
    return True


@outlined
def _move(slots: Any, patterns: Any, random: Any) -> bool:
    """Reshape a shift, move a handover, or take off, add or transfer a person. Returns whether it could."""
    slot, other, kind = _pick(random, len(slots)), _pick(random, len(slots)), _pick(random, 10)
    one_day, staffed = _pick(random, 4) > 0, _is_staffed(slots, slot)
    first = 1 + (_pick(random, slots.shape[1] - 1) if one_day else 0)
    last = first + 1 if one_day else slots.shape[1]
    if kind < 2 and not staffed:
        return False
    if kind < 2 or (kind >= 6 and not staffed):
        _reshape(slots, slot, patterns, random, staffed and _pick(random, 3) > 0)
    if kind < 2:
        return True
    if kind < 4:
        return _move_handover(slots, slot, patterns, random)
    if kind >= 8 and (other == slot or not _recount(slots, other, -1, first, last)):
        return False
    return _recount(slots, slot, -1 if kind < 6 else 1, first, last)


@outlined
def _cover(levels: Any, change: Any, pattern: Any, day: int, people: int) -> None:
    periods, hours = levels.shape[1], change.shape[1]
    first = day * (periods * 24 // hours) + pattern.first_period
    for period in range(first, first + pattern.periods):
        levels[pattern.group, period - periods * (period >= periods)] += people
    for later in range((pattern.start % 60 + pattern.minutes + 59) // 60):
        hour = 24 * day + pattern.start // 60 + later
        change[pattern.group, hour - hours * (hour >= hours)] += people * pattern.capacity[later]


@helper
def _amounts(change: float, curvature: float) -> tuple[float, float]:
    """How many times the effect of one person fewer, and of one more, a change of capacity has.

    Each further person taken away does more harm, and each further one added does less good.
    """
    fewer, more = (abs(change) - change) / 2, (abs(change) + change) / 2
    return fewer * (1 + (fewer - 1) * curvature / 2), more / (1 + (more - 1) * curvature * 0.55)


@helper
def _respond(trial: Any, current: Any, objective: Any) -> float:
    """Bring the effects up to date. Returns the rise in the hours that differ from the surrogate's own."""
    distance = 0.0
    for group in range(trial.change.shape[0]):
        for hour in range(trial.change.shape[1]):
            new, old = trial.change[group, hour], current.change[group, hour]
            if abs(new - old) > 1e-9:
                distance += abs(new) - abs(old)
                now, before = (
                    _amounts(new, objective.curvature[group, hour]),
                    _amounts(old, objective.curvature[group, hour]),
                )
                fewer, more = now[0] - before[0], now[1] - before[1]
                for row in range(len(trial.effects)):
                    effects = trial.effects[row, objective.firsts[hour] :]
                    harm, good = (
                        objective.responses[group, hour, 0, row],
                        objective.responses[group, hour, 1, row],
                    )
                    for place in range(len(harm)):  # a constant length would be unrolled, and be slower
                        effects[place] += fewer * harm[place] + more * good[place]
    return distance


def effect_of(factors: Floats) -> Floats:
    """Effects add up, and a sum x scales misses by (1 - x/4)^-4. That bends more than an exponential, as a
    queue does: harms compound ever faster, and gains run out."""
    return 4 * (1 - factors**-0.25)


@helper
def _eighth_power(value: float) -> float:
    square = max(value, 0.0) * value
    return (square * square) * (square * square)


@helper
def _predict(effects: Any, objective: Any, price: float) -> float:
    """Overtime, plus the price of the combined miss ratio."""
    cycle, misses, sums = objective.exposure.shape[1], objective.misses, objective.sums
    for row in range(len(effects)):
        exposure, effect, own = objective.exposure[row], effects[row], misses[row * cycle :]
        for hour in range(cycle):
            own[hour] = effect[hour]
        for hour in range(WINDOW):
            own[hour] += effect[cycle + hour]
        for hour in range(cycle):
            base = max(1 - own[hour] / 4, 0.05)
            own[hour] = exposure[hour] / ((base * base) * (base * base))
    norm = overtime = 0.0
    for at in range(len(sums)):
        total = 0.0
        for place in range(np.uint64(sums[at, 2]), np.uint64(sums[at, 3])):
            total += misses[place]
        norm += _eighth_power(sums[at, 0] + sums[at, 1] * total)
    for place in range(np.uint64(sums[-1, 3]), np.uint64(len(misses))):
        overtime += misses[place]
    return overtime + price * math.sqrt(math.sqrt(math.sqrt(norm)))


@helper
def _breaches(state: Any, rules: Any, hours: Any) -> float:
    """By how much the limits, stability and the totals are broken, in staff hours or thereabouts."""
    outside, groups, days = 0, len(hours), state.slots.shape[1] - 1
    for group in range(groups):
        levels, floor, ceiling = state.levels[group], rules.floor[group], rules.ceiling[group]
        for period in range(len(levels)):
            outside += max(floor[period] - levels[period], 0) + max(levels[period] - ceiling[period], 0)
    broken = float(outside)
    for at in range(len(rules.least_hours)):
        short = rules.least_hours[at, groups]
        for group in range(groups):
            short -= rules.least_hours[at, group] * hours[group]
        broken += max(short, 0.0)
    for at in range(len(rules.totals)):
        total = rules.totals[at]
        for day in range(days):
            people = 0
            for slot in range(len(state.slots)):
                people += total[rules.patterns[state.slots[slot, 0]].group] * state.slots[slot, 1 + day]
            broken += 8 * max(total[groups + day] - people, people - total[groups + days + day], 0)
    return broken


@helper
def _copy(target: Any, source: Any) -> None:
    for at in range(len(target)):
        target[at] = source[at]


@kernel
def anneal(
    kept: Any, values: Any, marks: Any, current: Any, trial: Any, rules: Any, objective: Any, hours: Any,
    random: Any, price: float, radius: float, moves: int, hot: float, cold: float, fine: float, uneven: float,
) -> None:  # fmt: skip
    """Minimise wages + overtime + `price` × miss ratio, changing at most `radius` hours of capacity.

    `fine` is the cost of a breach, and `uneven` that of a person by which a shift differs from the day
    before. The slots of the best distinct states within the rules are left in `kept`, with their `values`.
    """
    heat, cooling, days = hot, (cold / hot) ** (1 / moves), trial.slots.shape[1] - 1
    held, strayed, patterns, slots = np.inf, 0.0, rules.patterns, trial.slots
    for move in range(moves):
        heat *= cooling
        possible = True
        for _ in range((move > 0) + (move > 0 and _pick(random, 4) == 0)):
            possible = possible and _move(slots, patterns, random)
        accepted = False
        if possible:
            value, mark = 0.0, 0
            for group in range(len(hours)):
                hours[group] = 0
            for slot in range(len(slots)):
                old, new = patterns[current.slots[slot, 0]], patterns[slots[slot, 0]]
                reshaped, before = slots[slot, 0] != current.slots[slot, 0], slots[slot, days]
                for day in range(days):
                    were, people = current.slots[slot, 1 + day], slots[slot, 1 + day]
                    if reshaped and were:
                        _cover(trial.levels, trial.change, old, day, -were)
                    if people != were * (not reshaped):
                        _cover(trial.levels, trial.change, new, day, people - were * (not reshaped))
                    value += people * new.wages[day] + uneven * abs(people - before)
                    mark, before = mark + people * new.mark[day], people
                    hours[new.group] += people * new.minutes * (1 / 60)
            distance = strayed + _respond(trial, current, objective)
            broken = _breaches(trial, rules, hours) + max(distance - radius, 0) / 4
            value += fine * broken + _predict(trial.effects, objective, price)
            worst = 0
            for at in range(len(values)):
                worst = (
                    at
                    if marks[worst] != mark and (marks[at] == mark or values[at] > values[worst])
                    else worst
                )
            if broken < 1e-6 and value < values[worst]:
                values[worst], marks[worst] = value, mark
                _copy(kept[worst], trial.whole)
            accepted = value < held - heat * math.log((_pick(random, 1 << 30) + 1) / (1 << 30))
            if accepted:
                held, strayed = value, distance
        target, source = (current, trial) if accepted else (trial, current)
        _copy(target.whole, source.whole)
        _copy(target.real, source.real)
