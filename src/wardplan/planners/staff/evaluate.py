"""Deciding by simulation whether a rota is good enough: first roughly, and then on fresh patients."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Rota, Staffing
from wardplan.model.shifts import Shift, on_duty
from wardplan.model.targets import Target
from wardplan.planners.staff.bound import least_hours, plain_rate
from wardplan.planners.staff.controls import Controls, controlled
from wardplan.planners.staff.parameters import Parameters
from wardplan.planners.staff.progress import Progress
from wardplan.planners.workload import Workload, workload
from wardplan.simulation.department import tally
from wardplan.simulation.department.arrivals import Block
from wardplan.simulation.department.outcome import Outcome, attainment, is_rising
from wardplan.simulation.department.runner import Runner
from wardplan.simulation.department.simulator import Sample, Simulator, unlimited
from wardplan.simulation.department.totals import Score, Totals, batches_of, gather
from wardplan.simulation.estimate import Estimate, ratio_bounds
from wardplan.simulation.settings import Settings, in_threads
from wardplan.theory.arrays import Floats

S = TypeVar("S", bound=Score)
Shifts = Mapping[str, tuple[Shift, ...]]

_BATCHES = 96  # enough to fit a dozen control variates


@dataclass(frozen=True)
class Evaluation:
    """How a rota did on one sample. There is one value for each *constraint*: a target, or an hour of one."""

    rota: Rota
    wages: float
    overtime: float
    """Its cost. Both are for one cycle."""
    missed: Floats
    """The share of patients who miss"""
    half_width: Floats
    patients: Floats
    """Those who are judged in a day"""
    days: int
    share: Estimate
    """Of the first target"""
    rising: bool

    @property
    def cost(self) -> float:
        return self.wages + self.overtime


@dataclass(frozen=True)
class Confirmed:
    """A rota, and how it did on patients that played no part in choosing it."""

    rota: Rota
    outcome: Outcome
    sample: Sample
    """The first of those patients, on whom the evidence tries other rotas"""
    evaluation: Evaluation


@dataclass(frozen=True)
class Evaluator:
    """A department's simulator, and what a rota must achieve in it."""

    department: Department
    parameters: Parameters
    simulator: Simulator
    progress: Progress
    load: Workload
    controls: Controls
    constraints: Floats
    """[constraint, target, hour of arrival]: 1 where those patients count"""
    allowed: Floats
    """The share who may miss each constraint. It is eased where a target is out of reach."""
    history: dict[Hashable, Evaluation] = field(default_factory=dict)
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
        simulator, load = Simulator(department, replace(settings, progress=progress)), workload(department)
        controls = Controls.of(simulator.network, load)
        return cls(department, parameters, simulator, progress, load, controls, constraints, allowed)

    def briefer(self) -> Self:
        """With confirmations that are shorter, for rotas that need less precision than the answer."""
        return replace(
            self,
            parameters=replace(
                self.parameters, confirming=self.parameters.brief * self.parameters.confirming
            ),
        )

    def aside(self) -> Self:
        """For rotas that may not become the plan."""
        return replace(self, history={})

    @cached_property
    def _per_person(self) -> tuple[str, ...]:
        return self.department.per_person

    @cached_property
    def presence(self) -> tuple[tuple[Target, Floats], ...]:
        """For each target of patients each: the mean number who count by hour, if nobody waits for staff."""
        department, everyone = self.department, unlimited(self.department)
        if not (targets := [target for target in department.target if target.patients_each]):
            return ()
        sample = self.sample("presence", self.parameters.screening, self.simulator.warm_up(everyone))
        ideal, arrivals = self.simulator.run(everyone, sample), department.arrivals_a_day()

        def present(target: Target) -> Floats:
            part = sum(arrivals[name] for name in target.patients or arrivals) / (sum(arrivals.values()) or 1)
            return part * np.array(
                ideal.rooms[target.room].busy_by_hour if target.room else ideal.present_by_hour
            )

        return tuple((target, present(target)) for target in targets)

    def key(self, shifts: Shifts) -> Hashable:
        """Shifts with one key differ only on paper: they have the same head counts, and need no more."""
        cycle, personal = self.constraints.shape[2], self._per_person
        return tuple(
            frozenset(own) if name in personal else on_duty(own, cycle) for name, own in shifts.items()
        )

    def short_of_hours(self, rota: Rota) -> list[tuple[str, ...]]:
        """The sets of groups that have too few hours to keep their queue stable."""
        hours = {name: sum(own) for name, own in rota.hours_worked(self.department.cycle).items()}
        return [
            groups
            for groups, least in least_hours(self.department, self.load).items()
            if sum(hours[name] for name in groups) * self.parameters.busiest < least
        ]

    def days(self, steps: float) -> int:
        return max(self.simulator.days_for(steps), self.parameters.fewest_days)

    def sample(self, name: str, steps: float, warm_up: int) -> Sample:
        return self.simulator.sample(name, self.days(steps), warm_up)

    def evaluate(self, rota: Rota, sample: Sample) -> Evaluation:
        return self._evaluation(rota, controlled(*self._sums(rota, sample, self.simulator.counter.score)))

    def _evaluation(self, rota: Rota, score: Score) -> Evaluation:
        judged, days = self._by_constraint(score), int(score.days.sum())
        missed, half_width = ratio_bounds(judged[..., tally.MISSED], judged[..., tally.JUDGED])
        found = Evaluation(
            rota=rota,
            wages=self.department.cost(rota),
            overtime=float(self.overtime(score).sum()),
            missed=missed,
            half_width=half_width,
            patients=judged[..., tally.JUDGED].sum(axis=0) / days,
            days=days,
            share=attainment(self.department.target[0], score.judged[:, 0]).share,
            rising=not self.department.open and is_rising(score, days * self.simulator.patients_a_day),
        )
        if self.history.setdefault(key := self.key(rota), found).days < days:
            self.history[key] = found
        return found

    def overtime(self, score: Score) -> Floats:
        """Its cost in each hour of one cycle, at plain rates."""
        rates = [plain_rate(self.department, name) for name in self.department.staff]
        minutes = score.worked[:, 1, :, : len(rates)].sum(axis=0)
        return np.asarray(minutes @ rates / 60 / score.days.sum() * len(minutes) / DAY)

    def aim(self, evaluation: Evaluation) -> Floats:
        """The most who may miss, leaving room for the interval of the longest confirmation."""
        half_width = evaluation.half_width * np.sqrt(evaluation.days / self.days(self.parameters.confirming))
        return np.maximum(self.allowed - self.parameters.margin * half_width, self.allowed / 4)

    def miss_ratio(self, evaluation: Evaluation) -> float:
        """Misses over the aim, for the worst constraint: a rota looks good enough at 1 or less."""
        return np.inf if evaluation.rising else float((evaluation.missed / self.aim(evaluation)).max())

    def confirm(self, rota: Rota, name: str, *, replaceable: bool = False) -> Confirmed:
        """One that is `replaceable` by a safer rota is given up as soon as it is unlikely to pass."""
        outcome, sample, totals = self.run_fresh(rota, name, replaceable=replaceable)
        return Confirmed(rota, outcome, sample, self._evaluation(rota, totals))

    def run_fresh(
        self, staffing: Staffing, name: str, *, replaceable: bool = False
    ) -> tuple[Outcome, Sample, Totals]:
        """Run patients whom nothing has been tuned on, until the interval decides or the steps are spent.

        Stopping at the first lucky interval would flatter a rota, so an early pass must be far clearer.
        """
        self._confirmations[name] += 1
        fresh, warm_up = f"confirm {name} {self._confirmations[name]}", self.simulator.warm_up(staffing)
        samples: list[Sample] = []
        batches: list[Totals] = []
        excesses = []
        for look in self.parameters.looks:
            done = sum(sample.days for sample in samples)
            if (more := self.days(look * self.parameters.confirming) - done) <= 0:
                continue
            samples.append(self.simulator.sample(fresh, more, warm_up, first_day=done))
            totals, excess = self._sums(staffing, samples[-1], self.simulator.counter.totals)
            batches += batches_of(totals)
            excesses.append(excess)
            totals = controlled(gather(batches, len(batches)), np.concatenate(excesses))
            if self._is_decided(totals, look if replaceable else None):
                break
        return self.simulator.summarise(totals, warm_up), samples[0], totals

    def outcome(self, staffing: Staffing, sample: Sample) -> Outcome:
        totals = controlled(*self._sums(staffing, sample, self.simulator.counter.totals))
        return self.simulator.summarise(totals, sample.blocks[0].warm_up)

    def passes(self, outcome: Outcome) -> bool:
        """Whether the low end of every interval is high enough, and every queue is stable."""
        return not outcome.endless and bool((lows(outcome) >= 1 - self.allowed).all())

    def bias(self, evaluation: Evaluation, confirmed: Confirmed) -> float:
        """A rota's miss ratio in an evaluation, over that in its confirmation: under 1 if flattered."""
        truer = float((confirmed.evaluation.missed / self.aim(evaluation)).max())
        return self.miss_ratio(evaluation) / max(truer, 1e-9)

    def best_so_far(self, budget: float | None) -> Rota:
        """The cheapest rota that looked good enough beyond chance, or else the one that came nearest."""

        def merit(found: Evaluation) -> tuple[float, float]:
            worst = (
                np.inf if found.rising else float(((found.missed + found.half_width) / self.allowed).max())
            )
            return (max(worst, 1), found.cost) if budget is None else (max(found.wages, budget), worst)

        return min(self.history.values(), key=merit).rota

    def _sums(self, staffing: Staffing, sample: Sample, count: Callable[[Runner], S]) -> tuple[S, Floats]:
        """The sums of each batch, and the excess of its controls."""
        simulator, schedule = self.simulator, self.simulator.schedule(staffing)
        capacity, excess = self.controls.capacity(schedule), [np.empty(0)] * len(sample.blocks)

        def run(job: tuple[int, Block]) -> S:
            with simulator.passing_runner(job[1], sample.stream) as runner:
                runner.run(schedule)
                excess[job[0]] = self.controls.excess(runner.trace, job[1].days, capacity)
                return count(runner)

        sums = gather(in_threads(run, enumerate(sample.blocks), simulator.settings, ""), _BATCHES)
        return sums, np.array([np.sum(excess[batch::_BATCHES], axis=0) for batch in range(len(sums.days))])

    def _by_constraint(self, score: Score) -> Floats:
        """[batch, constraint, tally]"""
        flat = score.judged.reshape(len(score.days), -1, score.judged.shape[-1])
        return np.asarray(self.constraints.reshape(len(self.allowed), -1) @ flat)

    def _is_decided(self, totals: Totals, done: float | None) -> bool:
        """Given the share that is `done`, it looks ahead to the interval that the whole run would have."""
        judged = self._by_constraint(totals)
        missed, half_width = ratio_bounds(judged[..., tally.MISSED], judged[..., tally.JUDGED])
        patients = judged[..., tally.JUDGED].sum(axis=0)
        half_width = np.maximum(half_width, 3 / np.maximum(patients, 1) * (patients > 0))  # the rule of three
        passing = (missed + self.parameters.early_pass * half_width <= self.allowed).all()
        doubt = 1.0 if done is None else self.parameters.futility * np.sqrt(1 - done) - np.sqrt(done)
        return bool(passing or (missed - doubt * half_width > self.allowed).any())


def lows(outcome: Outcome) -> Floats:
    """The low end of each constraint's interval."""
    shares = (it.by_hour if it.target.every_hour else [it.share] for it in outcome.targets)
    return np.array([share.low if share else 1.0 for own in shares for share in own])
