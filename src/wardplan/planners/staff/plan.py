"""Who must work when, to meet the target at the least cost?"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, check_known, quoted
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.planners.effort import Effort, check_effort
from wardplan.planners.staff.effort import work_for
from wardplan.planners.staff.evidence import Evidence, gather_evidence
from wardplan.planners.staff.judge import Judge
from wardplan.planners.staff.ladder import FORMULAS, Formula, Ladder, Rung, fitted
from wardplan.planners.staff.reach import Obstacle, assess
from wardplan.planners.staff.rota import Rota, Shifts
from wardplan.planners.staff.search.landing import Landing
from wardplan.planners.staff.search.rounds import Rounds
from wardplan.planners.staff.search.standing import Standing
from wardplan.simulation.department.outcome import Outcome
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.settings import DEFAULT, Settings

Method = Literal["search", "square-root", "pro-rata", "erlang"]
METHODS = ("search", *FORMULAS)


@dataclass(frozen=True)
class StaffPlan:
    """A rota, and how it did on patients that played no part in choosing it.

    `levels`, `hours` and `cost` are for one cycle: a day, or a week where arrivals differ by weekday.
    """

    question: ClassVar[str] = "staff"

    department: Department
    method: Method
    effort: Effort
    seed: int
    budget: float | None
    shifts: Shifts
    levels: Mapping[str, tuple[int, ...]]
    cost: float
    outcome: Outcome
    offered_load: Mapping[str, tuple[float, ...]]
    """Each hour's peak of people busy if nobody had to wait, counting a task to its first choice"""
    beta: float | None = None
    """Of the square-root rota, which is this one or the one that the search set out from"""
    obstacle: Obstacle | None = None
    evidence: Evidence | None = None
    stopped: bool = False
    """Whether it was interrupted, so that this is only the best found so far"""

    @property
    def hours(self) -> int:
        return sum(map(sum, self.levels.values()))

    @property
    def share(self) -> Estimate:
        """The share who meet the first target."""
        return self.outcome.share

    @property
    def overtime_cost(self) -> float:
        """Plain wages, for one cycle, for finishing work after a shift or after closing. Not in `cost`."""
        groups, days = self.department.staff, self.department.cycle / DAY
        return sum(
            (groups[name].cost_per_hour or 0) * use.overtime.estimate / 60 * days
            for name, use in self.outcome.staff.items()
        )

    @property
    def below_minimum(self) -> dict[str, tuple[int, ...]]:
        """For each group, the hours in which the allowed shifts cannot reach its minimum."""
        short = {
            name: np.array(levels) < self.department.minimum(name) for name, levels in self.levels.items()
        }
        return {name: tuple(np.flatnonzero(hours).tolist()) for name, hours in short.items() if hours.any()}

    @property
    def met(self) -> bool:
        """Whether the low end of every target's interval meets it, within the rules that the file states."""
        broken = any(self.department.staff[name].minimum for name in self.below_minimum)
        return self.outcome.met and not broken and (self.budget is None or self.cost <= self.budget)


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
    _check(department, method, effort, budget)
    planning = _Planning(
        Judge(department, work_for(effort, department.cycle), settings), method, effort, budget
    )
    try:
        planning.find()
        if evidence:
            planning.add_evidence()
    except KeyboardInterrupt:
        if not planning.stop():
            raise
    assert planning.plan is not None
    return planning.plan


class _Planning:
    """The steps of one plan. It always holds the best confirmed so far, in case it is interrupted."""

    def __init__(self, judge: Judge, method: Method, effort: Effort, budget: float | None) -> None:
        self._judge, self._method, self._effort, self._budget = judge, method, effort, budget
        self._climbed: dict[Formula, Rung] = {}
        self._obstacle: Obstacle | None = None
        self._search: Rounds | None = None
        self._rota: Rota | None = None
        self._found = self._hopeless = False
        self.plan: StaffPlan | None = None

    def _adopt(self, rota: Rota, outcome: Outcome) -> None:
        judge, start = self._judge, self._climbed.get("square-root")
        self._rota = rota
        self.plan = StaffPlan(
            department=judge.department,
            method=self._method,
            effort=self._effort,
            seed=judge.settings.seed,
            budget=self._budget,
            shifts=rota.shifts,
            levels=rota.levels,
            cost=rota.cost,
            outcome=outcome,
            offered_load={name: tuple(peak.tolist()) for name, peak in judge.load.peak.items()},
            beta=start.setting if start else None,
            obstacle=None if outcome.met else self._obstacle,
        )

    def _adopt_as_it_is(self, rota: Rota, most: float = 1.0) -> None:
        self._adopt(rota, self._judge.check(rota.levels, most))

    def find(self) -> None:
        judge, searching = self._judge, self._method == "search"
        formula: Formula = "square-root" if self._method == "search" else self._method
        judge.stage("Checking that the target can be reached", 0, 0.02)
        reach = assess(judge, own_betas=self._method == "square-root")
        self._obstacle, self._hopeless = reach.obstacle, reach.fallback is not None
        if reach.fallback:
            self._adopt_as_it_is(reach.fallback, 0.1)
        else:
            judge.stage(f"Fitting shifts by the {formula} rule", 0.02, 0.1 if searching else 0.4)
            ladder = Ladder(judge, formula)
            rung = self._climbed[formula] = ladder.climb()
            self._adopt(rung.rota, rung.outcome)
            if searching and judge.simulator.patients_a_day:
                self._improve(ladder, rung.rota if judge.passes(rung.outcome) else reach.fullest)
        self._found = True

    def _improve(self, ladder: Ladder, start: Rota) -> None:
        judge, budget = self._judge, self._budget
        if budget is None and (todays := self._todays(start.cost)):
            self._adopt(*todays)
            start = todays[0]
        elif start is not self._rota:
            self._adopt_as_it_is(start)
        standing = Standing(judge, start if budget is None else ladder.within(budget), budget)
        self._search = Rounds(standing)
        self._search.descend(0.1, 0.75)
        judge.stage("Confirming on fresh patients", 0.75, 0.88)
        ceiling = start.cost if budget is None else math.inf
        if found := Landing(standing, self._search).confirmed(ceiling):
            self._adopt(*found)
        elif budget is not None and (nearest := judge.best_so_far(budget)):
            self._adopt_as_it_is(nearest.rota)

    def _todays(self, ceiling: float) -> tuple[Rota, Outcome] | None:
        """The nearest allowed shifts to today's, if they meet the target for less than `ceiling`."""
        judge, today = self._judge, self._judge.department.today()
        if not today or any(len(levels) != judge.department.cycle for levels in today.values()):
            return None
        rota = fitted(judge, today)
        if rota.cost >= ceiling or judge.short_of_hours(rota.levels):
            return None
        reading = judge.read(rota.levels, "ladder", judge.work.screening)
        if reading.rising or (reading.missed - reading.half_width > judge.allowed).any():
            return None
        outcome = judge.confirm(rota.levels, reading, "today")
        return (rota, outcome) if judge.passes(outcome) else None

    def add_evidence(self) -> None:
        assert self.plan is not None and self._rota is not None
        judge = self._judge
        if self._hopeless or not judge.simulator.patients_a_day:
            return
        others = (
            [self._rota, *self._search.frontier()]
            if self._search
            else [rota for rota, _ in judge.seen.values()][1:]
        )
        found = gather_evidence(judge, self._rota, self._climbed, others, 0.88 if self._search else 0.4)
        self.plan = replace(self.plan, evidence=found)

    def stop(self) -> bool:
        """Check the best rota so far briefly. Returns whether there is any to give."""
        judge, confirmed = self._judge, self.plan
        judge.simulator.settings = replace(judge.settings, progress=None)
        best = None if self._found else judge.best_so_far(self._budget)
        if best and (confirmed is None or self._budget is not None or best.rota.cost < confirmed.cost):
            self._adopt_as_it_is(best.rota, 0.15)
            if self._budget is None and confirmed and confirmed.met and not (self.plan and self.plan.met):
                self.plan = confirmed
        self.plan = self.plan and replace(self.plan, stopped=True)
        return self.plan is not None


def _check(department: Department, method: str, effort: str, budget: float | None) -> None:
    check_known(method, METHODS, "a method", "method")
    check_effort(effort)
    if budget is not None and not 0 < budget <= limits.MONEY:
        raise InputError(
            f"a budget of {budget:g} cannot be used",
            "Give the wages for one day, or one week of a weekly rota.",
            path=("budget",),
        )
    if budget is not None and method != "search":
        raise InputError("only the search can work to a budget", "Leave out the method.", path=("budget",))
    if not department.target:
        raise InputError(
            "there is no target to plan for", "Add 'target: {within: 4 h, share: 95%}'.", path=("target",)
        )
    if not department.staff:
        raise InputError("there are no staff to plan", "Add groups under 'staff'.", path=("staff",))
    for path, source in department.sources():
        if source.at is not None:
            raise InputError(
                "a rota cannot be planned from exact arrival times",
                "Give 'by_hour', or use 'wardplan simulate'.",
                path=(*path, "at"),
            )
    unpriced = [name for name, group in department.staff.items() if group.cost_per_hour is None]
    if 0 < len(unpriced) < len(department.staff):
        raise InputError(
            f"{quoted(unpriced[0])} has no 'cost_per_hour', though other groups do",
            "Give every group one, or none to count hours alone.",
            path=("staff", unpriced[0]),
        )
