"""The search against the checker, and against complete enumeration, on random problems."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.support import FUZZ
from wardplan import Settings, read_instance, roster
from wardplan.model.roster.problem import (
    DAY_OFF,
    Band,
    Cover,
    Duty,
    Problem,
    Request,
    Shares,
    ShiftType,
    Weights,
    Worker,
    is_night,
)
from wardplan.model.roster.rules import Rules
from wardplan.planners.roster import check
from wardplan.planners.roster.search import NoLegalLine, Work, solve
from wardplan.planners.roster.search.annealing import annealed
from wardplan.planners.roster.search.pricing import WIDEST, Pricer
from wardplan.planners.roster.search.tables import tables_of

RULES = {
    "rest": ["8 h", "11 h", "16 h", "30 h"],
    "rest_as_long_as_shift": [True],
    "weekly_rest": ["24 h", "35 h", "48 h"],
    "longest_shift": ["12 h"],
    "hours_in_7_days": [24, 37, 50],
    "days_in_a_row": [1, 2, 3, 6],
    "long_shifts_in_a_row": [1, 2],
    "rest_after_longest_run": ["48 h"],
    "nights_in_a_row": [1, 2, 4],
    "rest_after_nights": ["23 h", "46 h"],
    "weekends": [0, 1, 2, "1 in 2", "2 in 3", "1 in 3"],
    "shortest_run": [2, 3],
    "shortest_break": [2, 3],
}


def duties_of(line):
    return [Duty(day, int(shift)) for day, shift in enumerate(line) if shift]


def random_problem(chance, days, kinds, people=1, rules=2):
    shifts = [DAY_OFF]
    for at in range(1, kinds + 1):
        start, minutes = 60 * chance.choice([0, 6, 8, 14, 16, 20, 22]), chance.choice([480, 600, 750, 1440])
        bars = frozenset(chance.sample(range(1, kinds + 1), chance.random() < 0.2))
        shifts.append(ShiftType(str(at), start, minutes, "ab"[at % 2], is_night(start, minutes), bars))

    def some_shift():
        return chance.randint(1, kinds)

    def worker():
        keys = chance.sample(sorted(RULES), rules)
        keys += ["days_in_a_row"] * ("rest_after_longest_run" in keys)
        own = Rules.from_data({key: chance.choice(RULES[key]) for key in keys})
        return Worker(
            "",
            own,
            frozenset(range(1, kinds + 1)),
            most_minutes=chance.choice([250, 400, 2000]) * days,
            least_minutes=chance.choice([0, 0, 100]) * days,
            most_of={some_shift(): chance.randint(0, days // 2)} if chance.random() < 0.4 else {},
            no_nights=chance.random() < 0.1,
            leave=frozenset(chance.sample(range(days + 1), chance.random() < 0.3)),
            requests=tuple(
                Request(day, some_shift(), chance.random() < 0.5, chance.randint(1, 9)) for day in range(days)
            ),
            pinned={chance.randrange(days): some_shift()} if chance.random() < 0.15 else {},
            before=tuple(
                Duty(day, some_shift())
                for day in range(-chance.choice([0, 3, 15]), 0)
                if chance.random() < 0.6
            ),
        )

    wanted = np.array([[0, *(chance.randint(0, 2) for _ in range(kinds))] for _ in range(days)])
    real = np.broadcast_to(np.arange(kinds + 1) > 0, wanted.shape)
    cover = Cover(wanted, 100 * real, chance.choice([1, 150]) * real, chance.choice([0, 20]) * real)
    return Problem(tuple(shifts), tuple(worker() for _ in range(people)), cover, chance.randrange(7))


def legal_lines(problem, worker):
    lines = itertools.product(range(len(problem.shifts)), repeat=problem.days)
    return np.array(
        [line for line in lines if not check.breaches(problem, worker, duties_of(line))], np.int16
    )


def test_the_search_and_the_checker_agree_on_which_lines_are_legal():
    chance, verdicts, rules_broken = random.Random(1), [], set()
    for _ in range(200 * FUZZ):
        problem = random_problem(chance, chance.choice([7, 12, 23]), 3, rules=chance.randint(1, 4))
        tables, (worker,) = tables_of(problem), problem.workers
        pricer, line = Pricer(tables), np.zeros(problem.days, np.int16)
        for _ in range(30):  # a walk that keeps near the edge of what is legal
            trial, first = line.copy(), chance.randrange(problem.days)
            trial[first : first + chance.choice([1, 2, 4, 7])] = chance.randrange(4)
            only = tables.allowed[0] & (trial[:, None] == np.arange(4))
            found = pricer.cheapest(0, np.zeros_like(tables.cost[0]), only).line is not None
            broken = check.breaches(problem, worker, duties_of(trial))
            assert found == (not broken), (worker, problem.shifts, problem.weekday, trial, broken)
            line = trial if {one.rule for one in broken} <= {"least_hours", "pinned"} else line
            verdicts.append(found)
            rules_broken.update(one.rule for one in broken if len(broken) == 1)
    assert 0.2 < np.mean(verdicts) < 0.8
    assert rules_broken >= set(RULES) - {"rest_as_long_as_shift"} | {"leave", "hours", "most_of", "barred"}


def test_the_cheapest_line_is_the_cheapest_of_all():
    chance = random.Random(2)
    for _ in range(12 * FUZZ):
        problem = random_problem(chance, 7, 2)
        tables, lines = tables_of(problem), legal_lines(problem, problem.workers[0])
        pricer = Pricer(tables)
        for width in (1, WIDEST, 1, WIDEST):
            prices = pricer.scaled(
                np.array([[0, chance.uniform(-99, 9), chance.uniform(-99, 9)] for _ in range(7)])
            )
            found = pricer.cheapest(0, prices, tables.allowed[0], width=width)
            if not len(lines):
                assert found.line is None
                continue
            least = (tables.cost[0] * pricer.scale + prices)[np.arange(7), lines].sum(axis=1).min()
            assert found.bound <= least <= found.cost
            assert width == 1 or problem.workers[0].rules.hours_in_7_days or found.bound == found.cost


def test_small_problems_are_solved_and_proven():
    chance, solved = random.Random(3), 0
    for seed in range(16 * FUZZ):
        problem = random_problem(chance, 5, 2, people=3, rules=3)
        each = [legal_lines(problem, worker) for worker in problem.workers]
        if not all(map(len, each)):
            with pytest.raises(NoLegalLine):
                solve(problem, Work(1e8), Settings(seed=seed))
            continue
        found = solve(problem, Work(1e9), Settings(seed=seed))
        least = least_penalty(problem, each)
        assert found.bound <= least == check.penalty(problem, found.duties)
        # The table of costs does not know the limit on 168 hours, so a bound may fall short under it.
        assert found.bound == least or any(worker.rules.hours_in_7_days for worker in problem.workers)
        solved += 1
    assert solved >= 10


def least_penalty(problem, each):
    """Over every combination of lines, keeping the cheapest for each count of people on the shifts."""
    cover, reached = problem.cover, {(0,) * problem.cover.wanted.size: 0}
    free = replace(problem, cover=Cover(*[0 * cover.wanted] * 4))
    for worker, lines in zip(problem.workers, each, strict=True):
        costs = [check.penalty(replace(free, workers=(worker,)), [duties_of(line)]) for line in lines]
        adds = (lines[:, :, None] == np.arange(3)).reshape(len(lines), -1)
        counts = (np.array(list(reached))[:, None] + adds).reshape(-1, adds.shape[1])
        paid = np.add.outer(list(reached.values()), costs).ravel()
        order = np.argsort(paid)
        first = order[np.unique((counts @ 4 ** np.arange(counts.shape[1]))[order], return_index=True)[1]]
        reached = dict(zip(map(tuple, counts[first]), paid[first], strict=True))
    short = cover.wanted.ravel() - np.array(list(reached))
    under = cover.under.ravel() * short + cover.steeper.ravel() * short * (short - 1) // 2
    return (
        np.where(short > 0, under, -cover.over.ravel() * short).sum(axis=1) + list(reached.values())
    ).min()


def test_annealing_keeps_every_rule_and_counts_its_gains_as_the_checker_does():
    chance, moved = random.Random(4), 0
    shares = Shares(Band(3000, 3500, 240), Band(2, 3), Band(1, 1))
    for seed in range(25 * FUZZ):
        problem = random_problem(chance, 21, 3, people=4, rules=3)
        workers = [
            replace(one, shares=shares, least_minutes=0, pinned={}, previous={3: 1, 4: 0})
            for one in problem.workers
        ]
        problem = replace(problem, workers=tuple(workers), weights=Weights(30, 7, 4, 2, 11))
        idle = np.zeros((4, 21), np.int16)
        before = check.penalty(problem, [()] * 4)
        for lines, gained, _ in annealed(
            tables_of(problem), idle, 20_000, 100, 5, 8, np.random.default_rng(seed)
        ):
            duties = list(map(duties_of, lines))
            assert not any(map(check.breaches, [problem] * 4, workers, duties))
            assert check.penalty(problem, duties) == before + gained
        moved += lines.any()
    assert moved >= 20


@pytest.mark.outside_data
@pytest.mark.parametrize(("number", "optimum"), [(1, 607), (2, 828), (3, 1001)])
def test_published_optima_are_found_and_proven(outside_data, number, optimum):
    found = roster(read_instance(outside_data / "rostering" / f"Instance{number}.txt"))
    assert (found.penalty, found.bound) == (optimum, optimum)
