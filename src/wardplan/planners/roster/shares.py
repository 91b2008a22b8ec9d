"""Each person's fair share of hours, nights and weekends."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from wardplan.model.roster.problem import Band, Problem, Shares
from wardplan.theory.arrays import Flags, Floats

_ROUNDS = 300


def _shared(amounts: Mapping[str, float], groups: Sequence[str], member: Flags, weights: Floats) -> Floats:
    """Each group's amount among its members, with totals as near in proportion to `weights` as can be."""
    total, parts = np.array([amounts.get(group, 0) for group in groups]), member * weights[:, None]
    for _ in range(_ROUNDS):
        parts = parts * total / parts.sum(axis=0).clip(1e-12)
        own = parts.sum(axis=1)
        parts = parts * (weights / own.clip(1e-12))[:, None]
    return own


def _demand(problem: Problem) -> tuple[dict[str, float], ...]:
    """By group: the minutes, the nights, and the fewest people who can work each weekend, summed."""
    minutes: dict[str, float] = defaultdict(float)
    nights: dict[str, float] = defaultdict(float)
    busiest: dict[tuple[str, int], Counter[int]] = defaultdict(Counter)
    for (day, shift), people in np.ndenumerate(problem.cover.wanted):
        kind, (week, weekday) = problem.shifts[shift], divmod(day + problem.weekday, 7)
        minutes[kind.staff] += people * kind.minutes
        nights[kind.staff] += people * kind.night
        if weekday >= 5:
            busiest[kind.staff, week][weekday] += int(people)
    weekends: dict[str, float] = defaultdict(float)
    for (group, _), days in busiest.items():
        weekends[group] += max(days.values())
    return minutes, nights, weekends


def _whole(share: float) -> Band:
    return Band(math.floor(share + 1e-6), math.ceil(share - 1e-6))


def fair_shares(problem: Problem, weights: Sequence[float]) -> list[Shares]:
    """In proportion to `weights`, which are contracts times days present."""
    workers, weight = problem.workers, np.array(weights, float)
    groups = sorted({kind.staff for kind in problem.shifts[1:]})
    own_groups = [{problem.shifts[shift].staff for shift in worker.shifts} for worker in workers]
    member = np.array([[group in own for group in groups] for own in own_groups], bool)
    at_night = np.array([not worker.no_nights for worker in workers])
    minutes, nights, weekends = (
        _shared(amounts, groups, member, weight * able)
        for amounts, able in zip(_demand(problem), (True, at_night, True), strict=True)
    )
    shares = []
    for at, worker in enumerate(workers):
        # A team that is too small cannot work it all.
        worked = min(worker.most_minutes / max(minutes[at], 1), 1)
        shift = max((problem.shifts[shift].minutes for shift in worker.shifts), default=60)
        due = round(worked * minutes[at])
        hours = Band(due - shift // 2, due + shift // 2, shift // 2)
        shares.append(Shares(hours, _whole(worked * nights[at]), _whole(worked * weekends[at])))
    return shares
