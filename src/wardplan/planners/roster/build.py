"""From a roster file, with its rota and team, to a `Problem`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from wardplan.model.department import Department
from wardplan.model.roster.assignments import Assignments
from wardplan.model.roster.file import Rostering
from wardplan.model.roster.problem import Cover, Duty, Problem, Request, ShiftType, Weights, Worker
from wardplan.model.roster.rules import Rules
from wardplan.model.roster.team import Origin, Person
from wardplan.planners.roster.demand import Demand
from wardplan.planners.roster.given import Given
from wardplan.planners.roster.shares import fair_shares

# Each aim outweighs what one shift can usually gain for those below it.
GAP_HOUR = 12_000
WEIGHTS = Weights(change=3_000, bunched=120, unfair=40, lone_day=4, unlike=2)
_WISH = 24
_THINNING = 0.25
"""The last person missing from a shift costs up to this much more than the first."""
_USUAL_WEEK = 40


@dataclass(frozen=True)
class Setup:
    """A problem, and what is needed to speak of it in the user's terms."""

    rostering: Rostering
    problem: Problem
    people: tuple[Person, ...]
    """In the order of the problem's workers, with their groups spelt as in the rota."""
    codes: tuple[str, ...]
    """For each shift, a short name for the grid."""
    department: Department | None
    notes: tuple[str, ...]
    pins: Mapping[tuple[int, int], tuple[Origin, int]]
    """Where the pin of a person and a day was given."""
    given: tuple[tuple[Duty, ...], ...]
    """Each person's duties in a roster that is to be checked."""

    def date(self, day: int) -> date:
        return self.rostering.first_day + timedelta(day)


def _cover(demand: Demand, shifts: Sequence[ShiftType], days: int) -> Cover:
    wanted = np.array([[demand.wanted[day, kind] for kind in shifts] for day in range(days)], np.int64)
    gap = np.array([0, *(GAP_HOUR * max(kind.minutes, 60) // 60 for kind in shifts[1:])])
    under = np.broadcast_to(gap, wanted.shape)
    steeper = (_THINNING * under // wanted.clip(1)).astype(np.int64)
    return Cover(wanted, under, (under > 0) * 2 * int(gap.max()), steeper, only_wanted=True)


def _hours(rostering: Rostering, rules: Rules, person: Person, unlimited: float) -> float:
    """In the whole roster. `unlimited` stands for a week's, where neither contract nor rules give them."""
    weekly = [hours for hours in (person.hours_per_week, rules.average_hours) if hours is not None]
    present = rostering.days - len(person.leave.among(rostering.first_day, rostering.days))
    return min(weekly, default=unlimited) * present / 7


def _worker(rostering: Rostering, rules: Rules, given: Given, at: int) -> Worker:
    person, shifts, first, days = given.people[at], given.shifts, rostering.first_day, rostering.days
    own = frozenset(shift for shift, kind in enumerate(shifts) if kind.staff in person.staff)
    wished = person.prefers_off.among(first, days)
    return Worker(
        person.name,
        rules,
        own,
        most_minutes=math.floor(60 * _hours(rostering, rules, person, 168) + 1e-6),
        no_nights=person.no_nights,
        leave=person.leave.among(first, days + 1) | person.unavailable.among(first, days + 1),
        requests=tuple(
            Request(day, shift, False, _WISH)
            for day in range(days)
            for shift in sorted(own)
            if day in wished or (day + 1 in wished and shifts[shift].overnight)
        ),
        pinned=given.pinned[at],
        before=tuple(given.before[at]),
        previous=given.previous[at],
    )


def set_up(rostering: Rostering, to_check: Assignments | None = None) -> Setup:
    demand, rules = Demand(rostering), rostering.rules.applied()
    given = Given(rostering, demand)
    duties = given.to_check(to_check) if to_check else ()
    workers = tuple(_worker(rostering, rules, given, at) for at in range(len(given.people)))
    cover = _cover(demand, given.shifts, rostering.days)
    problem = Problem(tuple(given.shifts), workers, cover, rostering.first_day.weekday(), WEIGHTS)
    shares = fair_shares(problem, [_hours(rostering, rules, person, _USUAL_WEEK) for person in given.people])
    workers = tuple(replace(worker, shares=own) for worker, own in zip(workers, shares, strict=True))
    return Setup(
        rostering,
        replace(problem, workers=workers),
        tuple(given.people),
        ("", *(demand.codes.get(kind, kind.name) for kind in given.shifts[1:])),
        demand.department,
        (*demand.notes, *given.notes),
        given.pins,
        duties,
    )
