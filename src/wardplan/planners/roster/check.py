"""The checker: every rule, read straight off a list of shifts. It shares nothing with the search."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from wardplan.model.clock import DAY_MINUTES, WEEK_MINUTES
from wardplan.model.roster.problem import OFF, STEEPEST, Band, Duty, Problem, ShiftType, Worker
from wardplan.model.roster.rules import LONG_SHIFT
from wardplan.theory.arrays import Ints


@dataclass(frozen=True)
class Breach:
    """A broken rule: its key, the day on which it breaks (none for a total), and what is wrong."""

    rule: str
    day: int | None
    text: str


class Totals(NamedTuple):
    minutes: int
    nights: int
    weekends: int


class _Worked(NamedTuple):
    """A duty in minutes since day 0 began."""

    start: int
    end: int
    day: int
    shift: int
    kind: ShiftType


def _timed(problem: Problem, duties: Iterable[Duty]) -> list[_Worked]:
    kinds = ((day, shift, problem.shifts[shift]) for day, shift in duties)
    return sorted(
        _Worked(day * DAY_MINUTES + kind.start, day * DAY_MINUTES + kind.end, day, shift, kind)
        for day, shift, kind in kinds
    )


def _hours(minutes: float) -> str:
    return f"{round(minutes / 60, 2):g} h"


def _days_touched(one: _Worked) -> range:
    return range(one.day, (one.end - 1) // DAY_MINUTES + 1)


def _weekends(problem: Problem, worked: Iterable[_Worked]) -> dict[int, int]:
    """For each week whose weekend has any work, the last day on which such a shift starts."""
    return {
        (day + problem.weekday) // 7: one.day
        for one in worked
        for day in _days_touched(one)
        if (day + problem.weekday) % 7 >= 5
    }


def totals(problem: Problem, duties: Iterable[Duty]) -> Totals:
    worked = _timed(problem, duties)
    return Totals(
        sum(one.kind.minutes for one in worked),
        sum(one.kind.night for one in worked),
        len(_weekends(problem, worked)),
    )


def breaches(problem: Problem, worker: Worker, duties: Sequence[Duty]) -> list[Breach]:
    """Every rule that one person's duties break, in order of day. What came before day 0 is not judged."""
    own, worked = _timed(problem, duties), _timed(problem, [*worker.before, *duties])
    found = [
        *_each_shift(worker, own),
        *_pins(problem, worker, duties),
        *_over_the_period(problem, worker, duties),
        *_rests(worker, worked),
        *_long_runs(worker, worked),
        *_short_runs(problem, worker, own),
        *_in_seven_days(worker, worked),
        *_weekly_rest(worker, worked),
        *_weekends_running(problem, worker, worked),
    ]
    current = [breach for breach in found if breach.day is None or breach.day >= 0]
    return sorted(current, key=lambda breach: problem.days if breach.day is None else breach.day)


def _each_shift(worker: Worker, own: list[_Worked]) -> Iterator[Breach]:
    longest = worker.rules.longest_shift
    for one in own:
        if one.shift not in worker.shifts:
            yield Breach("staff", one.day, f"is not of the group {one.kind.staff}")
        if worker.leave.intersection(_days_touched(one)):
            yield Breach("leave", one.day, f"{one.kind.name} touches a day of leave")
        if worker.no_nights and one.kind.night:
            yield Breach("no_nights", one.day, f"{one.kind.name} is a night, and they work no nights")
        if longest and one.kind.minutes > longest:
            text = f"a shift of {_hours(one.kind.minutes)}; the limit is {_hours(longest)}"
            yield Breach("longest_shift", one.day, text)


def _pins(problem: Problem, worker: Worker, duties: Sequence[Duty]) -> Iterator[Breach]:
    worked, days = set(duties), {duty.day for duty in duties}
    for day, shift in worker.pinned.items():
        if (day, shift) not in worked and (shift != OFF or day in days):
            yield Breach("pinned", day, f"is pinned to {problem.shifts[shift].name}")


def _over_the_period(problem: Problem, worker: Worker, duties: Sequence[Duty]) -> Iterator[Breach]:
    minutes, _, weekends = totals(problem, duties)
    if minutes > worker.most_minutes:
        yield Breach("hours", None, f"{_hours(minutes)} in all; the limit is {_hours(worker.most_minutes)}")
    if minutes < worker.least_minutes:
        text = f"{_hours(minutes)} in all; the least is {_hours(worker.least_minutes)}"
        yield Breach("least_hours", None, text)
    for shift, count in Counter(duty.shift for duty in duties).items():
        if count > (most := worker.most_of.get(shift, count)):
            yield Breach("most_of", None, f"{count} of {problem.shifts[shift].name}; the limit is {most}")
    limit = worker.rules.weekends
    if limit and not limit.among and weekends > limit.most:
        yield Breach("weekends", None, f"works {weekends} of the weekends; the limit is {limit.most}")


def _too_soon(rule: str, last: _Worked, then: _Worked, least: float | None, after: str) -> Iterator[Breach]:
    if least and 0 <= then.start - last.end < least:
        text = f"{_hours(then.start - last.end)} of rest after {after}; the least is {_hours(least)}"
        yield Breach(rule, then.day, text)


def _rests(worker: Worker, worked: list[_Worked]) -> Iterator[Breach]:
    rules = worker.rules
    for last, then in pairwise(worked):
        if then.start < last.end:
            yield Breach("overlap", then.day, f"{then.kind.name} starts before {last.kind.name} ends")
        elif then.day == last.day:
            yield Breach("one_a_day", then.day, "two shifts start on one day")
        if then.day == last.day + 1 and then.shift in last.kind.bars:
            yield Breach("barred", then.day, f"{then.kind.name} may not follow {last.kind.name}")
        least = max(rules.rest or 0, last.kind.minutes if rules.rest_as_long_as_shift else 0)
        yield from _too_soon("rest", last, then, least, last.kind.name)
        if last.kind.night and not (then.kind.night and then.day <= last.day + 1):
            yield from _too_soon("rest_after_nights", last, then, rules.rest_after_nights, "nights")


def _runs(days: Iterable[int]) -> Iterator[range]:
    for _, pairs in groupby(enumerate(sorted(set(days))), lambda pair: pair[1] - pair[0]):
        run = [day for _, day in pairs]
        yield range(run[0], run[-1] + 1)


def _long_runs(worker: Worker, worked: list[_Worked]) -> Iterator[Breach]:
    rules = worker.rules
    counted: tuple[tuple[str, str, Callable[[ShiftType], bool], float | None], ...] = (
        ("days_in_a_row", "days", lambda kind: True, rules.rest_after_longest_run),
        (
            "long_shifts_in_a_row",
            "long shifts",
            lambda kind: kind.minutes > LONG_SHIFT,
            rules.rest_after_longest_run,
        ),
        ("nights_in_a_row", "nights", lambda kind: kind.night, None),
    )
    days = [one.day for one in worked]
    for rule, noun, counts, rest in counted:
        most = getattr(rules, rule)
        for run in _runs(one.day for one in worked if counts(one.kind)) if most else ():
            said = f"{len(run)} {noun} in a row"
            if len(run) > most and run[-1] >= 0:
                yield Breach(rule, max(run[most], 0), f"{said}; the limit is {most}")
            if len(run) >= most and (after := bisect_left(days, run.stop)) < len(worked):
                yield from _too_soon("rest_after_longest_run", worked[after - 1], worked[after], rest, said)


def _inner_runs(problem: Problem, days_on: set[int]) -> tuple[list[range], ...]:
    """The runs on, and the runs off, that touch neither end of the roster."""
    return tuple(
        [run for run in _runs(days) if run.start > 0 and run.stop < problem.days]
        for days in (days_on, set(range(problem.days)) - days_on)
    )


def _short_runs(problem: Problem, worker: Worker, own: list[_Worked]) -> Iterator[Breach]:
    if not (worker.rules.shortest_run or worker.rules.shortest_break):
        return
    runs_on, runs_off = _inner_runs(problem, {one.day for one in own})
    for rule, state, runs in (("shortest_run", "on", runs_on), ("shortest_break", "off", runs_off)):
        least = getattr(worker.rules, rule) or 0
        for run in runs:
            if len(run) < least:
                yield Breach(rule, run.start, f"a run of {len(run)} {state}; the least is {least}")


def _in_seven_days(worker: Worker, worked: list[_Worked]) -> Iterator[Breach]:
    """The fullest 168 hours always end as some shift does."""
    if not worker.rules.hours_in_7_days:
        return
    most, days = round(60 * worker.rules.hours_in_7_days), [one.day for one in worked]
    for last in worked:
        near = worked[bisect_left(days, last.day - 8) : bisect_left(days, last.day + 2)]
        minutes = sum(
            max(min(one.end, last.end) - max(one.start, last.end - WEEK_MINUTES), 0) for one in near
        )
        if minutes > most:
            text = f"{_hours(minutes)} in the 168 that end with this shift; the limit is {_hours(most)}"
            yield Breach("hours_in_7_days", last.day, text)


def _weekly_rest(worker: Worker, worked: list[_Worked]) -> Iterator[Breach]:
    """Each seven dates without the rest are laid at the shift that takes away their last chance of it."""
    least = worker.rules.weekly_rest
    if not (least and worked):
        return
    days, spoilers = [one.day for one in worked], set()
    for first in range(days[0] - 6, days[-1] + 1):
        free_from, end = first * DAY_MINUTES, (first + 7) * DAY_MINUTES
        for one in worked[bisect_left(days, first - 1) : bisect_left(days, first + 7)]:
            if one.start - free_from >= least:
                break
            free_from = max(free_from, one.end)
            if end - free_from < least:
                spoilers.add(one.day)
                break
    for run in _runs(day for day in spoilers if day >= 0):
        yield Breach("weekly_rest", run.start, f"seven days hold no unbroken rest of {_hours(least)}")


def _weekends_running(problem: Problem, worker: Worker, worked: list[_Worked]) -> Iterator[Breach]:
    limit = worker.rules.weekends
    if not (limit and limit.among):
        return
    weekends = _weekends(problem, worked)
    for week, day in weekends.items():
        count = sum(week - back in weekends for back in range(limit.among))
        if count > limit.most:
            yield Breach("weekends", day, f"works {count} in {limit.among} weekends; the limit is {limit}")


def on_shift(problem: Problem, roster: Iterable[Iterable[Duty]]) -> Ints:
    """The people on each shift of each day."""
    people = np.zeros_like(problem.cover.wanted)
    for duties in roster:
        for duty in duties:
            people[duty] += 1
    return people


def changed_days(worker: Worker, duties: Iterable[Duty]) -> list[int]:
    """The days on which a person's duties differ from the previous roster's."""
    line = dict(duties)
    return [day for day, shift in sorted(worker.previous.items()) if line.get(day, OFF) != shift]


def lone_days(problem: Problem, duties: Iterable[Duty]) -> int:
    """Single days on between days off, and single days off between days on."""
    return sum(len(run) == 1 for runs in _inner_runs(problem, {day for day, _ in duties}) for run in runs)


def _unfairness(total: int, band: Band) -> int:
    steps = -(-max(band.low - total, total - band.high, 0) // band.step)
    return sum(min(step, STEEPEST) for step in range(1, steps + 1))


def penalty(problem: Problem, roster: Sequence[Sequence[Duty]]) -> int:
    """What the search minimises, for each person's duties."""
    cover, weights = problem.cover, problem.weights
    short = cover.wanted - on_shift(problem, roster)
    missing, spare = short.clip(0), (-short).clip(0)
    total = int(
        (cover.under * missing + cover.steeper * missing * (missing - 1) // 2 + cover.over * spare).sum()
    )
    for group in {kind.staff for kind in problem.shifts}:
        gaps = missing[:, [kind.staff == group for kind in problem.shifts]].sum(axis=1)
        total += weights.bunched * int((gaps * (gaps - 1) // 2).sum())
    for worker, duties in zip(problem.workers, roster, strict=True):
        worked = set(duties)
        total += sum(
            wish.weight for wish in worker.requests if ((wish.day, wish.shift) in worked) != wish.wanted
        )
        total += weights.change * len(changed_days(worker, duties))
        total += weights.lone_day * lone_days(problem, duties)
        total += weights.unlike * sum(
            then.day == last.day + 1 and then.shift != last.shift for last, then in pairwise(sorted(duties))
        )
        if worker.shares:
            total += weights.unfair * sum(map(_unfairness, totals(problem, duties), worker.shares))
    return total
