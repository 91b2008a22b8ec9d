"""The fluid model's best rota for a weight, by descent from the square-root rule."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from wardplan.model.department import Department
from wardplan.planners.counters.drafts import Choices, Draft, Move
from wardplan.planners.counters.fluid import Fluid
from wardplan.planners.counters.redraw import redrawn
from wardplan.planners.plain import plain
from wardplan.planners.shifts import fit_group
from wardplan.planners.workload import Workload, workload
from wardplan.theory.arrays import Ints

_WORK = 4e8
_WORK_OF_A_MOVE = 5000
_ROUNDS_OF_A_REDRAW = 600


@dataclass(frozen=True)
class Desks:
    """A department, with what every stage of the search needs."""

    department: Department
    load: Workload
    choices: Choices
    fluid: Fluid

    @classmethod
    def of(cls, department: Department, *, one_server: bool = False) -> Self:
        simpler = plain(department)
        load = workload(simpler)
        choices = Choices(department, load)
        fluid = Fluid(simpler, load, choices.grid, choices.most.max(axis=1).tolist(), one_server=one_server)
        return cls(department, load, choices, fluid)

    @property
    def cost_of_a_minute(self) -> float:
        return (self.department.waiting_cost_per_hour or 0.0) / 60

    def wages(self, levels: Ints) -> float:
        return float((self.choices.wages * levels).sum())

    def objective(self, levels: Ints, weight: float, *, keep: bool = False) -> float:
        """For one cycle, by the fluid model."""
        waiting = self.cost_of_a_minute * self.fluid.burden(levels, keep=keep)
        return weight * waiting + self.certain_cost(levels, weight)

    def certain_cost(self, levels: Ints, weight: float) -> float:
        """Wages, and a prohibitive cost for stranding patients, which applies even where waiting is free."""
        cost, stranded = (1 - weight) * self.wages(levels), self.choices.stranded(levels)
        return (
            cost + 1e4 * stranded * (self.choices.wages.max() + self.cost_of_a_minute) if stranded else cost
        )


def propose(desks: Desks, weight: float, effort: float = 1.0) -> Draft:
    choices = desks.choices
    hourly = Choices(desks.department, desks.load, hourly=True)
    if weight == 1:  # staff cost nothing, so have all that are allowed, or all that could be of use
        stated = [[desks.department.staff[group].maximum is not None] for group in choices.groups]
        draft = hourly.hourly(np.where(stated, choices.maximum, choices.most) * choices.is_open)
    else:
        mean = choices.grid.spread(list(desks.load.mean.values()))
        start = np.ceil(mean + np.sqrt(mean) * weight).astype(np.int64)
        draft = hourly.hourly(np.clip(start, hourly.minimum, choices.most) * choices.is_open)
        draft = _Descent(desks, hourly, weight, effort).down_from(draft)
    if not choices.rules:
        return draft
    for group in choices.rules:
        fit = fit_group(desks.department, choices.groups[group], choices.grid.fewest(draft.levels[group]))
        draft = choices.with_shifts(draft, group, fit.shifts)
    return _Descent(desks, choices, weight, effort).down_from(draft)


class _Descent:
    def __init__(self, desks: Desks, choices: Choices, weight: float, effort: float) -> None:
        self._desks, self._choices, self._weight = desks, choices, weight
        self._limit = desks.fluid.work + effort * _WORK
        self._rounds = math.ceil(effort * _ROUNDS_OF_A_REDRAW)

    def down_from(self, draft: Draft) -> Draft:
        self._draft, self._cost = draft, self._desks.objective(draft.levels, self._weight, keep=True)
        while self._sweep(self._redraws()) | self._sweep(
            self._choices.simple_moves(self._draft)
        ) or self._sweep(self._choices.joint_moves(self._draft)):
            pass
        return self._draft

    def _redraws(self) -> Iterator[Move]:
        """Each is drawn from the draft as the one before has left it."""
        cost = partial(self._desks.objective, weight=self._weight)
        for group in self._choices.rules:
            if self._desks.fluid.work <= self._limit:
                yield redrawn(self._choices, self._draft, group, cost, self._rounds)

    def _sweep(self, moves: Iterable[Move]) -> bool:
        before = self._draft
        for move in moves:
            if self._desks.fluid.work > self._limit:
                return False
            while self._improves(move):
                pass
        return self._draft is not before

    def _improves(self, move: Move) -> bool:
        self._limit -= _WORK_OF_A_MOVE
        draft = self._choices.after(self._draft, move)
        if draft is None or self._desks.objective(draft.levels, self._weight) >= self._cost * (1 - 1e-8):
            return False
        self._draft, self._cost = draft, self._desks.objective(draft.levels, self._weight, keep=True)
        return True
