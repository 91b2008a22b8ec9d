"""The integer programme that follows hourly needs with a few shifts (after Izady and Worthington).

A plan is an array of people, with a row for each day and a column for each allowed (start, length). Plans
are ranked by the hours they fall short of the floor, then by their penalty, then by their wages, and last
by the hours they spend where nobody is needed.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wardplan.theory.arrays import Flags, Floats, Indices, Ints
from wardplan.theory.grid import HOURS, Grid
from wardplan.theory.programme import Programme

Rank = tuple[float, float, float, float]

_SLACK = 1e-6
_UNNEEDED = 0.02  # of the dearest wage, where the rank is one cost


@dataclass(frozen=True, eq=False, kw_only=True)
class Cover:
    """What one group's shifts should cover.

    `allowed` has a first period of the `grid` and a number of periods for each pattern. The other arrays have
    a value for each period of the cycle; penalties and wages are rates for an hour.
    """

    needs: Ints
    allowed: Ints
    over: Floats
    under: Floats
    floor: Ints
    ceiling: Ints
    wages: Floats
    grid: Grid = HOURS
    usable: Flags | bool = True
    """Whether each pattern may be worked on each day."""

    @property
    def days(self) -> int:
        return len(self.needs) // len(self.grid)

    @cached_property
    def hours(self) -> Floats:
        return self.grid.hours(self.days)

    @cached_property
    def unneeded(self) -> Flags:
        return np.maximum(self.needs, self.floor) == 0

    @cached_property
    def on_duty(self) -> Flags:
        """Whether each shift works each period, indexed by period, day and pattern."""
        periods = np.arange(len(self.needs))
        starts = len(self.grid) * np.arange(self.days)[:, None] + self.allowed[:, 0]
        return (periods[:, None, None] - starts) % len(periods) < self.allowed[:, 1]

    @cached_property
    def most(self) -> Ints:
        """The most people that each shift could have a use for, and is allowed."""
        useful = (self.on_duty * np.maximum(self.needs, self.floor)[:, None, None]).max(axis=0) * self.usable
        return np.minimum(useful, np.where(self.on_duty, self.ceiling[:, None, None], useful).min(axis=0))

    @cached_property
    def reachable_floor(self) -> Ints:
        """The floor, less what no choice of shifts could reach even in that period alone."""
        return np.minimum(np.minimum(self.floor, self.ceiling), self.levels(self.most))

    def levels(self, plan: Ints) -> Ints:
        return (self.on_duty * plan).sum(axis=(1, 2))

    def penalties(self, levels: Ints) -> Floats:
        """The penalty in each period. Periods are the last axis of `levels`."""
        return self.hours * np.maximum(self.over * (levels - self.needs), self.under * (self.needs - levels))

    def costs(self, most: int, *, shortfall: float, pay: float) -> Floats:
        """The rank as one cost for each period and each level, with `most` people and above ruled out.

        `shortfall` is the cost of a person below the floor for an hour. `pay` is that of the dearest
        hour's wage, as a share of the smaller penalty.
        """
        people, forbidden = np.arange(most + 1)[:, None], 100 * shortfall
        least = min((weight for weight in (self.over.max(), self.under.max()) if weight), default=1.0)
        ties = self.wages / (self.wages.max() or 1.0) + _UNNEEDED * self.unneeded
        costs = (
            self.penalties(people)
            + shortfall * self.hours * np.maximum(self.reachable_floor - people, 0)
            + forbidden * np.maximum(people - np.minimum(self.ceiling, most - 1), 0)
            + pay * least * people * self.hours * ties
        )
        return costs.T.copy()

    def rank(self, plan: Ints) -> Rank:
        levels = self.levels(plan)
        short, worked = self.hours * np.maximum(self.reachable_floor - levels, 0), self.hours * levels
        parts = short, self.penalties(levels), self.wages * worked, self.unneeded * worked
        first, second, third, fourth = (round(math.fsum(part), 7) for part in parts)
        return first, second, third, fourth


@dataclass(frozen=True, eq=False)
class Solved:
    """A plan, and a penalty that no plan as near to the floor can beat."""

    plan: Ints
    bound: float


def solve(cover: Cover, start: Ints, *, patterns: int | None = None, nodes: int, goals: int = 4) -> Solved:
    """The best plan by the first `goals` parts of the rank, and never one worse than `start`.

    `start` must keep to the ceiling and to `patterns`. Each goal's search stops after `nodes`.
    """
    plan, bound = start, 0.0
    for goal in range(goals):
        rank = cover.rank(plan)
        if rank[goal] == 0:
            continue
        model = _Model(cover, patterns, rank[1] if goal else math.inf)
        for earlier in range(goal):
            model.programme.constrain(*model.goals[earlier], high=rank[earlier] + _SLACK)
        solution = model.programme.minimise(*model.goals[goal], nodes=nodes, start=model.values(plan))
        if solution.found:
            plan = min(plan, solution.values[model.people].astype(np.int64), key=cover.rank)
        if goal == 1:
            bound = max(solution.bound, 0.0)
    return Solved(plan, bound)


class _Model:
    def __init__(self, cover: Cover, patterns: int | None, penalty: float) -> None:
        self._cover, self._patterns = cover, patterns
        self.programme = programme = Programme()
        periods, most, floor = len(cover.needs), _affordable(cover, penalty), cover.reachable_floor
        self.people = programme.variables(most.size, high=most, whole=True).reshape(most.shape)
        spare, lacking, short = (programme.variables(periods) for _ in range(3))
        matrix, each = cover.on_duty.reshape(periods, -1), np.eye(periods)
        people = self.people.ravel()
        programme.constrain_rows(
            np.r_[people, spare, lacking], np.c_[matrix, -each, each], low=cover.needs, high=cover.needs
        )
        programme.constrain_rows(np.r_[people, short], np.c_[matrix, each][floor > 0], low=floor[floor > 0])
        tight = cover.ceiling < cover.levels(most)
        programme.constrain_rows(people, matrix[tight], high=cover.ceiling[tight])
        if patterns is not None:
            self._limit(patterns, most)
        self.goals: list[tuple[Indices, Floats]] = [
            (short, cover.hours),
            (np.r_[spare, lacking], np.r_[cover.hours * cover.over, cover.hours * cover.under]),
            (people, cover.hours * cover.wages @ matrix),
            (people, cover.hours * cover.unneeded @ matrix),
        ]

    def _limit(self, patterns: int, most: Ints) -> None:
        used = self.programme.variables(most.shape[1], high=1, whole=True)
        self.programme.constrain(used, high=patterns)
        for people, limit in zip(self.people, most, strict=True):
            self.programme.constrain_rows(
                np.r_[people, used], np.c_[np.eye(len(used)), -np.diag(limit)], high=0
            )

    def values(self, plan: Ints) -> Floats:
        cover = self._cover
        levels = cover.levels(plan)
        gaps = np.r_[levels - cover.needs, cover.needs - levels, cover.reachable_floor - levels]
        return np.r_[plan.ravel(), np.maximum(gaps, 0), [] if self._patterns is None else plan.any(axis=0)]


def _affordable(cover: Cover, penalty: float) -> Ints:
    """The most people on each shift whose over-staffing alone stays within a known penalty."""
    low, high = np.zeros_like(cover.most), cover.most
    weights, needs = cover.on_duty * (cover.hours * cover.over)[:, None, None], cover.needs[:, None, None]
    while (low < high).any():
        middle = (low + high + 1) // 2
        fits = (weights * np.maximum(middle - needs, 0)).sum(axis=0) <= penalty + _SLACK
        low, high = np.where(fits, middle, low), np.where(fits, high, middle - 1)
    return low
