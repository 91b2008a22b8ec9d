"""The compiled moves of annealing. Each is checked against every rule before it is made."""

import math
from typing import NamedTuple

import numpy as np

from wardplan.model.roster.problem import OFF, STEEPEST
from wardplan.planners.roster.search.paths import NEVER, in_week, scrambled
from wardplan.planners.roster.search.tables import RECENT, Int32s, Lines, Tables
from wardplan.simulation.compiled import helper, kernel
from wardplan.theory.arrays import Ints


class Annealing(NamedTuple):
    """A roster being changed, with its running totals. Lines start with the `RECENT` days before day 0."""

    lines: Lines
    states: Int32s
    totals: Ints
    """By person: minutes, nights and weekends."""
    counts: Ints
    on_shift: Ints
    trial: Lines
    """The new days of the one or two people in a move."""
    trial_totals: Ints
    peers: Ints
    """By person: those with whom they share a shift, and last of all how many these are."""


@helper
def _unfairness(t: Tables, person: int, totals: Ints) -> int:
    penalty = 0
    for at in range(3):
        low, high, step = t.shares[person, at, 0], t.shares[person, at, 1], t.shares[person, at, 2]
        beyond = max(low - totals[at], totals[at] - high)
        if beyond > 0:
            steps = (beyond + step - 1) // step
            rising = min(steps, STEEPEST)
            penalty += rising * (rising + 1) // 2 + (steps - rising) * STEEPEST
    return penalty * t.unfair


@helper
def _weigh(t: Tables, a: Annealing, person: int, side: int, first: int, stop: int) -> int:
    """What a person's own penalty gains if their days from `first` are a trial's, or `NEVER`."""
    line, trial, totals = a.lines[person, RECENT:], a.trial[side, RECENT:], a.trial_totals[side]
    gain, minutes, nights, weekends = 0, a.totals[person, 0], a.totals[person, 1], a.totals[person, 2]
    state, day = a.states[person, first], first
    while day < stop or (day < len(line) and state != a.states[person, day]):
        old, was = line[day], a.states[person, day]
        new = trial[day] if day < stop else old
        if t.next[state, new] < 0 or not t.allowed[person, day, new]:
            return NEVER
        gain += t.toll[state, new] - t.toll[was, old] + t.cost[person, day, new] - t.cost[person, day, old]
        minutes += t.minutes[new] - t.minutes[old]
        nights += np.int64(t.night[new]) - np.int64(t.night[old])
        weekends += np.int64(t.weekend[state, new]) - np.int64(t.weekend[was, old])
        state, day = t.next[state, new], day + 1
    if not t.least_minutes[person] <= minutes <= t.most_minutes[person] or weekends > t.most_weekends[person]:
        return NEVER
    totals[0], totals[1], totals[2] = minutes, nights, weekends
    if t.unfair:
        gain += _unfairness(t, person, totals) - _unfairness(t, person, a.totals[person])
    return gain


@helper
def _within_limits(t: Tables, a: Annealing, person: int, side: int, first: int, stop: int) -> bool:
    """Whether a trial keeps the limits on single shifts and on 168 hours."""
    line, trial = a.lines[person], a.trial[side]
    for at in range(RECENT + first, RECENT + stop):
        count = a.counts[person, trial[at]]
        for other in range(RECENT + first, RECENT + stop):
            count += np.int64(trial[other] == trial[at]) - np.int64(line[other] == trial[at])
        if count > t.most_of[person, trial[at]]:
            return False
    if t.most_in_week[person]:
        end = min(stop + 2 * RECENT, len(line))
        for at in range(first, end):
            if not RECENT + first <= at < RECENT + stop:
                trial[at] = line[at]
        for at in range(RECENT + first, end):
            if trial[at] != OFF and in_week(t, trial, at) > t.most_in_week[person]:
                return False
    return True


@helper
def _take(t: Tables, a: Annealing, person: int, side: int, first: int, stop: int) -> None:
    line, trial, day = a.lines[person, RECENT:], a.trial[side, RECENT:], first
    state = a.states[person, first]
    while day < len(line) and (day < stop or state != a.states[person, day]):
        if day < stop:
            a.counts[person, line[day]] -= 1
            a.on_shift[day, line[day]] -= 1
            line[day] = trial[day]
            a.counts[person, line[day]] += 1
            a.on_shift[day, line[day]] += 1
        a.states[person, day] = state
        state, day = t.next[state, line[day]], day + 1
    for at in range(3):
        a.totals[person, at] = a.trial_totals[side, at]


@helper
def _one_more(t: Tables, day: int, shift: int, people: int) -> int:
    """What the cover's penalty gains when one more joins so many people."""
    short = t.wanted[day, shift] - people
    return -t.under[day, shift] - t.steeper[day, shift] * (short - 1) if short > 0 else t.over[day, shift]


@helper
def _pick(bits: int, part: int, count: int) -> int:
    """A number below `count`, from one of the four parts of 64 random bits."""
    return (((bits >> (16 * part)) & 0xFFFF) * count) >> 16


@helper
def _swap(a: Annealing, one: int, other: int, first: int, length: int, stop: int) -> bool:
    """Two people swap `length` days from `first`, and as many before `stop`. Says if anything changes.

    The second block can give back the hours that the first takes.
    """
    differs = False
    for at in range(RECENT + first, RECENT + stop):
        mine, theirs = a.lines[one, at], a.lines[other, at]
        if not RECENT + first + length <= at < RECENT + stop - length:
            mine, theirs, differs = theirs, mine, differs or mine != theirs
        a.trial[0, at], a.trial[1, at] = mine, theirs
    return differs


@helper
def _gaps(t: Tables, a: Annealing, day: int, group: int, left: int, joined: int) -> int:
    """A group's gaps on a day, once somebody has left one shift for another."""
    gaps = 0
    for shift in range(len(t.group)):
        if t.group[shift] == group:
            gaps += max(
                t.wanted[day, shift] - a.on_shift[day, shift] + (shift == left) - (shift == joined), 0
            )
    return gaps


@helper
def _cover_gain(t: Tables, a: Annealing, day: int, old: int, new: int) -> int:
    gain = _one_more(t, day, new, a.on_shift[day, new]) - _one_more(t, day, old, a.on_shift[day, old] - 1)
    for side in range(0 if not t.bunched else 1 if t.group[old] == t.group[new] else 2):
        group = t.group[new if side else old]
        before, after = _gaps(t, a, day, group, old, old), _gaps(t, a, day, group, old, new)
        gain += t.bunched * (after * (after - 1) - before * (before - 1)) // 2
    return gain


@kernel
def anneal(t: Tables, a: Annealing, moves: int, heat: float, alone: int, seed: int) -> int:
    """Try so many moves at one temperature, and give what the penalty has gained.

    Of each 16 moves, `alone` change one line, and the rest swap days between two.
    """
    people, horizon, gained = len(a.lines), a.lines.shape[1] - RECENT, 0
    for move in range(moves):
        where, how = scrambled(seed + 2 * move), scrambled(seed + 2 * move + 1)
        one, first = _pick(where, 0, people), _pick(where, 1, horizon)
        length = 1 + _pick(where, 2, 1 + _pick(where, 3, 10))
        stop, kind, other, gain = min(first + length, horizon), _pick(how, 0, 64), -1, 0
        if kind >= 4 * alone:
            other = a.peers[one, _pick(how, 1, a.peers[one, people])]
            stop = stop if kind & 3 else min(stop + 2 + _pick(how, 2, 12), horizon)
            legal = _swap(a, one, other, first, length, stop)
        else:
            line, trial, legal = a.lines[one, RECENT:], a.trial[0, RECENT:], False
            if kind & 3 == 0:  # one shift throughout, or on the days that are worked
                stop, shift = min(stop, first + 4), _pick(how, 1, len(t.minutes))
                for day in range(first, stop):
                    trial[day] = shift if kind & 4 or line[day] != OFF else OFF
            elif kind & 3 == 1:  # the days turn round by some places
                stop = min(stop + 1, horizon)
                turn = 1 + _pick(how, 1, stop - first - 1)
                for day in range(first, stop):
                    trial[day] = line[day + turn if day + turn < stop else day + turn - stop + first]
            else:  # two days some way apart change places
                stop = min(first + 2 + _pick(how, 1, 21), horizon)
                for day in range(first, stop):
                    trial[day] = line[day]
                trial[first], trial[stop - 1] = line[stop - 1], line[first]
            for day in range(first, stop):
                if trial[day] != line[day]:
                    gain, legal = gain + _cover_gain(t, a, day, line[day], trial[day]), True
        sides = 1 if other < 0 else 2
        for side in range(sides):
            if legal:
                own = _weigh(t, a, other if side else one, side, first, stop)
                legal, gain = own != NEVER, gain + own
        if not legal or (gain > 0 and _pick(how, 3, 65536) + 1 > 65536 * math.exp(-gain / heat)):
            continue
        for side in range(sides):
            legal = legal and _within_limits(t, a, other if side else one, side, first, stop)
        if legal:
            gained += gain
            for side in range(sides):
                _take(t, a, other if side else one, side, first, stop)
    return gained
