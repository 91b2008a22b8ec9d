"""What if demand grows, or a task gets faster?"""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from wardplan import limits
from wardplan.errors import InputError, check_kind, check_known, quoted
from wardplan.errors import suggest as suggest
from wardplan.model.department import Department
from wardplan.model.money import one_currency
from wardplan.model.rota import Staffing
from wardplan.model.scenarios import Scenarios
from wardplan.planners.basis import grounds
from wardplan.planners.compare.cases import Case, blaming, cases_for, rota_for
from wardplan.planners.compare.cluster import on_cluster
from wardplan.planners.compare.jobs import Job, Pilot, Piloted, Plan, Planned, Run
from wardplan.planners.compare.result import Comparison, Finished, scenario_result
from wardplan.planners.compare.saved import Saved
from wardplan.planners.compare.workers import Dispatcher, on_threads
from wardplan.planners.effort import Effort, check_effort
from wardplan.planners.simulate import rota_to_run
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.settings import DEFAULT, Settings

R = TypeVar("R")

_STREAM = "compare"
_WORK = {"quick": 1e6, "normal": 5e6, "thorough": 2.5e7}
_FEWEST_WEEKS = 8
_DWARFS = 4


def compare(
    departments: Department | Sequence[Department] | Mapping[str, Department],
    scenarios: Scenarios,
    *,
    weeks: int | None = None,
    effort: Effort = "normal",
    save: str | PathLike[str] | None = None,
    scheduler: str | None = None,
    settings: Settings = DEFAULT,
) -> Comparison:
    """Compare each scenario with each department as it is, on the same simulated days.

    A department works to today's rota, or to one planned for it if it gives none. `effort` is that of any
    planning, and also sets the length of the simulations unless `weeks` does. Finished work is kept in the
    folder `save`, from which a later call carries on. `scheduler` is the address of a Dask cluster, which
    gives the same results as threads.
    """
    check_kind(scenarios, Scenarios, "wardplan.load(path)")
    sites = _named(departments)
    _check(sites, scenarios, weeks, effort)
    cases = [case for site, department in sites.items() for case in cases_for(site, department, scenarios)]
    _check_known_rotas(cases)
    one_currency(((), case.department.currency) for case in cases)
    saved = None if save is None else Saved(Path(save))
    if saved:
        saved.make()
    with on_threads(settings) if scheduler is None else on_cluster(scheduler, settings) as workers:
        dispatcher = Dispatcher(workers, saved, settings)
        plans = _plans(dispatcher, cases, effort)
        rotas = _rotas(cases, plans)
        pilots = [Pilot(case.department, rota) for case, rota in zip(cases, rotas, strict=True)]
        needs = _for_each(dispatcher, cases, pilots, "Finding the warm-up")
        samples = {site: _sample(site, cases, needs, weeks, effort, settings) for site in sites}
        runs = [_run(case, rota, samples[case.site]) for case, rota in zip(cases, rotas, strict=True)]
        measured = _for_each(dispatcher, cases, runs, "Simulating scenarios")
    finished = list(map(Finished, cases, plans, rotas, measured))
    baselines = {run.case.site: run for run in finished if run.case.is_baseline}
    return Comparison(
        scenarios,
        tuple(scenario_result(run, baselines[run.case.site]) for run in finished),
        {site: sample.days // 7 if sample else None for site, sample in samples.items()},
        settings.seed,
        {site: grounds(department, settings=settings) for site, department in sites.items()},
    )


def _named(
    departments: Department | Sequence[Department] | Mapping[str, Department],
) -> dict[str, Department]:
    if isinstance(departments, Mapping):
        return dict(departments)
    if isinstance(departments, Department):
        return {departments.name or "Department": departments}
    sites: dict[str, Department] = {}
    for number, department in enumerate(departments, 1):
        if (name := department.name or f"Department {number}") in sites:
            raise InputError(f"two departments are called {quoted(name)}", "Give each its own 'name'.")
        sites[name] = department
    return sites


def _check(sites: Mapping[str, Department], scenarios: Scenarios, weeks: int | None, effort: str) -> None:
    if not sites:
        raise InputError("there is no department to compare", "Give at least one.")
    if weeks is not None and not 1 <= weeks <= limits.WEEKS:
        raise InputError(
            f"{weeks:,} weeks cannot be simulated", f"Use 1 to {limits.WEEKS:,}.", path=("weeks",)
        )
    check_effort(effort)
    for name, scenario in scenarios.scenarios.items():
        for site in scenario.departments:
            check_known(site, sites, "one of the departments given", "scenarios", name, "departments")
    count = sum(len(scenarios.scenarios[v.scenario].departments or sites) for v in scenarios.variants())
    if count > limits.SCENARIOS:
        raise InputError(
            f"these departments and scenarios make {count:,} runs",
            f"The limit is {limits.SCENARIOS:,}. Compare fewer at a time.",
            path=("scenarios",),
        )


def _check_known_rotas(cases: Sequence[Case]) -> None:
    """Find faults in changes to today's rota now, not after minutes of planning other cases."""
    for case in cases:
        if not case.variant.plan and case.unchanged.today() is not None:
            rota_for(case, None, rota_to_run(case.unchanged))


def _for_each(dispatcher: Dispatcher, cases: Sequence[Case], jobs: Sequence[Job[R]], stage: str) -> list[R]:
    def blame(index: int) -> AbstractContextManager[None]:
        return blaming(cases[index].site, cases[index].variant)

    return dispatcher.results(jobs, stage, blame)


def _plans(dispatcher: Dispatcher, cases: Sequence[Case], effort: Effort) -> list[Planned | None]:
    asking = [case for case in cases if case.variant.plan]
    jobs = [Plan(case.department, effort) for case in asking]
    plans = iter(_for_each(dispatcher, asking, jobs, "Planning rotas"))
    return [next(plans) if case.variant.plan else None for case in cases]


def _rotas(cases: Sequence[Case], plans: Sequence[Planned | None]) -> list[Staffing]:
    baselines: dict[str, Staffing] = {}
    rotas: list[Staffing] = []
    for case, plan in zip(cases, plans, strict=True):
        rotas.append(rota_for(case, plan.rota if plan else None, baselines.get(case.site, {})))
        baselines.setdefault(case.site, rotas[-1])
    return rotas


def _sample(
    site: str,
    cases: Sequence[Case],
    needs: Sequence[Piloted],
    weeks: int | None,
    effort: Effort,
    settings: Settings,
) -> Sample | None:
    """One sample for all of a department's cases, with the longest warm-up that any of them needs."""
    own = [(case, need) for case, need in zip(cases, needs, strict=True) if case.site == site]
    baseline = own[0][0]
    if baseline.department.exact_arrivals:
        return None
    warm_up = max(need.warm_up_days for _, need in own)
    busiest, most = max(own, key=lambda pair: pair[1].work_a_day)  # whose blocks must fit in memory
    # The baseline sets the length, so that adding a scenario leaves saved runs good, unless one dwarfs it.
    work = max(own[0][1].work_a_day, most.work_a_day / _DWARFS)
    length = weeks or max(round(_WORK[effort] / work / 7), _FEWEST_WEEKS, 8 * warm_up)
    with blaming(site, busiest.variant):
        return Simulator(busiest.department, settings).sample(_STREAM, 7 * length, warm_up)


def _run(case: Case, rota: Staffing, sample: Sample | None) -> Run:
    if sample and case.department.open:  # its days start empty, even if another case's do not
        sample = replace(sample, blocks=tuple(replace(b, warm_up=0, cool_down=0) for b in sample.blocks))
    return Run(case.department, rota, sample)
