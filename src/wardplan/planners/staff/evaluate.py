"""Deciding by simulation whether a rota is good enough: first roughly, and then on fresh patients."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from wardplan.model.department import Department, Levels
from wardplan.model.rota import Rota
from wardplan.planners.staff.parameters import Parameters
from wardplan.planners.staff.progress import Progress
from wardplan.planners.workload import Workload, workload
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Outcome, is_rising
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.department.totals import Score
from wardplan.simulation.estimate import Estimate, exactly, ratio_bounds, share
from wardplan.simulation.settings import Settings
from wardplan.theory.arrays import Floats

Key = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Evaluation:
    """How a rota did on one sample. There is one value for each *constraint*: a target, or an hour of one."""

    missed: Floats
    """The share of patients who miss"""
    half_width: Floats
    days: int
    share: Estimate
    """Of the first target"""
    rising: bool


@dataclass(frozen=True)
class Confirmed:
    """A rota, and how it did on patients that played no part in choosing it."""

    rota: Rota
    outcome: Outcome


@dataclass(frozen=True)
class Evaluator:
    """A department's simulator, and what a rota must achieve in it."""

    department: Department
    parameters: Parameters
    simulator: Simulator
    progress: Progress
    load: Workload
    constraints: Floats
    """[constraint, target, hour of arrival]: 1 where those patients count"""
    allowed: Floats
    """The share who may miss each constraint. It is eased where a target is out of reach."""
    history: dict[Key, tuple[Rota, Evaluation]] = field(default_factory=dict)
    """The longest evaluation of each rota, from which an interrupted plan takes the best"""
    _confirmations: Counter[str] = field(default_factory=Counter)

    @classmethod
    def of(cls, department: Department, parameters: Parameters, settings: Settings) -> Self:
        hours, progress = np.arange(department.cycle), Progress(settings)
        masks = [
            (index, chosen)
            for index, target in enumerate(department.target)
            for chosen in ([hours == hour for hour in hours] if target.every_hour else [hours >= 0])
        ]
        constraints = np.zeros((len(masks), len(department.target), department.cycle))
        for row, (index, chosen) in zip(constraints, masks, strict=True):
            row[index] = chosen
        allowed = np.array([max(1 - department.target[index].share, 1e-9) for index, _ in masks])
        simulator = Simulator(department, replace(settings, progress=progress))
        return cls(department, parameters, simulator, progress, workload(department), constraints, allowed)

    def levels(self, rota: Rota) -> dict[str, tuple[int, ...]]:
        return rota.levels(self.department.cycle)

    def cost(self, rota: Rota) -> float:
        return self.department.cost(rota)

    def key(self, rota: Rota) -> Key:
        """Rotas with one key differ only on paper."""
        return tuple(self.levels(rota).values())

    def days(self, steps: float) -> int:
        return max(self.simulator.days_for(steps), self.parameters.fewest_days)

    def sample(self, name: str, steps: float, levels: Levels) -> Sample:
        return self.simulator.sample(name, self.days(steps), self.simulator.warm_up(levels))

    def least_hours(self) -> dict[tuple[str, ...], float]:
        """For each set of groups with work of its own, the hours in a cycle that keep its queue stable."""
        department = self.department
        leaving = any(kind.leaves_after for kind in department.patients.values())
        if department.open or leaving or department.waiting_room is not None:
            return {}  # queues empty themselves, so only the simulation can tell
        work = {frozenset(by): 0.0 for by in self.load.mean_by}
        pool_of = dict(zip(department.staff, self.simulator.network.pool_of, strict=False))
        work |= {
            frozenset(name for name in pool_of if pool_of[name] == pool): 0.0 for pool in pool_of.values()
        }
        return {
            tuple(sorted(groups)): sum(
                float(load.sum()) for by, load in self.load.mean_by.items() if groups >= set(by)
            )
            / self.parameters.busiest
            for groups in work
        }

    def short_of_hours(self, levels: Levels) -> list[tuple[str, ...]]:
        return [
            groups
            for groups, least in self.least_hours().items()
            if sum(sum(levels[name]) for name in groups) < least
        ]

    def evaluation(self, score: Score) -> Evaluation:
        sums = np.einsum("cth,bthk->bck", self.constraints, score.judged)
        missed, half_width = ratio_bounds(sums[..., tally.MISSED], sums[..., tally.JUDGED])
        first = score.judged[:, 0].sum(axis=1)
        hits = first[:, tally.JUDGED] - first[:, tally.MISSED]
        days = int(score.days.sum())
        rising = not self.department.open and is_rising(score, days * self.simulator.patients_a_day)
        return Evaluation(missed, half_width, days, share(hits, first[:, tally.JUDGED], empty=1.0), rising)

    def screen(self, levels: Levels, name: str, steps: float) -> Evaluation:
        """Evaluate head counts that need not be those of any allowed shifts."""
        return self.evaluation(self.simulator.scores([levels], self.sample(name, steps, levels))[0])

    def evaluate(self, rota: Rota, sample: Sample) -> Evaluation:
        found = self.evaluation(self.simulator.scores([self.levels(rota)], sample)[0])
        if self.history.setdefault(self.key(rota), (rota, found))[1].days < found.days:
            self.history[self.key(rota)] = rota, found
        return found

    def aim(self, evaluation: Evaluation) -> Floats:
        """The most who may miss, leaving room for the interval of the longest confirmation."""
        half_width = evaluation.half_width * np.sqrt(evaluation.days / self.days(self.parameters.confirming))
        return np.maximum(self.allowed - self.parameters.margin * half_width, self.allowed / 4)

    def miss_ratio(self, evaluation: Evaluation) -> float:
        """Misses over the aim, for the worst constraint: a rota looks good enough at 1 or less."""
        return np.inf if evaluation.rising else float((evaluation.missed / self.aim(evaluation)).max())

    def confirm(self, levels: Levels, evaluation: Evaluation, name: str, most: float = 1.0) -> Outcome:
        """Run patients whom nothing has been tuned on: more of them, the closer the call looks.

        The length is fixed beforehand, since stopping on a lucky interval would flatter it.
        """
        room = np.maximum(np.abs(self.allowed - evaluation.missed) - evaluation.half_width / 2, 1e-12)
        wanted = evaluation.days * float(((3 * evaluation.half_width / room) ** 2).max())
        longest = most * self.parameters.confirming
        shortest = longest * self.parameters.shortest_confirmation
        steps = np.clip(wanted * self.simulator.ops_a_day, shortest, longest)
        self._confirmations[name] += 1
        fresh = f"confirm {name} {self._confirmations[name]}"
        return self.simulator.run(levels, self.sample(fresh, steps, levels))

    def check(self, levels: Levels, most: float = 1.0) -> Outcome:
        """Confirm levels that have not been evaluated yet."""
        return self.confirm(levels, self.screen(levels, "ladder", self.parameters.screening), "check", most)

    def checked(self, rota: Rota, most: float = 1.0) -> Confirmed:
        return Confirmed(rota, self.check(self.levels(rota), most))

    def passes(self, outcome: Outcome) -> bool:
        """Whether the low end of every interval is high enough, and every queue is stable."""
        lows = np.array([found.low for found in _shares(outcome)])
        return not outcome.endless and bool((lows >= 1 - self.allowed).all())

    def bias(self, evaluation: Evaluation, outcome: Outcome) -> float:
        """A rota's miss ratio in an evaluation, over that in its confirmation: under 1 if flattered."""
        missed = np.array([1 - found.estimate for found in _shares(outcome)])
        return self.miss_ratio(evaluation) / max(float((missed / self.aim(evaluation)).max()), 1e-9)

    def best_so_far(self, budget: float | None) -> Rota | None:
        """The cheapest rota that looked good enough beyond chance, or else the one that came nearest."""

        def merit(entry: tuple[Rota, Evaluation]) -> tuple[float, float]:
            cost, found = self.cost(entry[0]), entry[1]
            worst = (
                np.inf if found.rising else float(((found.missed + found.half_width) / self.allowed).max())
            )
            return (max(worst, 1), cost) if budget is None else (max(cost, budget), worst)

        return min(self.history.values(), key=merit)[0] if self.history else None


def _shares(outcome: Outcome) -> list[Estimate]:
    """The share who meet each constraint."""
    return [
        found or exactly(1)
        for attained in outcome.targets
        for found in (attained.by_hour if attained.target.every_hour else [attained.share])
    ]
