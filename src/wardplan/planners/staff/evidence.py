"""The side questions that a manager asks of a plan: against what, at what margin, and what if?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.model.arrivals import Arrivals
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift, cover
from wardplan.planners.staff.evaluate import Evaluation, Evaluator
from wardplan.planners.staff.formulas import FORMULAS, Bisection, Formula, FormulaRota
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.department.totals import Score
from wardplan.simulation.estimate import Estimate, ratio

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
    """For the square-root rule's hourly needs, before shifts"""
    by_cost: tuple[Point, ...]
    extra_shifts: tuple[ExtraShift, ...]
    stresses: tuple[Stress, ...]


def gather_evidence(
    evaluator: Evaluator, rota: Rota, tried: dict[Formula, FormulaRota], others: Sequence[Rota]
) -> Evidence:
    """`tried` are the formulas already confirmed, and `others` are rotas at other costs."""
    confirming, cycle = evaluator.parameters.baseline_confirming, evaluator.department.cycle
    formulas = tried | {
        name: Bisection(evaluator, name).cheapest(confirming) for name in FORMULAS if name not in tried
    }
    baselines = [
        Comparison(name, found.rota.hours(cycle), evaluator.cost(found.rota), found.outcome, found.setting)
        for name, found in formulas.items()
    ]
    return Evidence(
        comparisons=(*_today(evaluator), *baselines),
        by_beta=_by_beta(evaluator, formulas["square-root"].setting),
        by_cost=_by_cost(evaluator, others),
        extra_shifts=_extra_shifts(evaluator, rota),
        stresses=_stresses(evaluator, rota),
    )


def _today(evaluator: Evaluator) -> list[Comparison]:
    department, levels = evaluator.department, evaluator.department.today()
    if not levels:
        return []
    outcome = evaluator.simulator.run(
        levels, evaluator.sample("today", 4 * evaluator.parameters.screening, levels)
    )
    part = department.cycle / len(next(iter(levels.values())))
    return [
        Comparison("today", part * sum(map(sum, levels.values())), part * department.cost(levels), outcome)
    ]


def _by_beta(evaluator: Evaluator, beta: float) -> tuple[Point, ...]:
    bisection = Bisection(evaluator, "square-root")
    settings = np.array(bisection.settings)
    indices = sorted(
        {int(np.abs(settings - beta - step).argmin()) for step in evaluator.parameters.beta_steps}
    )
    return tuple(
        _curve(evaluator, ((bisection.settings[at], bisection.evaluate_needs(at)) for at in indices[::-1]))
    )


def _curve(evaluator: Evaluator, falling: Iterable[tuple[float, Evaluation | None]]) -> list[Point]:
    """Points in rising order, read from the top down until they fall far below the target."""
    points: list[Point] = []
    for at, evaluation in falling:
        if evaluation is None or evaluation.rising:
            continue
        points.insert(0, Point(at, evaluation.share))
        if (
            len(points) > 2
            and evaluation.share.estimate
            < evaluator.department.target[0].share - evaluator.parameters.far_below
        ):
            break
    return points


def _by_cost(evaluator: Evaluator, rotas: Sequence[Rota]) -> tuple[Point, ...]:
    dearest_first = sorted(
        {evaluator.key(rota): rota for rota in rotas}.values(), key=lambda rota: -evaluator.cost(rota)
    )
    steps = 1.5 * evaluator.parameters.screening
    points: list[Point] = []
    for point in _curve(
        evaluator,
        (
            (evaluator.cost(rota), evaluator.screen(evaluator.levels(rota), "frontier", steps))
            for rota in dearest_first
        ),
    ):
        if not points or point.share.estimate > points[-1].share.estimate:
            points.append(point)
    return tuple(points)


def _further_shifts(department: Department, rota: Rota, name: str) -> list[Shift]:
    """One more on each pattern in use; or, where the maximum forbids them all, a few other allowed shifts."""
    room = np.array(department.maximum(name)) - rota.levels(department.cycle)[name]

    def fitting(patterns: Iterable[tuple[float, float]]) -> list[Shift]:
        shifts = (Shift.of(start, hours) for start, hours in patterns)
        return [shift for shift in shifts if (cover([shift], department.cycle) <= room).all()]

    if in_use := fitting(sorted({(shift.start, shift.hours) for shift in rota[name]})):
        return in_use
    others, is_open = fitting(department.shift_rules(name).allowed()), np.array(department.open_hours())
    others = [shift for shift in others if (cover([shift], department.cycle) <= is_open).all()] or others
    return others[:: max(len(others) // 8, 1)]


def _extra_shifts(evaluator: Evaluator, rota: Rota) -> tuple[ExtraShift, ...]:
    """The shift is chosen on some patients and measured on others."""
    department, simulator = evaluator.department, evaluator.simulator
    candidates = []
    for name, shifts in rota.items():
        candidates += [
            (name, extra, Rota({**rota, name: (*shifts, extra)}))
            for extra in _further_shifts(department, rota, name)
        ]
    if not candidates:
        return ()
    sample = evaluator.sample(
        "extra shifts",
        min(0.4, 12 / len(candidates)) * evaluator.parameters.screening,
        evaluator.levels(rota),
    )
    scores = simulator.scores([evaluator.levels(larger) for *_, larger in candidates], sample, batches=1)
    worst_first = np.argsort([-_missed(score).sum() for score in scores], kind="stable")
    best = {candidates[at][0]: candidates[at] for at in worst_first}
    chosen = [best[name] for name in department.staff if name in best]
    sample = evaluator.sample(
        "extra shifts, measured", evaluator.parameters.screening, evaluator.levels(rota)
    )
    base, *larger_scores = simulator.scores(
        [evaluator.levels(rota), *(evaluator.levels(larger) for *_, larger in chosen)], sample
    )
    patients = base.judged[:, 0, :, tally.JUDGED].sum(axis=1)
    return tuple(
        ExtraShift(
            name,
            extra,
            evaluator.cost(larger) - evaluator.cost(rota),
            ratio(_missed(base) - _missed(score), patients, floor=-1),
        )
        for (name, extra, larger), score in zip(chosen, larger_scores, strict=True)
    )


def _missed(score: Score) -> np.ndarray:
    return score.judged[:, 0, :, tally.MISSED].sum(axis=1)


def _stresses(evaluator: Evaluator, rota: Rota) -> tuple[Stress, ...]:
    def tried(department: Department) -> Outcome:
        simulator = Simulator(department, evaluator.simulator.settings)
        days = evaluator.days(2 * evaluator.parameters.screening)
        return simulator.run(
            evaluator.levels(rota),
            simulator.sample("stress", days, simulator.warm_up(evaluator.levels(rota))),
        )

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
