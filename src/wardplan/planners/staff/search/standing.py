"""Where the search stands: a rota, what it is known to achieve, and each pool's menu of other shifts."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np

from wardplan.planners.staff.judge import Judge, Trial
from wardplan.planners.staff.rota import Rota, rota_of
from wardplan.planners.staff.search.choose import choices
from wardplan.planners.staff.search.options import Option, Position, combined
from wardplan.planners.staff.search.pools import pools_of
from wardplan.simulation.department import tally
from wardplan.simulation.department.simulator import Sample

_FIRST_PRICE = 0.1  # of the wages, for a strain of 1; each round corrects it


class Standing:
    """The aim is the least cost with no strain over 1 or, with a `budget`, the least strain within it."""

    def __init__(self, judge: Judge, start: Rota, budget: float | None) -> None:
        self.judge, self.budget = judge, budget
        self.pools = pools_of(judge, start)
        self.menus: list[list[Option]] = [[] for _ in self.pools]
        self.warm_up = judge.simulator.warm_up(start.levels)
        self.trials: dict[int, dict[object, Trial]] = defaultdict(dict)
        """By a sample's stream, and then by a rota's key"""
        self.yardstick = self.sample_for_levels("yardstick", judge.work.confirming / 12)
        score = judge.simulator.scores([start.levels], self.yardstick)[0]
        patients = np.einsum("cth,bth->c", judge.conditions, score.judged[..., tally.JUDGED])
        self._per_miss = judge.conditions * self.yardstick.days / np.maximum(patients, 1)[:, None, None]
        first = self.trials[self.yardstick.stream][start.key] = Trial(start, judge.reading(score))
        self.position = self.position_of(first)
        wages = sum(float((pool.levels(start.levels) * pool.wages).sum()) for pool in self.pools)
        self.price = _FIRST_PRICE * (wages or 1.0) / max(combined(self.position.strains), 0.5)
        """The wages that a strain of 1 is worth"""

    def sample_for_levels(self, name: str, ops: float) -> Sample:
        """Patients in enough blocks to give intervals."""
        return self.judge.simulator.sample(name, self.judge.days(ops), self.warm_up)

    def sample_for_changes(self, name: str, ops: float, first_day: int = 0) -> Sample:
        """Patients in as few blocks as possible, since each needs a warm-up."""
        simulator = self.judge.simulator
        return simulator.sample(name, simulator.days_for(ops), self.warm_up, first_day=first_day, blocks=1)

    def trial(self, rota: Rota, sample: Sample) -> Trial:
        known = self.trials[sample.stream]
        if rota.key not in known:
            known[rota.key] = self.judge.trial(rota, sample)
        return known[rota.key]

    def position_of(self, trial: Trial) -> Position:
        bar = self.judge.bar(trial.reading) if self.budget is None else self.judge.allowed
        return Position(trial.rota, trial.reading.missed / bar, self._per_miss / bar[:, None, None])

    def staying(self, at: int) -> Option:
        pool, rota = self.pools[at], self.position.rota
        shifts = {name: rota.shifts[name] for name in pool.groups}
        return Option(shifts, pool.levels(rota.levels), 0.0, np.zeros_like(self.position.strains))

    def rota_with(self, options: Iterable[Option]) -> Rota:
        changed = {name: shifts for option in options for name, shifts in option.shifts.items()}
        return rota_of(self.judge.department, {**self.position.rota.shifts, **changed})

    def best_on_paper(self, leaving_out: Collection[object], bar: float = 1.0) -> Rota | None:
        rotas = map(self.rota_with, choices(self.menus, self.position, self.budget, bar))
        return next((rota for rota in rotas if rota.key not in leaving_out), None)

    def move_to(self, trial: Trial) -> None:
        """Stand on a rota made from the menus, and restate every option as a change from it."""
        self.position = self.position_of(trial)
        for pool, menu in zip(self.pools, self.menus, strict=True):
            here = next(option for option in menu if option.key == pool.levels(trial.rota.levels).tobytes())
            menu[:] = [replace(o, cost=o.cost - here.cost, strains=o.strains - here.strains) for o in menu]
