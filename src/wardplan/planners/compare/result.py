"""What a comparison finds. Times are minutes, and shares are fractions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Staffing, cycle_of, hours_of, levels_of
from wardplan.model.scenarios import BASELINE, Scenarios
from wardplan.model.shifts import Shift
from wardplan.planners.basis import Grounds
from wardplan.planners.compare.cases import Case
from wardplan.planners.compare.jobs import Measured, Planned
from wardplan.planners.result import Result
from wardplan.simulation.estimate import Estimate, paired_difference, ratio, share

Verdict = Literal["met", "missed", "too close to call", "overloaded", "no target"]


@dataclass(frozen=True)
class Difference:
    """A scenario less its department as it is, with intervals from pairs of the same days.

    `share` and `stay` are `None` where either is overloaded, since they would then depend on the length of
    the run. `share` is also `None` where the two are judged by different limits or on different patients.
    """

    share: Estimate | None
    stay: Estimate | None
    hours: float
    cost: float | None


@dataclass(frozen=True)
class ScenarioResult:
    """One department under one scenario. `hours` and `cost` are for a day."""

    department: str
    name: str
    changes: tuple[str, ...]
    model: Department
    """The department with the changes made, other than those to its rota."""
    rota: Literal["today", "baseline plan", "planned"]
    levels: Mapping[str, tuple[int, ...]]
    shifts: Mapping[str, tuple[Shift, ...]] | None
    """As planned for this scenario, before any change under its `staff`."""
    plan_met: bool | None
    verdict: Verdict
    short_of: tuple[str, ...]
    """The groups that have more work than hours."""
    patients: int
    share: Estimate
    """Of the first target, or within four hours if there is none."""
    stay: Estimate
    unseen: Estimate
    hours: float
    cost: float | None
    """`None` unless every group has a `cost_per_hour`."""
    waits: Mapping[str, Estimate]
    utilisation: Mapping[str, Estimate]
    difference: Difference | None
    """`None` for the department as it is."""

    @property
    def is_baseline(self) -> bool:
        return self.name == BASELINE


@dataclass(frozen=True)
class Comparison(Result):
    """For each department in turn: the department as it is, and then its scenarios in the file's order."""

    question: ClassVar[str] = "compare"

    scenarios: Scenarios
    results: tuple[ScenarioResult, ...]
    weeks: Mapping[str, int | None]
    """The weeks simulated for each department, or `None` for exact arrival times."""
    seed: int
    grounds: Mapping[str, Grounds] = field(default_factory=dict)
    """What each department's answers rest on."""

    @property
    def also_asks(self) -> tuple[str, ...]:
        """The other questions whose keys it uses."""
        return ("staff",) if any(result.rota != "today" for result in self.results) else ()

    @property
    def problems(self) -> tuple[Department, ...]:
        """Each department under each scenario."""
        return tuple(result.model for result in self.results)


@dataclass(frozen=True)
class Finished:
    case: Case
    planned: Planned | None
    rota: Staffing
    measured: Measured

    @property
    def hours(self) -> float:
        return hours_of(self.rota) * DAY / cycle_of(self.rota)

    @property
    def cost(self) -> float | None:
        department = self.case.department
        return department.cost_a_day(self.rota) if self.rota and department.priced else None


def _verdict(run: Finished) -> Verdict:
    if run.measured.overloaded:
        return "overloaded"
    if not run.case.department.target:
        return "no target"
    if run.measured.missed:
        return "missed"
    # A plan is made to sit just above its target, and has passed a check that was sized to tell.
    confirmed = run.planned is not None and run.planned.met and run.planned.rota == run.rota
    return "met" if run.measured.met or confirmed else "too close to call"


def _judged_on(department: Department) -> object:
    return [
        target.model_dump(exclude={"share", "every_hour"}) | {"patients": set(target.patients)}
        for target in department.target[:1]
    ]


def _difference(run: Finished, base: Finished) -> Difference:
    new, old = run.measured, base.measured
    steady = not (new.overloaded or old.overloaded)
    alike = _judged_on(run.case.department) == _judged_on(base.case.department)
    return Difference(
        share=paired_difference(new.share, old.share) if steady and alike else None,
        stay=paired_difference(new.stay, old.stay) if steady else None,
        hours=run.hours - base.hours,
        cost=None if run.cost is None or base.cost is None else run.cost - base.cost,
    )


def _settings(overlay: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in overlay.items():
        if isinstance(value, Mapping):
            yield from _settings(value, f"{prefix}{key}.")
        else:
            given = "removed" if value is None else "replaced" if isinstance(value, list) else value
            yield f"{prefix}{key} {given}"


def scenario_result(run: Finished, base: Finished) -> ScenarioResult:
    case, measured = run.case, run.measured
    return ScenarioResult(
        department=case.site,
        name=case.variant.name,
        changes=(*map(str, case.variant.changes), *_settings(case.variant.overlay)),
        model=case.department,
        rota="planned" if run.planned else "baseline plan" if base.planned else "today",
        levels=levels_of(run.rota, run.case.department.cycle),
        shifts=run.planned.shifts if run.planned else None,
        plan_met=run.planned.met if run.planned else None,
        verdict=_verdict(run),
        short_of=measured.short_of,
        patients=measured.patients,
        share=share(*measured.share, empty=1.0),
        stay=ratio(*measured.stay),
        unseen=measured.unseen,
        hours=run.hours,
        cost=run.cost,
        waits=measured.waits,
        utilisation=measured.utilisation,
        difference=None if case.is_baseline else _difference(run, base),
    )
