"""The three formula methods. Each is a ladder of ever larger rotas, climbed until the target is met."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from wardplan.model.department import Levels
from wardplan.model.shifts import Shift
from wardplan.planners.shifts import fit_group
from wardplan.planners.staff import rules
from wardplan.planners.staff.judge import Judge, Reading
from wardplan.planners.staff.rota import Rota, rota_of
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
_LOOK_BELOW = 2  # fitted shifts do not rise smoothly, so a lower rung can pass where the one above fails


@dataclass(frozen=True)
class Rung:
    """A formula's rota at one setting: β, the utilisation, or the chance of delay."""

    setting: float
    rota: Rota
    outcome: Outcome


class Ladder:
    def __init__(self, judge: Judge, formula: Formula) -> None:
        self._judge, self._formula = judge, formula
        rule, settings = _RULES[formula]
        distinct: dict[object, tuple[float, Levels]] = {}
        for setting in settings:
            needs = {
                name: tuple(map(int, need))
                for name, need in rule(judge.department, judge.load, setting).items()
            }
            distinct.setdefault(tuple(needs.values()), (setting, needs))
        self.settings, self.needs = zip(*distinct.values(), strict=True)
        self.rota = cache(self._rota)
        self._fitted = cache(self._read_fitted)
        self._bar = 1.0
        self._tried: set[object] = set()

    def _rota(self, rung: int) -> Rota:
        return fitted(self._judge, self.needs[rung], in_blocks=self._formula == "pro-rata")

    def read_needs(self, rung: int) -> Reading | None:
        """How a rung's hourly needs would do if shifts could follow them exactly."""
        judge, needs = self._judge, self.needs[rung]
        return None if judge.short_of_hours(needs) else judge.read(needs, "ladder", judge.work.screening / 2)

    def _read_fitted(self, rung: int) -> Reading | None:
        judge, rota = self._judge, self.rota(rung)
        if judge.short_of_hours(rota.levels):
            return None
        sample = judge.sample("ladder", judge.days(judge.work.screening), rota.levels)
        return judge.trial(rota, sample).reading

    def _good(self, reading: Reading | None) -> bool:
        return reading is not None and self._judge.strain(reading) <= self._bar

    def climb(self, confirming: float = 1.0) -> Rung:
        """The cheapest rung that meets the target on fresh patients, or else the top one."""
        judge, top = self._judge, len(self.needs) - 1
        guess = min(bisect_left(range(top), True, key=lambda rung: self._good(self.read_needs(rung))), top)
        first = self._first_good(guess, top)
        above = sorted({min(first + step, top) for step in (1, 2, 3, 4, 6, 9, 14, 22, 40, top)} - {first})
        found = self._confirmed([*self._at_or_just_below(first), *above], confirming)
        if found is None:
            return self._rung(top, judge.check(self.rota(top).levels, confirming))
        rung, reading, outcome = found
        # Unlucky screening patients would leave the formula dearer than it need be, and flatter the search.
        if (luck := judge.luck(reading, outcome)) > 1:
            self._bar = min(luck, 2.0)
            lower = self._at_or_just_below(self._first_good(rung, top))
            cheaper = [at for at in lower if self.rota(at).cost < self.rota(rung).cost]
            rung, _, outcome = self._confirmed(cheaper, confirming) or found
        return self._rung(rung, outcome)

    def _at_or_just_below(self, rung: int) -> list[int]:
        return sorted(range(max(rung - _LOOK_BELOW, 0), rung + 1), key=lambda at: self.rota(at).cost)

    def _confirmed(self, rungs: list[int], confirming: float) -> tuple[int, Reading, Outcome] | None:
        """The first of these that looks good enough and then passes on fresh patients."""
        for rung in rungs:
            rota, reading = self.rota(rung), self._fitted(rung)
            if reading and self._good(reading) and rota.key not in self._tried:
                self._tried.add(rota.key)
                outcome = self._judge.confirm(rota.levels, reading, self._formula, confirming)
                if self._judge.passes(outcome):
                    return rung, reading, outcome
                self._bar = min(self._bar, self._judge.luck(reading, outcome))
        return None

    def _first_good(self, guess: int, top: int) -> int:
        """Gallop away from the guess, since fitting shifts is the slow part."""

        def good(rung: int) -> bool:
            return self._good(self._fitted(rung))

        if not good(guess):
            above = fewest(lambda steps: good(guess + steps), 0, top - guess)
            return top if above is None else guess + above
        below = fewest(lambda steps: not good(guess - steps), 0, guess)
        return 0 if below is None else guess - below + 1

    def within(self, budget: float) -> Rota:
        """A stable rung that costs about the budget, for a search to start from."""
        judge, top = self._judge, len(self.needs) - 1
        rung = max(
            bisect_left(range(top), True, key=lambda at: judge.department.cost(self.needs[at]) > budget) - 1,
            0,
        )
        stable = fewest(lambda steps: not judge.short_of_hours(self.rota(rung + steps).levels), 0, top - rung)
        return self.rota(top if stable is None else rung + stable)

    def _rung(self, rung: int, outcome: Outcome) -> Rung:
        return Rung(self.settings[rung], self.rota(rung), outcome)


def fitted(judge: Judge, needs: Levels, *, in_blocks: bool = False) -> Rota:
    """The shifts that follow each group's needs best: `in_blocks` of eight hours, if the rules allow it."""
    department, settings = judge.department, judge.simulator.settings

    def fit(name: str) -> tuple[Shift, ...]:
        blocks = rules.pro_rata_shifts(department, name)
        allowed = in_blocks and set(blocks) <= set(department.shift_rules(name).allowed())
        return fit_group(department, name, needs[name], blocks if allowed else None).shifts

    fits = in_threads(fit, department.staff, settings, "")
    return rota_of(department, dict(zip(department.staff, fits, strict=True)))
