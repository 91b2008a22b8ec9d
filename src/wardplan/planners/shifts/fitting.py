"""Shifts for one group: a search proposes patterns, an integer programme counts, branch and bound proves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wardplan import limits
from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.model.opening import open_steps
from wardplan.model.shifts import STEP, STEPS_AN_HOUR, Shift
from wardplan.planners.shifts.proof import MOST_PERIODS, improve
from wardplan.planners.shifts.search import search
from wardplan.theory.arrays import Flags, Ints
from wardplan.theory.grid import Grid
from wardplan.theory.shifts import Cover, Solved, solve

Allowed = Sequence[tuple[float, float]]

_ROUNDS = 1500
_MANY_PATTERNS = 12
_FEW_ALLOWED = 12  # up to which the plain programme can settle a week
_NODES = 200
_PROOF_WORK = 300_000_000


@dataclass(frozen=True)
class ShiftFit:
    """One group's shifts, and the fewest people that they put on duty in each hour."""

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
    department: Department, group: str, needs: ArrayLike, allowed: Allowed | None = None, *, effort: float = 1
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
        is_open=open_steps(department.open, department.cycle),
        effort=effort,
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
    effort: float = 1,
) -> ShiftFit:
    """At most `patterns` of the `allowed` (start, length) pairs, to follow 24 or 168 hourly `needs`.

    The ceiling is never broken, and the floor is kept wherever the shifts can keep it. Ties go to the lower
    wages, and then to the hours that have a need. `is_open` is for each hour, or for each five minutes.
    Without `exact` the patterns come from the search alone, which is quick but proves nothing.
    `effort` scales the length of that search.
    """

    def hourly(values: ArrayLike | None, default: float) -> tuple[Any, ...]:
        return tuple(np.resize(default if values is None else values, np.size(needs)).tolist())

    steps = np.ravel(True if is_open is None else is_open)
    steps = steps if len(steps) > WEEK else steps.repeat(STEPS_AN_HOUR)
    limits_and_pay = (
        hourly(floor, 0),
        hourly(ceiling, limits.ON_DUTY),
        hourly(wages, 1.0),
        np.resize(steps, np.size(needs) * STEPS_AN_HOUR).astype(bool).tobytes(),
    )
    return _fit(hourly(needs, 0), tuple(allowed), patterns, over, under, *limits_and_pay, exact, effort)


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
    open_steps: bytes,
    exact: bool,
    effort: float,
) -> ShiftFit:
    scale, grid, steps = max(over, under) or 1.0, Grid.of(allowed), np.frombuffer(open_steps, bool)
    starts = grid.starts(len(needs) // DAY)
    is_open = np.logical_or.reduceat(steps, starts // STEP)
    # Where it opens at 08:30, that hour's need is for its second half.
    counts = is_open | ~grid.spread(steps.reshape(-1, STEPS_AN_HOUR).any(axis=1))
    everything = Cover(
        needs=grid.spread(needs).astype(np.int64) * counts,
        allowed=np.array([grid.span(*pattern) for pattern in allowed], np.int64),
        over=is_open * (over / scale),  # hours that a shift must spend after closing cost only wages
        under=np.full(len(starts), under / scale),
        floor=grid.spread(floor).astype(np.int64) * counts,
        ceiling=grid.spread(ceiling).astype(np.int64),
        wages=grid.spread(wages).astype(float),
        grid=grid,
    )
    fits: list[tuple[float, ShiftFit]] = []
    for cover in _by_opening_hours(everything, is_open):
        solved = _best(cover, patterns, exact, effort)
        levels = cover.levels(solved.plan)
        fit = ShiftFit(
            _listed(cover, solved.plan),
            tuple(grid.fewest(levels).tolist()),
            penalty=round(float(cover.penalties(levels).sum()) * scale, 9),
            uncovered=tuple(np.unique(starts[levels < cover.floor] // 60).tolist()),
            bound=solved.bound * scale,
        )
        fits.append((round(cover.hours @ np.maximum(everything.reachable_floor - levels, 0), 7), fit))
        if fits[-1][0] == 0:
            break
    return min(fits, key=lambda pair: pair[0])[1]


def _by_opening_hours(cover: Cover, is_open: Flags) -> Iterator[Cover]:
    """Choices of shifts that reach every open hour: first those that stray least outside, then more.

    Each day has its own least, so that a short Saturday does not loosen the rest of the week.
    """
    outside = np.tensordot(cover.hours * ~is_open, cover.on_duty, 1).round(7)
    inside = cover.on_duty & is_open[:, None, None]
    least = np.where(inside, outside, np.inf).min(axis=(1, 2))
    by_day = np.where(np.isfinite(least), least, 0).reshape(cover.days, -1).max(axis=1)
    needed = (inside * by_day.repeat(len(cover.grid))[:, None, None]).max(axis=0)
    count = 0
    for most in np.unique(np.r_[0, outside.ravel()]):
        usable = outside <= np.maximum(needed, most)
        if usable.sum() > count:
            count, kept = usable.sum(), usable.any(axis=0)
            yield replace(cover, allowed=cover.allowed[kept], usable=usable[:, kept])


def _best(cover: Cover, patterns: int | None, exact: bool, effort: float) -> Solved:
    nobody = np.zeros_like(cover.most)
    if not cover.most.any():
        return Solved(nobody, cover.rank(nobody)[1])
    slots = min(patterns or len(cover.allowed), len(cover.allowed))
    free = None
    if exact or slots == len(cover.allowed) or slots > _MANY_PATTERNS:
        free = solve(cover, nobody, nodes=_NODES)
        if (used := int(free.plan.any(axis=0).sum())) <= slots:
            return Solved(_tidied(cover, free.plan, used), free.bound)
    plan = _searched(cover, slots, round(effort * _ROUNDS * (4 if exact else 1) * 8 / max(slots, 8)))
    if free and cover.rank(plan) <= cover.rank(free.plan):
        return Solved(plan, free.bound)
    if cover.rank(plan)[0]:
        settled = solve(cover, plan, patterns=slots, nodes=_NODES, goals=1).plan
        plan = plan if settled is plan else _recounted(cover, settled)
    if exact and cover.days == 1 and len(cover.grid) <= MOST_PERIODS:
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
    # Other things being equal: few patterns, nobody starting or finishing from 01:00 to 06:00, and
    # nobody starting before there is a need.
    ends = np.take(cover.grid.edges, cover.allowed.cumsum(axis=1), mode="wrap") / 60
    early = cover.unneeded.reshape(cover.days, -1)[:, cover.allowed[:, 0]].all(axis=0)
    unkind = ((ends >= 1) & (ends <= 6)).sum(axis=1) + early / 2 + (ends % 8 > 0).sum(axis=1) / 8
    fees, usable = pay * 1e-3 * (4 + unkind), np.broadcast_to(cover.usable, cover.most.shape)
    heat = 0.5 * max(peak / 4, 1.0) * cover.days**0.5
    plan = search(costs, cover.allowed, usable, fees, slots, peak=peak, heat=heat, rounds=rounds)
    return _recounted(cover, np.minimum(plan, cover.most))


def _proved(cover: Cover, plan: Ints, slots: int) -> tuple[Ints, bool]:
    """The best plan for a day, and whether the work allowed was enough to prove it."""
    peak, (short, penalty, *_) = int(cover.most.max()), cover.rank(plan)
    shortfall = (1 + (DAY * slots * peak if short else penalty)) / cover.hours.min()
    costs = cover.costs(slots * peak + 2, shortfall=shortfall, pay=1e-7)
    beat = float(costs[np.arange(len(costs)), cover.levels(plan)].sum())
    better, proven = improve(costs, cover.allowed, cover.most[0], slots, beat=beat, work=_PROOF_WORK)
    return plan if better is None else min(plan, better[None], key=cover.rank), proven


def _recounted(cover: Cover, plan: Ints) -> Ints:
    """The best counts for a plan's patterns."""
    used, best = plan.any(axis=0), np.zeros_like(plan)
    if used.any():
        start = plan if (cover.levels(plan) <= cover.ceiling).all() else best
        chosen = replace(cover, allowed=cover.allowed[used], usable=cover.most[:, used] > 0)
        best[:, used] = solve(chosen, start[:, used], nodes=_NODES).plan
    return best


def _listed(cover: Cover, plan: Ints) -> tuple[Shift, ...]:
    return tuple(
        Shift.of(*cover.grid.pattern(*span), count, day if cover.days > 1 else None)
        for day, counts in enumerate(plan.tolist())
        for span, count in zip(cover.allowed.tolist(), counts, strict=True)
        if count
    )
