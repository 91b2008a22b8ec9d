"""The rules about what may follow what, as a finite automaton that reads a line one day at a time.

It is the product of two: one for rests and runs, and one that knows the weekday and counts weekends.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from wardplan import limits
from wardplan.errors import InputError
from wardplan.model.clock import DAY_MINUTES
from wardplan.model.roster.problem import HISTORY, OFF, Problem, Worker
from wardplan.model.roster.rules import LONG_SHIFT, Rules
from wardplan.theory.arrays import Ints

S = TypeVar("S", bound=Hashable)

BARRED = -1


@dataclass(frozen=True, eq=False)
class Automaton:
    """By state and shift: the `next` state, or `BARRED`, and a `mark` that is added up along a line."""

    next: Ints
    mark: Ints
    starts: Ints
    """Where each of its people stands as day 0 begins."""

    def minimised(self, shifts: Iterable[int]) -> "Automaton":
        """With only some shifts, and with states that no future can tell apart made one (Moore's method)."""
        kept = np.isin(np.arange(self.next.shape[1]), [OFF, *shifts])
        following = np.where(kept, self.next, BARRED)
        marks = np.where(following == BARRED, 0, self.mark)
        classes = _numbered(marks[:, kept])
        while True:
            onward = np.append(classes, BARRED)
            finer = _numbered(np.column_stack([classes, onward[following[:, kept]]]))
            if finer.max() == classes.max():
                first = np.unique(classes, return_index=True)[1]
                return Automaton(onward[following[first]], marks[first], classes[self.starts])
            classes = finer


def _numbered(rows: Ints) -> Ints:
    """A number for each row, the same for equal rows."""
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in rows])


def too_many_sequences() -> InputError:
    return InputError(
        "these rules and kinds of shift allow too many sequences to search",
        "Use fewer kinds of shift, shorter runs or fewer weeks.",
        path=("rules",),
    )


def _explore(
    starts: Sequence[S], step: Callable[[S, int], tuple[S, bool, int]], shifts: Iterable[int], width: int
) -> Automaton:
    """`step` gives the next state, whether the move is allowed, and its mark."""
    states = list(dict.fromkeys(starts))
    numbers = {state: number for number, state in enumerate(states)}
    moves, following, marks = [OFF, *sorted(shifts)], [], []
    for state in states:
        following.append([BARRED] * width)
        marks.append([0] * width)
        for shift in moves:
            then, allowed, mark = step(state, shift)
            if allowed:
                if then not in numbers:
                    numbers[then] = len(states)
                    states.append(then)
                following[-1][shift], marks[-1][shift] = numbers[then], mark
        if len(states) * len(moves) > limits.ROSTER_MOVES:
            raise too_many_sequences()
    return Automaton(np.array(following), np.array(marks), np.array([numbers[state] for state in starts]))


class _Past(NamedTuple):
    """All that matters of the days so far, as a day begins. Times are minutes from that midnight."""

    last: int = OFF
    """Yesterday's shift."""
    run: int = 0
    """Days on in a row, or days off if `last` is `OFF`."""
    days_seen: int = 0
    """0 as the roster begins, 1 during its first run, which is never too short, and then 2."""
    nights: int = 0
    long_shifts: int = 0
    free_at: int = 0
    """The earliest start of a shift."""
    rested_at: int = 0
    """The earliest start that would complete a weekly rest."""
    rest_due: int = 0
    """Until one is complete, a shift must end a weekly rest before this."""


class _Sequences:
    """The rules of rest and of runs, as a step from one `_Past` to the next."""

    def __init__(self, problem: Problem, rules: Rules) -> None:
        self._shifts, self._weights, self._rules = problem.shifts, problem.weights, rules
        self._weekly = rules.weekly_rest or 0
        self._longest_on = max(rules.days_in_a_row or 0, rules.shortest_run or 0, 2)
        self._longest_off = max(rules.shortest_break or 0, 2)

    def step(self, past: _Past, shift: int) -> tuple[_Past, bool, int]:
        rules, kind = self._rules, self._shifts[shift]
        turns = (shift == OFF) != (past.last == OFF)
        judged = turns and past.days_seen == 2
        shortest = rules.shortest_break if past.last == OFF else rules.shortest_run
        allowed = not (judged and past.run < (shortest or 0))
        toll = self._weights.lone_day * (judged and past.run == 1)
        seen = 1 if past.days_seen == 0 else 2 if turns else past.days_seen
        run = 1 if turns else past.run + 1
        free_at = past.free_at
        if self._shifts[past.last].night and not kind.night and rules.rest_after_nights:
            free_at = max(free_at, self._shifts[past.last].end - DAY_MINUTES + round(rules.rest_after_nights))
        if shift == OFF:
            rested_at = max(past.rested_at - DAY_MINUTES, 0)
            due = past.rest_due - DAY_MINUTES if rested_at > 0 else 0
            then = _Past(
                OFF, min(run, self._longest_off), seen, 0, 0, max(free_at - DAY_MINUTES, 0), rested_at, due
            )
            return then, allowed, toll
        if past.days_seen and past.last not in (OFF, shift):
            toll += self._weights.unlike
        nights = past.nights + 1 if kind.night and rules.nights_in_a_row else 0
        long_shifts = past.long_shifts + 1 if kind.minutes > LONG_SHIFT and rules.long_shifts_in_a_row else 0
        allowed &= kind.start >= free_at and shift not in self._shifts[past.last].bars
        allowed &= nights <= (rules.nights_in_a_row or 0)
        rest = max(rules.rest or 0, kind.minutes if rules.rest_as_long_as_shift else 0)
        for count, most in ((run, rules.days_in_a_row), (long_shifts, rules.long_shifts_in_a_row)):
            if most and count >= most:
                allowed &= count == most
                rest = max(rest, rules.rest_after_longest_run or 0)
        rested_at = due = 0
        if weekly := round(self._weekly):
            # A rest serves each seven dates that hold it whole: the first that do not must hold another.
            due = (
                ((kind.start - weekly) // DAY_MINUTES + 8) * DAY_MINUTES
                if kind.start >= past.rested_at
                else past.rest_due
            )
            allowed &= kind.end + weekly <= due
            rested_at, due = kind.end + weekly - DAY_MINUTES, due - DAY_MINUTES
        free_at = max(kind.end + round(rest) - DAY_MINUTES, 0)
        then = _Past(shift, min(run, self._longest_on), seen, nights, long_shifts, free_at, rested_at, due)
        return then, allowed, toll


class _Week(NamedTuple):
    """The weekday that begins, and the weekends worked: this week's is the lowest bit."""

    weekday: int
    worked: int = 0
    counted: bool = False


class _Weekends:
    """The limit on weekends running, as a step that marks the first shift of each weekend."""

    def __init__(self, problem: Problem, rules: Rules) -> None:
        self._shifts = problem.shifts
        limit = rules.weekends
        self._most, self._among = (limit.most, limit.among) if limit and limit.among else (1, 1)

    def step(self, week: _Week, shift: int) -> tuple[_Week, bool, int]:
        works = shift != OFF and (week.weekday >= 5 or (week.weekday == 4 and self._shifts[shift].overnight))
        worked = week.worked | works
        if week.weekday == 6:
            then = _Week(0, (worked << 1) % (1 << self._among))
        else:
            then = _Week(week.weekday + 1, worked, week.counted or works)
        return then, not works or worked.bit_count() <= self._most, int(works and not week.counted)


def _after_history(worker: Worker, state: S, step: Callable[[S, int], tuple[S, bool, int]]) -> S:
    worked = dict(worker.before)
    for day in range(-HISTORY, 0) if worked else ():
        state = step(state, worked.get(day, OFF))[0]
    return state


def automata(problem: Problem, workers: Sequence[Worker]) -> tuple[Automaton, Automaton]:
    """For people with the same rules and shifts: sequences marked with penalties, and weekends."""
    first, width = workers[0], len(problem.shifts)
    sequences, weekends = _Sequences(problem, first.rules), _Weekends(problem, first.rules)
    pasts = [_after_history(worker, _Past(), sequences.step)._replace(days_seen=0) for worker in workers]
    weeks = [
        _after_history(worker, _Week(problem.weekday), weekends.step)._replace(counted=False)
        for worker in workers
    ]
    return (
        _explore(pasts, sequences.step, first.shifts, width),
        _explore(weeks, weekends.step, first.shifts, width).minimised(first.shifts),
    )
