"""How many more posts would close a roster's gaps."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wardplan import limits
from wardplan.model.roster.problem import OFF, Duty, Weights, Worker
from wardplan.planners.roster.build import Setup
from wardplan.planners.roster.gaps import missing, new_breaches
from wardplan.planners.roster.result import Posts
from wardplan.planners.roster.search import Work, solve
from wardplan.simulation.settings import Settings, within_stage

_TRIES = 12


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
        if set(new_breaches(problem, recruits[groups[shift]][0], (), Duty(day, shift))) - {"shortest_run"}:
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
        if len(team) > 2 * limits.ROSTER_PEOPLE:
            return []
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
