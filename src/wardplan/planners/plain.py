"""A department as formulas for steady queues can take it: head counts, and tasks that need one group each."""

import statistics
from functools import partial

from wardplan.errors import under
from wardplan.model.clock import repeated
from wardplan.model.department import Department
from wardplan.model.pathway import Step
from wardplan.model.staff import PERSONAL_KEYS


def plain(department: Department) -> Department:
    """The same work, with what makes it quicker or slower averaged into each task's time.

    A mixed team becomes a task for each group, side by side. Breaks, and who may take which patient, are
    left to the simulation.
    """
    staff = {
        name: group.model_copy(update=dict.fromkeys(PERSONAL_KEYS))
        for name, group in department.staff.items()
    }
    return department.with_tasks(partial(_plain_task, department)).model_copy(update={"staff": staff})


def _plain_task(department: Department, step: Step) -> Step:
    assert step.time is not None
    factor = mean_factor(department, step) / (mean_speed(department, step.by[0]) if step.by else 1.0)
    time = step.time if factor == 1 else step.time.scaled(factor)
    step = step.model_copy(update={"time": time, "by_hour": None, "same_as": None})
    if not step.helpers:
        return step
    parts = tuple(
        Step.model_construct(task=step.task, time=time, by=by, team=team) for by, team in step.needs
    )
    return step.model_copy(update=dict.fromkeys(("task", "time", "helpers")) | {"by": (), "together": parts})


def mean_factor(department: Department, step: Step) -> float:
    """Of `by_hour`, weighted by when patients come."""
    if step.by_hour is None:
        return 1.0
    rates = [sum(types) for types in zip(*department.arrival_rates().values(), strict=True)]
    factors = repeated(step.by_hour, department.cycle)
    each = [factors[at * department.interval // 60] for at in range(len(rates))]
    return statistics.fmean(each, rates if any(rates) else None)


def mean_speed(department: Department, group: str) -> float:
    """Over the hours of the shifts that the group may work."""
    speeds, allowed = department.staff[group].speeds, department.shift_rules(group).allowed()
    if len(speeds) == 1:
        return speeds[0]
    minutes = (minute for _, hours in allowed for minute in range(0, round(60 * hours), 5))
    return statistics.fmean(speeds[min(minute // 60, len(speeds) - 1)] for minute in minutes)


def check_shifts(department: Department, group: str) -> None:
    """Refuse a break or a `last_new` that the group's allowed shifts have no room for."""
    with under("staff", group):
        department.staff[group].check_shifts(
            60 * hours for _, hours in department.shift_rules(group).allowed()
        )
