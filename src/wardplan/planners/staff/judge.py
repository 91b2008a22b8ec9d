"""Deciding by simulation whether a rota is good enough, first roughly and then on fresh patients."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wardplan.model.department import Department, Levels
from wardplan.planners.staff.effort import Work
from wardplan.planners.staff.rota import Rota
from wardplan.planners.workload import workload
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Outcome, is_rising
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.department.totals import Score
from wardplan.simulation.estimate import Estimate, exactly, ratio_bounds, share
from wardplan.simulation.settings import Settings, report_progress
from wardplan.theory.arrays import Floats

_BUSIEST = 0.985  # of a group's hours; beyond this, queues take months to settle
_FEWEST_DAYS = 28
_SAFETY = 1.5  # a rota aims this many half-widths past its target, so that most confirmations pass


@dataclass(frozen=True)
class Reading:
    """How a rota did on one sample. There is one value for each *condition*: a target, or an hour of one."""

    missed: Floats
    """The share of patients who miss"""
    half_width: Floats
    days: int
    share: Estimate
    """Of the first target"""
    rising: bool


class Trial(NamedTuple):
    rota: Rota
    reading: Reading


def _shares(outcome: Outcome) -> list[Estimate]:
    """The share who meet each condition."""
    return [
        found or exactly(1)
        for attained in outcome.targets
        for found in (attained.by_hour if attained.target.every_hour else [attained.share])
    ]


class Judge:
    """Holds a department's simulator and the bar that rotas must clear."""

    def __init__(self, department: Department, work: Work, settings: Settings) -> None:
        self.department, self.work, self.settings = department, work, settings
        self.simulator = Simulator(department, replace(settings, progress=None))
        self.load = workload(department)
        hours = np.arange(department.cycle)
        masks = [
            (index, chosen)
            for index, target in enumerate(department.target)
            for chosen in ([hours == hour for hour in hours] if target.every_hour else [hours >= 0])
        ]
        self.conditions = np.zeros((len(masks), len(department.target), department.cycle))
        """[condition, target, hour of arrival]: 1 where those patients count"""
        for row, (index, chosen) in zip(self.conditions, masks, strict=True):
            row[index] = chosen
        self.allowed = np.array([max(1 - department.target[index].share, 1e-9) for index, _ in masks])
        """The share who may miss each condition. It is eased where a target is out of reach."""
        self.seen: dict[object, Trial] = {}
        self._busiest = _BUSIEST
        self._confirmations: dict[str, int] = defaultdict(int)

    def stage(self, name: str, start: float, end: float) -> None:
        """Name the work that follows, and the stretch of the progress bar that it fills."""
        reached = start

        def progress(_: str, done: float) -> None:
            nonlocal reached  # a stage may hold many runs, each of which closes part of the gap
            reached = max(reached + (end - reached) * 0.1 * (done == 1), start + (end - start) * done / 2)
            report_progress(self.settings, name, reached)

        self.simulator.settings = replace(self.settings, progress=progress)

    def days(self, ops: float) -> int:
        return max(self.simulator.days_for(ops), _FEWEST_DAYS)

    def sample(self, name: str, days: int, levels: Levels) -> Sample:
        return self.simulator.sample(name, days, self.simulator.warm_up(levels))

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
            / self._busiest
            for groups in work
        }

    def short_of_hours(self, levels: Levels) -> list[tuple[str, ...]]:
        return [
            groups
            for groups, least in self.least_hours().items()
            if sum(sum(levels[name]) for name in groups) < least
        ]

    def allow_full_load(self) -> None:
        """Where limits leave no slack, accept any load below 100%."""
        self._busiest = 0.9999

    def reading(self, score: Score) -> Reading:
        sums = np.einsum("cth,bthk->bck", self.conditions, score.judged)
        missed, half_width = ratio_bounds(sums[..., tally.MISSED], sums[..., tally.JUDGED])
        first = score.judged[:, 0].sum(axis=1)
        hits = first[:, tally.JUDGED] - first[:, tally.MISSED]
        days = int(score.days.sum())
        rising = not self.department.open and is_rising(score, days * self.simulator.patients_a_day)
        return Reading(missed, half_width, days, share(hits, first[:, tally.JUDGED], empty=1.0), rising)

    def read(self, levels: Levels, name: str, ops: float) -> Reading:
        return self.reading(self.simulator.scores([levels], self.sample(name, self.days(ops), levels))[0])

    def trial(self, rota: Rota, sample: Sample) -> Trial:
        """Read a rota, and remember its longest trial."""
        trial = Trial(rota, self.reading(self.simulator.scores([rota.levels], sample)[0]))
        if self.seen.setdefault(rota.key, trial).reading.days < trial.reading.days:
            self.seen[rota.key] = trial
        return trial

    def bar(self, reading: Reading) -> Floats:
        """The most who may miss, leaving room for the interval of the longest confirmation."""
        half_width = reading.half_width * np.sqrt(reading.days / self.days(self.work.confirming))
        return np.maximum(self.allowed - _SAFETY * half_width, self.allowed / 4)

    def strain(self, reading: Reading) -> float:
        """Misses over the bar, for the worst condition: a rota looks good enough at 1 or less."""
        return np.inf if reading.rising else float((reading.missed / self.bar(reading)).max())

    def confirm(self, levels: Levels, reading: Reading, name: str, most: float = 1.0) -> Outcome:
        """Run patients whom nothing has been tuned on: more of them, the closer the call looks.

        The length is fixed beforehand, since stopping on a lucky interval would flatter it.
        """
        room = np.maximum(np.abs(self.allowed - reading.missed) - reading.half_width / 2, 1e-12)
        wanted = reading.days * float(((3 * reading.half_width / room) ** 2).max())
        longest = most * self.work.confirming
        ops = np.clip(wanted * self.simulator.ops_a_day, longest / 6, longest)
        self._confirmations[name] += 1
        fresh = f"confirm {name} {self._confirmations[name]}"
        return self.simulator.run(levels, self.sample(fresh, self.days(ops), levels))

    def check(self, levels: Levels, most: float = 1.0) -> Outcome:
        """The outcome of levels that have not been read yet."""
        return self.confirm(levels, self.read(levels, "ladder", self.work.screening), "check", most)

    def passes(self, outcome: Outcome) -> bool:
        """Whether the low end of every interval clears the bar, and every queue is stable."""
        lows = np.array([found.low for found in _shares(outcome)])
        return not outcome.endless and bool((lows >= 1 - self.allowed).all())

    def luck(self, reading: Reading, outcome: Outcome) -> float:
        """A rota's strain in a reading, over that in its confirmation: under 1 if the reading was lucky."""
        missed = np.array([1 - found.estimate for found in _shares(outcome)])
        return self.strain(reading) / max(float((missed / self.bar(reading)).max()), 1e-9)

    def best_so_far(self, budget: float | None) -> Trial | None:
        """The cheapest rota that looked good enough beyond chance, or else the one that came nearest."""

        def merit(trial: Trial) -> tuple[float, float]:
            rota, reading = trial
            strain = (
                np.inf
                if reading.rising
                else float(((reading.missed + reading.half_width) / self.allowed).max())
            )
            return (max(strain, 1), rota.cost) if budget is None else (max(rota.cost, budget), strain)

        return min(self.seen.values(), key=merit, default=None)
