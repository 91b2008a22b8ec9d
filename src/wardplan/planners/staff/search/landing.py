"""The search's last steps: onto the target on a large sample, and then a check on fresh patients."""

from dataclasses import replace

from wardplan.planners.staff.judge import Trial
from wardplan.planners.staff.rota import Rota
from wardplan.planners.staff.search.rounds import Rounds
from wardplan.planners.staff.search.standing import Standing
from wardplan.simulation.department.outcome import Outcome

_ATTEMPTS = 5
_STEPS = 4


class Landing:
    def __init__(self, standing: Standing, rounds: Rounds) -> None:
        self._at, self._rounds, self._judge = standing, rounds, standing.judge
        self._sample = standing.sample_for_levels("landing", 0.4 * self._judge.work.confirming)
        self._bar = 1.0
        self._refused: set[object] = set()

    def confirmed(self, ceiling: float) -> tuple[Rota, Outcome] | None:
        """A rota cheaper than `ceiling` that passes on fresh patients, aiming higher after each failure."""
        judge = self._judge
        for attempt in range(1, _ATTEMPTS + 1):
            if attempt > 2:
                self._refill(f"repair {attempt}")
            if trial := self._settle():
                if trial.rota.cost >= ceiling:
                    return None
                outcome = judge.confirm(trial.rota.levels, trial.reading, "search")
                stable = not outcome.endless
                if stable and (self._at.budget is not None or judge.passes(outcome)):
                    return trial.rota, outcome
                self._refused.add(trial.rota.key)
                self._bar = min(self._bar, max(judge.luck(trial.reading, outcome), 0.8 * self._bar))
            self._bar *= 1 - 0.004 * attempt**2
        return None

    def _refill(self, name: str) -> None:
        """The menus may hold nothing safe enough, so look for more as if the strains were higher."""
        at, position = self._at, self._at.position
        at.position = replace(position, strains=position.strains / self._bar)
        self._rounds.refill(name, self._judge.work.searching / 12)
        at.position = position

    def _settle(self) -> Trial | None:
        """Step along the menus until the best rota on paper is one already seen to be good enough."""
        at = self._at
        known = at.trials[self._sample.stream]
        for _ in range(_STEPS):
            failed = {key for key, trial in known.items() if not self._good(trial)}
            rota = at.best_on_paper(self._refused | failed, self._bar)
            if rota is None or rota.key in known:
                break
            trial = at.trial(rota, self._sample)
            if not trial.reading.rising:
                at.move_to(trial)
        good = [trial for key, trial in known.items() if key not in self._refused and self._good(trial)]
        if at.budget is None:
            return min(good, key=lambda trial: trial.rota.cost, default=None)
        return min(good, key=lambda trial: at.position_of(trial).strains.max(), default=None)

    def _good(self, trial: Trial) -> bool:
        if self._at.budget is None:
            return self._judge.strain(trial.reading) <= self._bar
        return trial.rota.cost <= self._at.budget and not trial.reading.rising
