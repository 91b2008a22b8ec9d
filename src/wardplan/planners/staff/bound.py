"""What no rota can do without: the hours that the work takes, and so a lower bound on cost."""

from collections import defaultdict

import numpy as np

from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift
from wardplan.planners.staff.limits import least_by_step
from wardplan.planners.staff.today import kept_rota
from wardplan.planners.workload import By, Workload
from wardplan.theory.arrays import Indices
from wardplan.theory.programme import Programme


def plain_rate(department: Department, group: str) -> float:
    """What an hour of overtime costs. As with wages, it is 1 where cost counts hours."""
    rate = department.staff[group].cost_per_hour
    return 1.0 if rate is None else rate


def least_work(department: Department, load: Workload) -> dict[tuple[str, By], float]:
    """For each type of patient and each `by` list, the staff hours in a cycle, in the quickest hands."""
    arrivals, work = department.arrivals_a_day(), defaultdict[tuple[str, By], float](float)
    for task in load.tasks:
        step, visits = task.step, arrivals[task.patients] * task.visits * department.cycle / DAY
        if step.by and step.time:
            leads = [department.staff[name] for name in step.by]
            stretch = min(
                (it.interruptions.stretch if it.interruptions else 1) / max(it.speeds) for it in leads
            )
            for by, people in step.needs:
                work[task.patients, by] += (
                    visits * people * step.time.average * stretch * min(step.by_hour or (1,)) / 60
                )
    return work


def least_hours(department: Department, load: Workload) -> dict[tuple[str, ...], float]:
    """For each set of groups with work of its own, the hours in a cycle below which its queue grows."""
    leaving = any(kind.leaves_after for kind in department.patients.values())
    if department.open or leaving or department.waiting_room is not None:
        return {}  # queues empty themselves, so only the simulation can tell
    work = least_work(department, load)
    sets, pools = {frozenset(by) for _, by in work}, set[frozenset[str]]()
    for groups in sets:
        joined = {pool for pool in pools if pool & groups}
        pools = pools - joined | {groups.union(*joined)}
    return {
        groups: sum(hours for (_, by), hours in work.items() if set(groups) >= set(by))
        for groups in sorted(tuple(sorted(groups)) for groups in sets | pools)
    }


def least_cost(department: Department, load: Workload) -> float | None:
    """A cost below which no rota meets the targets, or `None` where the workload is only a sample's.

    It is the optimum of a relaxation: staff are never idle while there is work, at any hour of the cycle, and
    each hour beyond the minimum is bought singly at the plain rate, as overtime is.
    """
    if not load.exact:
        return None
    programme, work = Programme(), least_work(department, load)
    served = dict(zip(department.patients, _served(programme, department), strict=True))
    extra = dict(zip(department.staff, programme.variables(len(department.staff)), strict=True))
    given: dict[str, list[int]] = {name: [] for name in department.staff}
    for (patients, by), hours in work.items():
        done = programme.variables(len(by))
        programme.constrain([*done, served[patients]], [*[1.0] * len(by), -hours], low=0)
        for name, part in zip(by, done, strict=True):
            given[name].append(part)
    certain = {name: _certain(department, name) for name in department.staff}
    for name, parts in given.items():
        programme.constrain([*parts, extra[name]], [*[1.0] * len(parts), -1.0], high=certain[name][0])
    solution = programme.minimise(list(extra.values()), [plain_rate(department, name) for name in extra])
    return solution.objective + sum(wages for _, wages in certain.values())


def _served(programme: Programme, department: Department) -> Indices:
    """Variables for the share of each type who stay to be seen: all, or enough for the targets on stays."""
    stay = [
        not kind.leaves_after and department.waiting_room is None for kind in department.patients.values()
    ]
    served, arrivals = programme.variables(len(stay), low=stay, high=1), department.arrivals_a_day()
    for target in department.target:
        if target.stay_limit is not None:
            counts = [
                arrivals[name] * (name in (target.patients or arrivals)) for name in department.patients
            ]
            programme.constrain(served, counts, low=target.share * sum(counts))
    return served


def _certain(department: Department, name: str) -> tuple[float, float]:
    """The hours of a group that every rota pays for, and the least that they cost."""
    group = department.staff[name]
    if group.keep_rota:
        kept = Rota({name: kept_rota(department)[name]})
        return kept.hours(department.cycle), department.cost(kept)
    if group.minimum is None:  # the default only keeps tasks doable, and a rota that is met may break it
        return 0.0, 0.0
    fewest, wages = least_by_step(department, name).mean(axis=1), np.array(department.wages(name))
    if group.breaks and not group.breaks.paid:
        shifts = (Shift.of(*pattern) for pattern in department.shift_rules(name).allowed())
        fewest *= 1 - max(group.breaks.minutes_in(shift) / shift.minutes for shift in shifts)
        wages[:] = wages.min()
    return float(fewest.sum()), float(fewest @ wages)
