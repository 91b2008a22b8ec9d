"""The three formula methods. Each gives ever larger rotas, which are bisected for the least that will do."""

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from wardplan.model.department import Department, Levels
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.model.staff import StaffGroup
from wardplan.planners.shifts import fit_group
from wardplan.planners.staff import rules
from wardplan.planners.staff.evaluate import Confirmed, Evaluation, Evaluator
from wardplan.planners.staff.today import kept_rota
from wardplan.planners.staff.totals import daily_totals, within_totals
from wardplan.simulation.department.simulator import Sample
from wardplan.simulation.settings import in_threads
from wardplan.theory.erlang import fewest

Formula = Literal["square-root", "pro-rata", "erlang"]

GENEROUS_BETA = 6.0
_BETA_STEP = 0.025
_BETAS = np.round(np.concatenate([np.arange(-3, 3, _BETA_STEP), np.arange(3, GENEROUS_BETA + 0.01, 0.1)]), 3)
# Each rule, its settings from the meanest up, and a usual one to try first.
_RULES: dict[Formula, tuple[Callable[..., rules.Needs], list[float], float]] = {
    "square-root": (rules.square_root_needs, _BETAS.tolist(), 0.4),
    "pro-rata": (rules.pro_rata_needs, np.round(np.geomspace(1.2, 0.03, 370), 4).tolist(), 0.75),
    "erlang": (rules.erlang_needs, [rules.delay_chance(beta) for beta in _BETAS if beta > 0], 0.55),
}
FORMULAS = tuple(_RULES)


@dataclass(frozen=True)
class FormulaRota(Confirmed):
    setting: float
    """β, the utilisation, or the chance of delay"""
    tried: tuple[tuple[float, Evaluation], ...]
    """The settings that the bisection evaluated, from the meanest up"""


class Bisection:
    """One formula's rotas, known by the index of their setting."""

    def __init__(self, evaluator: Evaluator, formula: Formula, sample: Sample) -> None:
        self._evaluator, self._formula, self._sample = evaluator, formula, sample
        self._rule, self._settings, usual = _RULES[formula]
        self._first = int(np.abs(np.array(self._settings) - usual).argmin())
        self._top = len(self._settings) - 1
        self._rota = cache(self._fit)
        self._evaluation = cache(self._evaluate)
        self._ratios: dict[int, float] = {}
        self._refused: set[Hashable] = set()
        self._threshold = 1.0

    def cheapest(self) -> FormulaRota:
        """The cheapest rota that meets the target on fresh patients, or else the largest."""
        evaluator, first = self._evaluator, self._least_good()
        above = sorted(
            {min(first + step, self._top) for step in (*evaluator.parameters.steps_above, self._top)}
        )
        passed = self._confirmed([*self._good_ones(), *above])
        if passed is None:
            return self._result(self._top, evaluator.confirm(self._rota(self._top), self._formula))
        # Unlucky screening patients would leave the formula dearer than it need be, and flatter the search.
        index, found = passed
        if (evaluation := self._evaluation(found.rota)) and (bias := evaluator.bias(evaluation, found)) > 1:
            self._threshold = min(bias, 2.0)
            self._least_good()
            passed = (
                self._confirmed(at for at in self._good_ones() if self._cost(at) < self._cost(index))
                or passed
            )
        return self._result(*passed)

    def within(self, budget: float) -> Rota:
        """A stable rota that costs about the budget, for a search to start from."""
        evaluator, top = self._evaluator, self._top
        over = bisect_left(
            range(top), True, key=lambda at: evaluator.department.cost(self._needs(at)) > budget
        )
        index = max(over - 1, 0)
        steps = fewest(lambda steps: not evaluator.short_of_hours(self._rota(index + steps)), 0, top - index)
        return self._rota(top if steps is None else index + steps)

    def _needs(self, index: int) -> Levels:
        evaluator, margin = self._evaluator, _BETA_STEP * (index - self._first)
        needs = self._rule(evaluator.department, evaluator.load, self._settings[index])
        return rules.with_presence(evaluator.department, needs, evaluator.presence, margin)

    def _fit(self, index: int) -> Rota:
        return fitted(self._evaluator, self._needs(index), in_blocks=self._formula == "pro-rata")

    def _evaluate(self, rota: Rota) -> Evaluation | None:
        return None if self._evaluator.short_of_hours(rota) else self._evaluator.evaluate(rota, self._sample)

    def _cost(self, index: int) -> float:
        found = self._evaluation(self._rota(index))
        return found.cost if found else math.inf

    def _is_good(self, index: int) -> bool:
        found = self._evaluation(self._rota(index))
        self._ratios[index] = self._evaluator.miss_ratio(found) if found else math.inf
        return self._ratios[index] <= self._threshold

    def _good_ones(self) -> list[int]:
        """Of the settings tried, the cheapest first."""
        return sorted((at for at in sorted(self._ratios) if self._is_good(at)), key=self._cost)

    def _least_good(self) -> int:
        """Gallop to a bracket, and close it by interpolation, since fitting shifts is the slow part."""
        parameters, index = self._evaluator.parameters, self._first
        stride = parameters.first_stride
        while True:
            self._is_good(index)
            high = min(self._good_ones(), default=self._top + 1)
            low = max((at for at in self._ratios if at < high), default=-1)
            if high - low <= 1:
                break
            if high > self._top or low < 0:
                index, stride = (
                    min(low + stride, self._top) if low >= 0 else max(high - stride, 0),
                    2 * stride,
                )
            else:
                index = min(max(low + round((high - low) * self._crossing(low, high)), low + 1), high - 1)
        for index in range(max(high - parameters.look_below, 0), min(high, self._top)):
            self._is_good(index)
        return min(high, self._top)

    def _crossing(self, low: int, high: int) -> float:
        """How far through a bracket the logarithm of misses would cross the threshold, if it is straight."""
        worse, better = self._ratios[low], self._ratios[high]
        if not 0 < better < worse < math.inf:
            return 0.5
        return min(max(math.log(worse / self._threshold) / math.log(worse / better), 0.2), 0.8)

    def _confirmed(self, indices: Iterable[int]) -> tuple[int, Confirmed] | None:
        """The first of these that looks good enough and then passes on fresh patients."""
        evaluator = self._evaluator
        for index in indices:
            rota = self._rota(index)
            if self._is_good(index) and (evaluation := self._evaluation(rota)) and rota not in self._refused:
                found = evaluator.confirm(rota, self._formula)
                if evaluator.passes(found.outcome):
                    return index, found
                self._refused.add(rota)
                self._threshold = min(self._threshold, evaluator.bias(evaluation, found))
        return None

    def _result(self, index: int, found: Confirmed) -> FormulaRota:
        evaluated = ((self._settings[at], self._evaluation(self._rota(at))) for at in sorted(self._ratios))
        tried = tuple((setting, evaluation) for setting, evaluation in evaluated if evaluation)
        return FormulaRota(
            found.rota, found.outcome, found.sample, found.evaluation, self._settings[index], tried
        )


def fitted(evaluator: Evaluator, needs: Levels, *, in_blocks: bool = False) -> Rota:
    """The shifts that follow each group's needs best: `in_blocks` of eight hours, if the rules allow it."""
    department = evaluator.department
    rota = _fitted(evaluator, department, needs, in_blocks)
    crowded = {
        name for it in daily_totals(department) if (it.people(rota) > it.most).any() for name in it.groups
    }
    if crowded:  # the longest shifts get the most hours from the fewest people
        longest = {name: _longest_shifts(department, name) for name in crowded}
        rota = _fitted(
            evaluator, department.model_copy(update={"staff": department.staff | longest}), needs, False
        )
    return within_totals(department, evaluator.load, rota)


def _fitted(evaluator: Evaluator, department: Department, needs: Levels, in_blocks: bool) -> Rota:
    kept, thoroughness = kept_rota(evaluator.department), evaluator.parameters.fitting

    def fit(name: str) -> tuple[Shift, ...]:
        if name in kept:
            return kept[name]
        blocks = rules.pro_rata_shifts(department, name)
        allowed = in_blocks and set(blocks) <= set(department.shift_rules(name).allowed())
        return fit_group(
            department, name, needs[name], blocks if allowed else None, effort=thoroughness
        ).shifts

    fits = in_threads(fit, department.staff, evaluator.simulator.settings, "")
    return Rota(dict(zip(department.staff, fits, strict=True)))


def _longest_shifts(department: Department, name: str) -> StaffGroup:
    own = department.shift_rules(name)
    longest = own.model_copy(update={"hours": (max(own.hours),)}) if own.hours else own
    return department.staff[name].model_copy(update={"shifts": None, "shift_rules": longest})
