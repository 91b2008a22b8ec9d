"""From each person's duties to a `Roster`, all of it by way of the checker."""

from collections.abc import Iterator, Sequence

import numpy as np

from wardplan.model.roster.assignments import Assignment
from wardplan.model.roster.problem import OFF, Duty, Worker
from wardplan.model.roster.team import Person
from wardplan.model.shifts import as_hours
from wardplan.planners.roster import check
from wardplan.planners.roster.build import Setup
from wardplan.planners.roster.gaps import Obstacles, missing
from wardplan.planners.roster.result import BrokenRule, Change, Gap, PersonTotals, Roster

Duties = tuple[tuple[Duty, ...], ...]


def _assignments(setup: Setup, roster: Duties) -> Iterator[Assignment]:
    shifts = setup.problem.shifts
    for (day, shift), person in sorted((duty, at) for at, duties in enumerate(roster) for duty in duties):
        yield Assignment.model_construct(
            person=setup.people[person].name,
            date=setup.date(day),
            staff=shifts[shift].staff,
            start=as_hours(shifts[shift].start),
            hours=as_hours(shifts[shift].minutes),
        )


def _gaps(setup: Setup, roster: Duties) -> Iterator[Gap]:
    problem = setup.problem
    short, obstacles = missing(problem, roster), Obstacles(problem, roster)
    for day, shift in np.argwhere(short).tolist():
        kind, people = problem.shifts[shift], (int(short[day, shift]), int(problem.cover.wanted[day, shift]))
        times = as_hours(kind.start), as_hours(kind.minutes)
        yield Gap(setup.date(day), kind.staff, *times, *people, *obstacles.to(Duty(day, shift)))


def _totals(setup: Setup, person: Person, worker: Worker, duties: Sequence[Duty]) -> PersonTotals:
    problem = setup.problem
    minutes, nights, weekends = check.totals(problem, duties)
    wished = person.prefers_off.among(setup.date(0), problem.days) - worker.leave
    touched = {day + late for day, shift in duties for late in (0, problem.shifts[shift].overnight)}
    assert worker.shares
    hours, fair_nights, fair_weekends = worker.shares
    return PersonTotals(
        person.name,
        person.staff,
        len(duties),
        as_hours(minutes),
        nights,
        weekends,
        round(worker.most_minutes / 60, 2),
        (max(hours.low, 0) / 60, min(hours.high, worker.most_minutes) / 60),
        fair_nights[:2],
        fair_weekends[:2],
        len(wished),
        tuple(map(setup.date, sorted(wished & touched))),
        check.lone_days(problem, duties),
    )


def _changes(setup: Setup, worker: Worker, duties: Sequence[Duty]) -> Iterator[Change]:
    shifts, line = setup.problem.shifts, dict(duties)
    for day in check.changed_days(worker, duties):
        yield Change(
            worker.name, setup.date(day), shifts[worker.previous[day]].name, shifts[line.get(day, OFF)].name
        )


def described(setup: Setup, roster: Duties) -> Roster:
    problem = setup.problem
    lines = list(zip(problem.workers, roster, strict=True))
    return Roster(
        setup.rostering,
        setup,
        roster,
        tuple(_assignments(setup, roster)),
        tuple(_gaps(setup, roster)),
        tuple(
            BrokenRule(
                worker.name, None if breach.day is None else setup.date(breach.day), breach.rule, breach.text
            )
            for worker, duties in lines
            for breach in check.breaches(problem, worker, duties)
        ),
        tuple(_totals(setup, person, *line) for person, line in zip(setup.people, lines, strict=True)),
        tuple(sorted((one for line in lines for one in _changes(setup, *line)), key=lambda one: one.date)),
        int((check.on_shift(problem, roster) - problem.cover.wanted).clip(0).sum()),
        check.penalty(problem, roster),
    )
