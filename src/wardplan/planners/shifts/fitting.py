"""Shifts for one group: a search proposes patterns, an integer programme counts, branch and bound proves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wardplan import limits
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.shifts import Shift
from wardplan.planners.shifts.proof import improve
from wardplan.planners.shifts.search import search
from wardplan.theory.arrays import Ints
from wardplan.theory.shifts import Cover, Solved, solve

Allowed = Sequence[tuple[int, int]]

_ROUNDS = 1500
_MANY_PATTERNS = 12
_FEW_ALLOWED = 12  # up to which the plain programme can settle a week
_NODES = 200
_PROOF_WORK = 300_000_000


@dataclass(frozen=True)
class ShiftFit:
    """One group's shifts, and the people that they put on duty in each hour."""

    shifts: tuple[Shift, ...]
    levels: tuple[int, ...]
    penalty: float
    uncovered: tuple[int, ...]
    """The hours in which the floor is not reached."""
    bound: float
    """A penalty that no shifts can beat, as far as was shown."""

    @property
    def proven(self) -> bool:
        return self.penalty <= self.bound + 1e-5 * max(self.penalty, 1.0)


def fit_group(
    department: Department, group: str, needs: ArrayLike, allowed: Allowed | None = None
) -> ShiftFit:
    """Shifts under a department's rules, limits, wages and opening hours, or from `allowed` if given."""
    rules = department.shift_rules(group)
    return fit_shifts(
        needs,
        allowed or rules.allowed(),
        None if allowed else rules.patterns,
        floor=department.minimum(group),
        ceiling=department.maximum(group),
        wages=department.wages(group, np.size(needs)),
        is_open=department.open_hours(),
    )


def fit_shifts(
    needs: ArrayLike,
    allowed: Allowed,
    patterns: int | None,
    *,
    over: float = 1,
    under: float = 2,
    floor: ArrayLike | None = None,
    ceiling: ArrayLike | None = None,
    wages: ArrayLike | None = None,
    is_open: ArrayLike | None = None,
    exact: bool = False,
) -> ShiftFit:
    """At most `patterns` of the `allowed` (start, length) pairs, to follow 24 or 168 hourly `needs`.

    The ceiling is never broken, and the floor is kept wherever the shifts can keep it. Ties go to the lower
    wages. Without `exact` the patterns come from the search alone, which is quick but proves nothing.
    """

    def hourly(values: ArrayLike | None, default: float) -> tuple[Any, ...]:
        return tuple(np.resize(default if values is None else values, np.size(needs)).tolist())

    limits_and_pay = (
        hourly(floor, 0),
        hourly(ceiling, limits.ON_DUTY),
        hourly(wages, 1.0),
        hourly(is_open, True),
    )
    return _fit(hourly(needs, 0), tuple(allowed), patterns, over, under, *limits_and_pay, exact)


@lru_cache(maxsize=1024)
def _fit(
    needs: tuple[int, ...],
    allowed: Allowed,
    patterns: int | None,
    over: float,
    under: float,
    floor: tuple[int, ...],
    ceiling: tuple[int, ...],
    wages: tuple[float, ...],
    is_open: tuple[bool, ...],
    exact: bool,
) -> ShiftFit:
    scale = max(over, under) or 1.0
    everything = Cover(
        needs=np.array(needs, np.int64),
        allowed=np.array(allowed, np.int64),
        over=np.array(is_open)
        * (over / scale),  # hours that a shift must spend after closing cost only wages
        under=np.full(len(needs), under / scale),
        floor=np.array(floor, np.int64),
        ceiling=np.array(ceiling, np.int64),
        wages=np.array(wages, float),
    )
    fits: list[tuple[int, ShiftFit]] = []
    for cover in _by_opening_hours(everything, np.array(is_open, bool)):
        solved = _best(cover, patterns, exact)
        levels = cover.levels(solved.plan)
        uncovered = tuple(np.flatnonzero(levels < cover.floor).tolist())
        penalty = round(float(cover.penalties(levels).sum()) * scale, 9)
        fit = ShiftFit(
            _listed(cover, solved.plan), tuple(levels.tolist()), penalty, uncovered, solved.bound * scale
        )
        fits.append((int(np.maximum(everything.reachable_floor - levels, 0).sum()), fit))
        if fits[-1][0] == 0:
            break
    return min(fits, key=lambda pair: pair[0])[1]


def _by_opening_hours(cover: Cover, is_open: Any) -> list[Cover]:
    """Choices of shifts that reach every open hour: first those that stray least outside, then more."""
    outside = cover.on_duty[~is_open].sum(axis=(0, 1))
    reached = cover.on_duty[is_open].any(axis=1)
    return [
        replace(cover, allowed=cover.allowed[outside <= most])
        for most in np.unique(outside)
        if (reached[:, outside <= most].any(axis=1) == reached.any(axis=1)).all()
    ]


def _best(cover: Cover, patterns: int | None, exact: bool) -> Solved:
    nobody = np.zeros_like(cover.most)
    if not cover.most.any():
        return Solved(nobody, cover.rank(nobody)[1])
    slots = min(patterns or len(cover.allowed), len(cover.allowed))
    free = None
    if exact or slots == len(cover.allowed) or slots > _MANY_PATTERNS:
        free = solve(cover, nobody, nodes=_NODES)
        if (used := int(free.plan.any(axis=0).sum())) <= slots:
            return Solved(_tidied(cover, free.plan, used), free.bound)
    plan = _searched(cover, slots, _ROUNDS * (4 if exact else 1) * 8 // max(slots, 8))
    if free and cover.rank(plan) <= cover.rank(free.plan):
        return Solved(plan, free.bound)
    if cover.rank(plan)[0]:
        settled = solve(cover, plan, patterns=slots, nodes=_NODES, goals=1).plan
        plan = plan if settled is plan else _recounted(cover, settled)
    if exact and cover.days == 1:
        plan, proven = _proved(cover, plan, slots)
        if proven:
            return Solved(plan, cover.rank(plan)[1])
    bound = free.bound if free else 0.0
    if exact and len(cover.allowed) <= _FEW_ALLOWED:
        limited = solve(cover, plan, patterns=slots, nodes=_NODES)
        return Solved(limited.plan, max(limited.bound, bound))
    return Solved(plan, bound)


def _tidied(cover: Cover, plan: Ints, used: int) -> Ints:
    """An equally good plan with fewer patterns or kinder hours, if the search finds one."""
    if not 0 < used <= _MANY_PATTERNS or used == len(cover.allowed):
        return plan
    return min(_searched(cover, used, _ROUNDS // 5), plan, key=cover.rank)


def _searched(cover: Cover, slots: int, rounds: int) -> Ints:
    peak, pay = int(cover.most.max()), 1e-3 / cover.days
    costs = cover.costs(min(slots, 4) * peak + 1, shortfall=100.0 * cover.days, pay=pay)
    # Other things being equal: few patterns, and nobody starting or finishing from 01:00 to 06:00.
    ends = np.c_[cover.allowed[:, 0], cover.allowed.sum(axis=1)] % DAY
    fees = pay * 1e-3 * (4 + ((ends >= 1) & (ends <= 6)).sum(axis=1) + (ends % 8 > 0).sum(axis=1) / 8)
    heat = 0.5 * max(peak / 4, 1.0) * cover.days**0.5
    plan = search(costs, cover.allowed, fees, slots, peak=peak, heat=heat, rounds=rounds)
    return _recounted(cover, np.minimum(plan, cover.most))


def _proved(cover: Cover, plan: Ints, slots: int) -> tuple[Ints, bool]:
    """The best plan for a day, and whether the work allowed was enough to prove it."""
    peak, (short, penalty, _) = int(cover.most.max()), cover.rank(plan)
    costs = cover.costs(slots * peak + 2, shortfall=1 + (DAY * slots * peak if short else penalty), pay=1e-7)
    beat = float(costs[np.arange(DAY), cover.levels(plan)].sum())
    better, proven = improve(costs, cover.allowed, cover.most[0], slots, beat=beat, work=_PROOF_WORK)
    return plan if better is None else min(plan, better[None], key=cover.rank), proven


def _recounted(cover: Cover, plan: Ints) -> Ints:
    """The best counts for a plan's patterns."""
    used, best = plan.any(axis=0), np.zeros_like(plan)
    if used.any():
        start = plan if (cover.levels(plan) <= cover.ceiling).all() else best
        chosen = replace(cover, allowed=cover.allowed[used])
        best[:, used] = solve(chosen, start[:, used], nodes=_NODES).plan
    return best


def _listed(cover: Cover, plan: Ints) -> tuple[Shift, ...]:
    return tuple(
        Shift.model_construct(start=start, hours=hours, count=count, day=day if cover.days > 1 else None)
        for day, counts in enumerate(plan.tolist())
        for (start, hours), count in zip(cover.allowed.tolist(), counts, strict=True)
        if count
    )
