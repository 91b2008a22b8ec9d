"""A problem as the arrays that the kernels read."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wardplan import limits
from wardplan.model.roster.problem import OFF, Problem, Worker
from wardplan.planners.roster.search.automaton import BARRED, automata, too_many_sequences
from wardplan.theory.arrays import Flags, Ints

Int32s = NDArray[np.int32]
Lines = NDArray[np.int16]
"""By person and day, the shift worked."""

RECENT = 8
"""The days before a shift whose work can lie in the 168 hours that end with it."""
_MOST_EDGES = 50_000_000


class Tables(NamedTuple):
    # By state and shift. The states of all people's automata are numbered together.
    next: Int32s
    toll: Int32s
    weekend: Flags
    # By shift
    start: Ints
    minutes: Ints
    night: Flags
    group: Ints
    # By day
    at_weekend: Flags
    # By person
    first_state: Ints
    unit: Ints
    """The greatest common divisor of the lengths of their shifts."""
    least_minutes: Ints
    most_minutes: Ints
    most_weekends: Ints
    most_in_week: Ints
    """Minutes in any 168 hours, or 0 for no limit."""
    before: Lines
    """Their last `RECENT` days."""
    shares: Ints
    """A `Band` each for minutes, nights and weekends."""
    # By person and shift
    most_of: Ints
    twin: Ints
    """The first shift that no rule tells from this one, apart from `most_of`."""
    # By person, day and shift
    allowed: Flags
    cost: Int32s
    # By day and shift
    wanted: Ints
    under: Ints
    over: Ints
    steeper: Ints
    unfair: int
    bunched: int
    most_edges: int
    """No person's automaton, unrolled over the days, has more moves than this."""

    def on_shift(self, lines: Lines) -> Ints:
        days, shifts = self.wanted.shape
        cells = lines + shifts * np.arange(days)
        return np.bincount(cells.ravel(), minlength=days * shifts).reshape(days, shifts)

    def line_costs(self, people: Ints, lines: Lines) -> Ints:
        return self.cost[people[:, None], np.arange(lines.shape[1]), lines].sum(axis=1, dtype=np.int64)

    def cover_penalty(self, on_shift: Ints) -> int:
        short = self.wanted - on_shift
        under = self.under * short + self.steeper * short * (short - 1) // 2
        return int(np.where(short > 0, under, -self.over * short).sum())

    def penalty(self, lines: Lines) -> int:
        """For cover and `cost`, without tolls and shares."""
        own = self.line_costs(np.arange(len(lines)), lines)
        return self.cover_penalty(self.on_shift(lines)) + int(own.sum())


def _allowed(problem: Problem, worker: Worker) -> Flags:
    longest = worker.rules.longest_shift or math.inf
    usable = [
        at in worker.shifts
        and worker.most_of.get(at, 1) > 0
        and kind.minutes <= longest
        and not (kind.night and worker.no_nights)
        for at, kind in enumerate(problem.shifts)
    ]
    away = np.isin(np.arange(problem.days + 1), list(worker.leave))[:, None]
    allowed = usable & ~away[:-1] & ~(away[1:] & [kind.overnight for kind in problem.shifts])
    allowed[:, OFF] = True
    offered = (problem.cover.wanted > 0) | (not problem.cover.only_wanted)
    offered[:, OFF] = True
    for day, shift in worker.pinned.items():
        offered[day] = np.arange(len(problem.shifts)) == shift
    return allowed & offered


def _cost(problem: Problem, worker: Worker) -> Int32s:
    cost = np.zeros(problem.cover.wanted.shape, np.int32)
    changes = ((day, shift, True, problem.weights.change) for day, shift in worker.previous.items())
    for day, shift, wanted, weight in (*worker.requests, *changes):
        if wanted:
            cost[day] += weight
        cost[day, shift] += -weight if wanted else weight
    return cost


def _products(problem: Problem, allowed: Flags) -> tuple[Int32s, Int32s, Flags, Ints, Ints, int]:
    """`next`, `toll`, `weekend`, `first_state`, `twin` and `most_edges`. People alike share an automaton."""
    alike = defaultdict(list)
    for person, worker in enumerate(problem.workers):
        alike[worker.rules, worker.shifts].append(person)
    following, tolls, weekends = [], [], []
    first, twin = np.zeros(len(allowed), np.int64), np.zeros(allowed[:, 0].shape, np.int64)
    size, most_edges, moves, width = 0, 0, 0, len(problem.shifts)
    for (_, offered), people in alike.items():
        every, weeks = automata(problem, [problem.workers[person] for person in people])
        if (moves := moves + len(every.next) * (len(offered) + 1)) > limits.ROSTER_TEAM_MOVES:
            raise too_many_sequences()
        usable = [tuple(np.flatnonzero(allowed[person].any(axis=0)).tolist()) for person in people]
        for shifts in dict.fromkeys(usable):
            own, count = every.minimised(shifts), len(weeks.next)
            most_edges = max(most_edges, int((own.next != BARRED).sum()) * count * (problem.days // 7 + 1))
            if most_edges > _MOST_EDGES:
                raise too_many_sequences()
            barred = (own.next[:, None] == BARRED) | (weeks.next == BARRED)
            product = np.where(barred, BARRED, size + own.next[:, None] * count + weeks.next)
            following.append(product.reshape(-1, width).astype(np.int32))
            tolls.append(np.repeat(own.mark.astype(np.int32), count, axis=0))
            weekends.append(np.tile(weeks.mark > 0, (len(own.next), 1)))
            kinds = [
                (own.next[:, at].tobytes(), kind.minutes, kind.overnight)
                for at, kind in enumerate(problem.shifts)
            ]
            for at, person in enumerate(people):
                if usable[at] == shifts:
                    first[person] = size + own.starts[at] * count + weeks.starts[at]
                    twin[person] = [kinds.index(kind) for kind in kinds]
            size += len(following[-1])
    return np.concatenate(following), np.concatenate(tolls), np.concatenate(weekends), first, twin, most_edges


def _most_weekends(worker: Worker, days: int) -> int:
    limit = worker.rules.weekends
    return min(limit.most, days) if limit and not limit.among else days


def tables_of(problem: Problem) -> Tables:
    workers, days, cover = problem.workers, problem.days, problem.cover
    allowed = np.array([_allowed(problem, worker) for worker in workers])
    following, toll, weekend, first_state, twin, most_edges = _products(problem, allowed)
    minutes = np.array([kind.minutes for kind in problem.shifts])
    before = [dict(worker.before) for worker in workers]
    no_shares = [(0, np.iinfo(np.int32).max, 1)] * 3
    return Tables(
        next=following,
        toll=toll,
        weekend=weekend,
        start=np.array([kind.start for kind in problem.shifts]),
        minutes=minutes,
        night=np.array([kind.night for kind in problem.shifts]),
        group=np.unique([kind.staff for kind in problem.shifts], return_inverse=True)[1].astype(np.int64),
        at_weekend=(np.arange(days) + problem.weekday) % 7 >= 5,
        first_state=first_state,
        unit=np.gcd.reduce(minutes * allowed.any(axis=1), axis=1).clip(1),
        least_minutes=np.array([worker.least_minutes for worker in workers]),
        most_minutes=np.array([worker.most_minutes for worker in workers]),
        most_weekends=np.array([_most_weekends(worker, days) for worker in workers]),
        most_in_week=np.array([round(60 * (worker.rules.hours_in_7_days or 0)) for worker in workers]),
        before=np.array([[own.get(day, OFF) for day in range(-RECENT, 0)] for own in before], np.int16),
        shares=np.array([worker.shares or no_shares for worker in workers], np.int64),
        most_of=np.array(
            [[min(worker.most_of.get(at, days), days) for at in range(len(minutes))] for worker in workers]
        ),
        twin=twin,
        allowed=allowed,
        cost=np.array([_cost(problem, worker) for worker in workers]),
        wanted=np.ascontiguousarray(cover.wanted),
        under=np.ascontiguousarray(cover.under),
        over=np.ascontiguousarray(cover.over),
        steeper=np.ascontiguousarray(cover.steeper),
        unfair=problem.weights.unfair,
        bunched=problem.weights.bunched,
        most_edges=most_edges,
    )
