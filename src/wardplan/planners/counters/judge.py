"""All the simulation behind one answer of `counters`, sized by the effort and never by the clock."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wardplan.model.clock import DAY, WEEK
from wardplan.model.rota import Staffing, hours_of, levels_of
from wardplan.planners.counters.drafts import Draft
from wardplan.planners.counters.propose import Desks
from wardplan.planners.counters.refine import Refiner
from wardplan.planners.counters.result import PricedRota, Today
from wardplan.planners.simulate import rota_to_run
from wardplan.simulation import estimate
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.department.totals import Score, Totals
from wardplan.simulation.settings import Settings, within_stage

_SEARCH_OPS, _RUN_OPS, _CHECK_OPS, _WATCH_OPS = 1.1e8, 3e6, 3.2e7, 1.5e6
_OPS_OF_A_QUIET_DAY = 1500  # so that a small department is not simulated for ever
_MOST_RUNS = 120
_MOST_DAYS_CHECKED = 2000
_LONGEST_WARM_UP_OF_A_SEARCH = 7
_STARTS = 5


class Judge:
    def __init__(self, desks: Desks, first: Draft, effort: float, settings: Settings) -> None:
        self._desks, self._effort, self._settings = desks, effort, settings
        self.simulator = Simulator(desks.department, settings)
        self._check_ops = min(_CHECK_OPS, _MOST_DAYS_CHECKED * self.simulator.ops_a_day + _RUN_OPS)
        self.warm_up = self.simulator.warm_up(desks.choices.staffing(first))
        self._short_warm_up = min(self.warm_up, _LONGEST_WARM_UP_OF_A_SEARCH)

    def _sample(self, name: str, ops: float, warm_up: int | None = None, blocks: int = 16) -> Sample:
        days = min(self.simulator.days_for(ops), 7 * math.ceil(ops / _OPS_OF_A_QUIET_DAY / 7))
        days = max(days, 14 if self._desks.choices.cycle == DAY else 28)
        return self.simulator.sample(name, days, self.warm_up if warm_up is None else warm_up, blocks=blocks)

    def to_watch(self) -> Sample:
        """Patients for the charts of queues, few enough to hold in memory at once."""
        return self._sample("counters check", _WATCH_OPS * min(self._effort, 1.0), self._short_warm_up)

    def refined(self, proposals: Mapping[float, Draft], weight: float) -> Draft:
        sample = self._sample("counters search", _RUN_OPS * self._effort**0.5, self._short_warm_up)
        days = sum(block.warm_up + block.days + block.cool_down for block in sample.blocks)
        runs = min(
            _SEARCH_OPS * self._effort / days / self.simulator.ops_a_day, _MOST_RUNS * self._effort**0.5
        )
        nearest = sorted(proposals, key=lambda other: abs(other - weight))
        starts = [proposals[near] for near in nearest[:_STARTS]]
        choices, today = self._desks.choices, self._desks.department.today()
        if (
            today
            and not choices.rules
            and (levels := np.array(list(today.values()))).shape == choices.most.shape
        ):
            starts.append(choices.hourly(np.clip(levels, choices.minimum, choices.maximum) * choices.is_open))
        others = self._sample("counters second look", 2 * _RUN_OPS * self._effort**0.5, self._short_warm_up)
        return Refiner(self._desks, weight, self.simulator, sample, max(int(runs), 8)).refine(starts, others)

    def check(self, staffing: Staffing, stage: str) -> Totals:
        sample = self._sample("counters check", self._check_ops * self._effort, blocks=32)
        return self.simulator.totals(staffing, sample, within_stage(self._settings, stage, 0, 1))

    def priced(self, staffing: Staffing, score: Score, weight: float | None = None) -> PricedRota:
        department = self._desks.department
        wages = [group.cost_per_hour or 0.0 for group in department.staff.values()]
        _, overtime, _ = score.worked.sum(axis=(0, 2))[:, : len(wages)] / 60 / score.days.sum()
        return PricedRota(
            levels_of(staffing, department.cycle),
            staff_cost=department.cost_a_day(staffing),
            waiting_cost=estimate.ratio(score.stays.sum(axis=1), score.days) * self._desks.cost_of_a_minute,
            overtime_cost=float(overtime @ wages),
            weight=weight,
            hours=hours_of(staffing, WEEK) / 7,
        )

    def today(self, plan: Score) -> Today | None:
        department = self._desks.department
        if not department.today() or set(department.per_person) - set(department.rota):
            return None
        staffing = rota_to_run(department)
        totals = self.check(staffing, "Simulating today's rota")
        outcome = self.simulator.summarise(totals, self.warm_up)
        change = estimate.ratio(plan.stays.sum(axis=1) - totals.stays.sum(axis=1), plan.days, floor=-math.inf)
        return Today(
            self.priced(staffing, totals),
            outcome.stays.stay,
            change * self._desks.cost_of_a_minute,
            copes=not outcome.endless,
        )

    def beside(self, plan: PricedRota, chosen: Draft, proposals: Mapping[float, Draft]) -> list[PricedRota]:
        """Each proposal's costs. A short run gives its waiting as a multiple of the plan's."""
        rotas = [self._desks.choices.staffing(draft) for draft in (chosen, *proposals.values())]
        sample = self._sample("counters frontier", _RUN_OPS * self._effort, self._short_warm_up)
        settings = within_stage(self._settings, "Tracing the trade-off", 0, 1)
        base, *scores = self.simulator.scores(rotas, sample, settings)
        found = []
        for weight, staffing, score in zip(proposals, rotas[1:], scores, strict=True):
            multiple = estimate.ratio(score.stays.sum(axis=1), base.stays.sum(axis=1), empty=1.0)
            waiting = estimate.product(multiple, plan.waiting_cost)
            found.append(replace(self.priced(staffing, score, weight), waiting_cost=waiting))
        return found
