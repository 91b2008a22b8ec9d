"""Who must work when, to meet the target at the least cost? Start, improve, confirm, gather evidence."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wardplan.model.department import Department
from wardplan.planners.effort import Effort
from wardplan.planners.staff.checks import check_question
from wardplan.planners.staff.evaluate import Confirmed, Evaluator
from wardplan.planners.staff.evidence import gather_evidence
from wardplan.planners.staff.feasibility import Feasibility, assess
from wardplan.planners.staff.formulas import Bisection, Formula, fitted
from wardplan.planners.staff.outlook import outlook
from wardplan.planners.staff.parameters import parameters_for
from wardplan.planners.staff.result import Method, StaffPlan
from wardplan.planners.staff.search.confirm import confirm
from wardplan.planners.staff.search.improve import frontier, improve
from wardplan.simulation.settings import DEFAULT, Settings


@dataclass(frozen=True)
class _Question:
    feasibility: Feasibility
    method: Method
    effort: Effort
    budget: float | None

    def answered(self, found: Confirmed, beta: float | None = None) -> StaffPlan:
        evaluator = self.feasibility.evaluator
        return StaffPlan(
            department=evaluator.department,
            method=self.method,
            effort=self.effort,
            seed=evaluator.simulator.settings.seed,
            budget=self.budget,
            rota=found.rota,
            outcome=found.outcome,
            offered_load={name: tuple(peak.tolist()) for name, peak in evaluator.load.peak.items()},
            beta=beta,
            obstacle=None if found.outcome.met else self.feasibility.obstacle,
        )


def staff(
    department: Department,
    *,
    method: Method = "search",
    effort: Effort = "normal",
    budget: float | None = None,
    evidence: bool = True,
    settings: Settings = DEFAULT,
) -> StaffPlan:
    """The cheapest shifts found that meet every target or, with a `budget` for one cycle, the best it buys.

    `search` starts from the `square-root` rota and is never dearer; `pro-rata` and `erlang` are baselines.
    Without `evidence`, the comparisons and stress tests of the report are skipped. If interrupted, it
    returns the best rota so far, marked `stopped`.
    """
    check_question(department, method, effort, budget)
    evaluator = Evaluator.of(department, parameters_for(effort, department.cycle), settings)
    evaluator.progress.stage("Checking that the target can be reached", 0, 0.02)
    feasibility = assess(evaluator, own_betas=method == "square-root")
    question, plan = _Question(feasibility, method, effort, budget), None
    try:
        for plan in _ever_better(question, evidence):  # noqa: B007
            pass
    except KeyboardInterrupt:
        return _stopped(question, plan)
    assert plan is not None
    return plan


def _ever_better(question: _Question, evidence: bool) -> Iterator[StaffPlan]:
    """The method. Each stage yields a confirmed plan, so that an interruption always has one to give."""
    feasibility, method, budget = question.feasibility, question.method, question.budget
    evaluator = feasibility.evaluator
    progress, anyone = evaluator.progress, evaluator.simulator.patients_a_day > 0
    if feasibility.fallback:
        yield question.answered(evaluator.checked(feasibility.fallback, 0.1))
        return

    # Start from a formula's rota.
    formula: Formula = "square-root" if method == "search" else method
    progress.stage(f"Fitting shifts by the {formula} rule", 0.02, 0.1 if method == "search" else 0.4)
    bisection = Bisection(evaluator, formula)
    start = bisection.cheapest()
    beta = start.setting if formula == "square-root" else None
    yield (plan := question.answered(start, beta))

    search = None
    if method == "search" and anyone and not all(it.keep_rota for it in evaluator.department.staff.values()):
        best = _best_start(feasibility, start, budget)
        yield (plan := question.answered(best, beta))

        # Improve it.
        search = improve(evaluator, best.rota if budget is None else bisection.within(budget), budget)

        # Confirm the improvement on fresh patients.
        progress.stage("Confirming on fresh patients", 0.75, 0.88)
        search, found = confirm(search, ceiling=plan.cost if budget is None else math.inf)
        if not found and budget is not None and (nearest := evaluator.best_so_far(budget)):
            found = evaluator.checked(nearest)
        yield (plan := question.answered(found or best, beta))

    # Gather the evidence.
    if evidence and anyone:
        progress.stage("Gathering the evidence", 0.88 if search else 0.4, 1)
        others = (
            [plan.rota, *frontier(search)] if search else [rota for rota, _ in evaluator.history.values()][1:]
        )
        yield replace(
            plan,
            evidence=gather_evidence(evaluator, plan.rota, {formula: start}, others),
            outlook=outlook(plan.department, plan.rota, plan.outcome, evaluator.simulator.settings),
        )


def _best_start(feasibility: Feasibility, formula: Confirmed, budget: float | None) -> Confirmed:
    """The nearest allowed shifts to today's, if they meet the target for less than the formula's."""
    evaluator = feasibility.evaluator
    passed = evaluator.passes(formula.outcome)
    ceiling = evaluator.cost(formula.rota if passed else feasibility.fullest)
    if budget is None and (todays := _todays(evaluator, ceiling)):
        return todays
    return formula if passed else evaluator.checked(feasibility.fullest)


def _todays(evaluator: Evaluator, ceiling: float) -> Confirmed | None:
    today = evaluator.department.today()
    if not today or any(len(levels) != evaluator.department.cycle for levels in today.values()):
        return None
    rota = fitted(evaluator, today)
    if evaluator.cost(rota) >= ceiling or evaluator.short_of_hours(levels := evaluator.levels(rota)):
        return None
    found = evaluator.screen(levels, "ladder", evaluator.parameters.screening)
    if found.rising or (found.missed - found.half_width > evaluator.allowed).any():
        return None
    outcome = evaluator.confirm(levels, found, "today")
    return Confirmed(rota, outcome) if evaluator.passes(outcome) else None


def _stopped(question: _Question, latest: StaffPlan | None) -> StaffPlan:
    """The latest plan, or a cheaper rota that looked good enough and passes a brief check."""
    evaluator, budget = question.feasibility.evaluator, question.budget
    evaluator.progress.silence()
    best = evaluator.best_so_far(budget) or question.feasibility.fullest
    if latest is None or budget is not None or evaluator.cost(best) < latest.cost:
        brief = question.answered(evaluator.checked(best, 0.15), latest and latest.beta)
        if latest is None or budget is not None or brief.met or not latest.met:
            latest = brief
    return replace(latest, stopped=True)
