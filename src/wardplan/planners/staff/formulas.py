"""The three formula methods. Each gives ever larger rotas, which are bisected for the least that will do."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from wardplan.model.department import Levels
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.planners.shifts import fit_group
from wardplan.planners.staff import rules
from wardplan.planners.staff.evaluate import Confirmed, Evaluation, Evaluator, Key
from wardplan.planners.staff.today import kept_rota
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.settings import in_threads
from wardplan.theory.erlang import fewest

Formula = Literal["square-root", "pro-rata", "erlang"]

GENEROUS_BETA = 6.0
_BETAS = np.round(np.concatenate([np.arange(-3, 3, 0.025), np.arange(3, GENEROUS_BETA + 0.01, 0.1)]), 3)
_RULES: dict[Formula, tuple[Callable[..., rules.Needs], list[float]]] = {
    "square-root": (rules.square_root_needs, _BETAS.tolist()),
    "pro-rata": (rules.pro_rata_needs, np.round(np.geomspace(1.2, 0.03, 370), 4).tolist()),
    "erlang": (rules.erlang_needs, [rules.delay_chance(beta) for beta in _BETAS if beta > 0]),
}
FORMULAS = tuple(_RULES)


@dataclass(frozen=True)
class FormulaRota(Confirmed):
    setting: float
    """β, the utilisation, or the chance of delay"""


class Bisection:
    """One formula's distinct rotas, known by their index from the smallest up."""

    def __init__(self, evaluator: Evaluator, formula: Formula) -> None:
        self._evaluator, self._formula = evaluator, formula
        rule, settings = _RULES[formula]
        distinct: dict[object, tuple[float, Levels]] = {}
        for setting in settings:
            needs = {
                name: tuple(map(int, need))
                for name, need in rule(evaluator.department, evaluator.load, setting).items()
            }
            distinct.setdefault(tuple(needs.values()), (setting, needs))
        self.settings, self.needs = zip(*distinct.values(), strict=True)
        self._top = len(self.needs) - 1
        self.rota = cache(self._rota)
        self._evaluated = cache(self._evaluate)
        self._threshold = 1.0
        self._tried: set[Key] = set()

    def _rota(self, index: int) -> Rota:
        return fitted(self._evaluator, self.needs[index], in_blocks=self._formula == "pro-rata")

    def _cost(self, index: int) -> float:
        return self._evaluator.cost(self.rota(index))

    def evaluate_needs(self, index: int) -> Evaluation | None:
        """How the hourly needs would do if shifts could follow them exactly."""
        evaluator, needs = self._evaluator, self.needs[index]
        if evaluator.short_of_hours(needs):
            return None
        return evaluator.screen(needs, "ladder", evaluator.parameters.screening / 2)

    def _evaluate(self, index: int) -> Evaluation | None:
        evaluator, rota = self._evaluator, self.rota(index)
        if evaluator.short_of_hours(levels := evaluator.levels(rota)):
            return None
        return evaluator.evaluate(rota, evaluator.sample("ladder", evaluator.parameters.screening, levels))

    def _good(self, evaluation: Evaluation | None) -> bool:
        return evaluation is not None and self._evaluator.miss_ratio(evaluation) <= self._threshold

    def cheapest(self, confirming: float = 1.0) -> FormulaRota:
        """The cheapest rota that meets the target on fresh patients, or else the largest."""
        evaluator, top = self._evaluator, self._top
        guess = bisect_left(range(top), True, key=lambda index: self._good(self.evaluate_needs(index)))
        first = self._first_good(guess)
        above = sorted(
            {min(first + step, top) for step in (*evaluator.parameters.steps_above, top)} - {first}
        )
        found = self._confirmed([*self._at_or_just_below(first), *above], confirming)
        if found is None:
            return self._result(top, evaluator.checked(self.rota(top), confirming).outcome)
        index, evaluation, outcome = found
        # Unlucky screening patients would leave the formula dearer than it need be, and flatter the search.
        if (bias := evaluator.bias(evaluation, outcome)) > 1:
            self._threshold = min(bias, 2.0)
            lower = self._at_or_just_below(self._first_good(index))
            cheaper = [at for at in lower if self._cost(at) < self._cost(index)]
            index, _, outcome = self._confirmed(cheaper, confirming) or found
        return self._result(index, outcome)

    def _at_or_just_below(self, index: int) -> list[int]:
        return sorted(range(max(index - self._evaluator.parameters.look_below, 0), index + 1), key=self._cost)

    def _confirmed(self, indices: list[int], confirming: float) -> tuple[int, Evaluation, Outcome] | None:
        """The first of these that looks good enough and then passes on fresh patients."""
        evaluator = self._evaluator
        for index in indices:
            rota, evaluation = self.rota(index), self._evaluated(index)
            if evaluation and self._good(evaluation) and evaluator.key(rota) not in self._tried:
                self._tried.add(evaluator.key(rota))
                outcome = evaluator.confirm(evaluator.levels(rota), evaluation, self._formula, confirming)
                if evaluator.passes(outcome):
                    return index, evaluation, outcome
                self._threshold = min(self._threshold, evaluator.bias(evaluation, outcome))
        return None

    def _first_good(self, guess: int) -> int:
        """Gallop away from the guess, since fitting shifts is the slow part."""

        def good(index: int) -> bool:
            return self._good(self._evaluated(index))

        if not good(guess):
            above = fewest(lambda steps: good(guess + steps), 0, self._top - guess)
            return self._top if above is None else guess + above
        below = fewest(lambda steps: not good(guess - steps), 0, guess)
        return 0 if below is None else guess - below + 1

    def within(self, budget: float) -> Rota:
        """A stable rota that costs about the budget, for a search to start from."""
        evaluator, top = self._evaluator, self._top
        over = bisect_left(
            range(top), True, key=lambda at: evaluator.department.cost(self.needs[at]) > budget
        )
        index = max(over - 1, 0)

        def stable(steps: int) -> bool:
            return not evaluator.short_of_hours(evaluator.levels(self.rota(index + steps)))

        steps = fewest(stable, 0, top - index)
        return self.rota(top if steps is None else index + steps)

    def _result(self, index: int, outcome: Outcome) -> FormulaRota:
        return FormulaRota(self.rota(index), outcome, self.settings[index])


def fitted(evaluator: Evaluator, needs: Levels, *, in_blocks: bool = False) -> Rota:
    """The shifts that follow each group's needs best: `in_blocks` of eight hours, if the rules allow it."""
    department, kept = evaluator.department, kept_rota(evaluator.department)

    def fit(name: str) -> tuple[Shift, ...]:
        if name in kept:
            return kept[name]
        blocks = rules.pro_rata_shifts(department, name)
        allowed = in_blocks and set(blocks) <= set(department.shift_rules(name).allowed())
        return fit_group(department, name, needs[name], blocks if allowed else None).shifts

    fits = in_threads(fit, department.staff, evaluator.simulator.settings, "")
    return Rota(dict(zip(department.staff, fits, strict=True)))
