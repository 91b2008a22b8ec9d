"""The simulation's part: checking plans, and choosing them where the calculation would mislead."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from wardplan.model.ward import Ward
from wardplan.planners.beds.chain import Chain
from wardplan.planners.beds.result import BedOption, Verdict
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.settings import Settings, report_progress
from wardplan.simulation.ward.simulator import WardSimulator
from wardplan.theory.reserves.formula import Thresholds

FEWEST_REFUSALS = 30
"""Refusals come in runs, so a run that expects fewer than this at a limit cannot confirm it."""
_AIM = 2_000
_USUAL_PATIENTS = (2_000_000, 12_000_000)
_KEPT_PATIENTS = 30_000_000


def patients_for_one_refusal(ward: Ward) -> dict[str, float]:
    """How many patients of all types bring one refusal of each type, at its limit."""
    total = sum(kind.per_day for kind in ward.patients.values())
    kinds = ward.patients.items()
    return {name: total / (kind.per_day * kind.refuse_at_most) for name, kind in kinds if kind.per_day}


def usual_patients(ward: Ward) -> int:
    """Enough to judge the tightest limit that a short run can judge at all."""
    least, most = _USUAL_PATIENTS
    within_reach = [n for n in patients_for_one_refusal(ward).values() if n * FEWEST_REFUSALS <= most]
    return round(min(max(_AIM * max(within_reach, default=most), least), most))


def check(ward: Ward, options: Sequence[BedOption], patients: int, settings: Settings) -> list[BedOption]:
    """The options with their simulated figures, on patients that no search has seen."""
    plans = [[option.beds - option.reserves[name] for name in ward.patients] for option in options]
    runs = WardSimulator(ward, patients, settings).run("check", plans)
    return [
        replace(option, simulated=run, verdicts=_verdicts(ward, run.refused, run.patients))
        for option, run in zip(options, runs, strict=True)
    ]


def _verdicts(ward: Ward, refused: Mapping[str, Estimate], patients: Mapping[str, int]) -> dict[str, Verdict]:
    def verdict(name: str) -> Verdict:
        limit = ward.patients[name].refuse_at_most
        if not ward.patients[name].per_day:
            return "no patients"
        if refused[name].low > limit:
            return "missed"
        if limit * patients[name] < FEWEST_REFUSALS:
            return "too rare to confirm"
        return "confirmed" if refused[name].high <= limit else "too close to call"

    return {name: verdict(name) for name in ward.patients}


class SampleJudge:
    """Judges plans on one sample of patients. Limits too small for it are left to the calculation.

    A plan that is too close to call fails, unless the calculation is `trusted` and agrees with the sample.
    """

    def __init__(self, chain: Chain, patients: int, settings: Settings, *, trusted: bool) -> None:
        self._chain, self._ward, self._settings, self._trusted = chain, chain.ward, settings, trusted
        self._simulator = WardSimulator(chain.ward, min(patients, _KEPT_PATIENTS), settings)
        self._sample = self._simulator.sample("search")
        asked = np.sum([block.asked for block in self._sample], axis=0)
        self._patients = {name: int(asked[at]) for at, name in enumerate(chain.ward.patients)}
        self._refused = cache(self._run)

    def misses(self, plan: Thresholds, *, roughly: bool = False) -> list[bool]:
        calculate = self._chain.roughly if roughly else self._chain.refused
        refused = self._refused(plan)
        verdicts = _verdicts(self._ward, refused, self._patients)

        def fails(name: str) -> bool:
            limit = self._ward.patients[name].refuse_at_most
            if verdicts[name] == "too rare to confirm":
                return calculate(plan)[name] > limit
            if verdicts[name] == "too close to call":
                return not (self._trusted and refused[name].low <= calculate(plan)[name] <= limit)
            return verdicts[name] == "missed"

        return [any(map(fails, names)) for names in self._ward.levels]

    def _run(self, plan: Thresholds) -> dict[str, Estimate]:
        report_progress(self._settings, "Trying plans", 1 - 0.97 ** self._refused.cache_info().currsize)
        return self._simulator.refused(self._sample, [plan[level] for level in self._chain.level_of.values()])
