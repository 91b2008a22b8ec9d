"""The side questions that a manager asks of a plan: against what, at what margin, and what if?

Other rotas run on the first patients of the plan's confirmation, so their differences from it need few.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from wardplan.model.arrivals import Arrivals
from wardplan.model.clock import DAY, WEEK
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.planners.staff.evaluate import Confirmed, Evaluator
from wardplan.planners.staff.formulas import FORMULAS, Bisection, Formula, FormulaRota
from wardplan.planners.staff.limits import by_step, within_maximum
from wardplan.planners.staff.outlook import Outlook, outlook
from wardplan.planners.staff.today import todays_rota
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Outcome, is_rising
from wardplan.simulation.department.simulator import Sample
from wardplan.simulation.department.totals import Score
from wardplan.simulation.estimate import Estimate, ratio
from wardplan.simulation.settings import side_by_side

TYPICAL_VARIATION = 0.07
"""Day-to-day variation at one large UK department, for files that bring no records of their own."""
_GROWTHS = (0.05, 0.10)


@dataclass(frozen=True)
class Comparison:
    """Today's rota, or a formula's raised until it meets the same target, over the plan's cycle."""

    name: Formula | str
    hours: float
    cost: float
    outcome: Outcome
    setting: float | None = None


@dataclass(frozen=True)
class Point:
    """The first target's share at some cost or β."""

    at: float
    share: Estimate


@dataclass(frozen=True)
class ExtraShift:
    """The best one more person on one of a group's shifts, every day, and the share that it adds."""

    group: str
    shift: Shift
    cost: float
    gain: Estimate


@dataclass(frozen=True)
class Stress:
    """The plan's rota with more arrivals, or with arrivals that vary from day to day."""

    growth: float
    daily_variation: float
    measured: bool
    """Whether the variation comes from the user's own records"""
    outcome: Outcome


@dataclass(frozen=True)
class Evidence:
    comparisons: tuple[Comparison, ...]
    by_beta: tuple[Point, ...]
    """The square-root rotas that were tried"""
    by_cost: tuple[Point, ...]
    extra_shifts: tuple[ExtraShift, ...]
    stresses: tuple[Stress, ...]


def gather_evidence(
    evaluator: Evaluator,
    plan: Confirmed,
    screening: Sample,
    known: dict[Formula, FormulaRota],
    others: Sequence[Rota],
) -> tuple[Evidence, Outlook]:
    """`known` are the formulas already confirmed, and `others` are rotas at other costs."""
    evaluator, cycle = evaluator.aside(), evaluator.department.cycle
    paired = _first(plan.sample, evaluator.days(evaluator.parameters.screening))
    settings = evaluator.simulator.settings
    questions: dict[str, Callable[[], Any]] = {
        "outlook": partial(outlook, evaluator.department, plan.rota, plan.outcome, settings),
        **{name: partial(_baseline, evaluator, name, screening) for name in FORMULAS if name not in known},
        "stresses": partial(_stresses, evaluator, plan),
        "extra_shifts": partial(_extra_shifts, evaluator, plan.rota, paired),
        "by_cost": partial(_by_cost, evaluator, plan, others, paired),
        "today": partial(_today, evaluator, plan.sample),
    }
    answers = side_by_side(questions, settings)
    formulas: dict[Formula, FormulaRota] = {name: known.get(name) or answers[name] for name in FORMULAS}
    baselines = (
        Comparison(name, it.rota.hours(cycle), evaluator.department.cost(it.rota), it.outcome, it.setting)
        for name, it in formulas.items()
    )
    by_beta = (Point(beta, it.share) for beta, it in formulas["square-root"].tried if not it.rising)
    evidence = Evidence(
        comparisons=(*answers["today"], *baselines),
        by_beta=_near_the_target(evaluator, by_beta),
        by_cost=answers["by_cost"],
        extra_shifts=answers["extra_shifts"],
        stresses=answers["stresses"],
    )
    return evidence, answers["outlook"]


def _first(sample: Sample, days: int) -> Sample:
    """About so many days of a sample, in enough of its blocks to give an interval."""
    return replace(sample, blocks=sample.blocks[: max(days // sample.blocks[0].days, 8)])


def _baseline(evaluator: Evaluator, formula: Formula, sample: Sample) -> FormulaRota:
    return Bisection(evaluator.briefer(), formula, sample).cheapest()


def _today(evaluator: Evaluator, sample: Sample) -> list[Comparison]:
    department, rota = evaluator.department, todays_rota(evaluator.department)
    if len(rota) < len(department.staff):
        return []
    warm_up = max(evaluator.simulator.warm_up(rota), sample.blocks[0].warm_up)
    blocks = tuple(replace(block, warm_up=warm_up, cool_down=warm_up) for block in sample.blocks)
    part = department.cycle / max(rota.cycle, department.cycle)
    outcome = evaluator.outcome(rota, replace(sample, blocks=blocks))
    return [Comparison("today", part * rota.hours(department.cycle), part * department.cost(rota), outcome)]


def _near_the_target(evaluator: Evaluator, rising: Iterable[Point]) -> tuple[Point, ...]:
    """Points far below the target would flatten the rest of a chart."""
    points, lowest = tuple(rising), evaluator.department.target[0].share - evaluator.parameters.far_below
    return tuple(it for at, it in enumerate(points) if it.share.estimate >= lowest or at >= len(points) - 3)


def _gain(base: Score, other: Score) -> Estimate:
    """The share of the first target's patients who miss under one rota, less that under another."""
    ours, theirs = base.judged[:, 0].sum(axis=1), other.judged[:, 0].sum(axis=1)
    return ratio(ours[:, tally.MISSED] - theirs[:, tally.MISSED], ours[:, tally.JUDGED], floor=-1)


def _by_cost(
    evaluator: Evaluator, plan: Confirmed, others: Sequence[Rota], sample: Sample
) -> tuple[Point, ...]:
    """Each rota's share is the plan's, plus its gain on the same patients."""
    department, share = evaluator.department, plan.outcome.share
    distinct = {evaluator.key(it): it for it in (*others, plan.rota) if not evaluator.short_of_hours(it)}
    rotas = sorted(distinct.values(), key=department.cost)
    base, *scores = evaluator.simulator.scores([plan.rota, *rotas], sample)
    points: list[Point] = []
    for rota, score in zip(rotas, scores, strict=True):
        gain = _gain(base, score)
        middle = share.estimate + gain.estimate
        half = float(np.hypot(gain.high - gain.estimate, (share.high - share.low) / 2))
        rising = not department.open and is_rising(score, sample.days * evaluator.simulator.patients_a_day)
        if not rising and (not points or min(middle, 1) > points[-1].share.estimate):
            points.append(
                Point(
                    department.cost(rota),
                    Estimate(*np.clip([middle, middle - half, middle + half], 0, 1).tolist()),
                )
            )
    return _near_the_target(evaluator, points)


def _further_shifts(department: Department, rota: Rota, name: str) -> list[Shift]:
    """One more on each pattern in use; or, where the maximum forbids them all, a few other allowed shifts."""

    def fitting(patterns: Iterable[tuple[float, float]]) -> list[Shift]:
        shifts = (Shift.of(*pattern) for pattern in patterns)
        return [shift for shift in shifts if within_maximum(department, name, (*rota[name], shift))]

    if in_use := fitting(sorted({(shift.start, shift.hours) for shift in rota[name]})):
        return in_use
    others, is_open = (
        fitting(department.shift_rules(name).allowed()),
        np.reshape(department.open_hours(), (-1, DAY)).any(axis=0),
    )
    others = [shift for shift in others if not by_step([shift], DAY)[~is_open].any()] or others
    return others[:: max(len(others) // 8, 1)]


def _on_open_days(department: Department, shift: Shift) -> tuple[Shift, ...]:
    days = sorted({opening.start // 1440 for opening in department.openings(WEEK)})
    return (
        tuple(Shift.of(shift.start, shift.hours, 1, day) for day in days) if 0 < len(days) < 7 else (shift,)
    )


def _extra_shifts(evaluator: Evaluator, rota: Rota, sample: Sample) -> tuple[ExtraShift, ...]:
    """The shift is chosen on some patients and measured on others."""
    department, simulator = evaluator.department, evaluator.simulator
    candidates = [
        (name, extra, Rota({**rota, name: rota[name] + _on_open_days(department, extra)}))
        for name in rota
        for extra in _further_shifts(department, rota, name)
    ]
    if not candidates:
        return ()
    days = simulator.days_for(min(0.5, 4 / len(candidates)) * evaluator.parameters.screening)
    choosing = simulator.sample("extra shifts", days, sample.blocks[0].warm_up, blocks=1)
    scores = simulator.scores([larger for *_, larger in candidates], choosing, batches=1)
    worst_first = np.argsort([-it.judged[0, 0, :, tally.NEARLY_MISSED].sum() for it in scores], kind="stable")
    best = {candidates[at][0]: candidates[at] for at in worst_first}
    chosen = [best[name] for name in department.staff if name in best]
    base, *larger_scores = simulator.scores([rota, *(larger for *_, larger in chosen)], sample)
    return tuple(
        ExtraShift(name, extra, department.cost(larger) - department.cost(rota), _gain(base, score))
        for (name, extra, larger), score in zip(chosen, larger_scores, strict=True)
    )


def _stresses(evaluator: Evaluator, plan: Confirmed) -> tuple[Stress, ...]:
    def tried(department: Department) -> Outcome:
        other = Evaluator.of(department, evaluator.parameters, evaluator.simulator.settings)
        warm_up = other.simulator.warm_up(plan.rota)
        return other.outcome(plan.rota, other.sample("stress", 1.5 * evaluator.parameters.screening, warm_up))

    department = evaluator.department
    sources = [source for _, source in department.sources()]
    planned = max(source.daily_variation for source in sources)
    stresses = [
        Stress(growth, planned, False, tried(department.with_demand(1 + growth))) for growth in _GROWTHS
    ]
    measured = [
        s.records.daily_variation for s in sources if s.records and s.records.daily_variation is not None
    ]
    variation = max(measured) if measured else 0.0 if planned else TYPICAL_VARIATION
    if variation > planned:
        varied = (department.arrivals or Arrivals(per_day=0)).model_copy(
            update={"daily_variation": variation}
        )
        stresses.append(
            Stress(0.0, variation, bool(measured), tried(department.model_copy(update={"arrivals": varied})))
        )
    return tuple(stresses)
