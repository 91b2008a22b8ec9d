"""The file's `totals`: limits on the people who start a shift in a day, summed over some groups."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wardplan import limits
from wardplan.errors import InputError, KeyPath, quoted
from wardplan.model.clock import DAY
from wardplan.model.department import Department
from wardplan.model.goals import share_of_today
from wardplan.model.rota import Rota
from wardplan.model.shifts import Shift, hours_worked
from wardplan.planners.staff.limits import by_step, least_by_step, within_maximum
from wardplan.planners.staff.today import todays_rota
from wardplan.planners.workload import Workload
from wardplan.theory.arrays import Floats, Ints

NO_LIMIT = limits.ON_DUTY * DAY * limits.STAFF_GROUPS
_BELOW_MINIMUM = 1e9  # so that a total is met from spare people before any that the minimum needs


@dataclass(frozen=True)
class DailyTotal:
    """`least` and `most` have a value for each day of the cycle."""

    groups: tuple[str, ...]
    least: Ints
    most: Ints

    def people(self, rota: Rota) -> Ints:
        return np.sum([people_by_day(rota[name], len(self.most)) for name in self.groups], axis=0)

    def is_kept(self, rota: Rota) -> bool:
        return bool(((self.least <= self.people(rota)) & (self.people(rota) <= self.most)).all())

    def binds(self, rota: Rota) -> bool:
        return bool((self.people(rota) >= self.most).any())


def people_by_day(shifts: Sequence[Shift], days: int) -> Ints:
    return np.array(
        [sum(it.count for it in shifts if it.day in (None, day)) for day in range(days)], np.int64
    )


def daily_totals(department: Department) -> tuple[DailyTotal, ...]:
    found = []
    for index, total in enumerate(department.totals):
        groups = total.staff or tuple(department.staff)
        least = _people(department, groups, total.at_least or 0, ("totals", index, "at_least"))
        most = NO_LIMIT if total.at_most is None else total.at_most
        highest = _people(department, groups, most, ("totals", index, "at_most"))
        found.append(DailyTotal(groups, np.ceil(least).astype(np.int64), np.floor(highest).astype(np.int64)))
    return tuple(found)


def _people(department: Department, groups: Sequence[str], limit: int | str, path: KeyPath) -> Floats:
    days = department.cycle // DAY
    if isinstance(limit, int):
        return np.full(days, float(limit))
    today, people = todays_rota(department), np.zeros(7)
    for name in groups:
        if name not in today:
            raise InputError(
                f"this total is tied to today's staff, but {quoted(name)} has no rota",
                "Give that group 'on_duty' or a list of 'shifts', or write the total as a number.",
                path=path,
            )
        if name in department.rota:
            people += people_by_day(today[name], 7)
        else:  # counts by hour are taken as worked in shifts of the mean length allowed
            length = np.mean([hours for _, hours in department.shift_rules(name).allowed()])
            people += np.reshape(hours_worked(today[name], 7 * DAY), (7, DAY)).sum(axis=1) / length
    return np.round(people.reshape(-1, days).mean(axis=0) * share_of_today(limit), 9)


def within_totals(department: Department, load: Workload, rota: Rota) -> Rota:
    """Take off those who are least missed, or add those who would help most, until the totals are kept."""
    totals = daily_totals(department)
    for total in totals:
        for day in range(len(total.most)):
            while step := int(total.people(rota)[day] < total.least[day]) - int(
                total.people(rota)[day] > total.most[day]
            ):
                changes = list(_changes(department, load, rota, total, day, step))
                if not changes:
                    break
                _, name, shifts = min(changes, key=lambda change: change[0])
                rota = Rota({**rota, name: shifts})
    return rota


def _changes(
    department: Department, load: Workload, rota: Rota, total: DailyTotal, day: int, step: int
) -> Iterator[tuple[float, str, tuple[Shift, ...]]]:
    """Each way to add or remove a person on a day, with how much it would raise the group's pressure."""
    when = day if department.cycle > DAY else None
    for name in total.groups:
        if department.staff[name].keep_rota:
            continue
        before = _pressure(department, load, name, rota[name])
        counts = {(it.start, it.hours, it.day): it.count for it in rota[name]}
        in_use = dict.fromkeys(key[:2] for key in counts) or department.shift_rules(name).allowed()
        for start, hours in in_use:
            changed = counts | {(start, hours, when): counts.get((start, hours, when), 0) + step}
            if min(changed.values()) >= 0:
                shifts = tuple(Shift.of(*key[:2], count, key[2]) for key, count in changed.items() if count)
                if np.isfinite(after := _pressure(department, load, name, shifts)):
                    yield after - before, name, shifts


def _pressure(department: Department, load: Workload, group: str, shifts: Sequence[Shift]) -> float:
    """Lowest where every hour has the same β. It is infinite above the group's maximum."""
    if not within_maximum(department, group, shifts):
        return np.inf
    people, busy = by_step(shifts, department.cycle), load.mean[group][:, None]
    beta = (people - busy) / np.sqrt(busy + 1)
    short = np.maximum(least_by_step(department, group) - people, 0).sum()
    return float((busy * np.logaddexp(0, -2 * beta) ** 2).sum() + _BELOW_MINIMUM * short)
