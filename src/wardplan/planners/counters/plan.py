"""The `counters` question: the fluid model proposes, and the simulator refines and confirms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from wardplan.errors import InputError, check_kind, check_known, quoted
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Staffing
from wardplan.planners.counters.judge import Judge
from wardplan.planners.counters.propose import Desks, propose
from wardplan.planners.counters.queues import fluid_queues, past_closing, simulated_queues
from wardplan.planners.counters.result import CounterPlan, Form, PricedRota
from wardplan.planners.effort import Effort, check_effort
from wardplan.planners.plain import check_shifts
from wardplan.simulation.department.simulator import Sample, Simulator
from wardplan.simulation.estimate import Estimate
from wardplan.simulation.settings import DEFAULT, Settings, report_progress

_EFFORTS = {"quick": 0.15, "normal": 1.0, "thorough": 6.0}
_WEIGHTS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97)


def counters(
    department: Department,
    *,
    weight: float = 0.5,
    fluid: Form = "multi-server",
    effort: Effort = "normal",
    settings: Settings = DEFAULT,
) -> CounterPlan:
    """The staff for each hour that minimise `weight` × waiting cost + (1 − `weight`) × staff cost.

    Waiting is a patient's whole stay, at the file's `waiting_cost_per_hour`. `fluid` picks the form of the
    model that proposes the staffing; "one-server" is the paper's. `effort` scales the simulation.
    """
    check_kind(department, Department, "wardplan.load(path), or a fit's problem")
    _check(department, weight, fluid, effort)
    department = _one_day_if_alike(department)
    desks = Desks.of(_nobody_leaves(department), one_server=fluid == "one-server")
    proposals = {}
    for done, each in enumerate(weights := list(dict.fromkeys([weight, *_WEIGHTS]))):
        report_progress(settings, "Solving the fluid model", done / len(weights))
        proposals[each] = propose(desks, each, _EFFORTS[effort] ** 0.5 * (1 if each == weight else 0.25))
    judge = Judge(desks, proposals[weight], _EFFORTS[effort], settings)
    draft = judge.refined(proposals, weight) if 0 < weight < 1 else proposals[weight]
    levels = desks.choices.staffing(draft)
    totals = judge.check(levels, "Checking on fresh patients")
    staffing = judge.priced(levels, totals, weight)
    others = judge.beside(staffing, draft, proposals)
    minutes, record = desks.fluid.follow(draft.levels)
    watched = judge.to_watch()
    run = judge.simulator.unbroken_run(levels, watched)
    short = draft.levels < desks.choices.minimum
    return CounterPlan(
        department=department,
        weight=weight,
        form=fluid,
        seed=settings.seed,
        staffing=staffing,
        shifts=desks.choices.rota(draft),
        outcome=judge.simulator.summarise(totals, judge.warm_up),
        frontier=_frontier(staffing, others),
        today=judge.today(totals),
        proposal=others[0],
        fluid_waiting_cost=minutes * desks.cost_of_a_minute * DAY / department.cycle,
        fluid_queues=fluid_queues(department, record),
        simulated_queues=simulated_queues(department, run, watched.days),
        past_closing=past_closing(department, run),
        above_maximum=_above_maximum(desks),
        below_minimum={
            name: tuple(desks.choices.hours(row).tolist())
            for name, row in zip(department.staff, short, strict=True)
            if row.any()
        },
        unseen=None if desks.department == department else _unseen(department, levels, watched, settings),
    )


def _check(department: Department, weight: float, fluid: str, effort: str) -> None:
    if not 0 <= weight <= 1:
        raise InputError(
            f"a weight of {weight:g} is out of range",
            "Use 0 (only staff cost counts) to 1 (only waiting counts); 0.5 counts them alike.",
            path=("weight",),
        )
    check_known(fluid, get_args(Form), "a choice here", "fluid")
    check_effort(effort)
    if department.waiting_cost_per_hour is None:
        raise InputError(
            "the cost of waiting is missing",
            "Add what an hour of a patient's time is worth, such as 'waiting_cost_per_hour: 20'.",
            path=("waiting_cost_per_hour",),
        )
    department.check_has_rates()
    if not any(step.by for _, step in department.steps()):
        raise InputError("no task needs any staff", "Add 'by' to the tasks at a desk.", path=("patients",))
    for name, group in department.staff.items():
        if group.cost_per_hour is None:
            raise InputError(
                f"{quoted(name)} has no wage to weigh against waiting",
                "Add 'cost_per_hour', in the same currency as the cost of waiting.",
                path=("staff", name),
            )
        check_shifts(department, name)


def _one_day_if_alike(department: Department) -> Department:
    """An export always gives a week. Where it tells no days apart, plans for each would differ by chance."""
    source = department.arrivals
    if source is None or source.records is None or source.cycle == DAY:
        return department
    key = "by_hour" if source.counts is None else "counts"
    days = np.reshape(getattr(source, key), (7, -1))
    if not np.allclose(days, days[0]):
        return department
    return department.model_copy(update={"arrivals": source.revised({key: days[0].tolist()})})


def _nobody_leaves(department: Department) -> Department:
    """Patients who give up cost no more waiting, so a search that allowed it would drive them away."""
    staying = department.with_types({name: {"leaves_after": None} for name in department.patients})
    return staying.model_copy(update={"waiting_room": None})


def _unseen(department: Department, levels: Staffing, sample: Sample, settings: Settings) -> Estimate:
    outcome = Simulator(department, settings).run(levels, sample)
    parts = zip(vars(outcome.gave_up).values(), vars(outcome.turned_away).values(), strict=True)
    return Estimate(*(min(sum(part), 1.0) for part in parts))


def _above_maximum(desks: Desks) -> Mapping[tuple[str, ...], tuple[int, ...]]:
    lists, found = list(desks.load.mean_by), {}
    for groups in sorted(dict.fromkeys(tuple(sorted(by)) for by in lists), key=len):
        work = desks.load.of(by for by in lists if set(by) <= set(groups)).mean()
        most = np.sum([desks.department.maximum(group) for group in groups], axis=0)
        if hours := np.flatnonzero((work > 0) & (work >= most * (1 - 1e-9))).tolist():
            found[groups] = tuple(hours)
    return found


def _frontier(plan: PricedRota, others: Sequence[PricedRota]) -> tuple[PricedRota, ...]:
    """The plan, and for each other weight the rota that simulation finds best, whichever it was meant for."""

    def best(weight: float) -> PricedRota:
        return min(
            [plan, *others],
            key=lambda each: weight * each.waiting_cost.estimate + (1 - weight) * each.staff_cost,
        )

    kept = {plan.staff_cost: plan}
    for weight in sorted(set(_WEIGHTS) - {plan.weight}, key=lambda each: (abs(each - 0.5), each)):
        found = best(weight)
        kept.setdefault(found.staff_cost, replace(found, weight=weight))
    return tuple(kept[cost] for cost in sorted(kept))
