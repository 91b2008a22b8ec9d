"""Why nobody can fill a gap, and how many more posts would."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wardplan.model.roster.problem import OFF, Duty, Problem, Weights, Worker
from wardplan.planners.roster.build import Setup
from wardplan.planners.roster.check import Totals, breaches, on_shift, totals
from wardplan.planners.roster.result import Posts
from wardplan.planners.roster.search import Work, solve
from wardplan.simulation.settings import Settings, within_stage
from wardplan.theory.arrays import Ints

WORKING = "working"
_LASTING = ("leave", "no_nights", "longest_shift", "pinned")
"""Causes that no rearranging of the roster would lift, which are named before others."""
_TRIES = 12


def missing(problem: Problem, roster: Sequence[Sequence[Duty]]) -> Ints:
    """By day and shift."""
    return (problem.cover.wanted - on_shift(problem, roster)).clip(0)


def _new_breaches(problem: Problem, worker: Worker, duties: Sequence[Duty], extra: Duty) -> list[str]:
    after = breaches(problem, worker, [*duties, extra])
    before = set(breaches(problem, worker, duties)) if after else set()
    return [breach.rule for breach in after if breach not in before]


def _obstacle(
    problem: Problem, worker: Worker, duties: Sequence[Duty], sums: Totals, extra: Duty
) -> str | None:
    """The first thing that keeps a person from one more duty."""
    if any(duty.day == extra.day for duty in duties):
        return WORKING
    pinned = {day: shift for day, shift in worker.pinned.items() if day == extra.day}
    alone = _new_breaches(problem, replace(worker, before=(), pinned=pinned), (), extra)
    if lasting := [rule for rule in _LASTING if rule in alone]:
        return lasting[0]
    if sums.minutes + problem.shifts[extra.shift].minutes > worker.most_minutes:
        return "hours"
    return next(iter(_new_breaches(problem, worker, duties, extra)), None)


class Obstacles:
    def __init__(self, problem: Problem, roster: Sequence[Sequence[Duty]]) -> None:
        self._problem, self._roster = problem, roster
        self._totals = [totals(problem, duties) for duties in roster]

    def to(self, gap: Duty) -> tuple[dict[str, int], tuple[str, ...]]:
        """How many of the gap's group each cause keeps from it, commonest first, and who is free."""
        found = {
            worker.name: _obstacle(self._problem, worker, duties, sums, gap)
            for worker, duties, sums in zip(self._problem.workers, self._roster, self._totals, strict=True)
            if gap.shift in worker.shifts
        }
        causes = Counter(filter(None, found.values())).most_common()
        return dict(causes), tuple(name for name, cause in found.items() if cause is None)


def _recruit(setup: Setup, group: str) -> tuple[Worker, float | None]:
    """Somebody on the group's largest contract, or else the team's, and that contract."""
    problem, rules = setup.problem, setup.problem.workers[0].rules
    contracts = [person.hours_per_week for person in setup.people if group in person.staff]
    contracts = contracts if any(contracts) else [person.hours_per_week for person in setup.people]
    limits = filter(None, (max(filter(None, contracts), default=None), rules.average_hours))
    hours = min(limits, default=None)
    shifts = frozenset(at for at, kind in enumerate(problem.shifts) if kind.staff == group)
    kept = setup.rostering.keep_until
    past = range((kept - setup.rostering.first_day).days + 1 if kept else 0)
    most = math.floor(60 * (hours or 168) * problem.days / 7)
    return Worker("", rules, shifts, most, pinned=dict.fromkeys(past, OFF)), hours


def more_posts(
    setup: Setup, roster: Sequence[Sequence[Duty]], steps: float, settings: Settings
) -> list[Posts]:
    """Recruits are added, for the hours short, until the search covers all that a recruit could work."""
    problem, short = setup.problem, missing(setup.problem, roster)
    groups = np.array([kind.staff for kind in problem.shifts])
    minutes = np.array([kind.minutes for kind in problem.shifts])
    recruits = {str(group): _recruit(setup, str(group)) for group in dict.fromkeys(groups[short.any(axis=0)])}
    wanted = problem.cover.wanted.copy()
    for day, shift in np.argwhere(short).tolist():
        if set(_new_breaches(problem, recruits[groups[shift]][0], (), Duty(day, shift))) - {"shortest_run"}:
            wanted[day, shift] -= short[day, shift]
    cover = replace(problem.cover, wanted=wanted, over=0 * wanted)
    trial, posts = replace(problem, cover=cover, weights=Weights()), Counter[str]()
    team = [replace(worker, requests=(), shares=None) for worker in problem.workers]
    for attempt in range(_TRIES):
        if not (short := missing(trial, roster)).any():
            break
        for group, (recruit, _) in recruits.items():
            own = short * (groups == group)
            count = max(
                -(-int((own @ minutes).sum()) // max(recruit.most_minutes, 1)), own.sum(axis=1).max() // 2
            )
            posts[group] += int(count)
            team, roster = [*team, *[recruit] * count], [*roster, *[()] * count]
        team = [replace(worker, previous=dict(duties)) for worker, duties in zip(team, roster, strict=True)]
        stage = within_stage(settings, "Counting the posts that would close the gaps", *_part(attempt))
        found = solve(replace(trial, workers=tuple(team)), Work(steps, ceiling=0), stage)
        if found.stopped:
            raise KeyboardInterrupt
        roster = found.duties
    left = set(groups[missing(trial, roster).any(axis=0)])
    return [
        Posts(group, count, recruits[group][1])
        for group, count in posts.items()
        if count and group not in left
    ]


def _part(attempt: int) -> tuple[float, float]:
    """Of the progress bar. Few tries are usual, so each takes half of what is left."""
    return 1 - 0.5**attempt, 1 - 0.5 ** (attempt + 1)
