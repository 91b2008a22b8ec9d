"""Who must work when, to meet the target at the least cost? Start, improve, confirm, gather evidence."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wardplan.errors import check_kind
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.planners.effort import Effort
from wardplan.planners.staff.bound import least_cost
from wardplan.planners.staff.checks import check_question
from wardplan.planners.staff.evaluate import Confirmed, Evaluator
from wardplan.planners.staff.evidence import gather_evidence
from wardplan.planners.staff.feasibility import Feasibility, assess
from wardplan.planners.staff.formulas import Bisection, Formula, fitted
from wardplan.planners.staff.limits import keeps_the_rules
from wardplan.planners.staff.parameters import parameters_for
from wardplan.planners.staff.result import Method, StaffPlan
from wardplan.planners.staff.search.confirm import confirm
from wardplan.planners.staff.search.improve import frontier, improve
from wardplan.planners.staff.today import kept_rota, todays_rota
from wardplan.planners.staff.totals import daily_totals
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
            least_cost=least_cost(evaluator.department, evaluator.load),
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

    `search` improves on the `square-root` rota; `pro-rata` and `erlang` are baselines.
    Without `evidence`, the comparisons and stress tests of the report are skipped. If interrupted, it
    returns the best rota so far, marked `stopped`.
    """
    check_kind(department, Department, "wardplan.load(path), or a fit's problem")
    check_question(department, method, effort, budget)
    evaluator = Evaluator.of(
        department, parameters_for(effort, department, searching=method == "search"), settings
    )
    evaluator.progress.stage("Checking that the target can be reached", 0, 0.02)
    feasibility = assess(evaluator, own_betas=method == "square-root", searching=method == "search")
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
    department, progress = evaluator.department, evaluator.progress
    anyone = evaluator.simulator.patients_a_day > 0
    if feasibility.fallback:
        yield question.answered(evaluator.briefer().confirm(feasibility.fallback, "fallback"))
        return

    # Start from a formula's rota.
    formula: Formula = "square-root" if method == "search" else method
    progress.stage(f"Fitting shifts by the {formula} rule", 0.02, 0.15 if method == "search" else 0.4)
    bisection = Bisection(
        evaluator.briefer() if method == "search" else evaluator, formula, feasibility.screening
    )
    start = bisection.cheapest()
    best: Confirmed = start
    beta, others = start.setting if formula == "square-root" else None, [it.rota for _, it in start.tried]
    yield (plan := question.answered(best, beta))

    searching = method == "search" and anyone and len(kept_rota(department)) < len(department.staff)
    if searching:
        best = _best_start(feasibility, start, budget)
        yield (plan := question.answered(best, beta))

        # Improve it.
        search = improve(
            evaluator, best.rota if budget is None else bisection.within(budget), best.outcome, budget
        )

        # Confirm the improvement on fresh patients.
        progress.stage("Confirming on fresh patients", 0.7, 0.85)
        if found := confirm(search, ceiling=plan.total_cost if budget is None else math.inf):
            best = found
        elif budget is not None:
            best = evaluator.confirm(evaluator.best_so_far(budget), "nearest")
        yield (plan := question.answered(best, beta))

    # Gather the evidence.
    if evidence and anyone:
        progress.stage("Gathering the evidence", 0.85 if searching else 0.4, 1)
        if searching:
            others = frontier(search)
            del search  # its recordings are large
        gathered, outlook = gather_evidence(evaluator, best, feasibility.screening, {formula: start}, others)
        yield replace(plan, evidence=gathered, outlook=outlook)


def _best_start(feasibility: Feasibility, formula: Confirmed, budget: float | None) -> Confirmed:
    """Today's rota, or the nearest that is allowed, if it meets the target for less than the formula's."""
    evaluator = feasibility.evaluator
    passed = evaluator.passes(formula.outcome)
    ceiling = formula.evaluation.cost if passed else evaluator.department.cost(feasibility.fullest)
    today = _allowed_today(evaluator) if budget is None else None
    if today and evaluator.department.cost(today) < ceiling and not evaluator.short_of_hours(today):
        confirmed = evaluator.confirm(today, "today")
        if evaluator.passes(confirmed.outcome) and not (passed and confirmed.evaluation.cost >= ceiling):
            return confirmed
    return formula if passed else evaluator.confirm(feasibility.fullest, "fullest")


def _allowed_today(evaluator: Evaluator) -> Rota | None:
    department, today = evaluator.department, todays_rota(evaluator.department)
    if len(today) < len(department.staff) or today.cycle > department.cycle:
        return None
    nearest = fitted(evaluator, today.levels(department.cycle))
    own = {
        name: shifts for name, shifts in department.rota.items() if keeps_the_rules(department, name, shifts)
    }
    rota = Rota({**nearest, **own})
    return rota if all(total.is_kept(rota) for total in daily_totals(department)) else nearest


def _stopped(question: _Question, latest: StaffPlan | None) -> StaffPlan:
    """The latest plan, or a cheaper rota that looked good enough and passes a brief check."""
    evaluator, budget = question.feasibility.evaluator, question.budget
    evaluator.progress.silence()
    best = evaluator.best_so_far(budget)
    if latest is None or budget is not None or evaluator.department.cost(best) < latest.cost:
        brief = question.answered(
            evaluator.briefer().confirm(best, "stopped"), latest.beta if latest else None
        )
        if latest is None or budget is not None or brief.met or not latest.met:
            latest = brief
    return replace(latest, stopped=True)
