"""The side questions that a manager asks of a plan: against what, at what margin, and what if?"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan.model.arrivals import Arrivals
from wardplan.model.department import Department
from wardplan.model.shifts import Shift, cover
from wardplan.planners.staff.judge import Judge, Reading
from wardplan.planners.staff.ladder import FORMULAS, Formula, Ladder, Rung
from wardplan.planners.staff.rota import Rota, rota_of
from wardplan.simulation.department import tally
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.department.simulator import Simulator
from wardplan.simulation.department.totals import Score
from wardplan.simulation.estimate import Estimate, ratio

TYPICAL_VARIATION = 0.07
"""Day-to-day variation at one large UK department, for files that bring no records of their own."""
_STAGE = "Gathering the evidence"
_GROWTHS = (0.05, 0.10)
_BETA_STEPS = (-0.6, -0.4, -0.25, -0.12, 0, 0.12, 0.25, 0.4, 0.6, 0.9)
_FAR_BELOW = 0.06  # the target; worse rotas are slow to simulate, and flatten the rest of a chart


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
    judge: Judge, rota: Rota, climbed: dict[Formula, Rung], others: Sequence[Rota], start: float
) -> Evidence:
    """`climbed` are the formulas already tried, and `others` are rotas at other costs."""
    marks = iter(np.linspace(start, 1, 9))
    rungs, done = dict(climbed), next(marks)

    def next_stage() -> None:
        nonlocal done
        before, done = done, next(marks)
        judge.stage(_STAGE, before, done)

    for formula in FORMULAS:
        next_stage()
        if formula not in rungs:
            rungs[formula] = Ladder(judge, formula).climb(confirming=0.4)
    next_stage()
    comparisons = _today(judge) + [
        Comparison(name, rung.rota.hours, rung.rota.cost, rung.outcome, rung.setting)
        for name, rung in rungs.items()
    ]
    next_stage()
    by_beta = _by_beta(judge, rungs["square-root"].setting)
    next_stage()
    by_cost = _by_cost(judge, others)
    next_stage()
    extra_shifts = _extra_shifts(judge, rota)
    next_stage()
    return Evidence(tuple(comparisons), by_beta, by_cost, extra_shifts, _stresses(judge, rota))


def _today(judge: Judge) -> list[Comparison]:
    department, levels = judge.department, judge.department.today()
    if not levels:
        return []
    outcome = judge.simulator.run(levels, judge.sample("today", judge.days(4 * judge.work.screening), levels))
    part = department.cycle / len(next(iter(levels.values())))
    return [
        Comparison("today", part * sum(map(sum, levels.values())), part * department.cost(levels), outcome)
    ]


def _by_beta(judge: Judge, beta: float) -> tuple[Point, ...]:
    ladder = Ladder(judge, "square-root")
    settings = np.array(ladder.settings)
    rungs = sorted({int(np.abs(settings - beta - step).argmin()) for step in _BETA_STEPS})
    return tuple(_curve(judge, ((ladder.settings[rung], ladder.read_needs(rung)) for rung in rungs[::-1])))


def _curve(judge: Judge, falling: Iterable[tuple[float, Reading | None]]) -> list[Point]:
    """Points in rising order, read from the top down until they fall far below the target."""
    points: list[Point] = []
    for at, reading in falling:
        if reading is None or reading.rising:
            continue
        points.insert(0, Point(at, reading.share))
        if len(points) > 2 and reading.share.estimate < judge.department.target[0].share - _FAR_BELOW:
            break
    return points


def _by_cost(judge: Judge, rotas: Sequence[Rota]) -> tuple[Point, ...]:
    dearest_first = sorted({rota.key: rota for rota in rotas}.values(), key=lambda rota: -rota.cost)
    ops = 1.5 * judge.work.screening
    points: list[Point] = []
    for point in _curve(
        judge, ((rota.cost, judge.read(rota.levels, "frontier", ops)) for rota in dearest_first)
    ):
        if not points or point.share.estimate > points[-1].share.estimate:
            points.append(point)
    return tuple(points)


def _further_shifts(department: Department, rota: Rota, name: str) -> list[Shift]:
    """One more on each pattern in use; or, where the maximum forbids them all, a few other allowed shifts."""
    room = np.array(department.maximum(name)) - rota.levels[name]

    def fitting(patterns: Iterable[tuple[int, int]]) -> list[Shift]:
        shifts = (Shift.model_construct(start=start, hours=n, count=1, day=None) for start, n in patterns)
        return [shift for shift in shifts if (cover([shift], department.cycle) <= room).all()]

    if in_use := fitting(sorted({(shift.start, shift.hours) for shift in rota.shifts[name]})):
        return in_use
    others, is_open = fitting(department.shift_rules(name).allowed()), np.array(department.open_hours())
    others = [shift for shift in others if (cover([shift], department.cycle) <= is_open).all()] or others
    return others[:: max(len(others) // 8, 1)]


def _extra_shifts(judge: Judge, rota: Rota) -> tuple[ExtraShift, ...]:
    """The shift is chosen on some patients and measured on others."""
    department, simulator = judge.department, judge.simulator
    candidates = []
    for name, shifts in rota.shifts.items():
        candidates += [
            (name, extra, rota_of(department, {**rota.shifts, name: (*shifts, extra)}))
            for extra in _further_shifts(department, rota, name)
        ]
    if not candidates:
        return ()
    sample = judge.sample(
        "extra shifts", judge.days(min(0.4, 12 / len(candidates)) * judge.work.screening), rota.levels
    )
    scores = simulator.scores([larger.levels for *_, larger in candidates], sample, batches=1)
    worst_first = np.argsort([-_missed(score).sum() for score in scores], kind="stable")
    best = {candidates[at][0]: candidates[at] for at in worst_first}
    chosen = [best[name] for name in department.staff if name in best]
    sample = judge.sample("extra shifts, measured", judge.days(judge.work.screening), rota.levels)
    base, *larger_scores = simulator.scores([rota.levels, *(larger.levels for *_, larger in chosen)], sample)
    patients = base.judged[:, 0, :, tally.JUDGED].sum(axis=1)
    return tuple(
        ExtraShift(
            name, extra, larger.cost - rota.cost, ratio(_missed(base) - _missed(score), patients, floor=-1)
        )
        for (name, extra, larger), score in zip(chosen, larger_scores, strict=True)
    )


def _missed(score: Score) -> np.ndarray:
    return score.judged[:, 0, :, tally.MISSED].sum(axis=1)


def _stresses(judge: Judge, rota: Rota) -> tuple[Stress, ...]:
    def tried(department: Department) -> Outcome:
        simulator = Simulator(department, judge.simulator.settings)
        days = judge.days(2 * judge.work.screening)
        return simulator.run(rota.levels, simulator.sample("stress", days, simulator.warm_up(rota.levels)))

    department = judge.department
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
