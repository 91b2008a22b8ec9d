"""Rules that turn a workload into the people needed in each hour.

A more generous parameter never lowers the needs of a group together with its stand-ins. The group alone may
lose a person in an hour in which a stand-in gains one.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from statistics import NormalDist

import numpy as np

from wardplan import limits
from wardplan.model.clock import DAY
from wardplan.model.department import Department, Levels
from wardplan.model.targets import Target
from wardplan.planners.staff.today import kept_rota
from wardplan.planners.workload import By, TaskLoad, Workload
from wardplan.theory import erlang
from wardplan.theory.arrays import Floats, Ints

Needs = dict[str, Ints]
Rule = Callable[[str, Sequence[By]], Ints]
"""The people needed for the tasks with some `by` lists, to the standard of one group."""

_BLOCK = 8


def delay_chance(beta: float) -> float:
    """The chance of having to wait that β stands for (Halfin and Whitt). From 0 down, everyone waits."""
    if beta <= 0:
        return 1.0
    density = math.exp(-beta * beta / 2) / math.sqrt(2 * math.pi)
    return density / (density + beta * math.erfc(-beta / math.sqrt(2)) / 2)


def square_root_needs(department: Department, load: Workload, beta: float) -> Needs:
    """m + β√m people, rounded up, for each hour's peak load m (Izady and Worthington)."""

    def rule(group: str, lists: Sequence[By]) -> Ints:
        own, peak = department.staff[group].beta, load.of(lists).peak()
        return _rounded_up(peak + (beta if own is None else own) * np.sqrt(peak))

    return _with_stand_ins(department, load, rule)


def erlang_needs(department: Department, load: Workload, delayed: float) -> Needs:
    """The fewest people for whom at most `delayed` of patients wait, taking each hour as a steady queue.

    Arrivals are lagged by the mean time to each task.
    """
    work = _work_by_hour(department, load.tasks, lagged=True)

    @cache
    def enough(offered: float) -> int:
        least = erlang.least_stable(offered)
        found = erlang.fewest(lambda count: erlang.erlang_c(count, offered) <= delayed, least, limits.ON_DUTY)
        return limits.ON_DUTY if found is None else found

    def rule(_: str, lists: Sequence[By]) -> Ints:
        offered = sum((work[by] for by in lists), np.zeros(department.cycle))
        return np.array([enough(hour) for hour in offered.tolist()])

    return _with_stand_ins(department, load, rule)


def pro_rata_needs(department: Department, load: Workload, utilisation: float) -> Needs:
    """Level staff through each block, enough to do the work that arrives in it at this `utilisation`."""
    work, needs = _work_by_hour(department, load.tasks, lagged=False), {}
    for group in department.staff:
        own = sum((hours for by, hours in work.items() if by[0] == group), np.zeros(department.cycle))
        level = np.zeros(department.cycle)
        for block in _blocks(department, pro_rata_shifts(department, group)):
            level[block] = own[block].mean()
        needs[group] = _bounded(department, group, _rounded_up(level / utilisation))
    return needs


def with_presence(
    department: Department, needs: Needs, presence: Iterable[tuple[Target, Floats]], margin: float
) -> Levels:
    """Raised for each target of patients each, to its share's quantile of those present plus a `margin`.

    Both are in standard deviations of a Poisson number.
    """
    raised = dict(needs)
    for target, present in presence:
        assert target.staff and target.patients_each
        beta = NormalDist().inv_cdf(min(target.share, 0.9999)) + margin
        people = _rounded_up((present + beta * np.sqrt(present)) / target.patients_each)
        raised[target.staff] = _bounded(department, target.staff, np.maximum(raised[target.staff], people))
    return {name: need.tolist() for name, need in raised.items()}


def pro_rata_shifts(department: Department, group: str) -> tuple[tuple[float, float], ...]:
    """The (start, length) of the baseline's shifts: the fixed ones, or eight hours at a time from opening."""
    if (rules := department.shift_rules(group)).fixed:
        return rules.allowed()
    days = [opening.hours for opening in department.openings()] or [range(DAY)]
    return tuple(
        sorted(
            {(start % DAY, min(_BLOCK, hours.stop - start)) for hours in days for start in hours[::_BLOCK]}
        )
    )


def _blocks(department: Department, shifts: Sequence[tuple[float, float]]) -> list[list[int]]:
    """The open hours between one start or end of a shift and the next."""
    cycle, is_open = department.cycle, department.open_hours()
    changes = {int(hour) % DAY for start, length in shifts for hour in (start, start + length)}
    edges = [hour for hour in range(cycle) if hour % DAY in changes]
    spans = map(range, edges, [*edges[1:], edges[0] + cycle])
    return [block for span in spans if (block := [hour % cycle for hour in span if is_open[hour % cycle]])]


def _work_by_hour(department: Department, tasks: Iterable[TaskLoad], *, lagged: bool) -> dict[By, Floats]:
    """Arrivals times work, for each `by` list. Work lagged past closing goes to the last open hour."""
    cycle, minutes = department.cycle, np.arange(department.cycle * 60) + 0.5
    arriving = {
        name: np.repeat(rates, department.interval) / 60 for name, rates in department.arrival_rates().items()
    }
    until_closing = np.full(len(minutes), np.inf)
    for opening in department.openings():
        until_closing[np.arange(opening.start, opening.end) % len(minutes)] = np.arange(opening.length)[::-1]
    work: dict[By, Floats] = {}
    for task in tasks:
        hours = ((minutes + np.minimum(task.lag * lagged, until_closing)) // 60 % cycle).astype(int)
        for by, people in task.step.needs:
            each = task.work / task.step.team / 60
            work[by] = work.get(by, 0.0) + np.bincount(hours, arriving[task.patients], cycle) * people * each
    return work


def _with_stand_ins(department: Department, load: Workload, rule: Rule) -> Needs:
    """Staff the last resorts first. Each later group then tops up the pools that it shares with them."""
    lists = list(load.peak_by)
    pools = {
        group: _reach(group, [(by[0], other) for by in lists for other in by]) for group in department.staff
    }
    needs: Needs = {}
    for group in sorted(department.staff, key=lambda group: len(pools[group])):
        settled = {*needs, group}
        links = [(one, other) for by in lists for one in by for other in by if {one, other} <= settled]
        wanted = rule(group, [by for by in lists if by == (group,)])
        if load.peak[group].any():
            # The wider pool stops two groups from both counting on the same spare stand-in.
            for pool in (pools[group] & settled, _reach(group, links)):
                others = sum(needs[other] for other in pool - {group})
                wanted = np.maximum(wanted, rule(group, [by for by in lists if by[0] in pool]) - others)
        needs[group] = _bounded(department, group, wanted)
        _pass_on(department, needs, wanted - needs[group], [by for by in lists if by[0] == group], load)
    return {group: needs[group] for group in department.staff}


def _pass_on(department: Department, needs: Needs, short: Ints, lists: Sequence[By], load: Workload) -> None:
    """Give stand-ins what a group's maximum keeps it from doing, in hours with work that they can take."""
    for other in dict.fromkeys(other for by in lists for other in by[1:] if other in needs):
        able = load.of(by for by in lists if other in by).peak() > 0
        raised = _bounded(department, other, needs[other] + np.maximum(short, 0) * able)
        short, needs[other] = short - (raised - needs[other]), raised


def _reach(group: str, links: Sequence[tuple[str, str]]) -> set[str]:
    found = {group}
    while more := {other for one, other in links if one in found} - found:
        found |= more
    return found


def _rounded_up(people: Floats) -> Ints:
    """A load of 3.0000001 is a rounding error, and needs three people."""
    return np.ceil(np.clip(people - 1e-6, 0, limits.ON_DUTY)).astype(np.int64)


def _bounded(department: Department, group: str, counts: Ints) -> Ints:
    if department.staff[group].keep_rota:
        return np.array(kept_rota(department).levels(department.cycle)[group])
    return np.clip(counts, department.minimum(group), department.maximum(group)) * department.open_hours()
